"""Runs with a delay and no memory that have come to rest, or all but."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.kernels.zero import PASSES
from fuzzydash.outcomes.fates import Fates
from fuzzydash.outcomes.memory.endings import has_moved, send_on, settle
from fuzzydash.outcomes.memory.plans import Plans, tail
from fuzzydash.outcomes.resting import examine_rest, growth_when_rare
from fuzzydash.outcomes.seasons import Seasons
from fuzzydash.solvers.memory_legs import MemoryLeg
from fuzzydash.solvers.rosenbrock import SUNK

_ZERO = 1e-7  # of its peak: a signed state within this is zero
_SMALL_SWING = 0.02  # within this of an equilibrium, the characteristic roots tell what follows
_STILL = 1e-6
_DELAYS_WATCHED = 3  # a state can stand still for one delay, and then move again
_FALLING_TAIL = 0.25  # at the horizon: a population that still falls as this power of the time is on its way to zero
_NO_GROWTH = 1e-6
_OUTGROWN = 1e3  # times the start


def _closing_in(leg: MemoryLeg, lost: Array, seasons: Seasons) -> Array:
    """Whether the survivors have long kept to a narrow and narrowing range. Only a dying species keeps steps short."""
    record = leg.record
    ranges = (record.high - record.low) / (np.abs(record.end)[:, None] + 1e-300)
    earlier, latest = (ranges[:, window].max(axis=1, where=~lost, initial=0) for window in (-2, -1))
    watched = record.time - record.opened[:, -1] > _DELAYS_WATCHED * leg.batch.delays.max(axis=0)
    unforced = (seasons.ticks == 0) & (record.opened[:, -2] >= seasons.quiet)
    return np.asarray(watched & unforced & ((latest < _STILL) | (latest < np.minimum(_SMALL_SWING, earlier / 2))))


def _lost(leg: MemoryLeg, end: Array, tails: Array, signed: Array) -> Array:
    """The signed states that are at zero, and the populations that are there or on their way."""
    record = leg.record
    peak = np.maximum(record.most, -record.least)
    sinking = (end < SUNK * peak) & (end < record.high[:, -1] / 2)
    fading = (tails > _FALLING_TAIL) & (np.abs(end) < _SMALL_SWING * peak)
    return np.where(signed, np.abs(end) <= _ZERO * peak, (end <= FLOOR) | sinking | fading)


def judge_delayed_rest(leg: MemoryLeg, fates: Fates, plans: Plans, seasons: Seasons, arrived: Array) -> None:
    """`arrived` says which runs have reached their horizon. One that is not at rest there is sent to the next."""
    batch, record = leg.batch, leg.record
    signed = batch.behaviours == PASSES
    end = np.where(arrived[:, None], leg.midway, record.end)
    tails = np.where(arrived[:, None], tail(np.abs(leg.earlier), np.abs(end), leg.ratio, batch.orders), 0)
    lost = _lost(leg, end, tails, signed)
    calm = plans.open & (arrived | _closing_in(leg, lost, seasons))
    if not calm.any():
        return
    # A signed state that rests at zero still takes part in the stability of that rest.
    taking_part = (signed | ~lost) & calm[:, None]
    centre = np.where(signed & lost, 0, end)
    rest = examine_rest(batch.system, batch.parameters, batch.orders, centre, taking_part, record.time)
    growth = growth_when_rare(batch.system, batch.parameters, np.where(lost, end, rest.point), lost, record.time)
    invades = lost & ~signed & (batch.starts.T > 0) & np.isinf(leg.at_zero) & (growth > _NO_GROWTH)
    levelled = (lost | (tails > -_FALLING_TAIL)).all(axis=1)
    resting = calm & levelled & ~invades.any(axis=1) & (rest.distance < _SMALL_SWING)
    # Short of its horizon, a run on an unstable point may yet leave it. One that has swung there was damped.
    may_leave = ~arrived & (rest.tips_over | rest.spirals_out & ~has_moved(leg))
    settle(leg, fates, plans, rest, lost, resting & ~may_leave)
    growing = (tails < -_FALLING_TAIL) & (np.abs(end) > _OUTGROWN * np.abs(batch.starts.T))
    send_on(fates, plans, arrived & ~resting, lost, growing, end)
