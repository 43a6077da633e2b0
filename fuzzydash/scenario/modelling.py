"""The model that a scenario describes. It is remembered, and its tapes with it."""

from functools import lru_cache

import numpy as np

from fuzzydash.model.definitions import Model
from fuzzydash.model.expression import TIME, Expr, node, variable
from fuzzydash.model.parser import parse
from fuzzydash.model.series import Series
from fuzzydash.scenario.remembering import once_per_scenario
from fuzzydash.scenario.sections import Contents, TimeSeries, edge_names

_Texts = tuple[tuple[str, str], ...]


def _reading(name: str, given: TimeSeries) -> Expr:
    return node(given.between, variable(TIME), name=name, series=Series(np.array(given.t), np.array(given.values)))


@lru_cache(maxsize=64)
def _model(
    equations: _Texts,
    definitions: _Texts,
    series: tuple[tuple[str, TimeSeries], ...],
    other_states: tuple[str, ...] = (),
) -> Model:
    readings = {name: _reading(name, given) for name, given in series}
    return Model(dict(equations), dict(definitions), readings, other_states)


@lru_cache(maxsize=256)
def _formula(model: Model, field: str, text: str) -> Expr:
    return model.formula(field, text)


@once_per_scenario
def model_of(scenario: Contents) -> Model:
    return _model(
        tuple(scenario.equations.items()), tuple(scenario.definitions.items()), tuple(scenario.series.items())
    )


def keeps_the_model(before: Contents, after: Contents) -> bool:
    """Whether the formulas are the same however they are spaced, apart from any new definitions."""

    def formulas(scenario: Contents) -> set[tuple[str, Expr]]:
        return {(head, parse(text)) for head, text in (*scenario.equations.items(), *scenario.definitions.items())}

    same_names = before.equations.keys() == after.equations.keys()
    new_definitions = model_of(after).definitions.keys() - model_of(before).definitions.keys()
    return same_names and formulas(before) <= formulas(after) and new_definitions.isdisjoint(before.parameters)


def endpoint_model(scenario: Contents, name: str) -> Model:
    """One of the endpoint systems, which may use the model's definitions and series."""
    rates = tuple((edge, scenario.systems[name].equations[edge]) for edge in edge_names(scenario.states))
    return _model(rates, tuple(scenario.definitions.items()), tuple(scenario.series.items()), scenario.states)


def catches_of(scenario: Contents) -> dict[str, Expr]:
    catches, model = scenario.harvest.catches if scenario.harvest else {}, model_of(scenario)
    return {state: _formula(model, f"harvest.catches.{state}", text) for state, text in catches.items()}


def harvest_formulas(scenario: Contents) -> dict[str, Expr]:
    """The catches, the profit and the discount rate, written out, by the field that holds each."""
    texts, model = scenario.harvest.formulas if scenario.harvest else {}, model_of(scenario)
    return {field: _formula(model, field, text) for field, text in texts.items()}
