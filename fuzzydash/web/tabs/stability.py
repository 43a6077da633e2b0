"""The Stability tab: how sure each verdict is, and what the bands owe to each input."""

from dataclasses import replace
from functools import partial

from dash import html
from dash.development.base_component import Component

from fuzzydash.approaches.sensitivity import rank, with_each_input_known
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.fuzzy_equilibrium import FuzzyEquilibrium, fuzzy_equilibrium
from fuzzydash.equilibria.orders import order_cuts
from fuzzydash.figures import membership
from fuzzydash.figures.eigenvalues import eigenvalue_figure
from fuzzydash.figures.ranking import MOST_RANKED, ranking_figure
from fuzzydash.reports.headline import possibility_table
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.results import equilibrium_table
from fuzzydash.reports.summaries import NOTHING_UNCERTAIN, describe_certainty, describe_ranking
from fuzzydash.reports.verdict import position
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario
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
from fuzzydash.web.tabs.shared import (
    about_the_model,
    as_plot,
    as_words,
    equilibrium_picker,
    is_exact,
    make_uncertain,
    plot_or_words_card,
    showing,
)
from fuzzydash.web.tabs.sweep_card import draw_sweep

_MOST_LISTED = 10


def layout() -> Component:
    return html.Div(
        [
            card("sureness", "How sure is each outcome?", Controls("sureness"), className="wide"),
            plot_card("sweep", "Where does the fate change?"),
            plot_card("map", "Who survives where?"),
            plot_or_words_card("position", "Where is the equilibrium?"),
            plot_card("cloud", "Does a nudge fade?"),
            plot_or_words_card("ranking", "What to measure next", className="wide"),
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


def _cannot_move(scenario: Scenario) -> bool:
    """Starts and σ move an equilibrium only in the Laplace form."""
    if uses_laplace_form(scenario):
        return is_exact(scenario)
    return all(value.is_crisp for value in scenario.parameters.values())


def _draw_cloud(page: Page, found: Equilibrium, spread: FuzzyEquilibrium | None) -> Updates:
    scenario, orders = page.scenario, page.analysis.orders
    dots = (spread.roots if found.delayed else spread.eigenvalues.ravel()) if spread else None
    figure = eigenvalue_figure(found, orders, page.style, dots, order_cuts(scenario))
    tests = explain_tests(scenario, found, orders.tolist())
    key = f"Dots: {'rightmost roots' if found.delayed else 'eigenvalues'}"
    if found.isolated and not is_exact(scenario):
        key += f", large at the most plausible values and small within α = {scenario.run.alpha:g}"
    return fill_plot("cloud", figure, tests, f"{tests} {key}.")


def _draw_position(page: Page, found: Equilibrium, spread: FuzzyEquilibrium | None) -> Updates:
    scenario, orders, style, alpha = page.scenario, page.analysis.orders, page.style, page.scenario.run.alpha
    picker = [equilibrium_picker(page)]
    if not found.isolated:
        reason = "There is a whole line of equilibria, so no single position."
        return as_words(page, "position", [widgets.text("why", reason, "plain")], picker)
    if _cannot_move(scenario):
        offer = make_uncertain(scenario, "how far it could move", starts=False)
        return as_words(page, "position", [widgets.text("at", f"At {position(found)}.", "answer"), *offer], picker)
    if spread is None:
        return as_plot("position", waiting("position", picker))
    members = membership.of_equilibrium(found, spread, orders, style)
    cuts = "; ".join(f"{member.title}: {membership.cut_text(*member.cut(alpha))}" for member in members)
    doubts = [notice.message for notice in spread.warnings if notice.code != "approximation"]
    caption = " ".join([describe_certainty(scenario, page.assessed(found)), *doubts]).strip()
    figure = membership.membership_figure(members, alpha, style)
    return as_plot("position", fill_plot("position", figure, f"At α = {alpha:g}, {cuts}.", caption, picker))


def _draw_spread(page: Page) -> Updates:
    scenario, found, spread = page.scenario, page.equilibrium, None
    shown = showing(page, position=found is not None, cloud=found is not None)
    if found is None:
        reason = "There is no equilibrium to follow."
        words = as_words(page, "position", [widgets.text("why", reason, "plain")])
        return shown | words | explain_plot(page, "cloud", reason)
    if found.isolated and not is_exact(scenario):
        key = equilibrium_keys(page.analysis)[[other is found for other in page.analysis.equilibria].index(True)]
        spread = page.later(f"spread of {key} {scenario.run.alpha!r}", partial(fuzzy_equilibrium, scenario, found))
    return shown | _draw_cloud(page, found, spread) | _draw_position(page, found, spread)


def _draw_ranking(page: Page) -> Updates:
    if not is_exact(page.scenario):
        return showing(page, ranking=True) | as_plot("ranking", _ranking_plot(page))
    # One offer on the tab is enough.
    offered = page.equilibrium is not None and page.equilibrium.isolated and bool(page.scenario.parameters)
    offer = make_uncertain(page.scenario, "how much it matters")
    return showing(page, ranking=not offered) | as_words(page, "ranking", offer)


def _ranking_plot(page: Page) -> Updates:
    scenario = page.scenario
    if page.dragging:
        page.stages.expect(1)
        return waiting("ranking")
    alpha, variants = with_each_input_known(scenario)
    if not variants:
        return explain_plot(page, "ranking", NOTHING_UNCERTAIN)
    whole = page.level_of(scenario, alpha)
    levels = {name: page.level_of(variant, alpha) for name, variant in variants.items()}
    ready = {name: level for name, level in levels.items() if level}
    if whole is None or not ready:
        return waiting("ranking")
    found = rank(scenario, alpha, whole, ready)
    page.notices += found.warnings
    summary = describe_ranking(scenario, found)
    if len(ready) < len(levels):
        summary = f"{len(ready)} of {len(levels)} inputs so far."
    more = f" These are the first {MOST_RANKED}." if len(ready) > MOST_RANKED else ""
    caption = f"{summary} A bar is the share of a band's area that goes at that input's most plausible value.{more}"
    return fill_plot("ranking", ranking_figure(scenario, found, page.style), summary, caption)


def draw(page: Page) -> Updates:
    model = about_the_model(page)
    # In this order, so that quick answers do not wait behind slow ones.
    if page.shows("map"):
        sketch_map(model)
    updates = _draw_table(model) | draw_sweep(model) | _draw_spread(model)
    for name, draw_card in (("map", draw_map), ("ranking", _draw_ranking)):
        updates |= draw_card(model) if page.shows(name) else {}
    return updates


TAB = Tab("stability", "Stability", layout, draw)
