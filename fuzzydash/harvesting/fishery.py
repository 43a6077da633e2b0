"""A scenario's harvest, as runs from its start at any effort and any values."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.errors import InputError
from fuzzydash.inputs.box import Box
from fuzzydash.inputs.problem import absent_states, as_solved, cut_of, signed_states
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.kernels.zero import LEAP
from fuzzydash.lazy import lazy
from fuzzydash.model.expression import ZERO, Expr, names_in, node, number, variable, where
from fuzzydash.model.system import System
from fuzzydash.outcomes.fates import UNBOUNDED, Fates
from fuzzydash.outcomes.long_runs import LongRuns
from fuzzydash.scenario.core import Scenario, as_extension, declared_populations, effort_of
from fuzzydash.scenario.modelling import catches_of, harvest_formulas
from fuzzydash.scenario.ranges import slider_range

NO_HARVEST = "This model declares no harvest. Name its effort and its catches under [harvest]."

_EFFORTS = 91


@lru_cache(maxsize=32)
def without_totals(system: System, needed: frozenset[str]) -> System:
    """A state that nothing depends on, such as a total catch, would make every run unbounded."""
    used = {*names_in(system.rates), *needed}
    kept = {state: rate for state, rate in zip(system.states, system.rates, strict=True) if state in used}
    return system if len(kept) == len(system.states) else System(tuple(kept), tuple(kept.values()))


def catches_landed(system: System, catches: Mapping[str, Expr], stopping: Collection[str]) -> tuple[Expr, ...]:
    """While a stock is held at zero, a quota takes no more than flows in."""
    rates, landed = dict(zip(system.states, system.rates, strict=True)), []
    for state, catch in catches.items():
        inflow = node("max", ZERO, node("min", catch, catch + rates[state]))
        landed.append(where(variable(state) - number(LEAP * FLOOR), catch, inflow) if state in stopping else catch)
    return tuple(landed)


def greatest_effort(scenario: Scenario) -> float:
    """Raises InputError if there are no efforts to try."""
    if scenario.harvest is None:
        raise InputError("harvest", NO_HARVEST)
    most = slider_range(scenario, scenario.harvest.effort)[1]
    if most <= 0:
        raise InputError(f"ranges.{scenario.harvest.effort}", "The effort's range must reach above zero.")
    return most


class Fishery:
    def __init__(self, scenario: Scenario) -> None:
        self.most = greatest_effort(scenario)
        self.scenario, self.effort = as_extension(scenario), effort_of(scenario)
        self.efforts = np.linspace(0, self.most, _EFFORTS)
        written = catches_of(scenario)
        catches = dict(zip(written, as_solved(scenario, written.values()), strict=True))
        problem, declared = single_problem(self.scenario), declared_populations(scenario)
        needed = frozenset([*catches, *names_in(harvest_formulas(scenario).values()), *declared])
        system = without_totals(problem.system, needed)
        self.problem, self.states, self.caught = replace(problem, system=system), system.states, tuple(catches)
        self._catches = catches_landed(system, catches, declared)

    @lazy
    def is_species(self) -> Array:
        """For each state. One that may be negative, such as a temperature, or that is never there, cannot be lost."""
        others = {*signed_states(self.scenario), *absent_states(self.scenario)}
        return np.array([state not in others for state in self.states])

    def new_runs(self) -> LongRuns:
        """Each search takes its own, and so has its own budget of work."""
        return LongRuns(self.problem, self.scenario.run.t_end, formulas=self._catches)

    def box(self, alpha: float, formulas: Iterable[Expr] = ()) -> Box:
        """The cut of every input that matters to the runs, the catches or these formulas, except the effort."""
        used = self.problem.inputs.union(names_in([*self._catches, *formulas]))
        return cut_of(self.scenario, alpha, used - {self.effort})

    def catches(self, fates: Fates) -> Array:
        """Long-run means, by run and species. A quota on a lost species is no catch, and a runaway has no mean."""
        alive = fates.alive[:, [self.states.index(state) for state in self.caught]]
        known = (fates.decided & (fates.kind != UNBOUNDED))[:, None]
        return np.where(known, np.where(alive, fates.mean[:, len(self.states) :], 0.0), np.nan)
