"""What a sweep or a map can run along: any parameter or the order, and for a map also a start."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzydash.approaches.approximation import laplace_notices
from fuzzydash.approaches.posing import analysed_problem
from fuzzydash.arrays import Array
from fuzzydash.errors import InputError, Notice, suggest
from fuzzydash.inputs.problem import ORDER, Problem, model_system, start_name
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.typesetting import as_source
from fuzzydash.scenario.combinations import asks_for_laplace_form
from fuzzydash.scenario.core import Scenario, declared_populations, with_exact_values
from fuzzydash.scenario.fields import MAX_MAGNITUDE
from fuzzydash.scenario.ranges import ORDER_RANGE, slider_range

_TRIED = 201  # values along an axis at which the delays are checked


def _rising_ends(start: float, stop: float) -> tuple[float, float]:
    if not (math.isfinite(start + stop) and max(abs(start), abs(stop)) <= MAX_MAGNITUDE) or start == stop:
        raise InputError("from, to", f"Give two different finite numbers, not {start:g} and {stop:g}.")
    return float(min(start, stop)), float(max(start, stop))


def _delays_along(problem: Problem, changes: Mapping[str, Array]) -> Array:
    """A row for each delay, which is NaN where that is undefined or infinite."""
    delays = evaluate(problem.system.delay_tape, problem.starts(changes), problem.parameters(changes))
    return np.where(np.isfinite(delays), delays, np.nan)


def check_delays_along(scenario: Scenario, axes: Sequence[tuple[str, float, float]]) -> None:
    """Refuse axes that, alone or together, take a delay below zero."""
    problem = analysed_problem(scenario)
    if not problem.system.delays:
        return
    mesh = np.meshgrid(*(np.linspace(low, high, _TRIED) for _, low, high in axes))
    changes = {name: values.ravel() for (name, _, _), values in zip(axes, mesh, strict=True)}
    for delay, values in zip(problem.system.delays, _delays_along(problem, changes), strict=True):
        if not (values >= 0).all():
            worst = values.argmin()
            where = " and ".join(f"{name} = {tried[worst]:g}" for name, tried in changes.items())
            found = f"{values[worst]:g}" if values[worst] < 0 else "undefined"
            problem_text = f"The delay {as_source(delay)[:60]} is {found} at {where}."
            raise InputError("from, to", f"{problem_text} A delay looks back, so it must be 0 or more.")


def _where_delays_hold(scenario: Scenario, name: str, low: float, high: float) -> tuple[float, float]:
    """The part of a parameter's range, round its value, on which no delay is negative."""
    problem = analysed_problem(scenario)
    if not problem.system.delays:
        return low, high
    values = np.unique(np.r_[np.linspace(low, high, _TRIED), problem.values[name]])
    bad = np.flatnonzero(~(_delays_along(problem, {name: values}) >= 0).all(axis=0))
    here = np.searchsorted(values, problem.values[name])
    first, last = bad[bad < here].max(initial=-1) + 1, bad[bad > here].min(initial=len(values)) - 1
    return (float(values[first]), float(values[last])) if first < last else (low, high)


def resolve_axis(scenario: Scenario, name: str, start: float, stop: float) -> tuple[str, float, float]:
    """The input that a name means, and its rising ends. A parameter called sigma takes that name from the order."""
    if name not in scenario.parameters and name not in ("sigma", "σ", ORDER):
        raise InputError(
            "parameter", f"There is no parameter '{name}'. {suggest(name, [*scenario.parameters, 'sigma'])}"
        )
    low, high = _rising_ends(start, stop)
    if name in scenario.parameters:
        check_delays_along(scenario, [(name, low, high)])
        return name, low, high
    if not 0 < low < high <= 1:
        raise InputError("from, to", f"The order sigma must be above 0 and at most 1, not {low:g} to {high:g}.")
    return ORDER, low, high


def is_start(scenario: Scenario, name: str) -> bool:
    return name in map(start_name, scenario.states)


def resolve_map_axis(scenario: Scenario, name: str, start: float, stop: float) -> tuple[str, float, float]:
    """As `resolve_axis`, but a state, or "x(0)", means its start."""
    state = name.removesuffix("(0)")
    if state not in scenario.states:
        if name not in (known := [*scenario.parameters, *scenario.states, "sigma"]) and name not in ("σ", ORDER):
            raise InputError("parameter", f"There is no parameter or state '{name}'. {suggest(name, known)}")
        return resolve_axis(scenario, name, start, stop)
    low, high = _rising_ends(start, stop)
    if low < 0 and state in declared_populations(scenario):
        raise InputError("from, to", f"{state} stops at zero, so it cannot start at {low:g}.")
    return start_name(state), low, high


def axis_names(scenario: Scenario) -> list[str]:
    """What can be an axis, the effort first and then the delays."""
    effort = [scenario.harvest.effort] if scenario.harvest else []
    delays = [delay.name for delay in model_system(scenario).delays if delay.name in scenario.parameters]
    return list(dict.fromkeys([*effort, *delays, *scenario.parameters, ORDER]))


def page_axis(scenario: Scenario, wanted: str | None) -> tuple[str, float, float]:
    """The input, or else the first there is, over the range of its slider."""
    name = wanted if wanted and wanted in axis_names(scenario) else axis_names(scenario)[0]
    return (
        name,
        *(ORDER_RANGE if name == ORDER else _where_delays_hold(scenario, name, *slider_range(scenario, name))),
    )


def problem_along(scenario: Scenario, names: Sequence[str]) -> Problem:
    if ORDER in names and asks_for_laplace_form(scenario):
        # At σ = 1 the Laplace form is left out, since it changes nothing. Here σ is about to vary.
        scenario = scenario.with_changes(run={"sigma": 0.5})
    return analysed_problem(scenario)


def approximation_along(scenario: Scenario, axes: Sequence[tuple[str, float, float]]) -> tuple[Notice, ...]:
    """The Laplace form's warning. Along σ it is measured at the lowest order, where the form is worst."""
    for name, low, _ in axes:
        if name == ORDER and asks_for_laplace_form(scenario):
            found = laplace_notices(scenario.with_changes(run={"sigma": low}))
            return tuple(replace(notice, message=f"{notice.message} (σ = {low:g})") for notice in found)
    return laplace_notices(scenario)


def with_axes_cleared(scenario: Scenario, names: Sequence[str]) -> Scenario:
    """A scenario that is the same for every setting of these inputs, to key results that do not depend on them."""
    sigma = 1 if ORDER in names else None
    starts = {state: 0 for state in scenario.states if start_name(state) in names}
    for value in (0, 1):
        with suppress(InputError):  # Such a value may make a delay negative or infinite.
            parameters = {name: value for name in names if name in scenario.parameters}
            return with_exact_values(scenario, parameters, starts, sigma)
    return with_exact_values(scenario, {}, starts, sigma)
