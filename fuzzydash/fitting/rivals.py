"""Other valleys of the misfit that fit as well as the best. The limits and the joint region leave them out."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.descent import descend
from fuzzydash.fitting.misfit import Misfit
from fuzzydash.fitting.profile import limits_in_rss

MOST_RIVALS = 6
_PROMISING = 12  # variances above the least sum of squares; the 95% limit is about 4
_APART = 8  # variances between two curves; within one valley's 95% limit they are about 4 from its best


def _apart(misfit: Misfit, points: Array, variance: float) -> Array:
    """In order, those whose curves differ from all that were kept before."""
    kept: dict[int, Array] = {}
    curves = (curve for portion in misfit.portions(points) for curve in misfit.residuals(points[portion]))
    for index, curve in enumerate(curves):
        if all(((curve - other) ** 2).sum() > _APART * variance for other in kept.values()):
            kept[index] = curve
        if len(kept) > MOST_RIVALS:
            break
    return points[list(kept)]


def promising(misfit: Misfit, points: Array, costs: Array) -> Array:
    """Of the points that a search reached, one from each valley that may prove as deep as the best."""
    variance = max(costs.min(), misfit.noise_floor()) / max(len(misfit.t) - points.shape[1], 1)
    order = np.argsort(costs)
    return _apart(misfit, points[order[costs[order] <= costs.min() + _PROMISING * variance]], variance)


def rivals_of(misfit: Misfit, best: Array, moving: Array, candidates: Array) -> Array:
    """The floors of those valleys that reach within the 95% limit."""
    least, (rise, _) = misfit.costs(best[None])[0, 0], limits_in_rss(misfit, best, moving)
    points, costs = descend(misfit, np.where(moving, candidates, best), moving, 40, enough=1e-5)
    variance = max(least, misfit.noise_floor()) / (len(misfit.t) - moving.sum())
    return _apart(misfit, np.vstack([best, points[costs <= least + rise]]), variance)[1:]
