"""Everything around the open tab: the header, the controls, the verdict, and the state of the work."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.reports.results import equilibrium_table
from fuzzydash.reports.verdict import GLYPHS, summarise
from fuzzydash.web import widgets
from fuzzydash.web.components import Controls, table_view
from fuzzydash.web.page import Page, Tab, Updates
from fuzzydash.web.sidebar import sidebar

LANES = ("quick", "slow")
_MOST_LISTED = 40


def layout() -> Component:
    verdict = html.Details(
        [
            html.Summary(
                [html.Span(id="verdict"), html.Span(id="verdict-badge"), html.Span("Numbers", className="more")]
            ),
            Controls("verdict-details"),
        ],
        className="verdict",
    )
    main = html.Main(
        [
            verdict,
            html.Div([Controls("tabs"), Controls("status", "inline")], className="tab-bar"),
            Controls("notices"),
            html.Div(html.P("Starting…", className="caption"), id="pane"),
        ]
    )
    return html.Div(
        [
            html.Header([html.H1("fuzzydash"), Controls("picker", "inline"), Controls("actions", "inline")], id="top"),
            html.Aside(Controls("sidebar"), id="controls", title=""),
            main,
            *(dcc.Store(id=f"{lane}-{end}") for lane in LANES for end in ("request", "reply")),
        ],
        id="app",
    )


def _status(page: Page) -> Json:
    done, pending = page.stages.done, page.stages.pending
    if not pending:
        return {"kind": "status", "id": "status", "label": "Refined", "tone": "refined", "progress": 1}
    words = "Draft: release to refine" if page.dragging else f"Draft: refining, {done} of {done + pending}"
    return {"kind": "status", "id": "status", "label": words, "tone": "draft", "progress": done / (done + pending)}


def draw(page: Page, tabs: Sequence[Tab], open_tab: Tab) -> Updates:
    """Call this after the tab has drawn, since it reports on the tab's work."""
    scenario, analysis = page.scenario, page.analysis
    verdict = summarise(scenario, analysis)
    details = [table_view(equilibrium_table(scenario, analysis, _MOST_LISTED))] if analysis.equilibria else []
    details += [widgets.text(notice.code, notice.message) for notice in analysis.warnings]
    details.append(widgets.text("scope", "Stability is local, and is that of the most plausible (modal) values."))
    tab_options = {tab.name: tab.title for tab in tabs}
    notices = {notice.message: notice for notice in page.notices}
    return {
        "verdict": {"children": verdict.sentence},
        "verdict-badge": {"children": f"{GLYPHS[verdict.tone]} {verdict.badge}", "className": f"badge {verdict.tone}"},
        "verdict-details": {"items": details},
        "sidebar": {"items": sidebar(scenario)},
        "picker": {"items": [widgets.text("title", scenario.title, "title")]},
        "actions": {"items": [{"kind": "theme", "id": "theme"}, {"kind": "fold", "id": "fold"}]},
        "tabs": {"items": [widgets.select("view.tab", "Views", open_tab.name, tab_options, kind="tabs")]},
        "notices": {"items": [widgets.text(message, message, "warning") for message in notices]},
        "status": {"items": [_status(page)]},
    }
