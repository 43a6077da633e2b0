"""One request from the page and its reply: apply the edits, then draw the open tab."""

from dash.development.base_component import Component
from pydantic import BaseModel, Field

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError
from fuzzydash.figures.style import DARK, LIGHT
from fuzzydash.scenario.catalog import OPENING_EXAMPLE
from fuzzydash.scenario.core import Scenario, example
from fuzzydash.web import frame
from fuzzydash.web.cache import ResultCache
from fuzzydash.web.edits import Edit, apply_edit
from fuzzydash.web.page import Page, Tab, Updates
from fuzzydash.web.stages import Stages
from fuzzydash.web.tabs import TABS


class Request(BaseModel):
    serial: int = 0
    scenario: Json | None = None  # the last good one
    edits: list[Edit] = Field(default=[], max_length=100)
    dragging: bool = False
    dark: bool = False
    mounted: str = ""  # the tab whose components are in the page


def _mount(tab: Tab, updates: Updates) -> Component:
    """The tab's components, filled in before they are sent."""
    layout = tab.layout()
    for name in layout:
        for key, value in updates.pop(name, {}).items():
            setattr(layout[name], key, value)
    return layout


def answer(request: Request, cache: ResultCache, *, refining: bool) -> Json:
    """A quick request is answered with drafts. One that is `refining` also does some of the long work."""
    scenario = Scenario(**request.scenario) if request.scenario else example(OPENING_EXAMPLE)
    errors: dict[str, str | None] = {}
    for edit in request.edits:
        try:
            scenario, errors[edit.id] = apply_edit(scenario, edit), None
        except InputError as error:
            errors[edit.id] = str(error)
    tab = next((tab for tab in TABS if tab.name == scenario.view.tab), TABS[0])
    page = Page(scenario, DARK if request.dark else LIGHT, Stages(cache, working=refining), request.dragging)
    updates = tab.draw(page)
    updates |= frame.draw(page, TABS, tab)
    if request.mounted != tab.name:
        updates["pane"] = {"children": _mount(tab, updates)}
    return {
        "serial": request.serial,
        "scenario": scenario.to_dict(),
        "errors": errors,
        "tab": tab.name,
        "updates": updates,
        "pending": page.stages.pending > 0,
    }
