"""How far the Laplace form is from the Caputo model that it stands in for, found by running both."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.approaches import edges
from fuzzydash.approaches.extension import input_box
from fuzzydash.approaches.level import FULL, Budget, solve_within
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.inputs.box import fixed_scatter
from fuzzydash.inputs.problem import Changes, Problem, output_times
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, label
from fuzzydash.solvers.control import choose_scheme
from fuzzydash.text import short

_TIMES, _DRAFT_TIMES = 1001, 201
_SHARE_OF_WORK = 0.025  # a warning should cost less than the result that it is about
_BEFORE_BLOW_UP = 0.9  # of the time to a divergence; after this the gap says only that one run is diverging
_ROUNDING = 1e-9  # of a state's size
_MOST_AS_PERCENTAGE = 2  # times the range


@dataclass(frozen=True)
class _Solved:
    values: Array  # indexed by time, state, and then run or edge
    notices: tuple[Notice, ...]

    @property
    def divergence(self) -> float:
        """When the first run diverges; infinite if none does."""
        return min((notice.t or 0 for notice in self.notices if notice.code == "diverged"), default=np.inf)


def _solve_problem(scenario: Scenario, problem: Problem, changes: Changes, budget: Budget) -> _Solved:
    batch = problem.batch(output_times(scenario), changes)
    paths, notices = solve_within(batch, choose_scheme(batch, scenario.run.solver, None, budget.work), budget)
    return _Solved(paths.values.reshape(len(batch.times), len(scenario.states), -1), notices)


def _solve_edges(scenario: Scenario, alpha: float, budget: Budget) -> _Solved:
    problem = edges.edge_problem(scenario, alpha)
    starts = problem.starts({})
    if not np.array_equal(starts[::2], starts[1::2]):
        return _solve_problem(scenario, problem, {}, budget)
    # This costs more, but keeps rounding error from prising equal edges apart.
    level = edges.level(scenario, alpha, budget)
    return _Solved(np.stack([level.lower, level.upper], axis=2), level.notices)


def _solve(scenario: Scenario, solver: str, alpha: float | None, budget: Budget) -> _Solved:
    """Without the scenario's fixed step, whose error is no part of the gap between the two models."""
    settings = {"solver": solver, "step": None, "points": _DRAFT_TIMES if budget.draft else _TIMES}
    scenario = scenario.model_copy(update={"run": scenario.run.model_copy(update=settings)})
    if scenario.run.has_edges:
        return _solve_edges(scenario, scenario.run.alpha if alpha is None else alpha, budget)
    problem, changes = single_problem(scenario), {}
    if alpha is not None and scenario.run.approach == "extension":
        box = input_box(scenario, problem, alpha)
        changes = box.values(fixed_scatter(box.dimension, WIDTH)) if box.dimension else {}
    return _solve_problem(scenario, problem, changes, budget)


def _share_of_range(gap: float, extent: float) -> str:
    if gap > _MOST_AS_PERCENTAGE * extent:
        return f"{short(gap / extent, 2)} times its range"
    return f"{short(100 * gap / extent, 2)}% of its range"


def _greatest_gap(scenario: Scenario, laplace: Array, caputo: Array, *, rough: bool) -> str:
    """In the state where it is the greatest share of the range of the Caputo solutions."""
    gaps = np.abs(laplace - caputo).max(axis=(0, 2))
    extents = np.ptp(caputo, axis=(0, 2))
    noise = _ROUNDING * np.maximum(np.abs(laplace), np.abs(caputo)).max(axis=(0, 2))
    differing = gaps > noise
    if not differing.any():
        return "the two happen to agree"
    shares = np.divide(gaps, np.maximum(extents, noise), out=np.zeros_like(gaps), where=differing)
    worst = int(shares.argmax())
    name = label(scenario, scenario.states[worst])
    moves = extents[worst] > noise[worst]
    scale = _share_of_range(gaps[worst], extents[worst]) if moves else "which the Caputo model keeps constant"
    return f"the two differ by {'roughly' if rough else 'as much as'} {short(gaps[worst], 2)} in {name}, {scale}"


def _divergences(laplace: float, caputo: float) -> str:
    """A sentence about the times at which the two diverge, if either does."""
    if np.isfinite(laplace) and np.isfinite(caputo):
        return f" The Laplace form diverges at t = {short(laplace)}, and the Caputo model at t = {short(caputo)}."
    if np.isfinite(laplace):
        return f" The Laplace form diverges at t = {short(laplace)}."
    return f" The Caputo model diverges at t = {short(caputo)}." if np.isfinite(caputo) else ""


def _notice(scenario: Scenario, alpha: float | None, budget: Budget) -> Notice | None:
    if not uses_laplace_form(scenario):
        return None
    budget = budget if budget.draft else replace(budget, work=budget.work * _SHARE_OF_WORK)
    laplace, caputo = (_solve(scenario, solver, alpha, budget) for solver in ("laplace", "auto"))
    times = np.linspace(0, scenario.run.t_end, len(caputo.values))
    compared = np.isfinite(laplace.values + caputo.values).all(axis=(1, 2))
    compared &= times <= _BEFORE_BLOW_UP * min(laplace.divergence, caputo.divergence)
    if compared.sum() < 2:
        finding = ", and a run ends too soon to measure how closely"
    else:
        rough = budget.draft or any(notice.code == "inaccurate" for notice in (*laplace.notices, *caputo.notices))
        gap = _greatest_gap(scenario, laplace.values[compared], caputo.values[compared], rough=rough)
        finding = f": up to t = {short(times[compared][-1])} {gap}"
    ending = _divergences(laplace.divergence, caputo.divergence)
    return Notice("approximation", f"The Laplace form only approximates the Caputo model{finding}.{ending}")


def laplace_notice(scenario: Scenario, budget: Budget = FULL) -> Notice | None:
    """The greatest gap in the modal or ranked run, or in the edge system at `alpha`; None if the form is not in use."""
    return _notice(scenario, None, budget)


def laplace_notices(scenario: Scenario) -> tuple[Notice, ...]:
    """To add to a result's warnings: that notice, or none."""
    return tuple(filter(None, [laplace_notice(scenario)]))


def laplace_notice_at(scenario: Scenario, alpha: float, budget: Budget) -> Notice | None:
    """The same for the band at one level: in its edge system, or in runs from all over its cut."""
    return _notice(scenario, alpha, budget)
