"""What a tab is, and what it is given to draw from."""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from dash.development.base_component import Component

from fuzzydash.approaches.approximation import laplace_notice
from fuzzydash.approaches.bands import (
    Simulation,
    assemble,
    compute_level,
    plotted_definitions,
    representatives,
    share_of,
    with_definition,
)
from fuzzydash.approaches.level import DRAFT, FULL, HURRIED, Budget, Level
from fuzzydash.approaches.posing import analysed_problem, single_problem
from fuzzydash.approaches.samples import Sampled, from_starts
from fuzzydash.equilibria.analysis import Analysis, Equilibrium, analyze_problem
from fuzzydash.equilibria.possibility import assess
from fuzzydash.errors import InputError, Notice
from fuzzydash.figures.overlays import Overlaid
from fuzzydash.figures.style import Style
from fuzzydash.inputs.problem import Problem
from fuzzydash.lazy import lazy
from fuzzydash.outcomes.fate import Fate, modal_fate
from fuzzydash.outcomes.fates import GLANCE, THOROUGH
from fuzzydash.outcomes.possibility import Possibilities, possible_outcomes
from fuzzydash.outcomes.wording import speaks_of_cuts
from fuzzydash.reports.method import overlay_name
from fuzzydash.reports.verdict import principal
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, fingerprint, overlaid
from fuzzydash.scenario.links import from_link
from fuzzydash.web.page.private import Private
from fuzzydash.web.page.refusals import in_page_words
from fuzzydash.web.server import logs
from fuzzydash.web.server.stages import Stages

T = TypeVar("T")

# New properties for components, by their id.
Updates = dict[str, dict[str, Any]]


