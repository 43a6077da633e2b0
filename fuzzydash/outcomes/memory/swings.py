"""What a leg shows of runs with memory that still swing. It has three windows, each twice as long as the last."""

import numpy as np
from scipy.special import rgamma

from fuzzydash.arrays import Array
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.kernels.zero import APPROACHES, PASSES
from fuzzydash.lazy import lazy
from fuzzydash.outcomes.memory.plans import NO_INFLOW, VANISHING_TAIL, tail
from fuzzydash.outcomes.resting import NOTHING, balance, growth_when_rare
from fuzzydash.outcomes.returns import Lap, Returns, accumulators, recurrence, widest_gaps
from fuzzydash.solvers.memory_legs import MemoryLeg
from fuzzydash.solvers.rosenbrock import SUNK

CLOSED = 0.02  # of the orbit's size
SETTLED = 0.02  # a change from one window to the next

_NOISE, _SLOWING = 0.004, 0.85
_SAME_TAIL = 0.2
_RARE = 0.1  # of its peak
_WEAK_PULL = 0.3  # of a state's gains and losses
_MOMENTS = 8  # at which rates are tried


class Swings:
    """Arrays are indexed by window, if they have one, then by run and by state."""

    def __init__(self, leg: MemoryLeg) -> None:
        record = leg.record
        self.leg, self.batch = leg, leg.batch
        self.windows = [Returns(record, window) for window in range(record.counts.shape[1])]
        self.low, self.high = record.low[:, 1:].swapaxes(0, 1), record.high[:, 1:].swapaxes(0, 1)
        self.size = np.maximum(np.abs(self.low), np.abs(self.high))
        self.opened = record.opened[:, 1:].T
        doublings = self.opened[1:] / self.opened[:-1]
        self.tails = [tail(self.size[k], self.size[k + 1], doublings[k], self.batch.orders) for k in (0, 1)]
        self.followed = ~self.lost & ~accumulators(self.batch)
        self.swing = self.widest(self.low, self.high)
        last = self.windows[-1]
        orbit_size = self.size[-1] * self.swing[-1, :, None]
        scale = (self.followed / (orbit_size + 1e-300))[:, None]
        points = last.points * scale
        extremes = np.concatenate([last.low * scale, last.high * scale], axis=2)
        self.recurrence = recurrence(last, points, extremes)
        closes = self.recurrence.closes(CLOSED)
        if self.batch.system.lags:
            # With a delay even one state can be chaotic, and then shadows a cycle for a few laps at a time.
            closes &= widest_gaps(last, np.concatenate([points, extremes], axis=2)) < CLOSED / 2
        self.lags = self.recurrence.shortest(closes)

    def _trials(self) -> list[tuple[Array, Array]]:
        """States from the low to the high of the last window, each at several times in it."""
        shares = [0.0] if self.batch.system.is_autonomous else np.random.default_rng(0).random(_MOMENTS)
        times = [self.opened[-1] + share * (self.leg.record.time - self.opened[-1]) for share in shares]
        return [(states, time) for states in np.linspace(self.low[-1], self.high[-1], 3) for time in times]

    @lazy
    def lost(self) -> Array:
        """At zero, or rare and falling as a steady power of the time, with nothing to stop it at a low level."""
        record, batch, (earlier, later) = self.leg.record, self.batch, self.tails
        rare = self.size[-1] < _RARE * np.maximum(np.abs(record.least), np.abs(record.most))
        falling = rare & (later > VANISHING_TAIL) & (np.abs(later - earlier) < _SAME_TAIL * later)
        gone = self.size[-1] <= FLOOR
        if not batch.has_memory:
            gone |= (self.size[-1] < SUNK * np.abs(record.most)) & (self.size[-1] < self.size[-2] / 2)
        if falling.any():
            trials = [
                (np.where(falling, self.size[-1], states), falling | gone, time) for states, time in self._trials()
            ]
            growth = np.array([growth_when_rare(batch.system, batch.parameters, *trial) for trial in trials])
            fed = (np.where(batch.behaviours == PASSES, np.abs(growth), growth) > NO_INFLOW).any(axis=0)
            fed_by_itself = (growth > 0).all(axis=0)
            falling &= ~np.where(batch.behaviours == APPROACHES, fed_by_itself, fed)
        return np.asarray(gone | falling)

    @lazy
    def stands_alone(self) -> Array:
        """For each run, whether memory's pull on every survivor is small beside what will be left of its own rates.

        If not, a level that hardly changes may be only the top of a slow rise and fall.
        """
        batch, middle = self.batch, (self.low[-1] + self.high[-1]) / 2
        fading = self.leg.record.time[:, None] ** -batch.orders.T * rgamma(1 - batch.orders.T)
        trials = [(np.where(self.lost, FLOOR, states), time) for states, time in self._trials()]
        sizes = np.mean([balance(batch.system, batch.parameters, *trial)[1] for trial in trials], axis=0)
        weak = np.abs(middle - batch.starts.T) * fading < _WEAK_PULL * sizes
        return np.asarray((weak | (sizes < NOTHING)).all(axis=1, where=self.followed))

    def widest(self, low: Array, high: Array) -> Array:
        """The widest range of a followed state, as a share of its size."""
        shares = (high - low) / (np.maximum(np.abs(low), np.abs(high)) + 1e-300)
        return np.asarray(shares.max(axis=-1, where=self.followed, initial=0))

    @lazy
    def laps(self) -> Lap:
        """The last lap of each window."""
        laps = [window.last_lap(np.maximum(self.lags, 1)) for window in self.windows]
        return Lap(
            *(np.array([getattr(lap, key) for lap in laps]) for key in ("time", "period", "low", "high", "mean"))
        )

    def _limits(self, values: Array) -> Array:
        """From each two neighbouring laps, by Richardson's extrapolation in t^-σ."""
        shrinkage = (self.laps.time[1:] / self.laps.time[:-1]) ** self.batch.orders.min(axis=0)
        return np.asarray(values[1:] + np.diff(values, axis=0) / (shrinkage - 1)[..., None])

    def limit(self, values: Array) -> Array:
        return np.asarray((self._limits(values) if self.batch.has_memory else values)[-1])

    def converges(self, values: Array) -> Array:
        """Whether a positive quantity of the laps changes little and ever less, or is a clean tail above a level."""
        first, second = np.abs(np.diff(np.log(values), axis=0))
        settled = (second < _NOISE) & (first < SETTLED) | (second < SETTLED) & (second < _SLOWING * first)
        if not self.batch.has_memory:
            return np.asarray(settled)
        earlier, later = self._limits(values)
        doubt = np.abs(later - earlier)
        return np.asarray(settled | (doubt < SETTLED * later) & (doubt < _SAME_TAIL * np.abs(later - values[-1])))
