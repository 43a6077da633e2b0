"""The page around the open tab: its layout, the notices and the state of the work."""

from collections.abc import Iterable, Sequence

from dash import dcc, html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.reports.method import differences
from fuzzydash.reports.verdict import Verdict
from fuzzydash.scenario.core import Scenario
from fuzzydash.web.page import banner, widgets
from fuzzydash.web.page.components import Controls
from fuzzydash.web.page.context import Page, Tab, Updates
from fuzzydash.web.page.effort import effort_marks
from fuzzydash.web.page.navigation import draw_controls

_NAMED_CONTROLS: Json = {"aria-label": "Controls"}

LANES = ("quick", "slow")
OVER_LIMIT = (
    "This needs more work than the server allows one request. Shorten the time span or use fewer output times; "
    "or Save it, and run it with the fuzzydash command."
)


def layout() -> Component:
    main = html.Main(
        [
            Controls("lesson"),
            banner.layout(),
            html.Div([Controls("tabs"), Controls("status", "inline")], className="tab-bar"),
            Controls("notices"),
            Controls("limit"),
            html.Div(html.P("Starting…", className="caption"), id="pane"),
        ]
    )
    return html.Div(
        [
            html.Header([html.H1("fuzzydash"), Controls("picker", "inline"), Controls("actions", "inline")], id="top"),
            html.Aside([Controls("skip", "inline"), Controls("sidebar")], id="controls", **_NAMED_CONTROLS),
            main,
            *(dcc.Store(id=f"{lane}-{end}") for lane in LANES for end in ("request", "reply")),
        ],
        id="app",
    )


def _status(page: Page, exporting: bool) -> Json:
    done, pending = page.stages.done, page.stages.pending
    if not pending:
        return {"kind": "status", "id": "status", "label": "Refined", "tone": "refined", "progress": 1}
    words = "Draft: release to refine" if page.dragging else f"Draft: refining, {done} of {done + pending}"
    words = f"Preparing your file: {done} of {done + pending}" if exporting else words
    return {"kind": "status", "id": "status", "label": words, "tone": "draft", "progress": done / (done + pending)}


def _pin_notes(page: Page) -> list[Json]:
    if page.pinned is None:
        return []
    changes = differences(page.pinned, page.scenario)
    words = (
        f"Changed since the pinned run — {'; '.join(changes)}"
        if changes
        else "Pinned. Change something to see both runs."
    )
    if list(page.pinned.equations) != list(page.scenario.equations):
        words = "The pinned run is about other species, so it is not drawn."
    return [widgets.text("pinned", words, "pinned")]


def _findings(notices: Iterable[Json], status: list[Json]) -> Updates:
    return {
        "notices": {"items": [widgets.built_in("messages"), *notices]},
        "limit": {"items": []},
        "skip": {"items": [widgets.built_in("skip")]},
        "status": {"items": status},
    }


def draw(page: Page, tabs: Sequence[Tab], open_tab: Tab, *, exporting: bool) -> Updates:
    """Call this after the tab has drawn, since it reports on the tab's work."""
    headline = banner.draw(page)
    controls = draw_controls(page.scenario, tabs, open_tab, effort_marks(page))
    messages = dict.fromkeys(notice.message for notice in page.notices)
    warnings = [widgets.text(message, message, "warning") for message in messages]
    notices = [*warnings, *banner.zero_offer(page), *_pin_notes(page)]
    return controls | headline | _findings(notices, [_status(page, exporting)])


def draw_unrefined() -> Updates:
    """The draft stays, and is marked as one for good."""
    status = {"kind": "status", "id": "status", "label": "Draft: too heavy to refine", "tone": "draft", "progress": 0}
    return {"status": {"items": [status]}, "limit": {"items": [widgets.text("limit", OVER_LIMIT, "warning")]}}


def draw_failure(scenario: Scenario, tabs: Sequence[Tab], *, over_limit: bool) -> Updates:
    verdict = Verdict("fuzzydash could not compute this view.", "No result", "none")
    fault = "This is a fault in fuzzydash, and the server's log has the details. Your settings are kept."
    reason = widgets.text("fault", OVER_LIMIT if over_limit else fault, "warning")
    open_tab = next((tab for tab in tabs if tab.name == scenario.view.tab), tabs[0])
    return (
        draw_controls(scenario, tabs, open_tab)
        | banner.fill(verdict)
        | _findings([reason], [])
        | {"pane": {"children": []}}
    )
