"""A finished result as one of the page's figures, with its caption. The report and the library draw from here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.approaches import samples
from fuzzydash.approaches.bands import Simulation, plotted_definitions, simulate_at
from fuzzydash.approaches.level import FULL
from fuzzydash.approaches.posing import single_problem
from fuzzydash.approaches.sensitivity import Sensitivity
from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.analysis import Analysis, Equilibrium, analyze_problem
from fuzzydash.equilibria.bifurcations import Sweep
from fuzzydash.equilibria.fuzzy_equilibrium import FuzzyEquilibrium
from fuzzydash.equilibria.orders import order_cuts
from fuzzydash.figures import membership, observations, parts
from fuzzydash.figures.bands import bands_figure, log_axes, thinned
from fuzzydash.figures.bifurcation import bifurcation_figure, input_title
from fuzzydash.figures.economics import path_figure, profit_figure
from fuzzydash.figures.eigenvalues import eigenvalue_figure
from fuzzydash.figures.harvest import yield_figure
from fuzzydash.figures.log_scale import describe_log_axes
from fuzzydash.figures.outcome_map import map_figure
from fuzzydash.figures.phase_view import flat_phase_figure, portrait_of, slice_through
from fuzzydash.figures.ranking import ranking_figure
from fuzzydash.figures.style import LIGHT
from fuzzydash.fitting.result import Fit
from fuzzydash.harvesting.answer import Harvest
from fuzzydash.harvesting.economics.path import LOCAL
from fuzzydash.inputs.problem import printed_name
from fuzzydash.outcomes.along import runs_along
from fuzzydash.outcomes.answer import Outcome
from fuzzydash.outcomes.maps import Axis, OutcomeMap
from fuzzydash.reports import answers, economics, summaries, verdict
from fuzzydash.reports.delays import NO_ARROWS, ONE_STATE_PLANE
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.method import describe_bands
from fuzzydash.reports.results import spaced_rows
from fuzzydash.scenario.core import Scenario, effort_of

# More add megabytes, and nothing that the eye can see.
_MOST_LEVELS_DRAWN = 21
_MOST_TIMES_DRAWN = 2001


@dataclass(frozen=True)
class Plate:
    figure: Json
    caption: str


def _nothing(reason: str) -> Plate:
    return Plate(parts.message_figure(LIGHT, reason), "")


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def with_focus(scenario: Scenario) -> Simulation:
    """The bands at the scenario's levels and at its `alpha`, as on the page."""
    return simulate_at(scenario, sorted({*scenario.run.alphas, scenario.run.alpha}), plotted_definitions(scenario))


def bands(scenario: Scenario, simulation: Simulation) -> Plate:
    focus = int(np.abs(simulation.alphas - scenario.run.alpha).argmin())
    drawn = simulation.picked(
        levels=np.array(sorted({*spaced_rows(len(simulation.alphas), _MOST_LEVELS_DRAWN), focus}))
    )
    logs, (paths, _) = log_axes(scenario, drawn), samples.from_starts(scenario, (), FULL)
    figure = bands_figure(scenario, thinned(drawn, _MOST_TIMES_DRAWN), LIGHT, modal=paths[..., 0], logs=logs)
    is_shaded = any((band.lower[focus] < band.upper[focus]).any() for band in simulation.states.values())
    key = f"Stronger colour is more plausible. Dashes mark α = {simulation.alphas[focus]:g}." if is_shaded else ""
    return Plate(figure, _joined(key, describe_bands(scenario, simulation), describe_log_axes(logs)))


def outcome(scenario: Scenario, found: Outcome) -> Plate:
    simulation = with_focus(scenario)
    plate = bands(scenario, simulation)
    doubts = [notice.message for notice in simulation.warnings if notice not in found.warnings]
    return replace(plate, caption=_joined(found.sentence, plate.caption, *doubts))


def _phase_caption(scenario: Scenario, through: Equilibrium | None) -> str:
    run, count = scenario.run, len(scenario.states)
    words = [f"The phase view at the {'ranks' if run.approach == 'defuzzified' else 'most plausible values'}."]
    if count > 1 and (run.has_edges or run.approach == "extension"):
        violet = "the edges at" if run.has_edges else "any paths for other values within"
        words.append(f"Violet: {violet} α = {run.alpha:g}.")
    if count > 2:
        place = verdict.position(through) if through and through.feasible else "the start"
        words.append(f"For the flow, further states are held as at {place}.")
    if single_problem(scenario).system.delays:
        words.append(NO_ARROWS if count > 1 else ONE_STATE_PLANE)
    return " ".join(words)


def phase(scenario: Scenario, simulation: Simulation | None = None, analysis: Analysis | None = None) -> Plate:
    """Of the first two states. Whichever result is not given is computed."""
    problem, alpha = single_problem(scenario), scenario.run.alpha
    if analysis is None or scenario.run.has_edges:  # That one would be of the edges.
        analysis = analyze_problem(problem)
    if simulation is None or alpha not in simulation.alphas:
        simulation = simulate_at(scenario, [alpha], ())
    paths, spread = samples.from_starts(scenario, scenario.view.starts, FULL), samples.across_cut(scenario, alpha, FULL)
    portrait, main = portrait_of(scenario, simulation, paths, spread, analysis.equilibria), verdict.principal(analysis)
    plane = slice_through(problem, (0, min(1, len(scenario.states) - 1)), main)
    return Plate(flat_phase_figure(portrait, plane, LIGHT), _phase_caption(scenario, main))


