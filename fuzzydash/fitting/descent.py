"""Levenberg-Marquardt on many candidates at once, and the global search built on it."""

from collections.abc import Sequence

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.misfit import Misfit
from fuzzydash.fitting.unknowns import Unknown
from fuzzydash.inputs.box import latin_strata

_LONGEST_STEP = 1.0
_FIRST_DAMPING, _LEAST_DAMPING = 1e-4, 1e-10  # of the mean curvature
_AFTER_SUCCESS, _AFTER_FAILURE = 0.1, 30  # the factors on the damping
_NEVER_SINGULAR = 1e-30

_SAMPLES = 3072
_STARTS = 108
_EARLY_SHARES = (0.15, 0.3, 0.55)  # of the observations, taken in one after another
_MOST_HOPS = 4
_HOPS_TRIED, _HOPS_KEPT = 48, 3  # from each point
_HOP_SIZES = (0.03, 0.4)  # the range of their standard deviations, in coordinates
_DEEPER = 0.995  # a round of hops must bring the least sum of squares below this share of what it was
_FINALISTS = 8


def _steps(misfit: Misfit, points: Array, residuals: Array, slopes: Array, damping: Array) -> Array:
    """Solve (JᵀJ + λI)·step = −Jᵀr for each candidate. A coordinate that presses against its wall is held."""
    dimension = points.shape[1]
    lowest, highest = misfit.walls
    gradient = np.einsum("bnp,bn->bp", slopes, residuals)
    held = ((points <= lowest) & (gradient > 0)) | ((points >= highest) & (gradient < 0))
    slopes = slopes * ~held[:, None]
    gradient = gradient * ~held

    curvature = slopes.swapaxes(1, 2) @ slopes
    ridge = damping * np.trace(curvature, axis1=1, axis2=2) / dimension + _NEVER_SINGULAR
    damped = curvature + ridge[:, None, None] * np.eye(dimension)
    steps = -np.linalg.solve(damped, gradient[..., None])[..., 0]
    overshoot = np.abs(steps).max(axis=1, keepdims=True) / _LONGEST_STEP
    return np.asarray(steps / np.maximum(1, overshoot))


def descend(
    misfit: Misfit, points: Array, moving: Array, iterations: int, until: float = np.inf, enough: float = 1e-3
) -> tuple[Array, Array]:
    """The improved candidates and their sums of squares. One stops when a step gains less than the share `enough`."""
    moving = np.broadcast_to(moving, points.shape)
    found = [
        _descend_together(misfit, points[portion].copy(), moving[portion], iterations, until, enough)
        for portion in misfit.portions(points, runs_each=points.shape[1])
    ]
    return _joined(found)


