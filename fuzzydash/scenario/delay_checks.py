"""Checks on a scenario's delays."""

import itertools
from collections.abc import Mapping

import numpy as np

from fuzzydash.errors import InputError
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.delays import MAX_DELAYS, lags_in
from fuzzydash.model.expression import Expr, names_in
from fuzzydash.model.typesetting import as_source
from fuzzydash.scenario.modelling import endpoint_model, model_of
from fuzzydash.scenario.sections import Contents, edge_names

_MOST_CORNERS = 4096


def check_delay(field: str, delay: Expr, supports: Mapping[str, tuple[float, float]]) -> None:
    """At the corners of its parameters' ranges. A run whose delay is negative inside them ends as undefined."""
    names = names_in([delay])
    corners = np.array(list(itertools.islice(itertools.product(*(supports[name] for name in names)), _MOST_CORNERS)))
    values = np.atleast_1d(calculate([delay], dict(zip(names, corners.T, strict=True)))[0])
    if not (np.isfinite(values) & (values >= 0)).all():
        found = f"as low as {values.min():g}" if values.min() < 0 else "undefined"
        shown = as_source(delay)[:60]
        raise InputError(field, f"The delay {shown} can be {found}. A delay looks back, so it must be 0 or more.")


def _check_formulas(scenario: Contents, formulas: Mapping[str, Expr]) -> None:
    supports = {name: value.cut(0) for name, value in scenario.parameters.items()}
    supports = {edge: ends for name, ends in supports.items() for edge in edge_names([name])} | supports
    seen: set[Expr] = set()
    for field, formula in formulas.items():
        for delay in (lag.args[1] for lag in lags_in([formula]) if lag.args[1] not in seen):
            seen.add(delay)
            if len(seen) > MAX_DELAYS:
                raise InputError(field, f"The limit is {MAX_DELAYS} different delays, and this has one more.")
            check_delay(f"parameters.{delay.name}" if delay.name in scenario.parameters else field, delay, supports)


def check_delays(scenario: Contents) -> None:
    model = model_of(scenario)
    rates = {f"equations.{state}": rate for state, rate in zip(model.states, model.system.rates, strict=True)}
    if model.looks_back:
        _check_formulas(scenario, rates | {f"definitions.{name}": value for name, value in model.quantities.items()})
    for name in scenario.systems:
        if (edges := endpoint_model(scenario, name)).looks_back:
            fields = (f"systems.{name}.equations.{edge}" for edge in edges.states)
            _check_formulas(scenario, dict(zip(fields, edges.system.rates, strict=True)))
