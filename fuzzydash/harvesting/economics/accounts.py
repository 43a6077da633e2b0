"""A fishery's profit and discount rate, as formulas."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.errors import InputError
from fuzzydash.harvesting.fishery import Fishery, catches_landed
from fuzzydash.inputs.box import Box
from fuzzydash.inputs.optimise import ranges
from fuzzydash.inputs.problem import as_solved
from fuzzydash.lazy import lazy
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.calculus import divide_out, vanishes_with
from fuzzydash.model.expression import ONE, TIME, ZERO, Expr, fold, names_in, number, variable, walk, where
from fuzzydash.model.system import System
from fuzzydash.scenario.core import Scenario, declared_populations
from fuzzydash.scenario.modelling import catches_of, harvest_formulas, model_of
from fuzzydash.scenario.ranges import slider_range
from fuzzydash.scenario.schedules import with_schedule

_JUMPS = ("heav", "sign", "floor", "mod", "hold")
_NOTHING = 1e-120  # a catch this small is a share of a lost stock, as a delayed catch ends up, and no quota


def added_and_subtracted(profit: Expr, states: Collection[str]) -> tuple[Expr, Expr]:
    """Two formulas whose difference is the profit.

    E·(p·x − c) is multiplied out. (p − b·x)·x is not, since a price that falls with the catch is no cost.
    """

    def is_plain(factor: Expr) -> bool:
        return set(states).isdisjoint(names_in([factor]))

    def rule(expr: Expr, parts: list[tuple[Expr, Expr]]) -> tuple[Expr, Expr]:
        match expr.op, parts:
            case "number", _ if expr.value < 0:
                return ZERO, -expr
            case "neg", [(plus, minus)]:
                return minus, plus
            case "+", [(a, b), (c, d)]:
                return a + c, b + d
            case "-", [(a, b), (c, d)]:
                return a + d, b + c
            case "*", [(a, b), (c, d)] if d is ZERO and (a is ZERO or is_plain(c)):
                return a * c, b * c
            case "*", [(a, b), (c, d)] if b is ZERO and (c is ZERO or is_plain(a)):
                return a * c, a * d
            case "/", [(a, b), (c, d)] if d is ZERO and (a is ZERO or is_plain(c)):
                return a / c, b / c
        return expr, ZERO

    return fold([profit], rule)[0]


def quotas_among(catches: Mapping[str, Expr], stopping: Collection[str]) -> list[str]:
    """The stocks whose catch does not fade as they do, so that it cannot be landed once they are gone."""
    fading = [state for state, catch in catches.items() if divide_out(catch, state) or vanishes_with(catch, state)]
    return [state for state in catches if state in stopping and state not in fading]


def as_landed(
    formulas: Sequence[Expr], effort: Expr, system: System, catches: Mapping[str, Expr], stopping: Collection[str]
) -> list[Expr]:
    """A quota that cannot be landed earns nothing, so the effort counts only by the share of the catch that is."""
    if not quotas_among(catches, stopping):
        return list(formulas)
    wanted, landed = sum(catches.values(), ZERO), sum(catches_landed(system, catches, stopping), ZERO)
    effective = effort * where(number(_NOTHING) - wanted, ONE, landed / wanted)
    return fold(formulas, lambda expr, args: effective if expr is effort else expr.with_args(args))


def has_profit(scenario: Scenario) -> bool:
    return scenario.harvest is not None and scenario.harvest.profit is not None


class Accounts:
    """Raises `InputError` for a discount rate that makes no sense."""

    def __init__(self, fishery: Fishery) -> None:
        scenario, written = fishery.scenario, harvest_formulas(fishery.scenario)
        self.fishery, self._written = fishery, written["harvest.profit"]
        (self.profit,) = as_solved(scenario, [self._written])
        self.discount = written.get("harvest.discount")
        self.catches = dict(zip(fishery.caught, as_solved(scenario, catches_of(scenario).values()), strict=True))
        self.quotas = quotas_among(self.catches, declared_populations(scenario))
        self.least = max(0.0, slider_range(scenario, fishery.effort)[0])
        self.rate = None if self.discount is None else self._checked_rate(self.discount)

    def _checked_rate(self, discount: Expr) -> float:
        """At the modal values."""
        values, used = self.fishery.problem.values, names_in([discount])
        if self.fishery.effort in used:
            raise InputError("harvest.discount", "The discount rate cannot depend on the effort.")
        box = Box.at(self.fishery.scenario.parameters, 0, used)

        def rates(points: Array) -> Array:
            found = np.broadcast_to(calculate([discount], {**values, **box.values(points)})[0], len(points))
            return np.where(np.isfinite(found), found, -1.0)[:, None]

        if ranges(rates, box.dimension)[0][0] < 0:
            raise InputError("harvest.discount", "The discount rate must be zero or more, for all of its values.")
        return float(calculate([discount], values)[0])

    @lazy
    def earnings(self) -> dict[str, Expr]:
        """The profit; and the revenue and the cost, if it is one formula less another."""
        fishery, scenario = self.fishery, self.fishery.scenario
        revenue, cost = added_and_subtracted(self._written, scenario.states)
        written = {"profit": self._written} | ({} if ZERO in (revenue, cost) else {"revenue": revenue, "cost": cost})
        solved, stopping = as_solved(scenario, written.values()), declared_populations(scenario)
        landed = as_landed(solved, variable(fishery.effort), fishery.problem.system, self.catches, stopping)
        return dict(zip(written, landed, strict=True))

    @lazy
    def jumps_with_effort(self) -> bool:
        """As a cost of starting up does. Slopes then say nothing about which effort is best."""
        parts = walk([*model_of(self.fishery.scenario).system.rates, self._written])
        return any(part.op in _JUMPS and self.fishery.effort in names_in([part]) for part in parts)

    @lazy
    def effort_acts_late(self) -> bool:
        """Whether it is inside a delayed definition, or sets a delay."""
        try:
            rates = model_of(with_schedule(self.fishery.scenario, [0], [0])).system.rates
        except InputError:
            return self.fishery.effort in names_in(self.fishery.problem.system.delays)
        readings = [part for part in walk(rates) if part.series and part.name == self.fishery.effort]
        return any(reading.args[0] is not variable(TIME) for reading in readings)
