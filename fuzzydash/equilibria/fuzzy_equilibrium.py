"""An equilibrium over the α-cuts: its position and critical order as fuzzy numbers, and its eigenvalues as a cloud."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzydash.approaches.approximation import laplace_notices
from fuzzydash.approaches.bands import Band
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.continuation import carry
from fuzzydash.equilibria.stability import linearise
from fuzzydash.errors import InputError, Notice
from fuzzydash.inputs.box import Box, scatter
from fuzzydash.inputs.optimise import ranges
from fuzzydash.inputs.problem import Changes, Problem, cut_of, fuzzy_orders
from fuzzydash.scenario.core import Scenario, as_extension

_CLOUD_SIZE = 300
_ORDINARY = np.ones((1, 1))


@dataclass(frozen=True)
class FuzzyEquilibrium:
    """Each band has one lower and one upper end for each of the rising `alphas`."""

    alphas: Array
    state: Mapping[str, Band]
    critical_sigma: Band  # NaN with delays
    eigenvalues: Array  # a row for each of many values in the cut at the scenario's `alpha`
    warnings: tuple[Notice, ...]
    # With delays: for each of the same values, the rightmost root of the characteristic equation, with Im s ≥ 0.
    roots: Array = field(default_factory=lambda: np.empty(0, dtype=complex))


def parameter_box(scenario: Scenario, problem: Problem, alpha: float, fixed: Sequence[str] = ()) -> Box:
    """The cut of the inputs that equilibria depend on, except those that the caller varies itself.

    The orders are among them only in the Laplace form.
    """
    orders = fuzzy_orders(scenario) if problem.ordinary else {}
    return cut_of(scenario, alpha, {*problem.system.parameters, *orders} - set(fixed))


def levels_of(scenario: Scenario) -> Array:
    return np.unique([0, 0.25, 0.5, 0.75, 1, scenario.run.alpha])


def fuzzy_ranges(boxes: Sequence[Box], quantities: Callable[[Changes], Array]) -> tuple[list[Band], int | None]:
    """The nested range of each column over boxes of rising α, and the index of the highest box with a gap in it."""
    ends, gap = [], None
    for index, box in enumerate(boxes):
        seen: list[bool] = []

        def columns(points: Array, box: Box = box, seen: list[bool] = seen) -> Array:
            values = quantities(box.values(points))
            seen.append(bool(np.isnan(values).any()))
            return values

        ends.append(ranges(columns, box.dimension))
        gap = index if any(seen) else gap
    lower, upper = np.array(ends)[::-1].swapaxes(0, 1)
    lower, upper = np.fmin.accumulate(lower)[::-1], np.fmax.accumulate(upper)[::-1]
    return [Band(*pair) for pair in zip(lower.T, upper.T, strict=True)], gap


def _cloud_values(scenario: Scenario, problem: Problem) -> Changes:
    """Inputs from all over the cut at `alpha`. The orders move the roots of a model with delays, but no eigenvalue."""
    box, random = parameter_box(scenario, problem, scenario.run.alpha), np.random.default_rng(0)
    if problem.system.delays:
        box = cut_of(scenario, scenario.run.alpha, {*box.names, *fuzzy_orders(scenario)})
    if not box.dimension:
        return {}
    half = _CLOUD_SIZE // 2
    return box.values(np.r_[scatter(box.dimension, half, random), random.random((half, box.dimension))])


def fuzzy_equilibrium(scenario: Scenario, equilibrium: Equilibrium) -> FuzzyEquilibrium:
    """One of the equilibria that `analyze` gives under `extension`, followed over the α-cuts."""
    is_at_ranks = scenario.run.approach == "defuzzified" and any(
        not math.isclose(value.rank, value.modal) for value in scenario.parameters.values()
    )
    scenario = as_extension(scenario)
    if is_at_ranks or tuple(equilibrium.state) != scenario.states or not equilibrium.isolated:
        raise InputError("equilibrium", 'Give an isolated equilibrium of this model, from approach = "extension".')
    problem, alphas = single_problem(scenario), levels_of(scenario)

    system = problem.system

    def quantities(changes: Changes) -> Array:
        points = carry(problem, equilibrium.point, equilibrium._pins, changes)
        if system.delays:
            return points
        return np.column_stack([points, linearise(system, points, problem.parameters(changes), _ORDINARY).critical])

    bands, gap = fuzzy_ranges([parameter_box(scenario, problem, alpha) for alpha in alphas], quantities)
    *states, critical = [*bands, Band(*np.full((2, len(alphas)), np.nan))] if system.delays else bands
    changes = _cloud_values(scenario, problem)
    points = carry(problem, equilibrium.point, equilibrium._pins, changes)
    cloud = linearise(
        system, points, problem.parameters(changes), problem.orders(changes) if system.delays else _ORDINARY
    )
    warnings = []
    if gap is not None:
        words = f"For some values at α = {alphas[gap]:g} this equilibrium does not exist, or runs off to infinity."
        warnings.append(Notice("vanishes", f"{words} Its ranges cover the rest."))
    named = dict(zip(scenario.states, states, strict=True))
    found = FuzzyEquilibrium(alphas, named, critical, cloud.eigenvalues, (*warnings, *laplace_notices(scenario)))
    return replace(found, roots=cloud.modes.rightmost) if cloud.modes else found
