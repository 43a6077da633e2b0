"""From a scenario to its bands at every level."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np

from fuzzydash.approaches import defuzzified, edges, extension, stepwise
from fuzzydash.approaches.approximation import laplace_notice_at
from fuzzydash.approaches.definitions import definition_level
from fuzzydash.approaches.level import FULL, Budget, Level
from fuzzydash.approaches.validity import not_fuzzy
from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.errors import InputError, Notice, suggest
from fuzzydash.inputs.problem import fuzzy_inputs, model_system, output_times
from fuzzydash.inputs.tying import tie_notices
from fuzzydash.model.expression import names_in
from fuzzydash.progress import counted
from fuzzydash.scenario.core import Scenario, label
from fuzzydash.scenario.modelling import model_of
from fuzzydash.scenario.remembering import once_per_scenario
from fuzzydash.text import symbol

_APPROACHES = {
    "extension": extension.level,
    "hukuhara": edges.level,
    "endpoint": edges.level,
    "stepwise": stepwise.level,
    "defuzzified": defuzzified.level,
}
_LEVELS_AT_FULL_BUDGET = 6
_OF_ONE_DEFINITION = {"undefined", "intervals"}


@dataclass(frozen=True)
class Band:
    """One state's edges, indexed by level and then time. They are NaN after a divergence."""

    lower: Array
    upper: Array


@dataclass(frozen=True)
class Simulation:
    t: Array
    alphas: Array
    states: Mapping[str, Band]
    warnings: tuple[Notice, ...]
    runs: int  # how many crisp solutions the bands rest on
    definitions: Mapping[str, Band] = field(default_factory=dict)  # those that were asked for

    @property
    def bands(self) -> dict[str, Band]:
        """Of the states, and then of the definitions."""
        return {**self.states, **self.definitions}

    def picked(self, levels: Array | slice = slice(None), times: Array | slice = slice(None)) -> "Simulation":
        """The same bands at some of the levels or times, given by their indices."""
        states, definitions = (
            {name: Band(band.lower[levels][:, times], band.upper[levels][:, times]) for name, band in bands.items()}
            for bands in (self.states, self.definitions)
        )
        return replace(self, t=self.t[times], alphas=self.alphas[levels], states=states, definitions=definitions)

    def to_dict(self) -> Json:
        """The result as `fuzzydash simulate --json` prints it."""
        return document_of(self, nullable)


def document_of(simulation: Simulation, convert: Callable[[Array], object]) -> Json:
    """The keys of `to_dict`, with the edges in the form that `convert` gives them."""
    return {
        "t": simulation.t.tolist(),
        "alphas": simulation.alphas.tolist(),
        **{
            key: {name: {"lower": convert(band.lower), "upper": convert(band.upper)} for name, band in bands.items()}
            for key, bands in (("states", simulation.states), ("definitions", simulation.definitions))
        },
        "warnings": [asdict(notice) for notice in simulation.warnings],
        "runs": simulation.runs,
    }


def representatives(scenario: Scenario, alphas: Sequence[float]) -> list[float]:
    """For each level, one with the same cuts. Levels that share it need computing only once.

    Every shape is linear on each side of α = ½, so on one side the cuts are either all different or all the same.
    """
    if scenario.run.approach == "defuzzified":
        return [0.5] * len(alphas)
    used = {*model_system(scenario).parameters, *names_in(model_of(scenario).quantities.values())}
    unused = set() if scenario.run.system else scenario.parameters.keys() - used
    values = [value for name, value in fuzzy_inputs(scenario).items() if name not in unused]
    varies_below, varies_above = (any(value.cut(end) != value.cut(0.5) for value in values) for end in (0, 1))
    return [alpha if (varies_below if alpha < 0.5 else varies_above) else 0.5 for alpha in alphas]


@once_per_scenario
def share_of(scenario: Scenario) -> float:
    """The share of the usual work that each level gets, so that many levels take no longer than a few."""
    return min(1, _LEVELS_AT_FULL_BUDGET / len(set(representatives(scenario, scenario.run.alphas))))


def compute_level(scenario: Scenario, alpha: float, budget: Budget, definition: str | None = None) -> Level:
    """One level, of the states or of a definition. It depends on no other, so it can be cached alone."""
    budget = budget if budget.draft else replace(budget, work=budget.work * share_of(scenario))
    if definition:
        states = partial(_APPROACHES[scenario.run.approach], scenario, alpha, budget)
        return definition_level(scenario, definition, alpha, budget, states)
    level = _APPROACHES[scenario.run.approach](scenario, alpha, budget)
    approximation = laplace_notice_at(scenario, alpha, budget)
    return replace(level, notices=(*level.notices, approximation)) if approximation else level


