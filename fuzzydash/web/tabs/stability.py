"""The Stability tab: how sure each verdict is, and what the bands owe to each input."""

from dataclasses import replace
from functools import partial

import numpy as np
from dash import html
from dash.development.base_component import Component

from fuzzydash.approaches.sensitivity import rank, with_each_input_known
from fuzzydash.equilibria.fuzzy_equilibrium import fuzzy_equilibrium
from fuzzydash.equilibria.orders import order_cuts
from fuzzydash.figures import membership
from fuzzydash.figures.eigenvalues import eigenvalue_figure
from fuzzydash.figures.ranking import MOST_RANKED, input_name, ranking_figure
from fuzzydash.reports.headline import possibility_table
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.results import equilibrium_table
from fuzzydash.reports.verdict import certainty, name_of
from fuzzydash.text import sentence, symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import (
    Controls,
    card,
    explain_plot,
    fill_card,
    fill_plot,
    plot_card,
    table_view,
    waiting,
)
from fuzzydash.web.page.context import Page, Tab, Updates, equilibrium_keys
from fuzzydash.web.tabs.map_card import draw_map, sketch_map
from fuzzydash.web.tabs.shared import about_the_model, equilibrium_picker
from fuzzydash.web.tabs.sweep_card import draw_sweep

_MOST_LISTED = 10


def layout() -> Component:
    return html.Div(
        [
            card("sureness", "How sure is each outcome?", Controls("sureness"), className="wide"),
            plot_card("sweep", "Where are the tipping points?"),
            plot_card("map", "Who survives where?"),
            plot_card("position", "Position"),
            plot_card("cloud", "Eigenvalues over the α-cut"),
            plot_card("ranking", "What to measure next", className="wide"),
        ],
        className="grid flowing",
    )


def _draw_table(page: Page) -> Updates:
    analysis = page.analysis
    assessed = [page.assessed(found) for found in analysis.equilibria[:_MOST_LISTED]]
    table = equilibrium_table(
        page.scenario, replace(analysis, equilibria=(*assessed, *analysis.equilibria[_MOST_LISTED:])), _MOST_LISTED
    )
    caption = (
        "Possibility: the highest α at which some values give that outcome, or keep that equilibrium stable and not "
        "below zero. Necessity: 1 minus the highest α at which some do not."
    )
    if len(analysis.equilibria) > _MOST_LISTED:
        caption += f" These are the first {_MOST_LISTED} of {len(analysis.equilibria)}."
    page.notices += analysis.warnings
    possible = page.possibilities
    page.notices += possible.warnings if possible else ()
    outcomes = table_view(possibility_table(page.scenario, possible.outcomes if possible else ()))
    tables = [outcomes if possible else widgets.text("pending", "Trying the plausible values…")]
    return {"sureness": {"items": tables + [table_view(table, 4)] * bool(assessed)}, **fill_card("sureness", caption)}


def _draw_spread(page: Page) -> Updates:
    scenario, found, style, alpha = page.scenario, page.equilibrium, page.style, page.scenario.run.alpha
    if found is None or not found.isolated:
        reason = (
            "There is no equilibrium to follow." if found is None else "A line of equilibria has no single position."
        )
        controls = [equilibrium_picker(page)] if found else []
        return explain_plot(page, "position", reason, controls) | explain_plot(page, "cloud", reason)
    key = equilibrium_keys(page.analysis)[[other is found for other in page.analysis.equilibria].index(True)]
    spread = page.later(f"spread of {key} {alpha!r}", partial(fuzzy_equilibrium, scenario, found))
    orders = page.analysis.orders
    dots = (spread.roots if found.delayed else spread.eigenvalues.ravel()) if spread else None
    figure = eigenvalue_figure(found, orders, style, dots, order_cuts(scenario))
    tests = explain_tests(scenario, found, orders.tolist())
    small = "the rightmost roots for values" if found.delayed else "values"
    cloud = fill_plot(
        "cloud", figure, tests, f"Small dots: {small} within α = {alpha:g}; large: the modal values. {tests}"
    )
    cloud["cloud-title"] = {"children": f"{'Roots' if found.delayed else 'Eigenvalues'} over the α-cut"}
    if spread is None:
        return cloud | waiting("position", [equilibrium_picker(page)])
    bands = [(symbol(state), style.colour(at), band) for at, (state, band) in enumerate(spread.state.items())]
    bands += [("Critical σ", style.accent, spread.critical_sigma)] if np.ptp(orders) == 0 and not found.delayed else []
    members = [
        membership.Membership(name, colour, spread.alphas, band.lower, band.upper) for name, colour, band in bands
    ]
    cuts = "; ".join(f"{member.title}: {membership.cut_text(*member.cut(alpha))}" for member in members)
    sure = certainty(page.assessed(found))
    words = [f"{sentence(name_of(scenario, found))}: {sure}."] if sure else []
    caption = " ".join([*words, *(notice.message for notice in spread.warnings if notice.code != "approximation")])
    figure = membership.membership_figure(members, alpha, style)
    return cloud | fill_plot("position", figure, f"At α = {alpha:g}, {cuts}.", caption, [equilibrium_picker(page)])


def _draw_ranking(page: Page) -> Updates:
    scenario = page.scenario
    if page.dragging:
        page.stages.expect(1)
        return waiting("ranking")
    alpha, variants = with_each_input_known(scenario)
    if not variants:
        return explain_plot(page, "ranking", "Every input is crisp. Give one a fuzzy shape under its ⋯ button.")
    whole = page.level_of(scenario, alpha)
    levels = {name: page.level_of(variant, alpha) for name, variant in variants.items()}
    ready = {name: level for name, level in levels.items() if level}
    if whole is None or not ready:
        return waiting("ranking")
    found = rank(scenario, alpha, whole, ready)
    page.notices += found.warnings
    first = input_name(scenario, next(iter(found.shares)))
    summary = f"Knowing {first} exactly would narrow the bands at α = {alpha:g} most."
    if len(ready) < len(levels):
        summary = f"{len(ready)} of {len(levels)} inputs so far."
    more = f" These are the first {MOST_RANKED}." if len(ready) > MOST_RANKED else ""
    caption = (
        f"{summary} A bar is the share of a band's area that goes at that input's most plausible value.{more}"
    )
    return fill_plot("ranking", ranking_figure(scenario, found, page.style), summary, caption)


def draw(page: Page) -> Updates:
    model = about_the_model(page)
    # In this order, so that quick answers do not wait behind slow ones.
    sketch_map(model)
    return _draw_table(model) | draw_sweep(model) | _draw_spread(model) | draw_map(model) | _draw_ranking(model)


TAB = Tab("stability", "Stability", layout, draw)
