"""Runs that have not repeated: whether their motion is irregular for good, and its largest Lyapunov exponent."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.outcomes.fates import IRREGULAR, Fates
from fuzzydash.outcomes.ordinary.cycles import FADED_ON_A_CYCLE
from fuzzydash.outcomes.ordinary.progress import Progress
from fuzzydash.outcomes.ordinary.sighting import Sighting
from fuzzydash.outcomes.returns import accumulators
from fuzzydash.solvers.watching import RING

_RETURNS_PER_STRETCH = 2
_STRETCHES, _SETTLING = 40, 12  # the first stretches only turn a pair to the most unstable direction
_APART = 300.0  # times the solver's tolerance
_MOST_STEPS = 4000

_CHAOTIC = 1.5  # e-folds of parting; shear alone gives about 1
_SAME_RANGE, _SAME_RANGE_WITHOUT_CHAOS = 0.35, 0.02
_SAME_PACE = 2.5


def _largest_exponent(seen: Sighting, rows: Array, tolerance: float) -> tuple[Array, Array]:
    """The exponent, and the e-folds by which a pair of runs parted over the time measured; NaN if one got stuck.

    Pairs start from different returns of the run, and are drawn together again and again (Benettin et al., 1980).
    """
    pairs = max(1, WIDTH // 2 // len(rows))
    owners = np.repeat(rows, pairs)
    which = np.tile(np.arange(pairs), len(rows)) % seen.returns.count[owners]
    sizes, followed = seen.sizes.take(owners), seen.followed[owners]
    stretch = _RETURNS_PER_STRETCH * seen.returns.mean_interval()[owners]
    count, apart = len(owners), _APART * tolerance
    runs = seen.runs.take(np.tile(owners, 2))  # the first of every pair, and then the second
    runs.time[:] = np.tile(seen.returns.times[owners, which], 2)
    runs.tolerance[:] = tolerance
    base = seen.returns.points[owners, which]
    offset = np.random.default_rng(0).normal(size=base.shape[1]) * followed
    parted = np.zeros(count)
    for number in range(_STRETCHES):
        offset = offset * (apart / (np.linalg.norm(offset, axis=1, keepdims=True) + 1e-300))
        runs.coordinates[:] = np.concatenate([base, sizes.shifted(base, offset)]).T
        runs.until[:] = runs.time + np.tile(stretch, 2)
        ends = seen.legs.advance(runs, _MOST_STEPS, ()).end
        base = ends[:count]
        offset = (sizes.relative(ends[count:]) - sizes.relative(base)) * followed
        arrived = (runs.time == runs.until).reshape(2, -1).all(axis=0)
        e_folds = np.log(np.linalg.norm(offset, axis=1) / apart + 1e-300)
        parted += np.where(arrived, e_folds * (number >= _SETTLING), np.nan)
        if np.isnan(parted).all():
            break
        runs.time[:] = np.tile(runs.time[:count], 2)
    parted = parted.reshape(-1, pairs).mean(axis=1)
    return parted / (stretch[::pairs] * (_STRETCHES - _SETTLING)), parted


def judge_irregular(seen: Sighting, fates: Fates, progress: Progress, candidates: Array, tolerance: float) -> None:
    """The motion must keep to the same range at the same pace, with no species fading."""
    record, sizes = seen.record, seen.sizes
    low_shift, high_shift = (sizes.relative(end[:, 1]) - sizes.relative(end[:, 0]) for end in (record.low, record.high))
    shift = (np.maximum(np.abs(low_shift), np.abs(high_shift)) / seen.ranges).max(
        axis=1, where=seen.followed, initial=0
    )
    slowing = np.abs(np.log(seen.returns.mean_interval() / progress.interval))
    same_pace = (slowing < np.log(_SAME_PACE)) | (seen.seasons.ticks > 0)
    thriving = (seen.depth < FADED_ON_A_CYCLE).all(axis=1, where=seen.followed)
    rows = np.flatnonzero(candidates & (seen.returns.total >= RING / 2) & (shift < _SAME_RANGE) & same_pace & thriving)
    if not len(rows):
        return
    exponent, parted = np.full((2, len(shift)), np.nan)
    exponent[rows], parted[rows] = _largest_exponent(seen, rows, tolerance)
    # Runs that draw together are on a cycle too long to have been seen, unless the forcing itself never repeats.
    no_long_cycle = (parted > -_CHAOTIC) | (np.isfinite(parted) & ~seen.seasons.repeats)
    irregular = (parted > _CHAOTIC) | (no_long_cycle & (shift < _SAME_RANGE_WITHOUT_CHAOS))
    low, high = sizes.natural(record.low.min(axis=1)), sizes.natural(record.high.max(axis=1))
    mean = record.integrals / (record.time - record.opened[:, 1])[:, None]
    fates.decide(irregular, IRREGULAR, ~seen.lost[irregular], low[irregular], high[irregular], mean[irregular])
    fates.lyapunov[irregular] = exponent[irregular]
    piling_up = accumulators(seen.batch) & (np.abs(low_shift + high_shift) > seen.ranges / 2)
    fates.escape(irregular & piling_up.any(axis=1), ~seen.lost, piling_up, high_shift, high_shift)
