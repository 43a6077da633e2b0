"""Where a search goes next: new points near those that hold the records."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from fuzzydash.approaches.extremes import NEGLIGIBLE_GAIN, gains, widths
from fuzzydash.arrays import Array

_NOTCHES = 24  # of the widest that counts as one, in the time span
_NEIGHBOURHOODS = (15, 150)  # in the time span: the range of scales of the Cauchy distance to a neighbouring record
_TOWARDS_NEIGHBOUR = (-1.5, 1)  # of the way to its holder
_JUMP_DECADES = (-1.3, 0.4)  # of the box
_WITH_NEIGHBOUR, _WITHOUT_JUMP, _SECOND_JUMP = 0.65, 0.5, 0.2  # shares of the moves
_ON_TRACK = 0.3  # of the moves
_TRACK_TIMES, _TRACK_BLUR = (-3, -2, -1, 1, 2, 3), 0.05  # from the record; a share of the way between two holders

_CHIP_TIMES, _DEEPEST_CHIP = 7, 0.2  # A wider or deeper notch is more likely a true trough.
_NUDGE_DECADES = (-4, -1)  # of the box


def _notches(extremes: Array, window: int) -> Array:
    """How far each record lies below those on both sides of it, as a share of the band's width.

    Between the peaks of two runs there is usually a third that peaks there, and has yet to be found.
    """
    return gains(extremes, minimum_filter1d(maximum_filter1d(extremes, window, axis=0), window, axis=0))


def promise_of_area(extremes: Array) -> Array:
    """Weights for the records, where the aim is a band that looks right: the wide parts, and the notches most."""
    width, depth = widths(extremes)[..., None], _notches(extremes, len(extremes) // _NOTCHES | 1)
    weights = width / width.mean(axis=0)
    return np.asarray(weights * (1 + 3 * depth / ((depth * weights).mean() + 1e-12)))


def chips(extremes: Array, holder: Array) -> Array:
    """Weights for the records that a run may hold with the flank of a spike, whose tip another would reach.

    Such a record is a little below those on both sides, and its holder has neither of them.
    """
    depth = _notches(extremes, _CHIP_TIMES)
    is_chip = (depth > NEGLIGIBLE_GAIN) & (depth < _DEEPEST_CHIP)
    differs = holder[1:] != holder[:-1]
    is_chip[1:] &= differs
    is_chip[:-1] &= differs
    return np.asarray(np.sqrt(depth * is_chip))


def _targets(weights: Array, count: int, random: np.random.Generator) -> Array:
    """Rows of time, state and side, in proportion to the weights. One from each equal share leaves no gap to chance."""
    totals = weights.cumsum()
    flat = random.permutation(np.searchsorted(totals, (np.arange(count) + random.random(count)) / count * totals[-1]))
    return np.array(np.unravel_index(flat, weights.shape))


def _between(points: Array, one: Array, other: Array, shares: Array) -> Array:
    start = points.take(one, axis=0)
    return np.asarray(start + shares[:, None] * (points.take(other, axis=0) - start))


def _put_on_track(moved: Array, points: Array, holder: Array, targets: Array, random: np.random.Generator) -> None:
    """As a peak comes later, the point that has it moves through the box. Two holders near in time give its track.

    The first rows of `moved`, one for each target, go to where that track is at the target's time, if there is one.
    """
    time, state, side = targets
    times = np.clip(time + random.choice(_TRACK_TIMES, (2, len(time))), 0, len(holder) - 1)
    one, other = holder[times, state, side]
    rows = np.flatnonzero(one != other)
    shares = (time - times[0])[rows] / (times[1] - times[0])[rows] + random.normal(0, _TRACK_BLUR, len(rows))
    moved[rows] = _between(points, one[rows], other[rows], shares)


def _nearby_times(times: Array, last: int, random: np.random.Generator) -> Array:
    fewest, most = np.log(_NEIGHBOURHOODS)
    scales = 1 + last / np.exp(random.uniform(fewest, most, len(times)))
    return np.asarray(np.clip(times + (random.standard_cauchy(len(times)) * scales).round(), 0, last).astype(int))


def _jump(points: Array, rows: Array, random: np.random.Generator) -> None:
    """In one input of each of these points, and more likely towards the further side of the box."""
    inputs = random.integers(0, points.shape[1], len(rows))
    signs = np.where(random.random(len(rows)) > points[rows, inputs], 1.0, -1.0)
    points[rows, inputs] += signs * 10 ** random.uniform(*_JUMP_DECADES, len(rows))


def moves(points: Array, holder: Array, weights: Array, count: int, random: np.random.Generator) -> Array:
    """From holders of records: towards or away from a neighbour in time, by a jump, or both; or on a track.

    `holder` and `weights` are indexed by time, state and side. The first gives rows of `points`.
    """
    time, state, side = targets = _targets(weights, count, random)
    own, neighbour = holder[time, state, side], holder[_nearby_times(time, len(holder) - 1, random), state, side]
    draw = random.random(count)
    shares = random.uniform(*_TOWARDS_NEIGHBOUR, count) * (draw < _WITH_NEIGHBOUR)
    moved = _between(points, own, neighbour, shares)
    jumping = np.flatnonzero((draw > _WITHOUT_JUMP) | (own == neighbour))
    _jump(moved, jumping, random)
    _jump(moved, jumping[: int(_SECOND_JUMP * len(jumping))], random)
    _put_on_track(moved, points, holder, targets[:, : int(_ON_TRACK * count)], random)
    return np.asarray(np.clip(moved, 0, 1))


def fine_moves(points: Array, holder: Array, weights: Array, count: int, random: np.random.Generator) -> Array:
    """Like `moves`, for spikes that are far narrower than a jump: half are on a track, and half nudge one input."""
    targets = _targets(weights, count, random)
    moved, inputs = points[holder[tuple(targets)]], random.integers(0, points.shape[1], count)
    moved[np.arange(count), inputs] += random.choice([-1, 1], count) * 10 ** random.uniform(*_NUDGE_DECADES, count)
    _put_on_track(moved, points, holder, targets[:, : count // 2], random)
    return np.asarray(np.clip(moved, 0, 1))
