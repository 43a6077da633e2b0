"""Skipping laps of an orbit that drifts slowly, by projective integration (Gear and Kevrekidis, 2003).

If each lap ends a little way on from the last, m laps end about m times as far. That takes a slow spiral to
its centre or to a cycle, and a fading species to nothing or to a new level, in a few dozen laps of real running.
"""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.outcomes.ordinary.progress import Progress
from fuzzydash.outcomes.ordinary.sighting import Sighting
from fuzzydash.outcomes.returns import displacements

_EVEN = 0.15  # successive displacements must agree to this share of their size
_MOST_SKIPS = 40
_FEWEST_LAPS, _FIRST_LAPS = 3.0, 16.0
# A skip may be this many times the last. The quick growth holds only while a skip is a small part of the orbit.
_QUICK_GROWTH, _SLOW_GROWTH, _SMALL_PART = 8.0, 1.6, 0.1
# The share by which the drift may change over a skip. One that gathers pace could overshoot a cycle.
_SLOWING, _QUICKENING = 0.85, 0.25
_LONGEST_FALL, _LONGEST_RISE = 0.5, 0.25  # of a state, in one skip
_SHARE_OF_DROP, _SHARE_OF_DEPTH = 0.1, 0.6  # what a skip may add to those, for a rare population
_DEEP = np.log(1e3)  # a population this far below its peak skips in logarithms, and further


def _laps_for_change(ratio: Array, laps: Array | float) -> Array:
    """If the drift is multiplied by `ratio` over this many laps, the laps over which it is near enough constant."""
    return np.asarray(np.where(ratio < 1, _SLOWING, _QUICKENING) * laps / (np.abs(ratio - 1) + 1e-300))


def _laps_within_leg(seen: Sighting, moves: Array) -> Array:
    """From the change between the last laps, less what the solver's error could explain."""
    latest, earliest = (moves[:, lap] * seen.weights for lap in (0, -1))
    size, noise = np.abs(latest).max(axis=1), 6 * seen.runs.tolerance / np.minimum(seen.swing, 1)
    change = np.maximum(np.abs(latest - earliest).max(axis=1) - noise, 0) / size
    return _laps_for_change(1 + np.copysign(change, size - np.abs(earliest).max(axis=1)), moves.shape[1] - 1)


def _laps_since_last_skip(seen: Sighting, progress: Progress, drift: Array, section: Array) -> Array:
    """The change over the last skip shows where that of one lap is lost in the noise."""
    before = progress.drift * seen.followed
    ratio = (drift * before).sum(axis=1) / (before * before).sum(axis=1)
    by_change = np.where((section == progress.section).all(axis=1), _laps_for_change(ratio, progress.laps), np.inf)
    small = _SMALL_PART * seen.swing / np.abs(drift).max(axis=1, where=seen.followed, initial=0)
    by_growth = np.clip(small, _SLOW_GROWTH * progress.laps, _QUICK_GROWTH * progress.laps)
    return np.where(progress.skips > 0, np.fmin(by_change, by_growth), _FIRST_LAPS)


def _laps_within_reach(seen: Sighting, drift: Array, below_peak: Array) -> Array:
    """As many as move no state further than one skip may."""
    further = _SHARE_OF_DROP * below_peak + _SHARE_OF_DEPTH * seen.depth
    reach = np.where(drift > 0, _LONGEST_RISE, _LONGEST_FALL) + further
    reach = np.where(below_peak > _DEEP, reach, np.minimum(reach, _LONGEST_FALL))
    return np.asarray((reach / np.abs(drift)).min(axis=1, where=seen.followed, initial=np.inf))


def skip_laps(seen: Sighting, progress: Progress, candidates: Array) -> Array:
    """Move on those of these runs that drift evenly, and say which they were."""
    found, sizes, start = seen.recurrence, seen.sizes, seen.returns.points[:, 0]
    lags = found.shortest(found.unevenness < _EVEN * found.gap)
    drifting = candidates & (lags > 0) & (progress.skips < _MOST_SKIPS)
    if not drifting.any():
        return np.asarray(drifting)
    progress.widest[drifting] = np.maximum(progress.widest, seen.swing)[drifting]
    moves = displacements(seen.points, lags)
    section = np.column_stack([seen.record.reference, lags])
    drift = moves.mean(axis=1)
    below_peak = np.where(seen.signed, 0, sizes.relative(seen.record.most) - sizes.relative(start))
    deep = below_peak > _DEEP
    limits = [
        _laps_within_reach(seen, drift, below_peak),
        _laps_within_leg(seen, moves),
        _laps_since_last_skip(seen, progress, drift, section),
    ]
    laps = np.min(limits, axis=0)
    change = laps[:, None] * drift * (seen.followed | sizes.logarithmic)
    # A straight line in the populations themselves keeps any total that the model conserves.
    change = np.where(deep | seen.signed, change, np.log1p(np.maximum(change, -_LONGEST_FALL)))
    moved = drifting & (laps >= _FEWEST_LAPS)
    seen.runs.coordinates[:, moved] = sizes.shifted(start, change)[moved].T
    seen.runs.time[moved] = seen.returns.times[moved, 0]
    progress.skips[moved] += 1
    progress.skipped_time[moved] += (laps * seen.returns.last_lap(lags).period)[moved]
    progress.laps[moved] = laps[moved]
    progress.drift[moved] = drift[moved]
    progress.section[moved] = section[moved]
    return np.asarray(moved)
