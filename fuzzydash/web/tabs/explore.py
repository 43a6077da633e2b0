"""The Explore tab: bands, phase plane, memberships and eigenvalues, side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from dash import html
from dash.development.base_component import Component

from fuzzydash.approaches.bands import Simulation, plotted_definitions
from fuzzydash.approaches.definitions import is_constant
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Json
from fuzzydash.equilibria.analysis import SLIDING
from fuzzydash.equilibria.orders import order_cuts
from fuzzydash.figures import membership, parts
from fuzzydash.figures.bands import bands_figure, log_axes, thinned
from fuzzydash.figures.eigenvalues import eigenvalue_figure
from fuzzydash.figures.log_scale import describe_log_axes
from fuzzydash.figures.overlays import Overlaid
from fuzzydash.figures.pair import pair_figure
from fuzzydash.inputs.problem import ORDER, fuzzy_orders, printed_name, start_name
from fuzzydash.inputs.tying import tied_inputs
from fuzzydash.reports.delays import roots_text
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.method import describe_bands
from fuzzydash.reports.results import eigenvalue_text, hurwitz_table
from fuzzydash.reports.verdict import verdict_name
from fuzzydash.scenario.core import Scenario, input_symbol, label
from fuzzydash.scenario.modelling import model_of
from fuzzydash.solvers.control import TOLERANCE
from fuzzydash.text import listed, short, symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import (
    Controls,
    card,
    clickable,
    explain_plot,
    fill_plot,
    graph,
    plot_card,
    table_view,
)
from fuzzydash.web.page.context import Page, Tab, Updates
from fuzzydash.web.page.sidebar import time_slider
from fuzzydash.web.tabs.phase_card import draw_phase
from fuzzydash.web.tabs.shared import (
    as_plot,
    as_words,
    equilibrium_picker,
    is_exact,
    make_uncertain,
    plot_or_words_card,
)


def layout() -> Component:
    return html.Div(
        [
            plot_card("bands", "Populations over time"),
            plot_card("phase", "Phase plane"),
            plot_or_words_card("membership", "Plausible values"),
            card("eigenvalues", "Stability: eigenvalues", graph("eigenvalues"), Controls("hurwitz", "beside")),
        ],
        className="grid",
    )


def _moment(scenario: Scenario, simulation: Simulation) -> int:
    """The index of the output time that the user picked."""
    wanted = scenario.run.t_end / 2 if scenario.view.time is None else scenario.view.time
    return int(np.abs(simulation.t - wanted).argmin())


def _troubles_of(page: Page, others: Sequence[Overlaid]) -> str:
    """Overlaid runs that cannot be trusted get a warning. Those that only diverge get a line in the caption."""
    ended = []
    for run in others:
        for notice in run.simulation.warnings:
            if notice.code == "diverged":
                ended.append(f"{run.name} at t = {short(notice.t or 0)}")
            elif notice.code not in ("not-fuzzy", "lost", "approximation"):
                page.notices.append(replace(notice, message=f"{run.name}: {notice.message}"))
    return f" Also diverging: {listed(ended)}." if ended else ""


def _gone_negative(simulation: Simulation) -> set[str]:
    """The states that a `negative` warning is about."""
    if not any(notice.code == "negative" for notice in simulation.warnings):
        return set()
    positive = {state: band for state, band in simulation.states.items() if (band.upper[:, 0] > 0).any()}
    # A dip between two output times does not show in the bands.
    return {state for state, band in positive.items() if (band.lower < 0).any()} or set(positive)


def _definition_picker(scenario: Scenario) -> list[Json]:
    names = {name: f"{symbol(name)} {scenario.labels.get(name, '')}".strip() for name in model_of(scenario).quantities}
    checks = widgets.select("view.plotted", "Definitions", plotted_definitions(scenario), names, kind="checks")
    return [{"kind": "menu", "id": "plotted", "label": "Also plot ▾", "items": [checks]}] if names else []


def _member_title(scenario: Scenario, name: str, time: float) -> str:
    constant = name not in scenario.states and is_constant(scenario, name)
    return symbol(name) if constant else f"{symbol(name)} at t = {short(time)}"


def _draw_bands(page: Page, moment: int) -> Updates:
    scenario, simulation, alpha = page.scenario, page.simulation_with_definitions, page.scenario.run.alpha
    focus = int(np.abs(simulation.alphas - alpha).argmin())
    ends = [
        f"{label(scenario, state)} ends at {membership.cut_text(band.lower[focus, -1], band.upper[focus, -1])}"
        for state, band in simulation.bands.items()
        if np.isfinite(band.lower[focus, -1])
    ]
    summary = f"Bands up to t = {short(simulation.t[-1])}. At α = {alpha:g}, {'; '.join(ends) or 'they diverge'}."
    shaded = any((band.lower < band.upper).any() for band in simulation.states.values())
    depth = "Stronger colour is more plausible. " if len(simulation.alphas) > 1 else ""
    others = [*page.overlays, *page.pinned_run(modal=False)]
    caption = f"{depth}Dashes mark α = {alpha:g}. " if shaded and not page.for_print else ""
    logs = log_axes(scenario, simulation, others)
    caption += f"{describe_bands(scenario, simulation)}{_troubles_of(page, others)} {describe_log_axes(logs)}".rstrip()
    page.negative |= _gone_negative(simulation)
    controls = [widgets.button("overlays", "Clear overlays")] if scenario.overlays else []
    scale, hint = (
        ("Linear", "Show populations on an even scale")
        if scenario.view.log
        else ("Log", "Show populations on a log scale, to see their troughs")
    )
    controls += [*_definition_picker(scenario), widgets.button("view.log", scale, not scenario.view.log, hint=hint)]
    drawn = thinned(simulation, 201 if page.dragging else 2001)
    # The cursor marks the time that other plots are about.
    has_cursor = not page.for_print and (page.shows("membership") or page.shows("phase"))
    cursor = simulation.t[moment] if has_cursor else None
    figure = bands_figure(scenario, drawn, page.style, cursor, others, page.paths[0][..., 0], logs)
    return fill_plot("bands", clickable(figure, "view.time", "set"), summary, caption, controls)


def _draw_pair(page: Page, pair: tuple[str, str], controls: list[Json]) -> Updates:
    caption = (
        f"The combinations that are run: faint at α = 0, strong at α = {page.scenario.run.alpha:g}. "
        "Untied, they would fill the dashed box."
    )
    return fill_plot("membership", pair_figure(page.scenario, pair, page.style), caption, caption, controls)


def _draw_membership(page: Page, moment: int) -> Updates:
    scenario, simulation, style = page.scenario, page.simulation_with_definitions, page.style
    inputs = {**scenario.parameters, **scenario.initial}
    names = {name: input_symbol(scenario, name) for name in inputs}
    orders = fuzzy_orders(scenario)
    inputs, names = {**inputs, **orders}, names | {name: "σ" if name == ORDER else name for name in orders}
    default = next((name for name, value in inputs.items() if not value.is_crisp), next(iter(inputs)))
    picked = scenario.view.member if scenario.view.member in inputs else default
    time = float(f"{simulation.t[moment]:.10g}")
    members = [membership.of_number(parts.plain(names[picked]), style.accent, inputs[picked])]
    members += [
        replace(
            membership.of_state(_member_title(scenario, name, time), style.colour(index), simulation, name, moment),
            least=scenario.view.axes.get(name),
        )
        for index, name in enumerate(simulation.bands)
    ]
    if single_problem(scenario).system.ramps:  # A state that slides along a threshold is spread over its ramp.
        members[1:] = [member.crisp_within(TOLERANCE) for member in members[1:]]
    options = {name: f"{names[name]} {scenario.labels.get(name, '')}".strip() for name in inputs}
    controls = [widgets.select("view.member", "Input", picked, options, quiet=True, brief=names[picked])]
    own = start_name(picked) if picked in scenario.states else picked
    partners = {name: f"against {printed_name(name)}" for name in tied_inputs(scenario)}
    if partners.pop(own, None) and partners:
        partner = scenario.view.partner if scenario.view.partner in partners else ""
        pairs, partner = {"": "alone", **partners}, partner or ""
        controls.append(widgets.select("view.partner", "Pair", partner, pairs, quiet=True, brief=pairs[partner]))
        if partner:
            return _draw_pair(page, (partner, own), controls)
    controls.append(time_slider(scenario, compact=True))
    alpha = scenario.run.alpha
    cuts = "; ".join(f"{member.title}: {membership.cut_text(*member.cut(alpha))}" for member in members)
    caption = f"The bar spans the values with plausibility (membership) of at least α = {alpha:g}."
    caption = describe_bands(scenario, simulation) if page.for_print else caption
    figure = membership.membership_figure(members, alpha, style)
    return fill_plot("membership", figure, f"Cuts at α = {alpha:g}. {cuts}.", caption, controls)


def _draw_values(page: Page, moment: int) -> Updates:
    """With nothing uncertain, each membership would be a spike."""
    scenario, simulation = page.scenario, page.simulation
    if not is_exact(scenario):
        return as_plot("membership", _draw_membership(page, moment))
    sizes = {label(scenario, state): band.lower[0, moment] for state, band in simulation.states.items()}
    now = [f"{name} {short(size, 4) if np.isfinite(size) else 'diverged'}" for name, size in sizes.items()]
    reading = widgets.text("now", f"At t = {short(simulation.t[moment])}: {', '.join(now)}.", "answer")
    offer = make_uncertain(scenario, "a band of what could happen")
    return as_words(page, "membership", [reading, *offer], [time_slider(scenario, compact=True)])


def _draw_eigenvalues(page: Page) -> Updates:
    found, orders = page.equilibrium, page.analysis.orders
    if found is None:
        return explain_plot(page, "eigenvalues", "There is no equilibrium to test.") | {"hurwitz": {"items": []}}
    powers = ["λ" + parts.superscript(power) * (power > 1) for power in range(len(orders), 0, -1)]
    terms = [powers[0], *(symbol(f"a{index}") + power for index, power in enumerate([*powers[1:], ""], 1))]
    polynomial = " + ".join(terms if len(terms) < 6 else [*terms[:2], "…", terms[-1]])
    values, test = f"λ = {eigenvalue_text(found, 3)}", f"Routh-Hurwitz for {polynomial}"
    deciding = f"eigenvalues {eigenvalue_text(found)}"
    if found.delayed:
        values, test = f"Rightmost: {roots_text(found.delayed, 3, 1)}", "Routh-Hurwitz, the test at zero delay"
        deciding = f"rightmost roots {roots_text(found.delayed)}"
    beside = [
        widgets.text("values", values, "strong"),
        widgets.text("polynomial", test),
        table_view(hurwitz_table(found), 3) | {"bare": True},
    ]
    summary = f"The equilibrium is {verdict_name(found)} ({found.kind}), with {deciding}."
    figure = eigenvalue_figure(found, orders, page.style, order_cuts=order_cuts(page.scenario))
    caption = explain_tests(page.scenario, found, orders.tolist())
    caption += f" {SLIDING.message}" * (found.on_threshold and not found.delayed)
    return {
        **fill_plot("eigenvalues", figure, summary, caption, [equilibrium_picker(page)]),
        "hurwitz": {"items": beside},
        "eigenvalues-title": {"children": f"Stability: {'roots' if found.delayed else 'eigenvalues'}"},
    }


def draw(page: Page) -> Updates:
    eigenvalues = _draw_eigenvalues(page)
    moment = _moment(page.scenario, page.simulation)
    page.notices += page.simulation_with_definitions.warnings
    return {**_draw_bands(page, moment), **draw_phase(page, moment), **_draw_values(page, moment), **eigenvalues}


TAB = Tab("explore", "Explore", layout, draw)
