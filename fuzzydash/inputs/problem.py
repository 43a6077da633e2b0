"""A crisp problem: a system, and a number for each of its inputs, any of which can be varied in a batch."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.box import Box
from fuzzydash.inputs.tie import tie_of
from fuzzydash.model.expression import Expr
from fuzzydash.model.signs import Sign, never_negative, stopped_by_guard
from fuzzydash.model.switches import (
    FULL_SHARPNESS,
    SHARPNESS,
    TYPICAL_SIZE,
    formulas_with_ramps,
    switching_themselves,
    with_ramps,
)
from fuzzydash.model.system import System
from fuzzydash.scenario.core import Scenario, declared_populations, fuzzy_order_of
from fuzzydash.scenario.modelling import model_of
from fuzzydash.scenario.remembering import once_per_scenario
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.populations import NO_RULE, ZeroRule
from fuzzydash.text import symbol

# The name under which all orders are varied together. Like the two below, no user's name can equal it.
ORDER = "run.sigma"

Changes = Mapping[str, Array | float]


def start_name(state: str) -> str:
    return f"{state}(0)"


def order_name(state: str) -> str:
    return f"σ({state})"


def printed_name(name: str) -> str:
    """Of a parameter, a start or the shared order."""
    bare = name.removesuffix("(0)")
    return "σ" if name == ORDER else symbol(bare) + name[len(bare) :]


@dataclass(frozen=True)
class Problem:
    system: System
    values: Mapping[str, float]  # parameters, starting values and orders
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # names that stand for several values
    ordinary: bool = False  # whether σ is just a parameter of a system of order 1
    zero_rule: ZeroRule = NO_RULE

    @property
    def inputs(self) -> set[str]:
        """The names that bear on a run."""
        states = self.system.states
        return {*self.system.parameters, *map(start_name, states), ORDER, *map(order_name, states)}

    def columns(self, names: Sequence[str], changes: Changes) -> Array:
        """A row for each name, and a column for each set of changed values."""
        aliases = {**self.aliases, ORDER: tuple(map(order_name, self.system.states))}
        changed = {name: value for key, value in changes.items() for name in aliases.get(key, (key,))}
        table = np.empty((len(names), max(map(np.size, changes.values()), default=1)))
        for row, name in enumerate(names):
            table[row] = changed.get(name, self.values[name])
        return table

    def parameters(self, changes: Changes) -> Array:
        return self.columns(self.system.parameters, changes)

    def starts(self, changes: Changes) -> Array:
        return self.columns([start_name(state) for state in self.system.states], changes)

    def orders(self, changes: Changes) -> Array:
        orders = self.columns([order_name(state) for state in self.system.states], changes)
        return np.ones_like(orders) if self.ordinary else orders

    def batch(self, times: Array, changes: Changes) -> Batch:
        """The runs for the changed values."""
        parameters, starts, orders = self.parameters(changes), self.starts(changes), self.orders(changes)
        return Batch(self.system, parameters, starts, orders, times, self.zero_rule)


def model_system(scenario: Scenario) -> System:
    return model_of(scenario).system


@once_per_scenario
def fuzzy_orders(scenario: Scenario) -> Mapping[str, FuzzyNumber]:
    """The orders that are not crisp. One that the states share is a single input, so that they move together."""
    shared = not isinstance(scenario.run.sigma, Mapping)
    orders = {ORDER if shared else order_name(state): fuzzy_order_of(scenario, state) for state in scenario.states}
    return {name: order for name, order in orders.items() if not order.is_crisp}


@once_per_scenario
def fuzzy_inputs(scenario: Scenario) -> Mapping[str, FuzzyNumber]:
    """The parameters, the starts, and any fuzzy orders."""
    starts = {start_name(state): scenario.initial[state] for state in scenario.states}
    return {**scenario.parameters, **starts, **fuzzy_orders(scenario)}


def cut_of(scenario: Scenario, alpha: float, used: Collection[str]) -> Box:
    """What the α-cut allows for these inputs: any combination, except of those that a fit has tied."""
    inputs, tie = fuzzy_inputs(scenario), tie_of(scenario.joint) if scenario.joint else None
    if tie and isinstance(scenario.run.sigma, float):
        inputs = {**inputs, ORDER: FuzzyNumber((scenario.run.sigma,))}
    return Box.at(inputs, alpha, used, tie)


def output_times(scenario: Scenario) -> Array:
    return np.linspace(0, scenario.run.t_end, scenario.run.points)


def zero_rule(scenario: Scenario) -> ZeroRule:
    """Someone who lists the populations has said that the other states may be negative."""
    warnings = ("lost", "negative") if scenario.run.populations is None else ("lost",)
    return ZeroRule(guarded_states(scenario).union(declared_populations(scenario)), warnings)


_Signs = tuple[tuple[str, Sign], ...]


@once_per_scenario
def _signs(scenario: Scenario) -> _Signs:
    inputs = {**scenario.parameters, **scenario.initial}
    return tuple((name, Sign(value.points[0] < 0, value.points[-1] > 0)) for name, value in inputs.items())


@lru_cache(maxsize=256)
def _guarded(system: System, signs: _Signs) -> frozenset[str]:
    return frozenset(stopped_by_guard(system.states, system.rates, dict(signs)))


@once_per_scenario
def guarded_states(scenario: Scenario) -> frozenset[str]:
    """Those that a term such as −H·heav(x) stops at zero."""
    return _guarded(model_system(scenario), _signs(scenario))


@lru_cache(maxsize=256)
def _can_go_negative(system: System, signs: _Signs) -> tuple[str, ...]:
    kept = never_negative(system.states, system.rates, dict(signs), _guarded(system, signs))
    return tuple(state for state in system.states if state not in kept)


def states_that_can_go_negative(scenario: Scenario) -> tuple[str, ...]:
    """By their equations alone, for some values in the supports."""
    return _can_go_negative(model_system(scenario), _signs(scenario))


@once_per_scenario
def passing_states(scenario: Scenario) -> frozenset[str]:
    """Those of them that nothing stops at zero."""
    return frozenset(states_that_can_go_negative(scenario)).difference(declared_populations(scenario))


def states_at_zero(scenario: Scenario) -> frozenset[str]:
    """Those that can meet a switch's threshold at zero: by passing through it, or by starting on it."""
    starting = (state for state, start in scenario.initial.items() if 0 in start.points)
    return passing_states(scenario) | switching_themselves(model_system(scenario)).intersection(starting)


