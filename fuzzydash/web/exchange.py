"""One request from the page and its reply: apply the edits, then draw the open tab."""

import logging

from dash.development.base_component import Component
from pydantic import BaseModel, Field

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError
from fuzzydash.figures.style import DARK, LIGHT
from fuzzydash.scenario.catalog import OPENING_EXAMPLE
from fuzzydash.scenario.core import Scenario, example
from fuzzydash.scenario.links import to_link
from fuzzydash.web import downloads, frame
from fuzzydash.web.cache import ResultCache
from fuzzydash.web.edits import REPLACING, Edit, apply_edit
from fuzzydash.web.page import Page, Tab, Updates
from fuzzydash.web.private import Private
from fuzzydash.web.stages import Stages
from fuzzydash.web.tabs import TABS

PAGE = "page"  # where an error that belongs to no control is shown

_log = logging.getLogger(__name__)


class Request(BaseModel):
    serial: int = 0
    scenario: Json | None = None  # the last good one
    edits: list[Edit] = Field(default=[], max_length=100)
    dragging: bool = False
    dark: bool = False
    mounted: str = ""  # the tab whose components are in the page
    download: downloads.Download | None = None
    private: Private = Private()


def _mount(tab: Tab, updates: Updates) -> Component:
    """The tab's components, filled in before they are sent."""
    layout = tab.layout()
    for name in layout:
        for key, value in updates.pop(name, {}).items():
            setattr(layout[name], key, value)
    return layout


def _edited(request: Request) -> tuple[Scenario, dict[str, str | None], str]:
    """The scenario after the good edits; for each edited control its error, if any; and a message."""
    errors: dict[str, str | None] = {}
    messages = []
    try:
        scenario = Scenario(**request.scenario) if request.scenario else example(OPENING_EXAMPLE)
    except InputError as error:
        scenario, errors[PAGE] = example(OPENING_EXAMPLE), str(error)
    for edit in request.edits:
        try:
            (scenario, message), errors[edit.id] = apply_edit(scenario, request.private, edit), None
            messages.append(message)
        except InputError as error:
            errors[edit.id] = str(error)
    return scenario, errors, " ".join(filter(None, messages))


def _draw(page: Page, request: Request, errors: dict[str, str | None]) -> Json:
    tab = next((tab for tab in TABS if tab.name == page.scenario.view.tab), TABS[0])
    updates, file = tab.draw(page), None
    try:
        file = downloads.prepare(page, tab, request.download) if request.download else None
    except InputError as error:
        errors["download"] = error.problem
    updates |= frame.draw(page, TABS, tab, exporting=bool(request.download) and not file)
    if request.mounted != tab.name:
        updates["pane"] = {"children": _mount(tab, updates)}
    return {"tab": tab.name, "updates": updates, "pending": page.stages.pending > 0, "file": file}


def answer(request: Request, cache: ResultCache, *, refining: bool) -> Json:
    """A quick request is answered with drafts. One that is `refining` also does some of the long work."""
    held = request.private.model_dump()
    scenario, errors, message = _edited(request)
    page = Page(
        scenario,
        DARK if request.dark else LIGHT,
        Stages(cache, working=refining),
        request.dragging,
        private=request.private,
    )
    try:
        drawn = _draw(page, request, errors)
    except Exception:  # A fault of ours must not cost the user their settings, or leave an old picture standing.
        _log.exception("Could not draw the %s tab", scenario.view.tab)
        drawn = {"tab": "", "updates": frame.draw_failure(scenario, TABS), "pending": False}
        errors |= {"download": "The file could not be made."} if request.download else {}
    return {
        "serial": request.serial,
        "scenario": scenario.to_dict(),
        "link": None if request.dragging else to_link(scenario),
        "private": {key: value for key, value in request.private.model_dump().items() if value != held[key]},
        "errors": errors,
        "message": message,
        "replaced": any(edit.action in REPLACING and not errors[edit.id] for edit in request.edits),
        **drawn,
    }
