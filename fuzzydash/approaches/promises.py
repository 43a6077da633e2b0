"""Whether a band, solved to the full tolerance, is as wide as its search found it to be on longer steps."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d

from fuzzydash.approaches.level import Level
from fuzzydash.arrays import Array

# What long steps alone can add to a width
_OF_WIDTH, _OF_RANGE, _OF_SIZE = 0.05, 0.01, 1e-3


def _resampled(table: Array, times: Array, wanted: Array) -> Array:
    return np.column_stack([np.interp(wanted, times, column, right=np.nan) for column in table.T])


@dataclass(frozen=True)
class Promise:
    """A search's extremes. Only their widths count, since long steps may shift all the runs alike."""

    times: Array
    extremes: Array

    def broken_at(self, times: Array, band: Level) -> float | None:
        """The first time at which the band is clearly narrower."""
        furthest = self.extremes.max(axis=0)
        excused = _OF_RANGE * furthest.sum(axis=1) + _OF_SIZE * np.abs(furthest).max(axis=1)
        # The least of three times allows for steps that are a little early or late.
        least = (1 - _OF_WIDTH) * minimum_filter1d(self.extremes.sum(axis=2), 3, axis=0) - excused
        # Either could pinch between the other's times, so they are compared at those that lie further apart.
        compared = times if times[1] > self.times[1] else self.times
        is_short = _resampled(band.upper - band.lower, times, compared) < _resampled(least, self.times, compared)
        broken = compared[is_short.any(axis=1)]
        return float(broken[0]) if len(broken) else None
