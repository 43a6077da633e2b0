"""The open tab's part of the page: its components when they are new, and otherwise only their properties."""

from dash.development.base_component import Component

from fuzzydash.web.page import presenting
from fuzzydash.web.page.context import Page, Tab, Updates


def _mounting(layout: Component, updates: Updates) -> Updates:
    """The components are filled in before they are sent. Figures travel apart, since Dash never holds them."""
    figures = {name: props for name, props in updates.items() if "figure" in props}
    for name in updates.keys() - figures:
        for key, value in updates[name].items():
            setattr(layout[name], key, value)
    return {"pane": {"children": layout}, **figures}


def draw(page: Page, tab: Tab, mounted: str) -> tuple[Updates, str]:
    """The tab's updates, and a name for the components that they need."""
    updates, scenario = tab.draw(page), page.scenario
    if not presenting.is_staged(scenario):
        return (updates if mounted == tab.name else _mounting(tab.layout(), updates)), tab.name
    layout, name = presenting.layout(scenario, tab), " ".join([tab.name, *presenting.chosen_plots(scenario, tab)])
    updates = {key: updates[key] for key in layout if key in updates}
    return (updates if mounted == name else _mounting(layout, updates)), name
