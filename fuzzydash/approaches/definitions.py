"""The band of a definition, such as R₀ or a total catch, at one level."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fuzzydash.approaches.extension import envelope, input_box
from fuzzydash.approaches.level import Budget, Level
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.inputs.box import Box
from fuzzydash.inputs.optimise import ranges
from fuzzydash.inputs.problem import Problem, as_solved, cut_of, output_times
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.expression import TIME, Expr, names_in, variable
from fuzzydash.model.intervals import interval_ends
from fuzzydash.model.system import System
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.modelling import model_of
from fuzzydash.text import short

_BY_INTERVALS = Notice(
    "intervals", "Its ends come by interval arithmetic from the edges of the states, and so may be too far apart.", 0.0
)
_NEEDS_RUNS = Notice(
    "undefined", "It holds a switch, whose value on a threshold only runs can tell. Use the extension principle.", 0.0
)


def is_constant(scenario: Scenario, name: str) -> bool:
    """Whether the definition depends on parameters alone."""
    return set(names_in([model_of(scenario).quantities[name]])) <= scenario.parameters.keys()


@lru_cache(maxsize=32)
def _observing(system: System, formula: Expr) -> System:
    return replace(system, observed=(formula,))


def _over_parameters(scenario: Scenario, problem: Problem, box: Box, formula: Expr) -> Level:
    def values(points: Array) -> Array:
        (found,) = calculate([formula], {**problem.values, **box.values(points)})
        return np.broadcast_to(found, len(points))[:, None]

    lower, upper = (np.tile(end, (scenario.run.points, 1)) for end in ranges(values, box.dimension))
    return Level(lower, upper, (), 0)


def _over_edges(scenario: Scenario, alpha: float, formula: Expr, states: Level) -> Level:
    between = (len(states.lower) - 1) // (scenario.run.points - 1)
    edges = np.sort([states.lower[::between].T, states.upper[::between].T], axis=0).swapaxes(0, 1)
    cuts = {name: value.cut(alpha) for name, value in scenario.parameters.items()}
    cuts |= dict(zip(scenario.states, edges, strict=True))
    named = {name: (variable(f"least {name}"), variable(f"most {name}")) for name in cuts}
    values = {end.name: value for name in cuts for end, value in zip(named[name], cuts[name], strict=True)}
    times = output_times(scenario)
    ends = calculate(interval_ends([formula], named)[0], {**values, TIME: times})
    lower, upper = (np.where(np.isfinite(end + edges[0, 0] + times), end, np.nan)[:, None] for end in ends)
    return Level(lower, upper, (*states.notices, _BY_INTERVALS), 0)


def _noting_gaps(scenario: Scenario, level: Level) -> Level:
    gaps = output_times(scenario)[np.isnan(level.lower + level.upper)[:, 0]]
    explained = any(notice.code in ("diverged", "inaccurate") for notice in level.notices)
    if not len(gaps) or explained:
        return level
    notice = Notice("undefined", f"It has no value at some times, first at t = {short(gaps[0])}.", float(gaps[0]))
    return replace(level, notices=(*level.notices, notice))


def definition_level(scenario: Scenario, name: str, alpha: float, budget: Budget, states: Callable[[], Level]) -> Level:
    """Its range over the runs. An approach that has edges and no runs gives only `states` to go on."""
    approach, written = scenario.run.approach, model_of(scenario).quantities[name]
    problem, (formula,) = single_problem(scenario), as_solved(scenario, [written])
    problem = replace(problem, system=_observing(problem.system, formula))
    box = Box.at({}, alpha, ()) if approach == "defuzzified" else input_box(scenario, problem, alpha)
    if is_constant(scenario, name):
        box = cut_of(scenario, alpha, set(box.names).intersection(names_in([formula])))
        return _noting_gaps(scenario, _over_parameters(scenario, problem, box, formula))
    if approach in ("extension", "defuzzified"):
        return _noting_gaps(scenario, envelope(scenario, problem, box, budget))
    if formula is not written:
        unknown = np.full((scenario.run.points, 1), np.nan)
        return Level(unknown, unknown, (_NEEDS_RUNS,), 0)
    return _noting_gaps(scenario, _over_edges(scenario, alpha, formula, states()))
