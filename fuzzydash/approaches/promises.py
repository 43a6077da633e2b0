"""Whether a band, solved to the full tolerance, is as wide as its search found it to be on longer steps."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d

from fuzzydash.approaches.extremes import widths
from fuzzydash.approaches.level import Level
from fuzzydash.arrays import Array

_BROKEN = 0.05  # of the width; long steps alone seldom make half of this


@dataclass(frozen=True)
class Promise:
    """A search's extremes. Only their widths count, since long steps may shift all the runs alike."""

    times: Array
    extremes: Array

    def shortfalls(self, times: Array, band: Level) -> Array:
        """At each of the band's times, as a share of the width. They are NaN where either has ended."""
        # The least of three times allows for steps that are a little early or late.
        width = minimum_filter1d(self.extremes.sum(axis=2), 3, axis=0)
        promised, scale = (
            np.column_stack([np.interp(times, self.times, column, right=np.nan) for column in table.T])
            for table in (width, widths(self.extremes))
        )
        return np.asarray(((promised - (band.upper - band.lower)) / scale).max(axis=1))

    def broken_at(self, times: Array, band: Level) -> float | None:
        """The first time at which the band is clearly narrower."""
        broken = times[self.shortfalls(times, band) > _BROKEN]
        return float(broken[0]) if len(broken) else None
