"""Pairing a table's columns with a model's states, definitions and parameters."""

from fuzzydash.counts.calendars import with_one_calendar
from fuzzydash.counts.choices import Choices
from fuzzydash.counts.groups import kept
from fuzzydash.counts.long import with_parts
from fuzzydash.counts.naming import beside_its_name, is_only_words, named_after
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.errors import InputError
from fuzzydash.model.expression import names_in
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.modelling import model_of
from fuzzydash.text import listed


def observable(scenario: Scenario) -> list[str]:
    """The states, and the definitions that follow from them."""
    states, quantities = scenario.states, model_of(scenario).quantities
    return [*states, *(name for name, formula in quantities.items() if set(states) & set(names_in([formula])))]


def drivable(scenario: Scenario) -> list[str]:
    return [*scenario.parameters, *scenario.series]


def arranged(sheet: Sheet, scenario: Scenario, choices: Choices) -> Sheet:
    """The rows that are kept, with one column for a date, and one for each species of a long table."""
    return with_parts(with_one_calendar(kept(sheet, choices.where), choices.time), scenario, choices)


def _candidates(sheet: Sheet, scenario: Scenario, name: str) -> list[Column]:
    # Once a column n is known to hold several species, it is not the state N.
    is_long = any(named_after(sheet.parts, scenario, state) for state in scenario.states)
    shared = {part.source.name for part in sheet.parts if part.heading and is_long}
    whole = [column for column in sheet.columns if column.name not in shared]
    return (
        named_after(whole, scenario, name)
        or named_after(sheet.parts, scenario, name)
        or beside_its_name(whole, scenario, name)
    )


def _adds_nothing(scenario: Scenario, name: str, matched: dict[str, Column]) -> bool:
    """A total of species that are all counted would only count them twice."""
    formula = model_of(scenario).quantities.get(name)
    return formula is not None and matched.keys() >= set(names_in([formula]))


def _unmatched(sheet: Sheet, scenario: Scenario) -> InputError:
    offered = [*sheet.parts, *(column for column in sheet.columns if not is_only_words(column))]
    names = listed([f"'{column.name}'" for column in offered[:12]])
    wanted = listed(observable(scenario), "or")
    return InputError("columns", f"No column is named after {wanted}. Say which of {names} holds which.")


def match_columns(sheet: Sheet, scenario: Scenario, choices: Choices) -> tuple[dict[str, Column], list[InputError]]:
    """The column of each name that has one, and what is unclear. A parameter has one only if the user says so."""
    matched: dict[str, Column] = {}
    doubts, seen = [], observable(scenario)
    given = {name: sheet.named(text, "columns") for name, text in choices.columns.items() if text}
    for name in (*seen, *drivable(scenario)):
        found = [given[name]] if name in given else []
        if name in seen and name not in choices.columns and not _adds_nothing(scenario, name, matched):
            found = _candidates(sheet, scenario, name)
            if name not in scenario.states:
                found = [column for column in found if column not in (*matched.values(), *given.values())]
        if len(found) > 1:
            names = listed([f"'{column.name}'" for column in found], "or")
            doubts.append(InputError("columns", f"{name} could be {names}. Say which."))
        elif found:
            if twin := next((other for other in seen if matched.get(other) is found[0]), None):
                doubts.append(InputError("columns", f"'{found[0].name}' is matched to both {twin} and {name}."))
            matched[name] = found[0]
    if matched.keys().isdisjoint(seen):
        doubts.append(_unmatched(sheet, scenario))
    return matched, doubts