@dataclass
class Page:
    """One request's view of a scenario. Each result is refined if that is ready, and otherwise a draft."""

    scenario: Scenario
    style: Style
    stages: Stages
    dragging: bool = False
    for_print: bool = False
    webgl: bool = True  # whether the browser can draw in three dimensions
    cards: Collection[str] | None = None  # those on screen, if not the whole tab is
    private: Private = field(default_factory=Private)
    budget: Budget = FULL
    hurried: bool = False  # whether others are queueing, so that a draft does without what it can
    notices: list[Notice] = field(default_factory=list)  # what the tab wants the user to know
    negative: set[str] = field(default_factory=set)  # states that it has seen fall below zero
    _drafts: set[str] = field(default_factory=set, init=False)

    def shows(self, card: str) -> bool:
        """Long work on a card that is not on screen is left out."""
        return self.cards is None or card in self.cards

    def stage(
        self, name: str, compute: Callable[[], T], about: Scenario | None = None, *, show: bool = False
    ) -> T | None:
        """A cached stage of work on this scenario, or on another.

        `name` must hold whatever else the result depends on, including α.
        """
        return self.stages.get(self._key(name, about), compute, show=show)

    def _key(self, name: str, about: Scenario | None) -> str:
        digest = self.fingerprint if about is None or about is self.scenario else fingerprint(about)
        return f"{name} {self.budget.work} {digest}"

    @property
    def _draft_budget(self) -> Budget:
        return HURRIED if self.hurried else DRAFT

    def _draft(self, name: str, compute: Callable[[], T], about: Scenario | None = None) -> T:
        """Those of a drag or a rush are not kept, since few are drawn twice."""
        return compute() if self.dragging or self.hurried else self.stages.draft(self._key(name, about), compute)

    def refusal(self, error: InputError) -> str:
        """The words to show for it. It is logged too, though not at every step of a drag."""
        if not self.dragging:
            logs.refused(error)
        return in_page_words(self.scenario, error)

    @lazy
    def fingerprint(self) -> str:
        return fingerprint(self.scenario)

    def refined_or_draft(self, name: str, compute: Callable[[Budget], T]) -> T:
        result = self.stage(name, lambda: compute(self.budget))
        if result is None:
            self._drafts.add(name)
        return self._draft(name, lambda: compute(self._draft_budget)) if result is None else result

    def _analysis_of(self, name: str, problem: Problem) -> Analysis:
        return self.refined_or_draft(name, lambda budget: analyze_problem(problem, quick=budget.draft))

    @lazy
    def analysis(self) -> Analysis:
        """Of the system being solved."""
        if not self.scenario.run.has_edges:
            return self.model_analysis
        return self._analysis_of(f"edge analysis {self.scenario.run.alpha!r}", analysed_problem(self.scenario))

    @lazy
    def model_analysis(self) -> Analysis:
        """Of the model's own states, even under an approach that solves for edges."""
        return self._analysis_of("analysis", single_problem(self.scenario))

    @property
    def _fate_name(self) -> str:
        run = self.scenario.run
        return f"fate {run.alpha if run.has_edges else ''}"

    @lazy
    def _refined_fate(self) -> Fate | None:
        return self.stage(self._fate_name, partial(modal_fate, self.scenario, THOROUGH))

    def refine_headline(self) -> None:
        """Stages are worked on in the order in which they are asked for."""
        _ = self._refined_fate

    @property
    def fate_is_draft(self) -> bool:
        return self._refined_fate is None

    @lazy
    def fate(self) -> Fate | None:
        """Of the run that is plotted. A hurried page has only the refined one."""
        if self._refined_fate or self.hurried:
            return self._refined_fate
        return self._draft(self._fate_name, partial(modal_fate, self.scenario, GLANCE))

    @lazy
    def possibilities(self) -> Possibilities | None:
        """The outcomes over the α-cuts, once they are ready. The approach must keep the values fuzzy."""
        if self._refined_fate is None:
            self.stages.expect(1)
            return None
        return self.stage("possible outcomes", partial(possible_outcomes, self.scenario, self._refined_fate))

    @property
    def headline_possibilities(self) -> Possibilities | None:
        return self.possibilities if speaks_of_cuts(self.scenario) else None

    @property
    def approximation(self) -> tuple[Notice, ...]:
        """The Laplace form's warning, if it is in use."""
        if not uses_laplace_form(self.scenario):
            return ()
        found = self.refined_or_draft(
            f"approximation {self.scenario.run.alpha!r}", partial(laplace_notice, self.scenario)
        )
        return (found,) if found else ()

    def later(self, name: str, compute: Callable[[], T]) -> T | None:
        """A stage that builds on the refined analysis, and so cannot start before that is ready."""
        if "analysis" not in self._drafts:
            return self.stage(name, compute)
        self.stages.expect(1)
        return None

    def assessed(self, found: Equilibrium) -> Equilibrium:
        """An equilibrium of `analysis`, with its possibility and necessity once they are ready."""
        return self.later(f"assessed {found.point.tolist()}", partial(assess, self.scenario, found)) or found

    def level_of(
        self, other: Scenario, alpha: float, definition: str | None = None, *, show: bool = False
    ) -> Level | None:
        [alpha] = representatives(other, [alpha])
        compute = partial(compute_level, other, alpha, self.budget, definition)
        return self.stage(f"level {alpha!r} of {share_of(other)} {definition}", compute, other, show=show)

    def _draft_level(self, other: Scenario, alpha: float, definition: str | None = None) -> Level:
        compute = partial(compute_level, other, alpha, self._draft_budget, definition)
        return self._draft(f"level {alpha!r} {definition}", compute, other)

    def refine_focus(self) -> bool:
        """Whether the band at the α in focus is refined. A request that refines it does no more, to show it at once."""
        return self.level_of(self.scenario, self.scenario.run.alpha, show=True) is not None

    def band_of(self, other: Scenario, alpha: float | None = None) -> Simulation:
        """Another scenario's band at one level, by default the α in focus."""
        alpha = self.scenario.run.alpha if alpha is None else alpha
        return assemble(other, [alpha], [self.level_of(other, alpha) or self._draft_level(other, alpha)])

    @lazy
    def paths(self) -> Sampled:
        """The modal run, and then those that the user started."""
        starts = self.scenario.view.starts
        return self.refined_or_draft(f"paths {json.dumps(starts)}", partial(from_starts, self.scenario, starts))

    @lazy
    def overlays(self) -> list[Overlaid]:
        """The scenario's overlays: edges at the α in focus, or under `extension` the modal runs."""
        scenario = self.scenario
        alpha = 1.0 if scenario.run.approach == "extension" else None
        return [
            Overlaid(overlay_name(scenario, index), self.band_of(overlaid(scenario, index), alpha))
            for index in range(len(scenario.overlays))
        ]

    @lazy
    def pinned(self) -> Scenario | None:
        try:
            return from_link(self.scenario.view.pinned) if self.scenario.view.pinned else None
        except InputError:
            return None

    def pinned_run(self, *, modal: bool) -> list[Overlaid]:
        """The pinned band at its own α, or its modal run; nothing if it is about other species."""
        pinned = self.pinned
        if pinned is None or list(pinned.states) != list(self.scenario.states):
            return []
        alpha = 1.0 if modal and not pinned.run.has_edges else pinned.run.alpha
        return [Overlaid("pinned" if modal else f"pinned, at α = {alpha:g}", self.band_of(pinned, alpha), pinned=True)]

    @lazy
    def equilibrium(self) -> Equilibrium | None:
        """The one that the user picked, or else the one that the verdict is about."""
        picked = self.scenario.view.equilibrium
        keyed = dict(zip(equilibrium_keys(self.analysis), self.analysis.equilibria, strict=True))
        return keyed.get(picked or "") or principal(self.analysis)

    @lazy
    def simulation(self) -> Simulation:
        """The bands at the scenario's levels and at the α in focus. A draft leaves out the levels in between."""
        scenario, run = self.scenario, self.scenario.run
        levels = {}
        for alpha in sorted({*run.alphas, run.alpha}, key=lambda alpha: (alpha != run.alpha, alpha)):
            level = self.level_of(scenario, alpha)
            if level or alpha in (min(run.alphas), run.alpha, max(run.alphas)):
                levels[alpha] = level or self._draft_level(scenario, alpha)
        alphas = sorted(levels)
        return assemble(scenario, alphas, [levels[alpha] for alpha in alphas])

    @lazy
    def simulation_with_definitions(self) -> Simulation:
        scenario, simulation = self.scenario, self.simulation
        for name in plotted_definitions(scenario):
            levels = [
                self.level_of(scenario, alpha, name) or self._draft_level(scenario, alpha, name)
                for alpha in simulation.alphas.tolist()
            ]
            simulation = with_definition(scenario, simulation, name, levels)
        return simulation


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
