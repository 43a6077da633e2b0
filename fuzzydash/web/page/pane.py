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
    scenario = page.scenario
    page.cards = presenting.chosen_plots(scenario, tab) if presenting.is_staged(scenario) else None
    updates = tab.draw(page)
    if page.cards is None:
        return (updates if mounted == tab.name else _mounting(tab.layout(), updates)), tab.name
    layout, name = presenting.layout(scenario, tab), " ".join([tab.name, *page.cards])
    updates = {key: updates[key] for key in layout if key in updates}
    return (updates if mounted == name else _mounting(layout, updates)), name
