"""The `hukuhara` and `endpoint` approaches, which both solve a crisp system in the edges of each α-cut."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fuzzydash.approaches import hukuhara
from fuzzydash.approaches.laplace import Memory, under_solver
from fuzzydash.approaches.level import Budget, Level, solve_within
from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import Problem, model_system, order_name, ramp_values, start_name, states_at_zero
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.expression import substitute, variable
from fuzzydash.model.switches import with_ramps
from fuzzydash.model.system import System
from fuzzydash.scenario.core import Scenario, order_of
from fuzzydash.scenario.modelling import endpoint_model
from fuzzydash.scenario.sections import edge_names
from fuzzydash.solvers.control import CLASSIC, choose_scheme

_INTERVALS_TO_TIME_A_CROSSING = 1000


def _system_and_forms(scenario: Scenario) -> tuple[System, Mapping[str, str]]:
    run, states = scenario.run, scenario.states
    if run.system:
        return endpoint_model(scenario, run.system).system, scenario.systems[run.system].forms
    forms = {state: run.forms.get(state, "i") for state in states}
    fuzzy = frozenset(name for name, value in scenario.parameters.items() if not value.is_crisp)
    return hukuhara.edge_system(model_system(scenario), tuple(forms.values()), fuzzy), forms


def _laplace_memory(states: tuple[str, ...], forms: Mapping[str, str]) -> Memory:
    rows = []
    for state in states:
        lower, upper = edge_names([state])
        by_form = {"i": [(lower, upper), (upper, lower)], "ii": [(upper, upper), (lower, lower)]}
        rows += by_form.get(forms.get(state, ""), [(lower, lower), (upper, upper)])
    return tuple(rows)


def edge_problem(scenario: Scenario, alpha: float) -> Problem:
    """`name_l` and `name_u` are the ends of a cut, and a bare parameter is its modal value."""
    system, forms = _system_and_forms(scenario)
    system, values = with_ramps(system, frozenset(edge_names(states_at_zero(scenario)))), ramp_values(scenario)
    aliases = {}
    for name, value in scenario.parameters.items():
        aliases[name] = (name, *edge_names([name]))
        values |= dict(zip(aliases[name], (value.modal, *value.cut(alpha)), strict=True))
    for state, value in scenario.initial.items():
        for edge, start in zip(edge_names([state]), value.cut(alpha), strict=True):
            values |= {start_name(edge): start, order_name(edge): order_of(scenario, state)}
    memory = _laplace_memory(scenario.states, forms)
    return under_solver(Problem(system, values, aliases), scenario, memory)


@lru_cache(maxsize=32)
def _lower_edges_alone(system: System) -> System:
    lower, upper = system.states[::2], system.states[1::2]
    return System(lower, tuple(substitute(system.rates[::2], dict(zip(upper, map(variable, lower), strict=True)))))


def _edges_stay_together(problem: Problem) -> bool:
    """Whether the edges start equal and have equal rates while they are, as at α = 1 for triangles."""
    starts = problem.starts({})
    if not np.array_equal(starts[::2], starts[1::2]):
        return False
    scale = np.abs(starts[::2]) + (starts[::2] == 0)
    probes = np.repeat(scale * np.random.default_rng(0).uniform(0.5, 1.5, (len(scale), 4)), 2, axis=0)
    rates = evaluate(problem.system.probe_tape, probes, problem.parameters({}), time=0.7)
    return bool(np.allclose(rates[::2], rates[1::2], rtol=1e-12, atol=0))


def _fine_times(scenario: Scenario) -> Array:
    """The output times and more between them, but no more than a fixed step has."""
    run = scenario.run
    wanted = run.t_end / run.step if run.step else _INTERVALS_TO_TIME_A_CROSSING
    between = max(1, math.ceil(wanted / (run.points - 1) - 1e-9))
    between = 1 if between > _INTERVALS_TO_TIME_A_CROSSING else between
    return np.linspace(0, run.t_end, (run.points - 1) * between + 1)


def solved_problem(scenario: Scenario, alpha: float) -> tuple[Problem, bool]:
    """The problem to run, and whether it has only the lower edges because the upper ones equal them.

    The gap between the edges is often unstable, so rounding error alone would prise equal edges apart.
    """
    problem = edge_problem(scenario, alpha)
    together = _edges_stay_together(problem)
    return replace(problem, system=_lower_edges_alone(problem.system)) if together else problem, together


def level(scenario: Scenario, alpha: float, budget: Budget) -> Level:
    problem, together = solved_problem(scenario, alpha)
    if scenario.run.solver not in CLASSIC and not budget.draft:
        # Crossed edges can thrash wildly. One run that needs more than this is not going to converge.
        budget = replace(budget, work=budget.work / 8)
    batch = problem.batch(_fine_times(scenario), {})
    scheme = choose_scheme(batch, scenario.run.solver, scenario.run.step, budget.work)
    paths, notices = solve_within(batch, scheme, budget)
    values = paths.values[..., 0]
    return Level(values, values, notices, 1) if together else Level(values[:, ::2], values[:, 1::2], notices, 1)
