"""The returns of runs to a Poincaré section: whether they repeat, and if they drift, how."""

from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.watching import RING, Record

LAPS = 3  # an orbit must repeat this often in a row
LONGEST_LAG = (RING - 1) // LAPS  # the most returns in one lap

_SAME_SHAPE = 0.05  # loose, since extremes are seen only at the steps


@dataclass(frozen=True)
class Lap:
    """The last lap of each run, in the solver's coordinates."""

    time: Array  # at its end
    period: Array
    low: Array
    high: Array
    mean: Array  # of the quantities, which are not in coordinates


class Returns:
    """Those of one window, indexed by run, then from the latest backwards, and then by state."""

    def __init__(self, record: Record, window: int) -> None:
        runs, n = np.arange(len(record.end)), record.end.shape[1]
        self.total = record.counts[runs, window]
        self.count = np.minimum(self.total, RING)
        slots = (self.total[:, None] - 1 - np.arange(RING)) % RING
        entries = record.returns[runs[:, None], window, slots]
        self.times, self.points = entries[..., 0], entries[..., 1 : 1 + n]
        self.low, self.high, self._integrals = np.split(entries[..., 1 + n :], [n, 2 * n], axis=2)

    def last_lap(self, lags: Array) -> Lap:
        """Meaningful where there are more returns than the lag."""
        runs, inside = np.arange(len(lags)), (np.arange(RING) < lags[:, None])[..., None]
        period = self.times[:, 0] - self.times[runs, lags]
        low = self.low.min(axis=1, where=inside, initial=np.inf)
        high = self.high.max(axis=1, where=inside, initial=-np.inf)
        gained = self._integrals[:, 0] - self._integrals[runs, lags]
        return Lap(self.times[:, 0], period, low, high, gained / np.where(period > 0, period, np.nan)[:, None])

    def mean_interval(self) -> Array:
        earliest = self.times[np.arange(len(self.count)), self.count - 1]
        return np.asarray((self.times[:, 0] - earliest) / np.where(self.count > 1, self.count - 1, np.nan))


@dataclass(frozen=True)
class Recurrence:
    """Indexed by run and then by lag, from 1. Each is infinite where there are too few returns to say."""

    gap: Array  # the furthest that one of the last laps ends from where it began
    unevenness: Array  # the most by which two of those displacements differ
    jitter: Array  # the share by which the times of those laps differ
    reshaping: Array  # the most by which their lows and highs between returns differ

    def closes(self, tolerance: float) -> Array:
        """Returns alone can mislead. A single state is always at one place on its own section, and two ticks of a
        stroboscope can find the same value by chance.
        """
        return np.asarray((self.gap < tolerance) & (self.jitter < tolerance) & (self.reshaping < _SAME_SHAPE))

    def shortest(self, fits: Array) -> Array:
        """For each run, the least lag that fits, or 0."""
        return np.where(fits.any(axis=1), fits.argmax(axis=1) + 1, 0)


def displacements(points: Array, lags: Array) -> Array:
    """Indexed by run, lap from the latest backwards, and state."""
    ends = np.take_along_axis(points, (lags[:, None] * np.arange(LAPS + 1))[..., None], axis=1)
    return np.asarray(ends[:, :-1] - ends[:, 1:])


def _runs_last(by_run: Array) -> Array:
    """NumPy is many times slower to reduce along a short last axis, such as the states."""
    return np.ascontiguousarray(np.moveaxis(by_run, 0, -1))


def recurrence(returns: Returns, points: Array, extremes: Array) -> Recurrence:
    """`points` are the returns and `extremes` the lows and highs before each, scaled so that 1 is the orbit's size."""
    measures = np.full((4, LONGEST_LAG, len(points)), np.inf)
    times, points, extremes = map(_runs_last, (returns.times, points, extremes))
    for lag in range(1, (int(returns.count.max(initial=0)) - 1) // LAPS + 1):
        lap_ends, lap_starts = slice(0, LAPS * lag, lag), slice(lag, LAPS * lag + 1, lag)
        moves, periods = points[lap_ends] - points[lap_starts], times[lap_ends] - times[lap_starts]
        gap, unevenness, jitter, reshaping = measures[:, lag - 1]
        gap[:] = np.abs(moves).max(axis=(0, 1))
        unevenness[:] = np.abs(moves[1:] - moves[:-1]).max(axis=(0, 1))
        longest = periods.max(axis=0)
        jitter[:] = (longest - periods.min(axis=0)) / longest
        reshaping[:] = np.abs(extremes[:lag] - extremes[lag : 2 * lag]).max(axis=(0, 1))
    measures[:, returns.count <= LAPS * np.arange(1, LONGEST_LAG + 1)[:, None]] = np.inf
    return Recurrence(*measures.swapaxes(1, 2))


def widest_gaps(returns: Returns, points: Array) -> Array:
    """By run and lag, from 1: the furthest that any lap that was kept ends from where it began."""
    gaps, points = np.empty((len(points), LONGEST_LAG)), _runs_last(points)
    for lag in range(1, LONGEST_LAG + 1):
        kept = np.arange(lag, RING)[:, None] < returns.count
        gaps[:, lag - 1] = np.where(kept, np.abs(points[lag:] - points[:-lag]).max(axis=1), 0).max(axis=0)
    return gaps


def accumulators(batch: Batch) -> Array:
    """For each state, whether it only adds up the others, as a total catch does, and so need never return."""
    feeding_back = {*batch.system.names, *batch.zero_rule.stopping}
    return np.array([state not in feeding_back for state in batch.system.states])
