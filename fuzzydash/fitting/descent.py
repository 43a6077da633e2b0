"""Levenberg-Marquardt on many candidates at once, and the global search built on it."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.misfit import Misfit

_SAMPLES = 3072
_STARTS = 108
_HOPS = 4
_LONGEST_STEP = 1.0


def _steps(misfit: Misfit, points: Array, residuals: Array, slopes: Array, damping: Array) -> Array:
    gradient = np.einsum("bnp,bn->bp", slopes, residuals)
    blocked = ((points <= misfit.walls[0]) & (gradient > 0)) | ((points >= misfit.walls[1]) & (gradient < 0))
    slopes, gradient = slopes * ~blocked[:, None], gradient * ~blocked
    curvature = slopes.swapaxes(1, 2) @ slopes
    weight = damping * np.trace(curvature, axis1=1, axis2=2) / points.shape[1] + 1e-30
    steps = -np.linalg.solve(curvature + weight[:, None, None] * np.eye(points.shape[1]), gradient[..., None])[..., 0]
    return np.asarray(steps / np.maximum(1, np.abs(steps).max(axis=1, keepdims=True) / _LONGEST_STEP))


def descend(
    misfit: Misfit, points: Array, moving: Array, iterations: int, until: float = np.inf, enough: float = 1e-3
) -> tuple[Array, Array]:
    """The improved candidates and their sums of squares. One stops when a step gains less than the share `enough`."""
    moving = np.broadcast_to(moving, points.shape)
    found = [
        _descend_together(misfit, points[portion].copy(), moving[portion], iterations, until, enough)
        for portion in misfit.portions(points, runs_each=points.shape[1])
    ]
    return np.vstack([points for points, _ in found]), np.concatenate([costs for _, costs in found])


def _descend_together(
    misfit: Misfit, points: Array, moving: Array, iterations: int, until: float, enough: float
) -> tuple[Array, Array]:
    residuals = misfit.residuals(points, until)
    costs, damping = (residuals**2).sum(axis=1), np.full(len(points), 1e-4)
    active = np.flatnonzero(moving.any(axis=1))
    for _ in range(iterations):
        if not len(active):
            break
        slopes = misfit.slopes(points[active], moving[active], until)
        steps = _steps(misfit, points[active], residuals[active], slopes, damping[active])
        expected = costs[active] - ((residuals[active] + np.einsum("bnp,bp->bn", slopes, steps)) ** 2).sum(axis=1)
        del slopes  # The largest array here; the next round makes another.
        trials = np.where(moving[active], np.clip(points[active] + steps, *misfit.walls), points[active])
        tried = misfit.residuals(trials, until)
        better = (tried**2).sum(axis=1) < costs[active]
        kept = active[better]
        points[kept], residuals[kept], costs[kept] = trials[better], tried[better], (tried[better] ** 2).sum(axis=1)
        damping[active] = np.maximum(damping[active] * np.where(better, 0.1, 30), 1e-10)
        active = active[expected > enough * costs[active]]
    return points, costs


def search(misfit: Misfit, order: float, leads: Array) -> tuple[Array, Array]:
    """The points reached at one order and their sums of squares, from a Latin hypercube and from these leads.

    Cycles make the misfit rugged, since a slightly wrong period is wholly out of step by the end. So
    half of the starts fit the first observations alone, and then take in more and more.
    """
    unknowns, random = misfit.unknowns[:-1], np.random.default_rng(0)
    low, high = np.array([unknown.search for unknown in unknowns]).reshape(-1, 2).T
    strata = random.permuted(np.broadcast_to(np.arange(_SAMPLES)[:, None], (_SAMPLES, len(low))), axis=0)
    known = np.vstack([[unknown.guess for unknown in unknowns], leads[:, :-1]])
    inside = low + (high - low) * (strata + 0.5) / _SAMPLES
    # Wild corners make a whole block slow, so they are kept together.
    inside = inside[np.argsort(np.abs(inside - known[0]).sum(axis=1))] if len(low) else inside[:0]
    samples = np.column_stack([np.vstack([known, inside]), np.full(len(known) + len(inside), order)])
    moving = np.arange(samples.shape[1]) < len(low)
    ranked = np.sort(misfit.t)
    horizons = [
        ranked[min(len(ranked) - 1, max(int(share * len(ranked)), 2 * len(low)))] for share in (0.15, 0.3, 0.55)
    ]
    early_costs, whole_costs = misfit.costs(samples, (horizons[0], np.inf))
    # The explicit solver of σ = 1 is several times quicker, and cycles last longest there.
    starts = _STARTS if order == 1 else _STARTS // 4
    early = samples[np.r_[: len(known), np.argsort(early_costs)[:starts]]]
    for until in sorted(set(horizons)):
        early = descend(misfit, early, moving, 10, until, 1e-2)[0]
    whole = samples[np.r_[: len(known), np.argsort(whole_costs)[:starts]]]
    points, costs = descend(misfit, np.vstack([early, whole]), moving, 12, enough=1e-2)
    reached = [(points, costs)]
    for _ in range(_HOPS if len(low) else 0):
        # Neighbouring valleys differ by a whole cycle, so hop from the best to look for a deeper one.
        best = points[np.argsort(costs)[: starts // 4]]
        hops = np.repeat(best, 48, axis=0)
        hops = np.where(
            moving,
            np.clip(hops + random.normal(size=hops.shape) * random.uniform(0.03, 0.4, (len(hops), 1)), *misfit.walls),
            hops,
        )
        hops = hops[
            np.argsort(misfit.costs(hops).reshape(len(best), -1), axis=1)[:, :3].ravel()
            + np.repeat(48 * np.arange(len(best)), 3)
        ]
        record = costs.min()
        points, costs = descend(misfit, np.vstack([best, hops]), moving, 15, enough=2e-3)
        reached.append((points, costs))
        if costs.min() > 0.995 * record:
            break
    reached.insert(0, descend(misfit, points[np.argsort(costs)[:8]], moving, 40, enough=1e-4))
    return np.vstack([points for points, _ in reached]), np.concatenate([costs for _, costs in reached])
