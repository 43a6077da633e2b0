"""A few crisp trajectories, for drawing beside the bands."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydash.approaches.extension import input_box
from fuzzydash.approaches.level import Budget, solve_within
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.inputs.box import fixed_scatter
from fuzzydash.inputs.problem import Changes, Problem, start_name
from fuzzydash.scenario.core import Scenario
from fuzzydash.solvers.control import choose_scheme

Sampled = tuple[Array, tuple[Notice, ...]]

_SPREAD_RUNS = 24
_UNSEEN = 2e-4  # of an axis
_MOST_TIMES = 16_001


def smooth_count(paths: Array) -> int:
    """How many even times would leave no corner to be seen in print, judged from these paths.

    A chord strays from its curve by an eighth of the second difference, which falls as the square of the step.
    """
    whole = paths[..., np.isfinite(paths).all(axis=(0, 1))]  # No number of times would smooth a divergence.
    if not whole.size or len(whole) < 3:
        return len(paths)
    spans = np.maximum(np.ptp(whole, axis=(0, 2)), 1e-7 * np.abs(whole).max(axis=(0, 2)) + 1e-300)
    stray = (np.abs(np.diff(whole, 2, axis=0)).max(axis=(0, 2)) / spans).max() / 8
    return min(_MOST_TIMES, (len(paths) - 1) * max(1, math.ceil(math.sqrt(stray / _UNSEEN))) + 1)


def _paths(scenario: Scenario, problem: Problem, changes: Changes, budget: Budget, count: int) -> Sampled:
    """Values indexed by time, state and run, at `count` times or else at enough to look smooth on a screen."""
    times = np.linspace(0, scenario.run.t_end, 241 if budget.draft else count or 801)
    batch = problem.batch(times, changes)
    paths, notices = solve_within(batch, choose_scheme(batch, "auto", None, budget.work), budget)
    return paths.values, notices


def from_starts(scenario: Scenario, starts: Sequence[Mapping[str, float]], budget: Budget, count: int = 0) -> Sampled:
    """The modal model from its own start, and then from each of these. A state left out keeps its modal start."""
    problem = single_problem(scenario)
    changes = {
        start_name(state): np.array([start.get(state, problem.values[start_name(state)]) for start in ({}, *starts)])
        for state in scenario.states
    }
    return _paths(scenario, problem, changes, budget, count)


def no_runs(scenario: Scenario) -> Sampled:
    return np.empty((2, len(scenario.states), 0)), ()


def across_cut(scenario: Scenario, alpha: float, budget: Budget, count: int = 0) -> Sampled:
    """Runs from all over the α-cut; none if it is a single point, or the approach does not use them."""
    problem = single_problem(scenario)
    box = input_box(scenario, problem, alpha)
    if not box.dimension or scenario.run.approach != "extension":
        return no_runs(scenario)
    points = fixed_scatter(box.dimension, _SPREAD_RUNS)
    return _paths(scenario, problem, box.values(points[:: 3 if budget.draft else 1]), budget, count)