def _earliest_of_each_kind(alphas: Sequence[float], levels: Sequence[Level]) -> tuple[Notice, ...]:
    found = [(notice, alpha) for alpha, level in zip(alphas, levels, strict=True) for notice in level.notices]
    differ = any(not np.array_equal(level.lower, levels[0].lower, equal_nan=True) for level in levels)
    earliest: dict[str, Notice] = {}
    for notice, alpha in sorted(found, key=lambda pair: (pair[0].t or 0, pair[1])):
        where = f" (α = {alpha:g})" if differ else ""
        earliest.setdefault(notice.code, replace(notice, message=notice.message + where))
    return tuple(earliest.values())


def _stacked(scenario: Scenario, alphas: Sequence[float], levels: Sequence[Level]) -> list[Band]:
    between = (len(levels[0].lower) - 1) // (scenario.run.points - 1)
    lower, upper = np.empty((2, len(levels), scenario.run.points, levels[0].lower.shape[1]))
    for at, level in enumerate(levels):
        ends = level.lower[::between], level.upper[::between]
        lower[at], upper[at] = np.minimum(*ends), np.maximum(*ends)
    # What is reached inside a higher cut is reached inside every lower one, which makes the bands nest.
    for inner, outer in () if scenario.run.has_edges else pairwise(np.argsort(alphas)[::-1]):
        lower[outer], upper[outer] = np.minimum(lower[outer], lower[inner]), np.maximum(upper[outer], upper[inner])
    return [Band(lower[..., i], upper[..., i]) for i in range(lower.shape[2])]


def assemble(scenario: Scenario, alphas: Sequence[float], levels: Sequence[Level]) -> Simulation:
    warnings = _earliest_of_each_kind(alphas, levels) + tie_notices(scenario)
    if scenario.run.has_edges:
        names = [label(scenario, state) for state in scenario.states]
        fault = not_fuzzy(names, alphas, levels, scenario.run.t_end)
        warnings = (fault, *warnings) if fault else warnings
    distinct = dict(zip(representatives(scenario, alphas), levels, strict=True))
    return Simulation(
        t=output_times(scenario),
        alphas=np.array(alphas, dtype=float),
        states=dict(zip(scenario.states, _stacked(scenario, alphas, levels), strict=True)),
        warnings=warnings,
        runs=sum(level.runs for level in distinct.values()),
    )


def with_definition(scenario: Scenario, simulation: Simulation, name: str, levels: Sequence[Level]) -> Simulation:
    """`levels` are the definition's, at the simulation's α. A doubt that the states do not share is given its name."""
    alphas, shared = simulation.alphas.tolist(), {notice.code for notice in simulation.warnings} - _OF_ONE_DEFINITION
    own = [notice for notice in _earliest_of_each_kind(alphas, levels) if notice.code not in shared]
    named = [replace(notice, message=f"{symbol(name)}: {notice.message}") for notice in own]
    definitions = {**simulation.definitions, name: _stacked(scenario, alphas, levels)[0]}
    return replace(simulation, definitions=definitions, warnings=(*simulation.warnings, *named))


def plotted_definitions(scenario: Scenario) -> list[str]:
    return [name for name in model_of(scenario).quantities if name in scenario.view.plotted]


def simulate_at(scenario: Scenario, alphas: Sequence[float], definitions: Sequence[str] = ()) -> Simulation:
    standing_for = representatives(scenario, alphas)

    def levels_of(definition: str | None) -> list[Level]:
        distinct = counted(f"Computing {definition or 'levels'}", sorted(set(standing_for)))
        levels = {alpha: compute_level(scenario, alpha, FULL, definition) for alpha in distinct}
        return [levels[alpha] for alpha in standing_for]

    simulation = assemble(scenario, alphas, levels_of(None))
    for name in definitions:
        simulation = with_definition(scenario, simulation, name, levels_of(name))
    return simulation


def simulate(scenario: Scenario, *, definitions: Sequence[str] | None = None) -> Simulation:
    """Fully refined bands, also of the `definitions` that are named, or else of those in `view.plotted`."""
    known, names = model_of(scenario).quantities, [definitions] if isinstance(definitions, str) else definitions
    for name in set(names or ()) - known.keys():
        raise InputError("definitions", f"There is no definition '{name[:60]}' to plot. {suggest(name, known)}")
    return simulate_at(scenario, scenario.run.alphas, plotted_definitions(scenario) if names is None else names)
