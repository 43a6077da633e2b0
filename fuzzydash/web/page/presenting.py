"""Present mode and lessons: one or two plots of the open tab, and only the controls that the teacher picks."""

from collections.abc import Iterator, Sequence
from functools import cache

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.lessons import find_step
from fuzzydash.web.page import widgets
from fuzzydash.web.page.context import Tab

SCALE = 1.6  # of type and lines in figures; assets/present.css scales the rest

_MOST_PLOTS = 2


def is_staged(scenario: Scenario) -> bool:
    return scenario.view.present or find_step(scenario.view.lesson) is not None


@cache
def plots_of(tab: Tab) -> dict[str, str]:
    """The title of each card that holds a plot."""
    layout = tab.layout()
    names = [name.removesuffix("-figure") for name in layout if name.endswith("-figure")]
    return {name: layout[f"{name}-title"].children for name in names}


def chosen_plots(scenario: Scenario, tab: Tab) -> list[str]:
    """The last two picked, in the tab's order; or the tab's first two."""
    picked = [name for name in scenario.view.plots or () if name in plots_of(tab)][-_MOST_PLOTS:]
    return [name for name in plots_of(tab) if name in picked] or list(plots_of(tab))[:_MOST_PLOTS]


def layout(scenario: Scenario, tab: Tab) -> Component:
    whole = tab.layout()
    return html.Div([whole[f"{name}-card"] for name in chosen_plots(scenario, tab)], className="stage")


def _sliders(items: Sequence[Json]) -> Iterator[Json]:
    for item in items:
        yield from [item | {"options": None}] if item["kind"] == "slider" else _sliders(item.get("items", ()))


def _chosen_controls(scenario: Scenario, sliders: Sequence[Json]) -> list[str]:
    usual = ("run.alpha", "run.sigma", f"parameters.{scenario.harvest.effort}" if scenario.harvest else "")
    wanted = usual if scenario.view.controls is None else scenario.view.controls
    return [slider["id"] for slider in sliders if slider["id"] in wanted]


def controls(scenario: Scenario, tab: Tab, sidebar: Sequence[Json]) -> tuple[list[Json], Json]:
    """The sliders to show, and the menu in which they and the plots are picked."""
    sliders = list(_sliders(sidebar))
    chosen, names = (
        _chosen_controls(scenario, sliders),
        {item["id"]: f"{item['symbol']} {item['label']}" for item in sliders},
    )
    picks = [
        widgets.select("view.plots", "Plots", chosen_plots(scenario, tab), plots_of(tab), kind="checks"),
        widgets.select("view.controls", "Controls", chosen, names, kind="checks"),
    ]
    return [slider for slider in sliders if slider["id"] in chosen], {
        "kind": "menu",
        "id": "choose",
        "label": "Show ▾",
        "items": picks,
    }
