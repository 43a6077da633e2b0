"""One request from the page and its reply: apply the edits, then draw the open tab."""

from dataclasses import replace

from pydantic import BaseModel, Field

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError
from fuzzydash.figures.style import DARK, LIGHT
from fuzzydash.scenario.catalog import OPENING_EXAMPLE
from fuzzydash.scenario.core import Scenario, example
from fuzzydash.scenario.links import to_link
from fuzzydash.solvers.batch import checkpoint
from fuzzydash.web.page import downloads, frame, pane, presenting
from fuzzydash.web.page.context import Page
from fuzzydash.web.page.edits import REPLACING, Edit, apply_edit
from fuzzydash.web.page.private import Private
from fuzzydash.web.page.refusals import in_page_words
from fuzzydash.web.server import logs
from fuzzydash.web.server.cache import ResultCache
from fuzzydash.web.server.interruptions import Busy, OverLimit
from fuzzydash.web.server.settings import Settings
from fuzzydash.web.server.stages import Stages
from fuzzydash.web.server.traffic import Traffic
from fuzzydash.web.server.turns import UNKNOWN_CALLER, Caller, Turn
from fuzzydash.web.tabs import TABS, explore

PAGE = "page"  # where an error that belongs to no control is shown

_POLL_MS = 200


class Request(BaseModel):
    serial: int = 0
    scenario: Json | None = None  # the last good one
    edits: list[Edit] = Field(default=[], max_length=100)
    dragging: bool = False
    dark: bool = False
    webgl: bool = True
    narrow: bool = False  # a phone, which has no room for a projector's type
    mounted: str = ""  # which components are in the page
    put_off: bool = False  # whether the last reply on this channel was `busy`
    download: downloads.Download | None = None
    private: Private = Private()


def _draw(page: Page, request: Request, errors: dict[str, str | None], turn: Turn | None) -> Json:
    tabs = [tab for tab in TABS if not presenting.is_staged(page.scenario) or presenting.plots_of(tab)]
    tab = next((tab for tab in tabs if tab.name == page.scenario.view.tab), tabs[0])
    has_bands = tab is explore.TAB
    if turn:
        first = has_bands and not replace(page, stages=page.stages.onlooker()).refine_focus()
        turn.take(page.fingerprint, first=first, was_put_off=request.put_off)
    focus_refined = has_bands and page.refine_focus()
    page.refine_headline()
    (updates, mounted), file = pane.draw(page, tab, request.mounted), None
    try:
        file = downloads.prepare(page, tab, request.download) if request.download else None
    except InputError as error:
        errors["download"] = page.refusal(error)
    updates |= frame.draw(page, tabs, tab, exporting=bool(request.download) and not file)
    return {
        "tab": mounted,
        "updates": updates,
        "pending": page.stages.pending > 0,
        "focus_refined": focus_refined,
        "wait_ms": _POLL_MS if page.stages.waited_for_others else 0,
        "file": file,
    }


class Worker:
    """Answers requests. All that it keeps between them is the cache."""

    def __init__(self, settings: Settings, refining_at_once: int = 1) -> None:
        self.settings = settings
        self.cache = ResultCache(settings.cache_dir, settings.cache_mb)
        self._traffic = Traffic(settings.max_request_seconds, refining_at_once)

    def _edited(self, request: Request) -> tuple[Scenario, dict[str, str | None], str]:
        """The scenario after the good edits; for each edited control its error, if any; and a message."""
        errors: dict[str, str | None] = {}
        messages = []
        try:
            scenario = (
                self.settings.admit(Scenario(**request.scenario)) if request.scenario else example(OPENING_EXAMPLE)
            )
        except InputError as error:
            logs.refused(error)
            scenario = example(OPENING_EXAMPLE)
            errors[PAGE] = in_page_words(scenario, error)
        for edit in request.edits:
            try:
                checkpoint.get()()
                changed, message = apply_edit(scenario, request.private, edit)
                scenario, errors[edit.id] = self.settings.admit(changed), None
                messages.append(message)
            except InputError as error:
                logs.refused(error)
                # Whoever opens a file can correct it, and needs its keys for that.
                in_a_file = edit.action == "open" and error.field != "file"
                errors[edit.id] = str(error) if in_a_file else in_page_words(scenario, error)
            except OverLimit:
                errors[edit.id] = frame.OVER_LIMIT
        return scenario, errors, " ".join(filter(None, messages))

    def _draft(self, page: Page, request: Request, errors: dict[str, str | None]) -> Json:
        turns = self._traffic.turns
        turns.make_way(page.fingerprint)
        page.hurried = self._traffic.has_backlog
        return _draw(page, request, errors, None) | {"wait_ms": round(1000 * turns.seconds_to_stay_away())}

    def _reply(self, request: Request, turn: Turn | None) -> Json:
        """A request without a `turn` gets drafts."""
        held = request.private.model_dump()
        scenario, errors, message = self._edited(request)
        scale = presenting.SCALE if scenario.view.present and not request.narrow else 1
        style = replace(DARK if request.dark else LIGHT, scale=scale)
        stages = (
            Stages(self.cache, working=True, after_each=turn.stop_if_left)
            if turn
            else Stages(self.cache, working=False)
        )
        page = Page(scenario, style, stages, request.dragging, webgl=request.webgl, private=request.private)
        try:
            drawn = _draw(page, request, errors, turn) if turn else self._draft(page, request, errors)
        except Busy:
            raise
        except Exception as error:  # This must not cost the user their settings, or leave an old picture standing.
            if isinstance(error, OverLimit) and turn:
                drawn = {"tab": request.mounted, "updates": frame.draw_unrefined(), "pending": False}
            else:
                if not isinstance(error, OverLimit):
                    logs.failed(error)
                updates = frame.draw_failure(scenario, TABS, over_limit=isinstance(error, OverLimit))
                drawn = {"tab": "", "updates": updates, "pending": False}
            drawn["file"] = downloads.saved(scenario, request.download)
            if request.download and not drawn["file"]:
                errors["download"] = "The file could not be made. Save the scenario, and try: fuzzydash export"
        return {
            "serial": request.serial,
            "scenario": scenario.to_dict(),
            "link": None if request.dragging else to_link(scenario),
            "private": {key: value for key, value in request.private.model_dump().items() if value != held[key]},
            "errors": errors,
            "message": message,
            "replaced": any(edit.action in REPLACING and not errors[edit.id] for edit in request.edits),
            "focus_refined": False,
            **drawn,
        }

    def answer(self, request: Request, *, refining: bool, caller: Caller = UNKNOWN_CALLER) -> Json:
        """A quick request is answered with drafts. One that is `refining` also does some of the long work."""
        try:
            with self._traffic.refining(caller) if refining else self._traffic.drafting() as turn:
                return self._reply(request, turn)
        except Busy as busy:
            return {"serial": request.serial, "busy": True, "wait_ms": 1000 * busy.seconds}
