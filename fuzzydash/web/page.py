"""What a tab is, and what it is given to draw from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from dash.development.base_component import Component

from fuzzydash.analysis.equilibria import Analysis, Equilibrium, analyze_problem
from fuzzydash.approaches.bands import Simulation, assemble, compute_level
from fuzzydash.approaches.level import DRAFT, FULL, Effort
from fuzzydash.approaches.problem import crisp_problem
from fuzzydash.errors import Notice
from fuzzydash.figures.style import Style
from fuzzydash.reports.verdict import principal
from fuzzydash.scenario.core import Scenario, fingerprint
from fuzzydash.web.stages import Stages

T = TypeVar("T")

# New properties for components, by their id.
Updates = dict[str, dict[str, Any]]

_LEVELS = ("alpha", "alphas")


@dataclass
class Page:
    """One request's view of a scenario. Each result is refined if that is ready, and otherwise a draft."""

    scenario: Scenario
    style: Style
    stages: Stages
    dragging: bool = False
    effort: Effort = FULL
    notices: list[Notice] = field(default_factory=list)  # what the tab wants the user to know
    _fingerprints: dict[tuple[str, ...], str] = field(default_factory=dict)

    def stage(self, name: str, compute: Callable[[], T], *, ignoring: tuple[str, ...] = _LEVELS) -> T | None:
        """A cached stage of work on this scenario. `name` must hold whatever else the result depends on."""
        if ignoring not in self._fingerprints:
            self._fingerprints[ignoring] = fingerprint(self.scenario, ignoring=ignoring)
        return self.stages.get(f"{name} {self.effort.work} {self._fingerprints[ignoring]}", compute)

    def refined_or_draft(self, name: str, compute: Callable[[Effort], T]) -> T:
        result = self.stage(name, lambda: compute(self.effort))
        return compute(DRAFT) if result is None else result

    @cached_property
    def analysis(self) -> Analysis:
        problem = crisp_problem(self.scenario)
        return self.refined_or_draft("analysis", lambda effort: analyze_problem(problem, quick=effort.draft))

    @cached_property
    def equilibrium(self) -> Equilibrium | None:
        """The one that the user picked, or else the one that the verdict is about."""
        picked = self.scenario.view.equilibrium
        keyed = dict(zip(equilibrium_keys(self.analysis), self.analysis.equilibria, strict=True))
        return keyed.get(picked or "") or principal(self.analysis)

    @cached_property
    def simulation(self) -> Simulation:
        """The bands at the scenario's levels and at the α in focus. A draft leaves out the levels in between."""
        scenario, run = self.scenario, self.scenario.run
        levels = {}
        for alpha in sorted({*run.alphas, run.alpha}, key=lambda alpha: (alpha != run.alpha, alpha)):
            name = f"level {alpha!r} of {len(run.alphas)}"
            level = self.stage(name, lambda alpha=alpha: compute_level(scenario, alpha, self.effort))  # type: ignore[misc]
            if level or alpha in (min(run.alphas), run.alpha, max(run.alphas)):
                levels[alpha] = level or compute_level(scenario, alpha, DRAFT)
        alphas = sorted(levels)
        return assemble(scenario, alphas, [levels[alpha] for alpha in alphas])


def equilibrium_keys(analysis: Analysis) -> list[str]:
    """A name for each equilibrium that lasts while sliders move: the signs of its states, and a count."""
    seen: dict[str, int] = {}
    keys = []
    for found in analysis.equilibria:
        signs = "".join("+" if value > 0 else "-" if value < 0 else "0" for value in found.state.values())
        seen[signs] = seen.get(signs, 0) + 1
        keys.append(f"{signs} {seen[signs]}")
    return keys


@dataclass(frozen=True)
class Tab:
    name: str
    title: str
    layout: Callable[[], Component]
    draw: Callable[[Page], Updates]
