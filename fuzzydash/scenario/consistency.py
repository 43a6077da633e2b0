"""Checks that the parts of a scenario fit each other."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from fuzzydash.errors import InputError, suggest
from fuzzydash.model.definitions import Model, read_definition
from fuzzydash.model.delays import lags_in
from fuzzydash.model.expression import RESERVED, TIME, names_in
from fuzzydash.model.parser import MAX_NAME_LENGTH, NAME, parse
from fuzzydash.scenario.combinations import refusal
from fuzzydash.scenario.delay_checks import check_delays
from fuzzydash.scenario.fields import (
    MAX_DEFINITIONS,
    MAX_FIXED_STEPS,
    MAX_PARAMETERS,
    MAX_SERIES,
    MAX_SERIES_POINTS,
    MAX_STATES,
)
from fuzzydash.scenario.modelling import endpoint_model, harvest_formulas, model_of
from fuzzydash.scenario.sections import Contents, edge_names

_LIMITS = {"equations": MAX_STATES, "parameters": MAX_PARAMETERS, "definitions": MAX_DEFINITIONS, "series": MAX_SERIES}


def check(scenario: Contents) -> None:
    _check_names(scenario)
    _check_series(scenario)
    model, states = model_of(scenario), scenario.states
    names = [*states, *scenario.parameters, *model.definitions, *model.series, TIME]
    for definition in model.definitions.values():
        _check_given(definition.field, definition.uses, names)
    for state, text in scenario.equations.items():
        _check_given(f"equations.{state}", _names_used(text), names)
    _check_one_per_state("initial", scenario.initial, states, "a starting value")
    _check_known("labels", scenario.labels, names)
    _check_known("units", scenario.units, names)
    _check_known("ranges", scenario.ranges, [*states, *scenario.parameters, TIME])
    for name in scenario.systems:
        _check_system(scenario, name)
    _check_run(scenario)
    _check_approach(scenario)
    for overlay in scenario.overlays:
        _check_known("overlays.parameters", overlay.parameters, scenario.parameters)
        _check_known("overlays.initial", overlay.initial, states)
        if isinstance(overlay.sigma, Mapping):
            _check_one_per_state("overlays.sigma", overlay.sigma, states, "an order")
    if scenario.harvest:
        _check_known("harvest.effort", [scenario.harvest.effort], scenario.parameters)
        _check_known("harvest.catches", scenario.harvest.catches, states)
    for field, formula in harvest_formulas(scenario).items():
        _check_given(field, used := names_in([formula]), names)
        if field == "harvest.discount" and not scenario.parameters.keys() >= set(used):
            raise InputError(field, "The discount rate is a formula of parameters. It cannot hold t or a state.")
        if TIME in used and model.system.is_autonomous:
            raise InputError(field, "A catch or a profit can depend on t only if the equations do.")
        if not set(model.system.lags).issuperset(lags_in([formula])):
            raise InputError(field, "A catch or a profit can hold a delayed state only if the equations hold it too.")
    check_delays(scenario)
    for state in set(scenario.joint.names if scenario.joint else ()).intersection(states):
        raise InputError("joint.names", f"{state} is a state. Its start is written {state}(0).")


def check_values(scenario: Contents) -> None:
    """The part of `check` that a valid scenario can fail once its parameters, starts or order have other values."""
    _check_run(scenario)
    _check_approach(scenario)
    check_delays(scenario)


def _check_names(scenario: Contents) -> None:
    if not scenario.equations:
        raise InputError("model", 'Name a built-in model, such as model = "harvested", or give [equations].')
    for table, limit in _LIMITS.items():
        if (count := len(getattr(scenario, table))) > limit:
            raise InputError(table, f"The limit is {limit} {table}, and there are {count}.")
    defined = [read_definition(head, text).name for head, text in scenario.definitions.items()]
    tables: dict[str, str] = {}
    for table in _LIMITS:
        for name in defined if table == "definitions" else getattr(scenario, table):
            field = f"{table}.{name[:60]}"
            if not NAME.fullmatch(name) or len(name) > MAX_NAME_LENGTH:
                rule = f"A name is a letter and then letters, digits or _, at most {MAX_NAME_LENGTH} in all."
                raise InputError(field, rule)
            if name in RESERVED:
                raise InputError(field, f"'{name}' has its own meaning in equations. Choose another name.")
            if (tables.get(name), table) == ("equations", "parameters"):
                raise InputError(field, f"'{name}' is a state. Its starting value belongs under [initial].")
            if name in tables:
                raise InputError(field, f"'{name}' is already under [{tables[name]}]. A name has one meaning.")
            tables[name] = table


def _check_series(scenario: Contents) -> None:
    for name, series in scenario.series.items():
        if len(series.values) != len(series.t):
            counts = f"There are {len(series.t)} times and {len(series.values)} values."
            raise InputError(f"series.{name}.values", f"Give a value for each time. {counts}")
    if (count := sum(len(series.t) for series in scenario.series.values())) > MAX_SERIES_POINTS:
        raise InputError("series", f"The limit is {MAX_SERIES_POINTS:,} times in all, and there are {count:,}.")


@lru_cache(maxsize=1024)
def _names_used(text: str) -> list[str]:
    return names_in([parse(text)])


def _check_given(field: str, used: Iterable[str], known: Collection[str]) -> None:
    for name in used:
        if name not in known:
            raise InputError(field, f"'{name}' has no value. Add it under [parameters]. {suggest(name, known)}")


def _check_known(field: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{field}.{name[:60]}", f"The model has no such name. {suggest(name, known)}")


def _check_one_per_state(field: str, given: Collection[str], states: Collection[str], what: str) -> None:
    _check_known(field, given, states)
    for state in states:
        if state not in given:
            raise InputError(f"{field}.{state}", f"Give {what} for {state}.")


def _check_run(scenario: Contents) -> None:
    run = scenario.run
    if isinstance(run.sigma, Mapping):
        _check_one_per_state("run.sigma", run.sigma, scenario.states, "an order")
    _check_known("run.populations", run.populations or (), scenario.states)
    for state in run.populations or ():
        if scenario.initial[state].points[0] < 0:
            remedy = "Raise its start, or leave it out of run.populations."
            raise InputError(f"initial.{state}", f"{state} stops at zero, so it cannot start below zero. {remedy}")
    if run.step and run.t_end / run.step > MAX_FIXED_STEPS:
        least = run.t_end / MAX_FIXED_STEPS
        raise InputError("run.step", f"The limit is {MAX_FIXED_STEPS:,} steps. Use a step of at least {least:g}.")


def _check_system(scenario: Contents, name: str) -> None:
    field, system, edges = f"systems.{name[:60]}", scenario.systems[name], edge_names(scenario.states)
    if not re.fullmatch(r"[\w-]{1,40}", name):
        raise InputError(field, "A system's name has letters, digits, _ and -, at most 40 in all.")
    _check_one_per_state(f"{field}.equations", system.equations, edges, "an equation")
    _check_known(f"{field}.forms", system.forms, scenario.states)
    try:
        model = endpoint_model(scenario, name)
    except InputError as error:
        raise InputError(f"{field}.{error.field}", error.problem) from None
    _check_edge_rates(field, tuple(system.equations.items()), model, scenario.states, tuple(scenario.parameters))


@lru_cache(maxsize=64)
def _check_edge_rates(
    field: str, texts: tuple[tuple[str, str], ...], model: Model, states: tuple[str, ...], parameters: tuple[str, ...]
) -> None:
    """No value bears on this, so a drag passes it once. A refusal is not remembered."""
    known = [*model.states, *parameters, *edge_names(parameters), TIME]
    written = dict(zip(model.states, model.system.rates, strict=True))
    for edge, text in texts:
        used = names_in([written[edge]])
        for state in set(used).intersection(states).difference(_names_used(text)):
            remedy = f"Write it out with {state}_l or {state}_u, or make {state} an argument."
            raise InputError(f"{field}.equations.{edge}", f"A definition here uses {state}, not an edge. {remedy}")
        _check_given(f"{field}.equations.{edge}", used, known)


def _check_approach(scenario: Contents) -> None:
    run = scenario.run
    if refused := refusal(scenario, run.approach, run.solver):
        raise InputError(refused[0], f"The approach {run.approach} {refused[1]}.")
    for key, approach in (("forms", "hukuhara"), ("system", "endpoint")):
        if getattr(run, key) and run.approach != approach:
            raise InputError(f"run.{key}", f'This applies only with approach = "{approach}". Set that, or remove it.')
    _check_known("run.forms", run.forms, scenario.states)
    if run.approach == "endpoint" and run.system not in scenario.systems:
        problem = f"There is no system '{run.system}'." if run.system else "The approach endpoint needs a system."
        raise InputError("run.system", f"{problem} {suggest(run.system or '', scenario.systems)}")
