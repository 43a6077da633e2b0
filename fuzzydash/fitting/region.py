"""The joint region of a fit, as a polynomial image of the unit ball."""

import itertools
from collections.abc import Sequence

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.contours import MOST_SLOPES, Contours, Points, unit
from fuzzydash.fitting.misfit import Misfit
from fuzzydash.fitting.pentagons import rounded, significant
from fuzzydash.fitting.profile import limits_in_rss
from fuzzydash.fitting.region_check import Check
from fuzzydash.fitting.unknowns import Unknown
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.tie import Tie, monomials
from fuzzydash.inputs.tying import width_error
from fuzzydash.scenario.joint import Joint

_Term = tuple[int, ...]

# For each degree: how many of the longest axes may be multiplied together, and how many of those by any one axis.
_LONG_AXES = {2: (7, 4), 3: (4, 2), 4: (2, 0), 5: (1, 0)}
_ATTEMPTS = ((2, 6), (4, 10))  # ways for each term, and rounds for each contour
_GOOD_ENOUGH = 1.25
_ROUNDING = 0.03  # of the valley's width
_RIDGE, _REWEIGHTINGS = 1e-3, 4
_TOO_FAR, _USUAL_ERROR = 1.3, 0.2  # of the region's radius
_LEAST_REACH = 1e-9
_SAVED_DIGITS = 5


def _terms(dimension: int, most: int) -> list[_Term]:
    axes = range(dimension)
    terms: dict[_Term, None] = {(axis,): None for axis in axes}
    for degree, (among, beside_any) in _LONG_AXES.items():
        others = itertools.combinations_with_replacement(axes[:beside_any], degree - 1)
        terms |= dict.fromkeys(itertools.combinations_with_replacement(axes[:among], degree))
        terms |= dict.fromkeys(tuple(sorted((*other, axis))) for other in others for axis in axes)
    return list(terms)[: max(dimension, most)]


def _ways(dimension: int, count: int) -> Array:
    """In opposite pairs: the axes, and then at random, leaning towards the long ones."""
    leaning = np.geomspace(2, 1, dimension)
    ways = np.vstack([np.eye(dimension), leaning * np.random.default_rng(0).normal(size=(count // 2, dimension))])
    return unit(np.vstack([ways, -ways]))


def _coefficients(terms: Sequence[_Term], axes: Array, places: Array, found: Points) -> Array:
    """Least squares in which each point's error is measured by what it does to the curve there."""
    features = monomials(terms, places)
    metrics = axes @ found.curvatures @ axes.T
    bends = found.offsets @ np.linalg.inv(axes) - places
    size = len(terms) * len(axes)
    # A point at which the curve is very sensitive must not outweigh the rest, nor one that is far too bad a fit count.
    sensitivity = np.trace(metrics, axis1=1, axis2=2) / len(axes)
    weights = trust = (found.radii < _TOO_FAR) / np.maximum(sensitivity, 1) ** 0.5
    for _ in range(_REWEIGHTINGS):
        weighted = metrics * weights[:, None, None]
        normal = np.einsum("bs,bt,bij->sitj", features, features, weighted, optimize=True).reshape(size, size)
        wanted = np.einsum("bs,bij,bj->si", features, weighted, bends, optimize=True)
        solved = np.linalg.solve(normal + _RIDGE * np.eye(size), wanted.ravel()).reshape(wanted.shape)
        # Cauchy's weights let go of a point that has strayed into another valley.
        errors = features @ solved - bends
        weights = trust / (1 + np.einsum("bi,bij,bj->b", errors, metrics, errors) / _USUAL_ERROR**2)
    return np.asarray((solved + np.eye(*wanted.shape)) @ axes)


def _polynomial(contours: Contours, terms: Sequence[_Term], halfway: float, ways_per_term: int, rounds: int) -> Array:
    """From points on three contours, each found from the one inside it."""
    ways = _ways(len(contours.axes), ways_per_term * (len(terms) - len(contours.axes)))
    shells = [contours.push(ways @ contours.tangents.T, halfway * ways @ contours.axes, halfway, rounds)]
    for radius in ((1 + halfway) / 2, 1.0):
        shells.append(contours.push(ways @ contours.tangents.T, shells[-1], radius, rounds))
    found = Points(*map(np.concatenate, zip(*shells, strict=True)))
    return _coefficients(terms, contours.axes, np.tile(ways, (len(shells), 1)) * found.radii[:, None], found)


def _rounded_for_the_valley(
    unknowns: Sequence[Unknown], fitted: Sequence[FuzzyNumber], axes: Array
) -> tuple[FuzzyNumber, ...]:
    """Rounding one value must not move the best fit far across a narrow valley."""
    sizes = [abs(number.modal) if one.sign else one.scale for one, number in zip(unknowns, fitted, strict=True)]
    leeways = _ROUNDING * np.array(sizes) / np.linalg.norm(np.linalg.inv(axes), axis=1)
    return tuple(map(rounded, fitted, leeways))


def _as_saved(row: Array) -> tuple[float, ...]:
    return tuple(significant(value, _SAVED_DIGITS) for value in row)


def joint_region(
    misfit: Misfit, best: Array, moving: Array, fitted: Sequence[FuzzyNumber], loose: Array, rivals: Array
) -> Joint:
    """`fitted` are the pentagons of the moving coordinates, and `loose` says which the data leave undetermined."""
    unknowns = list(itertools.compress(misfit.unknowns, moving))
    ends = np.array([one.coordinate(np.array(number.cut(0))) for one, number in zip(unknowns, fitted, strict=True)])
    reaches = np.maximum(np.abs(ends - best[moving, None]).max(axis=1), _LEAST_REACH)
    rise, halfway = limits_in_rss(misfit, best, moving)
    contours = Contours(misfit, best, moving, rise, reaches, loose)
    fewest_ways, _ = _ATTEMPTS[0]
    terms = _terms(len(unknowns), most=int(MOST_SLOPES / contours.tangents.size / fewest_ways))
    scales = [unknown.scale for unknown in unknowns]
    tried = []
    for ways_per_term, rounds in _ATTEMPTS:
        coefficients = _polynomial(contours, terms, halfway, ways_per_term, rounds) * scales
        joint = Joint(
            names=tuple(unknown.key for unknown in unknowns),
            fitted=_rounded_for_the_valley(unknowns, fitted, contours.axes),
            logarithmic=tuple(bool(unknown.sign) for unknown in unknowns),
            halfway=round(halfway, 4),
            terms=tuple(terms),
            coefficients=tuple(map(_as_saved, coefficients)),
        )
        # The exact region then has no end, or is too small for the solver to find.
        if loose.any() or misfit.costs(best[None])[0, 0] < misfit.noise_floor():
            return joint
        check = Check(misfit, contours, best, moving, Tie(joint))
        widths = check.widths(rise, (rivals - best)[:, moving])
        tried.append(joint.model_copy(update={"widths": widths}))
        if width_error(tried[-1]) <= _GOOD_ENOUGH:
            break
    return min(tried, key=width_error)