def _joined(found: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    points, costs = zip(*found, strict=True)
    return np.vstack(points), np.concatenate(costs)


def _descend_together(
    misfit: Misfit, points: Array, moving: Array, iterations: int, until: float, enough: float
) -> tuple[Array, Array]:
    residuals = misfit.residuals(points, until)
    costs = (residuals**2).sum(axis=1)
    damping = np.full(len(points), _FIRST_DAMPING)
    active = np.flatnonzero(moving.any(axis=1))
    for _ in range(iterations):
        if not len(active):
            break
        slopes = misfit.slopes(points[active], moving[active], until)
        steps = _steps(misfit, points[active], residuals[active], slopes, damping[active])
        predicted = residuals[active] + np.einsum("bnp,bp->bn", slopes, steps)
        predicted_gains = costs[active] - (predicted**2).sum(axis=1)
        del slopes  # The largest array here; the next round makes another.

        trials = misfit.within_walls(points[active] + steps, moving[active], points[active])
        trial_residuals = misfit.residuals(trials, until)
        trial_costs = (trial_residuals**2).sum(axis=1)
        better = trial_costs < costs[active]
        improved = active[better]
        points[improved] = trials[better]
        residuals[improved] = trial_residuals[better]
        costs[improved] = trial_costs[better]

        factors = np.where(better, _AFTER_SUCCESS, _AFTER_FAILURE)
        damping[active] = np.maximum(damping[active] * factors, _LEAST_DAMPING)
        active = active[predicted_gains > enough * costs[active]]
    return points, costs


def _latin_hypercube(unknowns: Sequence[Unknown], random: np.random.Generator) -> Array:
    """Points over the search ranges, the nearest to the guess first: wild ones slow a whole block, so go together."""
    if not unknowns:
        return np.empty((0, 0))
    low, high = np.array([unknown.search for unknown in unknowns]).T
    points = low + (high - low) * (latin_strata(_SAMPLES, len(unknowns), random) + 0.5) / _SAMPLES
    distances = np.abs(points - [unknown.guess for unknown in unknowns]).sum(axis=1)
    return np.asarray(points[np.argsort(distances)])


def _early_horizons(times: Array, unknowns: int) -> list[float]:
    """Rising times, each of which takes in at least two observations for each unknown."""
    times = np.sort(times)
    counts = [max(int(share * len(times)), 2 * unknowns) for share in _EARLY_SHARES]
    return sorted({times[min(count, len(times) - 1)] for count in counts})


def _hops(misfit: Misfit, origins: Array, moving: Array, random: np.random.Generator) -> Array:
    """The best few of many random moves from each origin."""
    copies = np.repeat(origins, _HOPS_TRIED, axis=0)
    moves = random.normal(size=copies.shape) * random.uniform(*_HOP_SIZES, (len(copies), 1))
    tried = misfit.within_walls(copies + moves, moving, copies)
    costs = misfit.costs(tried).reshape(len(origins), _HOPS_TRIED)
    first_rows = _HOPS_TRIED * np.arange(len(origins))[:, None]
    kept = first_rows + np.argsort(costs, axis=1)[:, :_HOPS_KEPT]
    return np.asarray(tried[kept.ravel()])


def _least(costs: Array, count: int) -> Array:
    return np.argsort(costs)[:count]


def search(misfit: Misfit, order: float, leads: Array) -> tuple[Array, Array]:
    """The points reached at one order and their sums of squares, from a Latin hypercube and from these leads.

    Cycles make the misfit rugged, since a slightly wrong period is wholly out of step by the end. So
    half of the starts fit the first observations alone, and then take in more and more. Neighbouring
    valleys differ by a whole cycle, so basin hopping from the best then looks for a deeper one.
    """
    random = np.random.default_rng(0)
    unknowns = misfit.unknowns[:-1]
    moving = np.arange(len(misfit.unknowns)) < len(unknowns)  # all but the order
    known = np.vstack([[unknown.guess for unknown in unknowns], leads[:, :-1]])
    samples = np.vstack([known, _latin_hypercube(unknowns, random)])
    samples = np.column_stack([samples, np.full(len(samples), order)])

    horizons = _early_horizons(misfit.t, len(unknowns))
    early_costs, whole_costs = misfit.costs(samples, (horizons[0], np.inf))
    # The explicit solver of σ = 1 is several times quicker, and cycles last longest there.
    starts = _STARTS if order == 1 else _STARTS // 4
    early = np.vstack([samples[: len(known)], samples[_least(early_costs, starts)]])
    whole = np.vstack([samples[: len(known)], samples[_least(whole_costs, starts)]])
    for until in horizons:
        early, _ = descend(misfit, early, moving, iterations=10, until=until, enough=1e-2)
    points, costs = descend(misfit, np.vstack([early, whole]), moving, iterations=12, enough=1e-2)

    reached = [(points, costs)]
    for _ in range(_MOST_HOPS if unknowns else 0):
        least_before = costs.min()
        best = points[_least(costs, starts // 4)]
        hops = _hops(misfit, best, moving, random)
        points, costs = descend(misfit, np.vstack([best, hops]), moving, iterations=15, enough=2e-3)
        reached.append((points, costs))
        if costs.min() > _DEEPER * least_before:
            break
    polished = descend(misfit, points[_least(costs, _FINALISTS)], moving, iterations=40, enough=1e-4)
    return _joined([polished, *reached])
