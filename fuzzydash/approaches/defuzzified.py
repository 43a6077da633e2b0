"""Vinothini's approach: replace each fuzzy number with its robust rank, and solve the crisp model."""

from fuzzydash.approaches.extension import envelope
from fuzzydash.approaches.level import Budget, Level
from fuzzydash.approaches.posing import single_problem
from fuzzydash.inputs.box import Box
from fuzzydash.scenario.core import Scenario


def level(scenario: Scenario, alpha: float, budget: Budget) -> Level:
    return envelope(scenario, single_problem(scenario), Box.at({}, alpha, ()), budget)
