"""Short names for species, communities and outcomes."""

import re
from collections.abc import Mapping, Sequence

from fuzzydash.inputs.problem import model_system, signed_states
from fuzzydash.outcomes.compartments import conserves_total
from fuzzydash.scenario.core import Scenario, label
from fuzzydash.scenario.remembering import once_per_scenario
from fuzzydash.text import listed, short, symbol

MOST_NAMED = 4

_PLURAL = re.compile(r"[a-z]{2}[^isu]s$")
_MOTIONS = {"cycle": " in cycles", "irregular": ", irregularly"}
_WITHOUT_SPECIES = {"steady": "steady", "cycle": "cycles", "irregular": "irregular motion"}


def names(scenario: Scenario, states: Sequence[str]) -> str:
    if len(states) > MOST_NAMED:
        return f"{len(states)} species"
    return listed([label(scenario, state) for state in states])


def the_names(scenario: Scenario, states: Sequence[str]) -> str:
    """With an article, unless they go by their symbols."""
    return ("the " if scenario.labels.get(states[0]) else "") + names(scenario, states)


def levels_text(levels: Mapping[str, float]) -> str:
    """To follow `names`, in the same order. Where those are too many to give, each level carries its symbol."""
    if len(levels) <= MOST_NAMED:
        return listed([short(level) for level in levels.values()])
    return ", ".join([*(f"{symbol(state)} = {short(levels[state])}" for state in list(levels)[:MOST_NAMED]), "…"])


def agreeing(scenario: Scenario, states: Sequence[str], singular: str, plural: str) -> str:
    """The form that suits these names. A label such as "foxes" is plural by itself."""
    return plural if len(states) > 1 or _PLURAL.search(scenario.labels.get(states[0], "")) else singular


@once_per_scenario
def has_compartments(scenario: Scenario) -> bool:
    """Whether the states share out one fixed total, as an epidemic's do. That one empties is then no loss."""
    return conserves_total(model_system(scenario)) and not signed_states(scenario)


@once_per_scenario
def has_species(scenario: Scenario) -> bool:
    """An oscillator has none, nor has an epidemic, and nothing in them coexists or dies out."""
    return len(signed_states(scenario)) < len(scenario.states) and not has_compartments(scenario)


def _occupancy(scenario: Scenario, present: Sequence[str]) -> str:
    empty = [label(scenario, state) for state in scenario.states if state not in present]
    return f"without {listed(empty, 'or')}" if empty else "with no compartment empty"


def community_name(scenario: Scenario, present: Sequence[str]) -> str:
    """Who is there, such as "prey alone"."""
    if present and has_compartments(scenario):
        return _occupancy(scenario, present)
    if not has_species(scenario):
        return "rest" if present else "rest at zero"
    if not present:
        return "extinction"
    if len(present) == len(scenario.states):
        return "coexistence" if len(present) > 1 else "persistence"
    named = [label(scenario, state) for state in present]
    return f"{named[0]} alone" if len(named) == 1 else listed(named)


def outcome_name(scenario: Scenario, kind: str, survivors: Sequence[str]) -> str:
    if kind in ("undecided", "unbounded"):
        return "undecided" if kind == "undecided" else "runaway"
    if survivors and not has_species(scenario) and not has_compartments(scenario):
        return _WITHOUT_SPECIES[kind]
    return community_name(scenario, survivors) + _MOTIONS.get(kind, "")
