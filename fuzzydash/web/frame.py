"""The page around the open tab: its layout, the verdict, the notices and the state of the work."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.reports.method import differences
from fuzzydash.reports.results import equilibrium_table
from fuzzydash.reports.verdict import GLYPHS, Verdict, principal, scope, summarise
from fuzzydash.scenario.core import Scenario
from fuzzydash.web import widgets
from fuzzydash.web.components import Controls, table_view
from fuzzydash.web.navigation import draw_controls
from fuzzydash.web.page import Page, Tab, Updates
from fuzzydash.web.tabs.shared import effort_marks

_NAMED_CONTROLS: Json = {"aria-label": "Controls"}
_ANNOUNCED: Json = {"aria-live": "polite"}

LANES = ("quick", "slow")
OVER_LIMIT = (
    "This needs more work than the server allows one request. Shorten the time span or use fewer output times; "
    "or Save it, and run it with the fuzzydash command."
)

_MOST_LISTED = 40


def layout() -> Component:
    verdict = html.Details(
        [
            html.Summary(
                [
                    html.Span([html.Span(id="verdict", **_ANNOUNCED), html.Span(id="note")], className="words"),
                    html.Span(id="verdict-badge"),
                    html.Span("Numbers", className="more"),
                ]
            ),
            Controls("verdict-details"),
        ],
        className="verdict",
    )
    main = html.Main(
        [
            Controls("lesson"),
            verdict,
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


def _findings(verdict: Verdict, details: list[Json], notices: Iterable[Json], status: list[Json]) -> Updates:
    return {
        "verdict": {"children": verdict.sentence},
        "verdict-badge": {"children": f"{GLYPHS[verdict.tone]} {verdict.badge}", "className": f"badge {verdict.tone}"},
        "verdict-details": {"items": details},
        "notices": {"items": [widgets.built_in("messages"), *notices]},
        "limit": {"items": []},
        "skip": {"items": [widgets.built_in("skip")]},
        "status": {"items": status},
    }


def draw(page: Page, tabs: Sequence[Tab], open_tab: Tab, *, exporting: bool) -> Updates:
    """Call this after the tab has drawn, since it reports on the tab's work."""
    scenario, analysis = page.scenario, page.analysis
    main = principal(analysis)
    assessed = [page.assessed(found) if found is main else found for found in analysis.equilibria]
    verdict = summarise(scenario, replace(analysis, equilibria=tuple(assessed)))
    controls = draw_controls(scenario, tabs, open_tab, effort_marks(page))
    details = [table_view(equilibrium_table(scenario, analysis, _MOST_LISTED))] if analysis.equilibria else []
    details += [widgets.text(notice.code, notice.message) for notice in analysis.warnings]
    details.append(widgets.text("scope", scope(scenario)))
    messages = dict.fromkeys(notice.message for notice in page.notices)
    notices = [*(widgets.text(message, message, "warning") for message in messages), *_pin_notes(page)]
    return controls | _findings(verdict, details, notices, [_status(page, exporting)])


def draw_unrefined() -> Updates:
    """The draft stays, and is marked as one for good."""
    status = {"kind": "status", "id": "status", "label": "Draft: too heavy to refine", "tone": "draft", "progress": 0}
    return {"status": {"items": [status]}, "limit": {"items": [widgets.text("limit", OVER_LIMIT, "warning")]}}


def draw_failure(scenario: Scenario, tabs: Sequence[Tab], *, over_limit: bool) -> Updates:
    verdict = Verdict("fuzzydash could not compute this view.", "No result", "none")
    fault = "This is a fault in fuzzydash, and the server's log has the details. Your settings are kept."
    reason = widgets.text("fault", OVER_LIMIT if over_limit else fault, "warning")
    open_tab = next((tab for tab in tabs if tab.name == scenario.view.tab), tabs[0])
    return draw_controls(scenario, tabs, open_tab) | _findings(verdict, [], [reason], []) | {"pane": {"children": []}}
