"""The loop: ever longer tries, with calm runs and swinging ones kept in separate blocks."""

from collections.abc import Iterator

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import COMPLETE
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.outcomes.fates import Care, Fates
from fuzzydash.outcomes.memory.delayed import judge_delayed_rest
from fuzzydash.outcomes.memory.endings import judge_escapes, judge_rest
from fuzzydash.outcomes.memory.orbits import judge_orbits
from fuzzydash.outcomes.memory.plans import HORIZONS, Plans
from fuzzydash.outcomes.seasons import Seasons, seasons_of
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.memory_legs import MemoryLeg, Reach, memory_leg
from fuzzydash.solvers.watching import Tallies

_LATEST_DECADE = 130
_AFTER_TRENDS = 1e3
_STEPS_PER_LAP = 80
_DEMANDING = 0.02  # of the steps, with a sizeable error


def _calm_groups(batch: Batch, seasons: Seasons, plans: Plans, among: Array) -> Iterator[tuple[Array, Reach]]:
    """A run that one horizon leaves in doubt goes straight on to the next."""
    if not (among & plans.open).any():
        return
    waiting = max(seasons.quiet.max(), np.nan_to_num(batch.delays).max(initial=0))
    for number, horizon in enumerate(HORIZONS):
        calm = np.flatnonzero(among & plans.open & np.isnan(plans.period) & (plans.horizon == number))
        if len(calm):
            decades = min(np.log10(batch.times[-1]) + np.log10(horizon) / batch.orders.min(), _LATEST_DECADE)
            yield calm, Reach(end=max(10.0**decades, _AFTER_TRENDS * waiting))


def _groups(batch: Batch, seasons: Seasons, plans: Plans, last: bool) -> Iterator[tuple[Array, Reach]]:
    """The runs of one round, and how far to take them."""
    swinging, demanding = np.flatnonzero(plans.open & np.isfinite(plans.period)), plans.demanding.copy()
    yield from _calm_groups(batch, seasons, plans, ~demanding)
    yield from _calm_groups(batch, seasons, plans, demanding)
    swinging = swinging[np.argsort(plans.period[swinging], kind="stable")]
    for first in range(0, len(swinging), WIDTH):
        block = swinging[first : first + WIDTH]
        yield block, Reach(longest_step=plans.period[block].min() / _STEPS_PER_LAP)
    if last and plans.open.any():
        was_moving = demanding | np.isin(np.arange(batch.size), swinging)
        yield from _calm_groups(batch, seasons, plans, was_moving & ~plans.demanding)


def _note_the_way(leg: MemoryLeg, fates: Fates) -> None:
    record = leg.record
    least, latest = record.least, np.fmin(record.low[:, -1], record.end)
    fates.least[:] = np.where(np.abs(least) > FLOOR, least, 0)
    fates.note_latest_lows(record.low[:, -2], np.where(np.abs(latest) > FLOOR, latest, 0))
    fates.time[:], fates.at_zero[:] = record.time, leg.at_zero
    fates.steps[:] += leg.steps


def follow_with_memory(batch: Batch, tallies: Tallies, care: Care) -> Fates:
    seasons = seasons_of(batch)
    fates, plans = Fates.undecided(batch.size, len(batch.orders), len(tallies.tape.outputs)), Plans.at_start(seasons)
    for steps in care.memory_legs:
        if not plans.open.any():
            break
        last = steps == care.memory_legs[-1]
        for index, reach in _groups(batch, seasons, plans, last):
            leg_fates, leg_plans = fates.take(index), plans.take(index)
            leg = memory_leg(batch.take(index), tallies.take(index), leg_plans.ticks, steps, care.refinement, reach)
            _note_the_way(leg, leg_fates)
            leg_plans.demanding[:] = leg.record.strain > _DEMANDING * steps
            judge_escapes(leg, leg_fates, leg_plans)
            arrived = (leg.cause == COMPLETE) & (reach.end is not None)
            unfinished = leg_plans.open & ~arrived
            if not batch.has_memory:
                judge_delayed_rest(leg, leg_fates, leg_plans, seasons.take(index), arrived)
                unfinished &= leg_plans.open
            elif arrived.any():
                judge_rest(leg, leg_fates, leg_plans, arrived)
            if unfinished.any():
                judge_orbits(leg, leg_fates, leg_plans, seasons.take(index), unfinished, last and care.tells_irregular)
            fates.put(index, leg_fates)
            plans.put(index, leg_plans)
    return fates
