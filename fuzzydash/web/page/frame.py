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
from fuzzydash.web.page.teaching import lesson_menu

_NAMED_CONTROLS: Json = {"aria-label": "Controls"}

CHANNELS = ("quick", "slow")
OVER_LIMIT = (
    "This needs more work than the server allows one request. Shorten the time span or use fewer output times; "
    "or save it from the File menu, and run it with the fuzzydash command."
)


def _tab_bar() -> Component:
    first = lesson_menu()["items"][0] | {"label": "Start the lessons ›", "tone": "primary"}
    guide = Controls("help", "inline", [widgets.built_in("guide", items=[first])])
    return html.Div([Controls("tabs"), guide, Controls("status", "inline")], className="tab-bar")


def layout() -> Component:
    top = [
        html.H1(html.Span("fuzzydash")),
        Controls("picker", "inline"),
        Controls("tools-toggle", "inline", [widgets.built_in("fold", name="tools", label="Menu")]),
        html.Div([Controls("course", "inline", [lesson_menu()]), Controls("actions", "inline")], id="tools"),
    ]
    controls = [
        Controls("skip", "inline", [widgets.built_in("skip")]),
        Controls("formulas"),
        Controls("sliders-toggle", "inline", [widgets.built_in("fold", name="sliders", label="Sliders")]),
        Controls("sidebar"),
    ]
    pane = html.Div(html.P("Starting…", className="caption"), id="pane")
    return html.Div(
        [
            html.Header(top, id="top"),
            Controls("lesson"),
            html.Aside(controls, id="controls", **_NAMED_CONTROLS),
            html.Main([banner.layout(), _tab_bar(), Controls("notices"), Controls("limit"), pane]),
            *(dcc.Store(id=f"{channel}-{end}") for channel in CHANNELS for end in ("request", "reply")),
        ],
        id="app",
    )


def _status(page: Page, exporting: bool) -> Json:
    done, pending = page.stages.done, page.stages.pending
    if not pending:
        return {"kind": "status", "id": "status", "label": "Refined", "tone": "refined", "progress": 1}
    words = "Draft" if page.dragging else f"Draft: {done} of {done + pending} done"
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
    if list(page.pinned.states) != list(page.scenario.states):
        words = "The pinned run is about other species, so it is not drawn."
    return [widgets.text("pinned", words, "pinned")]


def _findings(notices: Iterable[Json], status: list[Json]) -> Updates:
    return {
        "notices": {"items": [widgets.built_in("messages"), *notices]},
        "limit": {"items": []},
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
