"""Runs with memory that have escaped, or that have reached a distant horizon."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import SINGULAR, UNBOUNDED
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.kernels.zero import APPROACHES, PASSES
from fuzzydash.outcomes.fates import STEADY, Fates
from fuzzydash.outcomes.memory.plans import HORIZONS, NO_INFLOW, VANISHING_TAIL, Plans, tail
from fuzzydash.outcomes.resting import Rest, balance, examine_rest, growth_when_rare
from fuzzydash.solvers.memory_legs import MemoryLeg

# At each horizon: the tail below which a state has levelled off, and above which it is on its way to zero.
_LEVEL_TAIL, _LOST_TAIL = np.array([0.02, 0.25]), np.array([0.85, 0.25])
_NEAR = np.array([0.02, 0.5])  # and how near its equilibrium must be
_NO_GROWTH = 1e-5
_BLOWN_UP, _OUTGROWN = 1e3, 1e6  # times the start


def _blowing_up(leg: MemoryLeg, at_peak: Array) -> Array:
    """Whether these states would be driven outwards faster per head if they were far larger."""
    record, batch = leg.record, leg.batch
    per_head = []
    for factor in (_BLOWN_UP, _BLOWN_UP**2):
        larger = np.where(at_peak, factor, 1) * record.end
        per_head.append(balance(batch.system, batch.parameters, larger, record.time)[0] / larger)
    return np.asarray(at_peak & (per_head[0] > 0) & (per_head[1] > 2 * per_head[0]))


def judge_escapes(leg: MemoryLeg, fates: Fates, plans: Plans) -> None:
    """A blow-up can outrun the shortest step before it reaches the limit on size, and at a low order long before."""
    record, ended = leg.record, (leg.cause == UNBOUNDED) | (leg.cause == SINGULAR)
    if not ended.any():
        return
    sizes, peak = np.abs(record.end), np.maximum(np.abs(record.least), np.abs(record.most))
    at_peak = (record.end == record.least) & (record.end < 0) | (record.end == record.most) & (record.end > 0)
    largest_start, largest = np.abs(leg.batch.starts).max(axis=0)[:, None], sizes.max(axis=1, keepdims=True)
    vast = (sizes >= peak / 2) & (sizes > _BLOWN_UP * largest_start) & (sizes >= largest / _BLOWN_UP)
    escaping = np.where(vast.any(axis=1, keepdims=True), vast, _blowing_up(leg, at_peak))
    alive = ((leg.batch.behaviours == PASSES) | (sizes > 0.01 * peak)) & (sizes > FLOOR)
    fates.escape(ended & escaping.any(axis=1), alive, escaping, record.least, record.most)
    fates.undefined[:] = ended & ~escaping.any(axis=1)
    plans.open[ended] = False


def has_moved(leg: MemoryLeg) -> Array:
    return np.asarray((leg.record.most != leg.record.least).any(axis=1))


def settle(leg: MemoryLeg, fates: Fates, plans: Plans, rest: Rest, lost: Array, resting: Array) -> None:
    """Call these runs steady, except those that only the solver has damped, which are to be tried as swings."""
    damped_by_solver = resting & rest.spirals_out & has_moved(leg)
    plans.period[damped_by_solver] = rest.period[damped_by_solver]
    plans.must_swing[damped_by_solver] = True

    settled = resting & ~damped_by_solver
    point = np.where(lost, FLOOR, rest.point)[settled]
    quantities = evaluate(leg.tallies.tape, point.T, leg.tallies.parameters[:, settled], leg.record.time[settled]).T
    fates.decide(settled, STEADY, ~lost[settled], point, point, quantities)
    fates.balanced[settled] = (rest.tips_over | rest.spirals_out)[settled]
    plans.open[settled] = False


def send_on(fates: Fates, plans: Plans, restless: Array, lost: Array, growing: Array, end: Array) -> None:
    """Send these runs to their next horizon. After the last, one is unbounded if a state is growing, or undecided."""
    if not restless.any():
        return
    given_up = restless & (plans.horizon == len(HORIZONS) - 1)
    fates.escape(given_up & growing.any(axis=1), ~lost, growing, end, end)
    plans.horizon[restless & ~given_up] += 1
    plans.open[given_up] = False


def judge_rest(leg: MemoryLeg, fates: Fates, plans: Plans, arrived: Array) -> None:
    """For the runs that `arrived` at their horizon. One that is not at rest there is sent to the next."""
    batch, record, horizon = leg.batch, leg.record, plans.horizon
    end = record.end
    tails = tail(np.abs(leg.earlier), np.abs(end), leg.ratio, batch.orders)
    lost = (np.abs(end) <= FLOOR) | (tails > _LOST_TAIL[horizon, None])
    rest = examine_rest(batch.system, batch.parameters, batch.orders, end, ~lost & arrived[:, None], record.time)
    growth = growth_when_rare(batch.system, batch.parameters, np.where(lost, end, rest.point), lost, record.time)
    # A population can fall like t^-σ for a long time on its way to a very low level.
    invades = lost & (end > FLOOR) & (batch.behaviours != PASSES)
    invades &= growth > np.where(batch.behaviours == APPROACHES, _NO_GROWTH, NO_INFLOW)
    levelled = (lost | (np.abs(tails) <= _LEVEL_TAIL[horizon, None])).all(axis=1)
    resting = arrived & levelled & ~invades.any(axis=1) & (rest.distance < _NEAR[horizon])
    settle(leg, fates, plans, rest, lost, resting)
    growing = (tails < -VANISHING_TAIL) & (np.abs(end) > _OUTGROWN * np.abs(batch.starts.T))
    send_on(fates, plans, arrived & ~resting, lost, growing, end)
