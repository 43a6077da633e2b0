"""Where a search goes next: new points near those that hold the records."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from fuzzydash.approaches.extremes import gains, widths
from fuzzydash.arrays import Array

_NOTCHES = 24  # of the widest that counts as one, in the time span
_NEIGHBOURHOODS = (15, 150)  # in the time span: the range of scales of the Cauchy distance to a neighbouring record
_TOWARDS_NEIGHBOUR = (-1.5, 1)  # of the way to its holder
_JUMP_DECADES = (-1.3, 0.4)  # of the box
_WITH_NEIGHBOUR, _WITHOUT_JUMP, _SECOND_JUMP = 0.65, 0.5, 0.2  # shares of the moves


def _notches(extremes: Array) -> Array:
    """How far each record lies below those on both sides of it, as a share of the band's width.

    Between the peaks of two runs there is usually a third that peaks there, and has yet to be found.
    """
    window = len(extremes) // _NOTCHES | 1
    return gains(extremes, minimum_filter1d(maximum_filter1d(extremes, window, axis=0), window, axis=0))


def promise_of_area(extremes: Array) -> Array:
    """Weights for the records, where the aim is a band that looks right: the wide parts, and the notches most."""
    width, depth = widths(extremes)[..., None], _notches(extremes)
    weights = width / width.mean(axis=0)
    return np.asarray(weights * (1 + 3 * depth / ((depth * weights).mean() + 1e-12)))


def _targets(weights: Array, count: int, random: np.random.Generator) -> Array:
    """Flat indices, in proportion to the weights. One from each equal share of them leaves no gap to chance."""
    totals = weights.cumsum()
    return random.permutation(np.searchsorted(totals, (np.arange(count) + random.random(count)) / count * totals[-1]))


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
    """From holders of records: towards or away from a neighbour in time, by a jump, or both.

    `holder` and `weights` are indexed by time, state and side. The first gives rows of `points`.
    """
    time, state, side = np.unravel_index(_targets(weights, count, random), weights.shape)
    own, neighbour = holder[time, state, side], holder[_nearby_times(time, len(holder) - 1, random), state, side]
    draw = random.random(count)
    shares = random.uniform(*_TOWARDS_NEIGHBOUR, count) * (draw < _WITH_NEIGHBOUR)
    moved = points[own] + shares[:, None] * (points[neighbour] - points[own])
    jumping = np.flatnonzero((draw > _WITHOUT_JUMP) | (own == neighbour))
    _jump(moved, jumping, random)
    _jump(moved, jumping[: int(_SECOND_JUMP * len(jumping))], random)
    return np.asarray(np.clip(moved, 0, 1))
