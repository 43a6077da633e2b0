"""Confidence limits from the profile likelihood.

One unknown is held away from its best value while the others are fitted again. A limit is where
sqrt((RSS - best RSS) / s²) reaches Student's t, with s² = best RSS / (n - p). That holds its level
in small samples, where the chi-squared form is too narrow (Bates and Watts, 1988).
"""

import numpy as np
from scipy.special import stdtrit

from fuzzydash.arrays import Array
from fuzzydash.fitting.descent import descend
from fuzzydash.fitting.misfit import Misfit

_SIDES = np.array([-1, -1, 1, 1])
_QUANTILES = np.array([0.975, 0.75, 0.75, 0.975])
_OUTER, _INNER = [0, 3], [1, 2]  # the places in these of the 95% and the 50% limits
_ROUNDS = 14
_LONGEST_STRIDE = 1.2
_RIDGE = 1e-4  # keeps the covariance finite where the data say nothing
_ENOUGH_GAIN = 0.003  # of s², for one step of the other unknowns
_LEAST_RISE = 1e-12  # of s²
_NEAR_TARGET = 0.01  # of Student's t
_NARROW_BRACKET = 0.005  # of the offset
_SAME_PLACE = 1.05  # the ratio of a 95% limit's offset to that of the 50% limit beside it


def _least_squares(misfit: Misfit, best: Array, moving: Array) -> tuple[float, int]:
    """The best RSS, and its degrees of freedom n - p."""
    return float((misfit.residuals(best[None]) ** 2).sum()), len(misfit.t) - moving.sum()


def profile_limits(misfit: Misfit, best: Array, moving: Array, index: int) -> tuple[Array, Array, Array]:
    """The 95%, 50%, 50% and 95% limits of one coordinate; which of them ran into a wall; and the best fit seen.

    Each starts at Wald's limit, and is found by the secant method inside a bracket of offsets from the best value.
    """
    least, freedom = _least_squares(misfit, best, moving)
    variance = max(least, misfit.noise_floor()) / freedom
    targets = stdtrit(freedom, _QUANTILES)
    slopes = misfit.slopes(best[None], moving[None])[0]
    covariance = variance * np.linalg.inv(slopes.T @ slopes + _RIDGE * variance * np.eye(len(best)))
    drift = covariance[index] / covariance[index, index]  # how the others follow, to first order
    others = moving & (np.arange(len(best)) != index)

    lowest, highest = misfit.walls[:, index]
    room = np.where(_SIDES < 0, best[index] - lowest, highest - best[index])
    wald = targets * np.sqrt(covariance[index, index])
    offsets = np.minimum(np.minimum(wald, _LONGEST_STRIDE / 2), room)
    inside, outside = np.zeros(len(_SIDES)), np.full(len(_SIDES), np.inf)
    fits_inside = np.tile(best, (len(_SIDES), 1))
    least_seen, best_seen = least, best
    active = np.flatnonzero(room > 0)
    for _ in range(_ROUNDS):
        if not len(active):
            break
        tried = offsets[active]
        moves = best[index] + _SIDES[active] * tried - fits_inside[active, index]
        starts = misfit.within_walls(fits_inside[active] + moves[:, None] * drift, moving, best)
        fitted, costs = descend(misfit, starts, others, iterations=20, enough=_ENOUGH_GAIN / freedom)
        if costs.min() < least_seen:
            least_seen, best_seen = float(costs.min()), fitted[costs.argmin()]

        rises = np.maximum(costs - least, _LEAST_RISE * variance)
        ratio = np.sqrt(rises / variance) / targets[active]
        within = ratio < 1
        fits_inside[active[within]] = fitted[within]
        inside[active[within]] = tried[within]
        outside[active[~within]] = tried[~within]

        low, high = inside[active], outside[active]
        furthest = np.minimum(tried + _LONGEST_STRIDE, room[active])
        secant = np.minimum(tried / ratio, furthest)
        offsets[active] = np.where((secant >= low) & (secant <= high), secant, (low + high) / 2)
        off_target = np.abs(ratio - 1) > _NEAR_TARGET
        can_move = (low < room[active]) & (high - low > _NARROW_BRACKET * tried)
        active = active[off_target & can_move]

    open_ended = inside >= room
    open_ended[active] |= np.isinf(outside[active])
    # Both limits in one place mean a cliff, where the model could no longer be solved. The data did not set it.
    open_ended[_OUTER] |= offsets[_OUTER] < _SAME_PLACE * offsets[_INNER]
    return np.sort(best[index] + _SIDES * offsets), open_ended, best_seen


def limits_in_rss(misfit: Misfit, best: Array, moving: Array) -> tuple[float, float]:
    """The rise in the sum of squares at the 95% limits, and the square root of the share of it at the 50% limits."""
    least, freedom = _least_squares(misfit, best, moving)
    outer, inner = stdtrit(freedom, _QUANTILES[:2])
    return float(outer**2 * max(least, misfit.noise_floor()) / freedom), float(inner / outer)
