"""A scenario's equations and values, as they are shown."""

from collections.abc import Mapping

from fuzzydash import markup
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.model.parser import parse
from fuzzydash.model.typesetting import Element, as_markup, definition_element, equation_element
from fuzzydash.scenario.core import Scenario, input_symbol
from fuzzydash.scenario.modelling import model_of
from fuzzydash.tables import Cell, Table
from fuzzydash.text import short, symbol


def typeset_model(scenario: Scenario) -> dict[str, Element]:
    """By name: each rate and then each definition, as written."""
    rates = {state: equation_element(state, parse(text)) for state, text in scenario.equations.items()}
    return rates | {name: definition_element(known) for name, known in model_of(scenario).definitions.items()}


def describe_series(scenario: Scenario) -> list[str]:
    return [
        f"{symbol(name)} is a series of {len(series.t):,} value{'s' * (len(series.t) > 1)} "
        f"from t = {short(series.t[0], 6)} to {short(series.t[-1], 6)}, "
        f"{'each held until the next' if series.between == 'hold' else 'joined by straight lines'}."
        for name, series in scenario.series.items()
    ]


def list_names(scenario: Scenario) -> str:
    kinds = {
        "States": scenario.equations,
        "Parameters": scenario.parameters or ["none"],
        "Definitions": scenario.definitions,
        "Series": scenario.series,
    }
    return " ".join(f"{kind}: {', '.join(names)}." for kind, names in kinds.items() if names)


def value_text(value: object) -> str:
    if isinstance(value, FuzzyNumber):
        return value_text(value.points if len(value.points) > 1 else value.points[0])
    if isinstance(value, Mapping):
        return ", ".join(f"{symbol(name)}: {value_text(entry)}" for name, entry in value.items()) or "none"
    if isinstance(value, tuple):
        return f"({', '.join(map(value_text, value))})"
    return short(value, 10) if isinstance(value, float) else "none" if value is None else str(value)


def input_table(scenario: Scenario) -> Table:
    starts = {input_symbol(scenario, state): (state, value) for state, value in scenario.initial.items()}
    inputs = {symbol(name): (name, value) for name, value in scenario.parameters.items()} | starts
    rows: list[list[Cell]] = [
        [
            shown,
            scenario.labels.get(name, ""),
            f"{value_text(value)} {scenario.units.get(name, '')}".strip(),
            value.shape,
        ]
        for shown, (name, value) in inputs.items()
    ]
    return Table("Parameters and starting values", ["Name", "Meaning", "Value", "Shape"], rows)


def as_html(scenario: Scenario) -> str:
    """For a notebook."""
    run = scenario.run
    how = f"σ = {value_text(run.sigma)}, up to t = {short(run.t_end, 6)}, by the {run.approach} approach."
    tie = "The fitted values are tied, and move together." if scenario.joint else ""
    formulas = "".join(f"<div>{as_markup(element)}</div>" for element in typeset_model(scenario).values())
    words = map(markup.paragraph, [*describe_series(scenario), how, tie])
    return markup.cell(
        [markup.paragraph(scenario.title, "verdict"), formulas, markup.table(input_table(scenario)), *words]
    )
