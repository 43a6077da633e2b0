"""Carrying an equilibrium to other parameter values without losing its identity."""

from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.newton import CONTRACTING, newton
from fuzzydash.inputs.problem import Changes, Problem
from fuzzydash.model.system import System

_ITERATIONS = 12
_AFTER_SUCCESS, _AFTER_FAILURE = 1.5, 0.25  # the factors on a stride
_STEPS_PER_HALVING = 8  # between the whole way and the finest stride
# How far the way back may miss its start.
_SHARE_OF_STEP, _SHARE_OF_STATE = 1e-3, 1e-6


@dataclass(frozen=True)
class Followed:
    """For each row: the last point reached, and how far along the way that was, from 0 to 1."""

    last: Array
    reached: Array

    @property
    def points(self) -> Array:
        """The points at the end of the way, or NaN where the equilibrium ceased to exist."""
        return np.where(self.reached[:, None] == 1, self.last, np.nan)


def _step(
    system: System, points: Array, pins: Array, here: Array, there: Array, *, in_logarithms: bool = False
) -> Array:
    """The points at the parameters `there`, or NaN where Newton's method does not also lead back."""
    ahead = newton(system, points, there, pins, CONTRACTING, _ITERATIONS, in_logarithms=in_logarithms, found_at=here)
    back = newton(system, ahead, here, pins, CONTRACTING, 2 * _ITERATIONS, in_logarithms=in_logarithms, found_at=there)
    moved = np.abs(ahead - points)
    if in_logarithms:  # After a rise through many decades, any small state would pass for the one that was left.
        moved = np.where(system.logarithmic, np.minimum(moved, np.abs(points)), moved)
    returns = np.abs(back - points) <= _SHARE_OF_STEP * moved + _SHARE_OF_STATE * np.abs(back)
    ahead[~returns.all(axis=1)] = np.nan
    return ahead


def _between(start: Array, end: Array, share: Array) -> Array:
    return np.asarray(start * (1 - share) + end * share)


def follow(system: System, points: Array, pins: Array, start: Array, end: Array, finest: float = 2e-3) -> Followed:
    """Move parameters in a straight line from `start` to a column of `end` for each row of the result.

    A step counts only if Newton's method also leads back, which stops a jump to another branch.
    A row gives up when its step is below `finest`, which locates a fold to that share of the way.
    """
    count, n = end.shape[1], len(system.states)
    last = np.array(np.broadcast_to(points, (count, n)))
    pins = np.broadcast_to(pins, (count, n))
    start = np.broadcast_to(start, end.shape)
    reached, stride = np.zeros(count), np.ones(count)
    active = np.flatnonzero(~np.isnan(last[:, 0]))
    for _ in range(int(-_STEPS_PER_HALVING * np.log2(finest))):
        if not len(active):
            break
        target = np.minimum(1, reached[active] + stride[active])
        here = _between(start[:, active], end[:, active], reached[active])
        there = _between(start[:, active], end[:, active], target)
        ahead = _step(system, last[active], pins[active], here, there)
        failed = np.isnan(ahead[:, 0])
        if any(system.logarithmic) and failed.any():
            rows = active[failed]
            ahead[failed] = _step(system, last[rows], pins[rows], here[:, failed], there[:, failed], in_logarithms=True)
        good = ~np.isnan(ahead[:, 0])
        last[active[good]] = ahead[good]
        reached[active[good]] = target[good]
        stride[active] *= np.where(good, _AFTER_SUCCESS, _AFTER_FAILURE)
        active = active[(reached[active] < 1) & (stride[active] >= finest)]
    return Followed(last, reached)


def carry(problem: Problem, point: Array, pins: Array, changes: Changes, origin: Changes | None = None) -> Array:
    """An equilibrium of the problem, or of its `origin`, at each set of changed values."""
    return follow(problem.system, point, pins, problem.parameters(origin or {}), problem.parameters(changes)).points
