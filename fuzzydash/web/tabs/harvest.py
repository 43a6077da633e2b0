"""The Harvest tab: where species are lost, what can be caught, what effort is safe, and what pays best."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.equilibria.axes import with_axes_cleared
from fuzzydash.equilibria.fuzzy_equilibrium import levels_of
from fuzzydash.errors import InputError
from fuzzydash.figures import membership
from fuzzydash.figures.harvest import yield_figure
from fuzzydash.harvesting.economics.accounts import Accounts, has_profit
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.harvesting.safety import Safety, find_safety
from fuzzydash.harvesting.sampling import Sample, sample_cut, stretches
from fuzzydash.harvesting.thresholds import Threshold
from fuzzydash.harvesting.yields import Yields, find_yields
from fuzzydash.reports import answers
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.schedules import without_schedule
from fuzzydash.text import round_up, short, symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, explain_plot, fill_card, fill_plot, plot_card, waiting
from fuzzydash.web.page.context import Page, Tab, Updates
from fuzzydash.web.page.effort import effort_marks, harvest_thresholds
from fuzzydash.web.tabs import effort_card, path_card, profit_cards
from fuzzydash.web.tabs.profit_cards import PENDING, SET_UP_PRICES, MoneyStages
from fuzzydash.web.tabs.shared import (
    about_the_model,
    as_plot,
    as_words,
    is_exact,
    make_uncertain,
    plot_or_words_card,
    showing,
)

_INVITATION = "Give each catch a price and the effort a cost, to see which effort pays best, now and over time."


def layout() -> Component:
    return html.Div(
        [
            card("effort", "What is harvested?", Controls("effort"), className="wide"),
            card("safety", "Safe effort", Controls("safety")),
            card("peaks", "The greatest yield", Controls("peaks")),
            plot_card("yield", "Sustainable yield", className="wide"),
            plot_or_words_card("thresholds", "Species lost and regained", className="wide"),
            *profit_cards.layout(),
            path_card.layout(),
        ],
        className="grid flowing",
    )


def _draw_effort(page: Page, problem: str = "") -> Updates:
    scenario = page.scenario
    items = [widgets.text("problem", problem, "warning")] if problem else []
    items.append(widgets.row("effort", effort_card.effort_controls(scenario)))
    shown = showing(page, effort=bool(problem) or not effort_card.comes_with_harvest(scenario))
    return {"effort": {"items": items}} | fill_card("effort", effort_card.CAPTION if scenario.harvest else "") | shown


def _showing_limits(page: Page, visible: bool) -> Updates:
    return showing(page, **dict.fromkeys(("safety", "peaks", "yield", "thresholds"), visible))


def _only_the_effort(page: Page, problem: str = "") -> Updates:
    """The plots say why they are empty, since a teacher may be presenting them."""
    reason = problem or "Nothing is harvested."
    plots = explain_plot(page, "yield", reason) | as_words(page, "thresholds", [widgets.text("why", reason, "plain")])
    return _draw_effort(page, problem) | _showing_limits(page, False) | plots | _no_profit(page, [])


def _typical_size(scenario: Scenario) -> float:
    return min((abs(value.modal) for value in scenario.initial.values() if value.modal), default=1.0)


def _draw_thresholds(page: Page, fishery: Fishery, thresholds: Sequence[Threshold]) -> Updates:
    scenario, alpha, effort = page.scenario, page.scenario.run.alpha, symbol(fishery.effort)
    if not thresholds:
        none = f"At the most plausible values, no species is lost or returns for {effort} up to {short(fishery.most)}."
        return as_words(page, "thresholds", [widgets.text("none", none, "plain")])
    found = answers.describe_thresholds(scenario, thresholds)
    if is_exact(scenario):
        offer = make_uncertain(scenario, "how far that could move", but=fishery.effort)
        return as_words(page, "thresholds", [widgets.text("found", found, "answer"), *offer])
    summary = f"At the most plausible values: {found}"
    names = [answers.threshold_name(scenario, threshold) for threshold in thresholds]
    members = membership.of_thresholds(scenario, thresholds, names, page.style)
    figure = membership.membership_figure(members, alpha, page.style)
    return as_plot("thresholds", fill_plot("thresholds", figure, summary, summary))


def _sample(page: Page, fishery: Fishery, yields: Yields, about: Scenario) -> Sample | None:
    key = f"{fishery.most!r} {page.scenario.run.alpha!r}"
    staged = [
        page.stage(f"yield sample {stretch} {key}", partial(sample_cut, fishery, yields, stretch), about)
        for stretch in stretches(fishery)
    ]
    return Sample.joined(list(filter(None, staged))) if all(staged) else None


def _safety_words(fishery: Fishery, safety: Safety | None, floor: float, yields: Yields) -> list[Json]:
    if safety is None:
        return [widgets.text("safety", PENDING)]
    answer = answers.describe_safety(fishery.scenario, fishery.effort, floor, safety.ranges, yields)
    lowest = answers.describe_lowest(fishery.scenario, safety.lowest, floor)
    return [widgets.text("safety", answer, "answer"), *([widgets.text("lowest", lowest, "plain")] if lowest else [])]


def _draw_limits(page: Page, fishery: Fishery) -> tuple[Updates, Yields | None, Safety | None]:
    scenario, alpha = page.scenario, page.scenario.run.alpha
    about, span = with_axes_cleared(scenario, [fishery.effort]), fishery.most
    floor = round_up(0.2 * _typical_size(scenario)) if scenario.view.floor is None else scenario.view.floor
    reach = (0, round_up(10 * _typical_size(scenario)))
    slider = fill_card(
        "safety",
        "",
        [widgets.slider("view.floor", "Floor", "for every species", [floor], reach, step=reach[1] / 100, compact=True)],
    )
    found = harvest_thresholds(page, levels_of(scenario))
    yields = page.stage(f"yields {span!r}", partial(find_yields, fishery), about)
    if not (found and yields):
        pending = {"items": [widgets.text("pending", PENDING)]}
        plots = waiting("yield") | as_plot("thresholds", waiting("thresholds"))
        return slider | plots | {"safety": pending, "peaks": pending}, None, None
    sample = _sample(page, fishery, yields, about)
    key = f"safe {span!r} {alpha!r} {floor!r}"
    safety = page.stage(key, partial(find_safety, fishery, sample, floor), about) if sample else None
    page.notices += [*found[1], *yields.warnings(fishery.effort), *(safety.warnings if safety else ())]
    peaks = {
        name: answers.describe_peak(scenario, fishery.effort, name, peak, found[0])
        for name, peak in yields.peaks.items()
    }
    bands = sample.bands(fishery, yields) if sample else {}
    figure = yield_figure(scenario, fishery.effort, yields, bands, safety.ranges if safety else (), page.style)
    caption = "The long-run mean catch per unit of time, from this start."
    caption += f" The band covers α = {alpha:g}." if fishery.box(alpha).dimension else ""
    caption += " Dotted: averaged over cycles." if yields.cycles.any() else ""
    updates = {
        **slider,
        "safety-caption": {"children": "In a cycle, the trough must clear the floor."},
        "safety": {"items": _safety_words(fishery, safety, floor, yields)},
        **fill_plot("yield", figure, " ".join(peaks.values()), caption),
        **_draw_thresholds(page, fishery, found[0]),
        "peaks": {"items": [widgets.text(name, words, "plain") for name, words in peaks.items()]},
        **fill_card("peaks", "At the most plausible values, on any stable level or cycle."),
    }
    return updates, yields, safety


def _no_profit(page: Page, items: list[Json]) -> Updates:
    plots = explain_plot(page, "profit", "No profit to show.") | path_card.no_path(page, "No schedule to show.")
    cards = showing(page, money=bool(items), profit=False, path=False)
    return {"money": {"items": items}} | fill_card("money") | plots | cards


def _draw_money(page: Page, fishery: Fishery, yields: Yields | None, safety: Safety | None, with_path: bool) -> Updates:
    if not has_profit(page.scenario):
        return _no_profit(page, [widgets.text("invitation", _INVITATION, "plain"), widgets.row("add", [SET_UP_PRICES])])
    try:
        stage = MoneyStages(page, Accounts(fishery))
    except InputError as error:
        return _no_profit(page, [widgets.text("reason", page.refusal(error), "warning")])
    shown = showing(page, money=True, profit=True, path=True)
    if yields is None:
        pending: Updates = {"money": {"items": [widgets.text("pending", PENDING)]}}
        return shown | pending | fill_card("money") | waiting("profit") | path_card.path_pending()
    shown |= profit_cards.draw_profit(stage, yields, safety.ranges if safety else None)
    if not (with_path and page.shows("path")):
        return shown
    # The frame is drawn after the tab. Asking for its stages now puts them ahead of the long search.
    _ = page.headline_possibilities, effort_marks(page)
    return shown | path_card.draw_path(stage)


def _draw_constant_effort(page: Page, *, with_path: bool = True) -> Updates:
    if page.scenario.harvest is None:
        return _only_the_effort(page)
    page = about_the_model(page)
    try:
        fishery = Fishery(page.scenario)
    except InputError as error:
        return _only_the_effort(page, page.refusal(error))
    updates, yields, safety = _draw_limits(page, fishery)
    updates |= _draw_effort(page) | _showing_limits(page, True)
    return updates | _draw_money(page, fishery, yields, safety, with_path)


def draw(page: Page) -> Updates:
    if page.scenario.harvest or not page.scenario.view.before_schedule:
        return _draw_constant_effort(page)
    trial = path_card.draw_trial(page) | showing(page, path=True)
    try:
        before = without_schedule(page.scenario)
    except InputError as error:
        return _only_the_effort(page, page.refusal(error)) | trial
    return _draw_constant_effort(replace(page, scenario=before), with_path=False) | showing(page, effort=False) | trial


TAB = Tab("harvest", "Harvest", layout, draw)
