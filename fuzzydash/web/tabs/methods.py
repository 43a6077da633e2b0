"""The Methods tab: one scenario under several approaches or solvers."""

from dash import html
from dash.development.base_component import Component

from fuzzydash.approaches import comparison
from fuzzydash.approaches.bands import Simulation
from fuzzydash.arrays import Json
from fuzzydash.figures.bands import comparison_figure
from fuzzydash.figures.overlays import Overlaid
from fuzzydash.reports.results import side_by_side_table
from fuzzydash.scenario.combinations import SOLVER_NAMES, refusal
from fuzzydash.scenario.core import Scenario, with_approach
from fuzzydash.tables import Cell, Table
from fuzzydash.text import short
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, fill_card, fill_plot, plot_card, table_view
from fuzzydash.web.page.context import Page, Tab, Updates
from fuzzydash.web.tabs.shared import is_exact, make_uncertain

_MOST_METHODS = 6
_SHORT_SOLVER_NAMES = {"auto": "Caputo", "abm": "ABM", "gl": "GL", "laplace": "Laplace"}


def layout() -> Component:
    return html.Div(
        [
            card("choice", "Methods to compare", Controls("choice"), className="wide"),
            plot_card("compared", "Do the methods agree?", className="wide tall"),
            card("distances", "How far each can be trusted", Controls("distances"), className="wide"),
            card("values", "Side by side", Controls("values"), className="wide"),
        ],
        className="grid flowing",
    )


def _picked(scenario: Scenario) -> tuple[list[str], list[str]]:
    view, choices = scenario.view, comparison.approach_choices(scenario)
    usual, solvers = [comparison.approach_key(scenario), "extension"], [scenario.run.solver]
    # Without uncertainty the approaches all give one line, and only the solvers can differ.
    if is_exact(scenario):
        solvers = list(dict.fromkeys([*solvers, "abm", "gl"]))
    else:
        usual += ["hukuhara ii", "defuzzified"]
    approaches = [key for key in choices if key in (usual if view.approaches is None else view.approaches)]
    return approaches, list(solvers if view.solvers is None else view.solvers)


def _choice_controls(scenario: Scenario, approaches: list[str], solvers: list[str]) -> list[Json]:
    options = []
    for key, name in comparison.approach_choices(scenario).items():
        refusals = [refusal(scenario, key.split()[0], solver) for solver in solvers or ["auto"]]
        options.append({"value": key, "label": name, "refusal": all(refusals) and refusals[0] and refusals[0][1]})
    return [
        widgets.select("view.approaches", "Approaches", approaches, options, kind="checks"),
        widgets.select("view.solvers", "Solvers", solvers, SOLVER_NAMES, kind="checks"),
        *(make_uncertain(scenario, "the approaches differ") if is_exact(scenario) else ()),
    ]


def _distance_text(one: Simulation, other: Simulation) -> str:
    found = comparison.distance(one, other)
    return short(found.gap) + (f" up to t = {short(found.until)}" if found.until < one.t[-1] else "")


def draw(page: Page) -> Updates:
    scenario, alpha = page.scenario, page.scenario.run.alpha
    approaches, solvers = _picked(scenario)
    names = comparison.approach_choices(scenario)
    variants = {
        names[key] + (f", {_SHORT_SOLVER_NAMES[solver]}" if solvers != ["auto"] else ""): variant
        for key in approaches
        for solver in solvers
        if (variant := comparison.variant(scenario, key, solver))
    }
    truth = page.band_of(comparison.converged(with_approach(scenario, "extension")))
    runs, rows = [], list[list[Cell]]()
    for name, variant in list(variants.items())[:_MOST_METHODS]:
        result, converged = page.band_of(variant), page.band_of(comparison.converged(variant))
        remarks = [notice.message for notice in result.warnings]
        remarks += [
            f"Its reference is inaccurate. {notice.message}"
            for notice in converged.warnings
            if notice.code == "inaccurate" and notice not in result.warnings
        ]
        runs.append(Overlaid(name, result))
        rows.append([name, _distance_text(result, converged), _distance_text(result, truth), " ".join(remarks)])
    page.notices += truth.warnings
    header = ["Method", "Solver's error", "Gap from the model's range", "Remarks"]
    summary = "; ".join(f"{row[0]} is {row[2]} from the extension band" for row in rows) or "No method is picked."
    left_out = f"Only the first {_MOST_METHODS} combinations are shown." if len(variants) > _MOST_METHODS else ""
    explained = (
        "Each is the largest gap between band edges: from the same approach solved accurately as a Caputo system, "
        "and from the extension band."
    )
    shading = f"Shaded: the model's own range at α = {alpha:g} (the extension band). Lines: each method's edges."
    figure = comparison_figure(scenario, truth, runs, page.style)
    return {
        "choice": {"items": _choice_controls(scenario, approaches, solvers)},
        **fill_card("choice", left_out),
        **fill_plot("compared", figure, summary, "" if is_exact(scenario) else shading),
        "distances": {"items": [table_view(Table("Distances", header, rows))]},
        **fill_card("distances", explained),
        "values": {"items": [table_view(side_by_side_table(alpha, {run.name: run.simulation for run in runs}))]},
        **fill_card("values", "" if is_exact(scenario) else f"[lower, upper] at α = {alpha:g}."),
    }


TAB = Tab("methods", "Methods", layout, draw)