def ramp_values(scenario: Scenario) -> dict[str, float]:
    size = max(abs(point) for start in scenario.initial.values() for point in start.points)
    return {SHARPNESS: FULL_SHARPNESS, TYPICAL_SIZE: size or 1.0}


def as_solved(scenario: Scenario, formulas: Iterable[Expr]) -> list[Expr]:
    """Formulas of the states, with their switches as the solvers have them."""
    return formulas_with_ramps(
        model_system(scenario), states_at_zero(scenario), guarded_states(scenario), list(formulas)
    )


def signed_states(scenario: Scenario) -> list[str]:
    """Those that are meant to take either sign. Unless populations are listed, one that starts above zero is not."""
    free = filter(passing_states(scenario).__contains__, scenario.states)
    return [state for state in free if scenario.run.populations is not None or scenario.initial[state].points[0] <= 0]


def absent_states(scenario: Scenario) -> list[str]:
    """Those that start at zero for every value, and that nothing can bring in."""
    system = model_system(scenario)
    at_zero = [at for at, state in enumerate(system.states) if not any(scenario.initial[state].points)]
    return [system.states[at] for at in at_zero if at in system.factors[at][0]]


def crisp_problem(scenario: Scenario, pick: Callable[[FuzzyNumber], float] = lambda value: value.modal) -> Problem:
    """The model itself, with one number picked from each fuzzy input."""
    values = {name: pick(value) for name, value in fuzzy_inputs(scenario).items()}
    orders = {order_name(state): pick(fuzzy_order_of(scenario, state)) for state in scenario.states}
    system = with_ramps(model_system(scenario), states_at_zero(scenario), guarded_states(scenario))
    return Problem(system, values | orders | ramp_values(scenario), zero_rule=zero_rule(scenario))
