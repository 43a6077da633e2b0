"""How the band that a joint region gives compares with the exact profile band."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.contours import MOST_SLOPES, Contours, unit
from fuzzydash.fitting.misfit import Misfit
from fuzzydash.inputs.tie import Tie

_CHECKING_ROUNDS = 14
_CHECKED, _TRIED = 24, 512  # observations, and places in each round of the search
_SMALL_LEVERAGE = 0.05  # of the greatest


class Check:
    """The band of the fitted curve at some of the observations: by the polynomial, and by profiling each exactly."""

    def __init__(self, misfit: Misfit, contours: Contours, best: Array, moving: Array, tie: Tie) -> None:
        self._misfit, self._contours, self._best, self._tie = misfit, contours, best[moving], tie
        self._unknowns = [unknown for unknown, moves in zip(misfit.unknowns, moving, strict=True) if moves]
        leverage = np.linalg.norm(contours.tangents[: len(misfit.t)], axis=1)
        telling = np.flatnonzero(leverage > _SMALL_LEVERAGE * leverage.max())
        count = int(np.clip(MOST_SLOPES / 4 / contours.tangents.size, 2, _CHECKED))
        self._rows = np.tile(telling[np.unique(np.linspace(0, len(telling) - 1, count).astype(int))], 2)
        self._sides, self._leverage = np.repeat([1, -1], len(self._rows) // 2), leverage[self._rows]

    def _offsets(self, places: Array) -> Array:
        columns = zip(self._unknowns, self._tie.at_places(places).T, strict=True)
        found = [unknown.coordinate(values) for unknown, values in columns]
        return np.asarray(np.transpose(found) - self._best)

    def _residuals(self, offsets: Array) -> Array:
        """By point and by checked end, with a sign that makes further out greater."""
        misfit, candidates = self._misfit, self._contours.candidates(offsets)
        parts = [misfit.residuals(candidates[portion])[:, self._rows] for portion in misfit.portions(candidates)]
        return np.asarray(self._sides * np.vstack(parts))

    def _furthest(self) -> tuple[Array, Array]:
        """For each end, the greatest residual that a search of the ball finds, and the place."""
        random, places = np.random.default_rng(0), unit(self._sides[:, None] * self._contours.tangents[self._rows])
        tries = max(1, _TRIED * len(places) // (2 * _CHECKED) ** 2)
        for spread in (2.0, 0.5, 0.25, 0.1):
            jolts = spread * unit(random.normal(size=(tries, *places.shape)))
            tried = np.vstack([places, *unit(places + jolts)])
            table = self._residuals(self._offsets(tried))
            places = tried[table.argmax(axis=0)]
        return table.max(axis=0), places

    def _widths(self, ends: Array) -> Array:
        signed = self._sides * ends
        first, second = np.split(np.exp(-signed) if self._misfit.scale == "log" else signed, 2)
        return np.asarray(np.abs(first - second))

    def widths(self, rise: float, rivals: Array) -> tuple[float, float] | None:
        """The least and the greatest ratio of the two bands' widths; None if too few exact ones were found.

        `rivals` are the offsets of other valleys that fit, whose curves the exact band holds too.
        """
        (ours, places), each = self._furthest(), np.arange(len(self._rows))
        ways = np.zeros((len(each), len(self._contours.tangents)))
        ways[each, self._rows] = self._sides / self._leverage
        at_best, exact = self._residuals(np.zeros((1, len(self._best))))[0], np.full(len(each), np.nan)
        for start in (self._offsets(places), np.zeros(places.shape)):
            found = self._contours.push(ways, start, 1.0, _CHECKING_ROUNDS)
            reached = at_best + found.moves * self._leverage * np.sqrt(rise) / np.maximum(found.radii, 1)
            exact = np.fmax(exact, np.where(found.radii < 1.2, reached, np.nan))
        if len(rivals):
            exact = np.maximum(exact, self._residuals(rivals).max(axis=0))
        ratios = self._widths(ours) / (self._widths(exact) + 1e-300)
        known = ratios[np.isfinite(ratios)]
        return (float(f"{known.min():.3g}"), float(f"{known.max():.3g}")) if 2 * len(known) > len(ratios) else None