def _roots(scenario: Scenario, found: Equilibrium, orders: Array, dots: Array | None) -> Plate:
    subject = f"{'Rightmost roots' if found.delayed else 'Eigenvalues'} at {verdict.position(found)}."
    small = "" if dots is None else f"Small dots are for other values within α = {scenario.run.alpha:g}."
    figure = eigenvalue_figure(found, orders, LIGHT, dots, order_cuts(scenario))
    return Plate(figure, _joined(subject, explain_tests(scenario, found, orders.tolist()), small))


def eigenvalues(scenario: Scenario, analysis: Analysis) -> Plate:
    main = verdict.principal(analysis)
    return _roots(scenario, main, analysis.orders, None) if main else _nothing("There is no equilibrium to test.")


def cloud(scenario: Scenario, found: Equilibrium, spread: FuzzyEquilibrium) -> Plate:
    orders = single_problem(scenario).orders({})[:, 0]
    return _roots(scenario, found, orders, spread.roots if found.delayed else spread.eigenvalues.ravel())


def position(scenario: Scenario, found: Equilibrium, spread: FuzzyEquilibrium) -> Plate:
    members = membership.of_equilibrium(found, spread, single_problem(scenario).orders({})[:, 0], LIGHT)
    figure = membership.membership_figure(members, scenario.run.alpha, LIGHT)
    return Plate(figure, summaries.describe_certainty(scenario, found))


def bifurcations(scenario: Scenario, swept: Sweep, axis: Axis) -> Plate:
    """Long runs go with it only where the branches are the model's own."""
    runs = runs_along(scenario, *axis) if scenario.run.approach == "extension" else None
    events = answers.describe_events(scenario, swept) if swept.branches else ""
    caption = _joined(events, answers.describe_runs(runs, printed_name(axis[0])) if runs else "")
    if scenario.run.has_edges:
        caption = _joined(caption, verdict.scope(scenario))
    if not any(branch.feasible.any() for branch in swept.branches) and not (runs and runs.settled.any()):
        return replace(_nothing("There is no equilibrium at or above zero in this range."), caption=caption)
    if scenario.run.has_edges:  # The panels are then of the edges, which the figure knows only by name.
        scenario = scenario.model_copy(update={"equations": dict.fromkeys(swept.branches[0].states, "0")})
    return Plate(bifurcation_figure(scenario, swept, runs, axis[1:], None, LIGHT), caption)


def outcome_map(scenario: Scenario, found: OutcomeMap, inputs: Sequence[str]) -> Plate:
    names = [answers.region_name(scenario, one) for one in found.outcomes]
    titles = [input_title(scenario, name) for name in inputs]
    figure = map_figure(scenario, found, names, titles, [np.nan, np.nan], LIGHT)
    return Plate(figure, "The long run, with the other values as they are.")


def ranking(scenario: Scenario, found: Sensitivity) -> Plate:
    words = summaries.describe_ranking(scenario, found)
    return Plate(ranking_figure(scenario, found, LIGHT), words) if found.shares else _nothing(words)


def yields(scenario: Scenario, found: Harvest, floor: float) -> Plate:
    effort = effort_of(scenario)
    figure = yield_figure(scenario, effort, found.yields, found.bands, found.safe_efforts, LIGHT)
    safety = answers.describe_safety(scenario, effort, floor, found.safe_efforts, found.yields)
    return Plate(figure, _joined("The long-run mean catch per unit of time, from this start.", safety))


def thresholds(scenario: Scenario, found: Harvest) -> Plate:
    if not found.thresholds:
        return _nothing(summaries.NO_THRESHOLDS)
    names = [answers.threshold_name(scenario, threshold) for threshold in found.thresholds]
    members = membership.of_thresholds(scenario, found.thresholds, names, LIGHT)
    figure = membership.membership_figure(members, scenario.run.alpha, LIGHT)
    return Plate(figure, f"At the most plausible values: {answers.describe_thresholds(scenario, found.thresholds)}")


def profit(scenario: Scenario, found: Harvest) -> Plate:
    if (money := found.economics) is None:
        return _nothing("This model declares no profit.")
    landmarks = {kind: one for kind in economics.NAMES if (one := getattr(money, kind))}
    safe = found.safe_efforts
    figure = profit_figure(scenario, effort_of(scenario), money.earnings, landmarks, money.cautious, safe, LIGHT)
    cautious = economics.describe_cautious(scenario, money.cautious) if money.cautious else ""
    return Plate(figure, _joined("Long-run means from this start.", cautious))


def best_path(scenario: Scenario, found: Harvest) -> Plate:
    if not (found.economics and (path := found.economics.path)):
        return _nothing("No best schedule was found.")
    figure = path_figure(scenario, effort_of(scenario), path, LIGHT)
    return Plate(figure, _joined(economics.describe_path(scenario, path), LOCAL))


def fit(found: Fit) -> Plate:
    return Plate(observations.fit_figure(found, LIGHT), _joined(found.goodness.sentence, *found.notes))


def residuals(found: Fit) -> Plate:
    return Plate(observations.residual_figure(found, LIGHT), observations.describe_residuals(found))
