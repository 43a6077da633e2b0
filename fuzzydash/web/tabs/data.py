"""The Data tab: a table of counts, over the model's bands and in its phase plane."""

from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from fuzzydash.approaches.posing import single_problem
from fuzzydash.counts.grids import MAX_DATA_BYTES, MAX_ROWS
from fuzzydash.counts.matching import Observations
from fuzzydash.equilibria.portrait import Slice
from fuzzydash.figures import observations
from fuzzydash.figures.bands import bands_figure, thinned
from fuzzydash.figures.phase import Portrait, phase_figure
from fuzzydash.reports.method import describe_bands
from fuzzydash.text import listed
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, explain_plot, fill_card, fill_plot, plot_card
from fuzzydash.web.page.context import Page, Tab, Updates
from fuzzydash.web.page.private import lesson_table
from fuzzydash.web.tabs.fit_cards import draw_fit
from fuzzydash.web.tabs.table_card import read_table

_LIMITS = (
    f"CSV, TSV, whitespace or xlsx, up to {MAX_DATA_BYTES // 1000} kB and {MAX_ROWS:,} rows. "
    "It is kept in this browser tab only: not on the server, in the link or in a saved file. "
    "Only a column that a parameter follows joins the model, when you adopt the fit."
)


def layout() -> Component:
    return html.Div(
        [
            card("counts", "Counts", Controls("counts")),
            card("fit", "Fit", Controls("fit")),
            html.Div(
                card("fitted", "How well it fits", Controls("fitted"), className="wide"),
                id="fit-account",
                className="subgrid",
            ),
            plot_card("observed", "Counts over the bands", className="tall"),
            plot_card("orbit", "Counts in the phase plane", className="tall"),
            html.Div(
                [
                    plot_card("pentagons", "As fuzzy numbers"),
                    plot_card("residuals", "Residuals"),
                ],
                id="fit-results",
                className="subgrid",
            ),
            html.Div(
                card("tried", "Fits tried on this table", Controls("tried"), className="wide"),
                id="fits-tried",
                className="subgrid",
            ),
        ],
        className="grid flowing",
    )


def _draw_plots(page: Page, observed: Observations, fitted: observations.Curves) -> Updates:
    scenario, style = page.scenario, page.style
    view = scenario.view.model_copy(update={"plotted": tuple(observed.series)})  # An observed definition has a panel.
    simulation = replace(page, scenario=scenario.model_copy(update={"view": view})).simulation_with_definitions
    page.notices += simulation.warnings
    (paths, notices), states = page.paths, list(scenario.states)
    figure = bands_figure(scenario, thinned(simulation, 801), style, modal=paths[..., 0])
    observations.add_to_bands(figure, scenario, observed, fitted, style)
    counts = ", ".join(f"{len(series.t)} of {state}" for state, series in observed.series.items())
    summary = f"Observations: {counts}."
    constant = listed([name for name in observed.drivers if name in scenario.parameters])
    whose = "The bands are the model at its present values" + (
        constant and f", with {constant} constant until a fit is adopted"
    )
    updates = fill_plot("observed", figure, summary, f"{whose}. {describe_bands(scenario, simulation)}")
    species = [name for name in observed.series if name in states]
    if len(species) < 2:
        return updates | explain_plot(page, "orbit", "A phase plane needs counts of two species.")
    across, up = species[:2]
    points, axes, problem = (
        observations.paired(observed, across, up),
        (states.index(across), states.index(up)),
        single_problem(scenario),
    )
    seen = np.full((len(points), len(states)), np.nan)
    seen[:, axes] = points
    nothing = np.empty((2, len(states), 0))
    portrait = Portrait(
        scenario, paths, nothing, np.full((2, len(states)), np.nan), page.model_analysis.equilibria, notices, seen=seen
    )
    plane = phase_figure(portrait, Slice(problem, axes, problem.starts({})[:, 0]), style)
    observations.add_to_plane(plane, points, np.column_stack([fitted[across], fitted[up]]) if fitted else None, style)
    observations.name_plane(plane, observed, across, up)
    caption = "The path from the square is the model at its most plausible values."
    return updates | fill_plot("orbit", plane, summary, caption)


def draw(page: Page) -> Updates:
    if lent := lesson_table(page.scenario):
        page = replace(page, private=lent)
    upload = page.private.upload
    actions = [
        widgets.upload(
            "data.file",
            "Upload",
            "load table",
            ".csv,.tsv,.txt,.dat,.xlsx",
            MAX_DATA_BYTES,
            tone="" if upload else "primary",
        )
    ]
    if upload is None:
        observed, items = (
            None,
            [
                widgets.editor("data.paste", "A pasted table", "", "paste")
                | {"placeholder": "Or paste a table here:\nyear,prey,predator\n1900,30,4"}
            ],
        )
        actions.append(widgets.button("data.example", "Try a synthetic example", action="synthetic"))
    else:
        observed, items = read_table(page)
        items = [widgets.text("name", upload.name, "strong"), *items]
        actions.append(widgets.button("data.upload", "Remove", action="private"))
    updates, fitted = draw_fit(page, observed)
    updates |= {"counts": {"items": items}, **fill_card("counts", _LIMITS, actions)}
    if observed is None:
        reason = (
            "The counts appear here once the table is read." if upload else "Upload or paste a table to see it here."
        )
        return updates | explain_plot(page, "observed", reason) | explain_plot(page, "orbit", reason)
    return updates | _draw_plots(page, observed, fitted)


TAB = Tab("data", "Data", layout, draw)
