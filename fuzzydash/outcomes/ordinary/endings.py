"""Runs that have escaped, that can go no further, or that have come to rest."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.outcomes.fates import STEADY, Care, Fates
from fuzzydash.outcomes.ordinary.progress import FIRST_STEPS, STEPS_PER_LAP, Progress
from fuzzydash.outcomes.ordinary.sighting import Sighting
from fuzzydash.outcomes.resting import Rest, dies_exponentially, examine_rest, growth_when_rare
from fuzzydash.outcomes.returns import LAPS
from fuzzydash.solvers.rosenbrock import STILL

_STILL_GROWING = 1.2  # from the first window of a leg to the second
_STALLED = 1e-9  # of the time so far: a window this short is a run that can go no further
_FADED, _STALLED_DEPTH = np.log(1e7), np.log(1e9)
_NO_GROWTH = 1e-6
_SMALL_SWING = 0.03  # within this of an equilibrium, its eigenvalues tell what follows
_TICKS_AT_REST = 4
_NUDGE = 0.02


def judge_escapes(seen: Sighting, fates: Fates, progress: Progress) -> None:
    record, natural = seen.record, seen.sizes.natural
    earlier, recent = (
        np.maximum(np.abs(natural(record.low[:, k])), np.abs(natural(record.high[:, k]))) for k in (0, 1)
    )
    growing = np.where(seen.watched[:, None], recent > _STILL_GROWING * earlier, ~seen.runs.still[:, None])
    escaping = (np.fmax(recent, np.abs(seen.end)) > seen.batch.divergence_limit) & growing
    escaped = np.asarray(escaping.any(axis=1))
    if escaped.any():
        fading = ~seen.signed & ((seen.end == 0) | (seen.growth < -0.1) & (seen.end < seen.peak / 2))
        alive = escaping | ~(seen.lost | fading)
        fates.escape(escaped, alive, escaping, natural(record.least), natural(record.most))
    crept = ~(record.time - record.opened[:, -1] > _STALLED * record.time) & (seen.swing_of(~seen.lost) <= STILL)
    stuck = ~escaped & ~seen.runs.still & (crept | ~seen.watched)
    fates.undefined[:] = stuck & (seen.runs.step <= _STALLED * record.time + 1e-100)
    progress.open[escaped | stuck] = False


def _stalled_by_rounding(seen: Sighting) -> Array:
    """Rounding error stalls a population at an exact threshold, or one whose rate has terms that cancel at zero."""
    rare = (seen.depth > _FADED) & ~seen.lost
    if not rare.any():
        return np.asarray(rare)
    system, parameters, time = seen.batch.system, seen.runs.parameters, seen.record.time
    at_threshold = np.abs(growth_when_rare(system, parameters, seen.end, rare | seen.lost, time)) <= _NO_GROWTH
    stalled = rare & (seen.depth > _STALLED_DEPTH) & ~seen.sizes.logarithmic
    if stalled.any():
        stalled &= dies_exponentially(system, parameters, seen.end, stalled, seen.peak, time)
    return np.asarray(rare & at_threshold | stalled)


def _nudge(seen: Sighting, progress: Progress, rows: Array, rest: Rest, care: Care) -> None:
    """The solver's long steps have damped a spiral that really grows. Set it going again, once, on short steps."""
    runs = seen.runs
    runs.coordinates[:, rows] = seen.sizes.take(rows).shifted(seen.record.end[rows], _NUDGE * rest.direction).T
    runs.longest[rows] = runs.step[rows] = rest.period / STEPS_PER_LAP
    runs.time[rows], runs.tolerance[rows] = seen.seasons.quiet[rows], care.fine
    progress.open[rows] = ~progress.nudged[rows]
    progress.nudged[rows], progress.steps[rows] = True, 4 * FIRST_STEPS


def judge_rest(seen: Sighting, fates: Fates, progress: Progress, care: Care) -> Array:
    """A run that is still, or far into a spiral whose centre is stable. Gives the runs that were nudged."""
    record, seasonal = seen.record, seen.seasons.ticks > 0
    # With nothing else moving, a sunk population that has turned upwards will be back.
    recovering = seen.sizes.logarithmic & (seen.growth > 0) & ~seasonal[:, None]
    alive = ~(seen.lost & ~recovering | _stalled_by_rounding(seen))
    swing = seen.swing_of(alive)
    saw_seasons = ~seen.watched | (record.time - record.opened[:, -1] >= _TICKS_AT_REST * seen.seasons.ticks)
    still = (swing <= STILL) & saw_seasons
    spiralled_in = (swing < _SMALL_SWING) & (swing < progress.widest / 2) & (record.counts[:, 0] > LAPS) & ~seasonal
    # A species that is still on its way down or up is no part of a spiral.
    spiralled_in &= (seen.depth < _FADED).all(axis=1, where=alive)
    rows = np.flatnonzero(progress.open & seen.after_trends & (still | spiralled_in))
    if not len(rows):
        return rows
    still, linear = still[rows], ~seasonal[rows]
    rest = examine_rest(
        seen.batch.system,
        seen.runs.parameters[:, rows],
        seen.batch.orders[:, rows],
        seen.end[rows],
        alive[rows],
        record.time[rows],
    )
    near = linear & (rest.distance < np.where(still, 100 * STILL, _SMALL_SWING))
    spirals_out, unstable = linear & rest.spirals_out, linear & (rest.spirals_out | rest.tips_over)
    never_moved = (record.most[rows] == record.least[rows]).all(axis=1)
    settled = np.where(still, ~spirals_out | never_moved, near & ~unstable)
    point, done = np.where(near[:, None], rest.point, seen.end[rows])[settled], rows[settled]
    quantities = evaluate(
        seen.legs.tallies.tape,
        np.where(alive[done], point, FLOOR).T,
        seen.runs.tally_parameters[:, done],
        record.time[done],
    )
    fates.decide(done, STEADY, alive[done], point, point, quantities.T)
    fates.balanced[done], progress.open[done] = unstable[settled], False
    _nudge(seen, progress, rows[still & ~settled], rest.take(still & ~settled), care)
    return np.asarray(rows[still & ~settled])
