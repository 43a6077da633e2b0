"""Everything around the open tab: the header, the controls, the verdict, and the state of the work."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from dash import dcc, html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.reports.method import differences
from fuzzydash.reports.results import equilibrium_table
from fuzzydash.reports.verdict import GLYPHS, Verdict, principal, scope, summarise
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import MAX_FILE_BYTES
from fuzzydash.web import widgets
from fuzzydash.web.components import Controls, table_view
from fuzzydash.web.downloads import MENU
from fuzzydash.web.page import Page, Tab, Updates
from fuzzydash.web.sidebar import sidebar
from fuzzydash.web.tabs.shared import effort_marks

LANES = ("quick", "slow")
_MOST_LISTED = 40


def layout() -> Component:
    verdict = html.Details(
        [
            html.Summary(
                [
                    html.Span([html.Span(id="verdict"), html.Span(id="note")], className="words"),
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


def _status(page: Page, exporting: bool) -> Json:
    done, pending = page.stages.done, page.stages.pending
    if not pending:
        return {"kind": "status", "id": "status", "label": "Refined", "tone": "refined", "progress": 1}
    words = "Draft: release to refine" if page.dragging else f"Draft: refining, {done} of {done + pending}"
    words = f"Preparing your file: {done} of {done + pending}" if exporting else words
    return {"kind": "status", "id": "status", "label": words, "tone": "draft", "progress": done / (done + pending)}


@cache
def _example_options() -> list[Json]:
    documents = {**catalog.models(), **catalog.examples()}
    papers = catalog.papers().values()
    groups = [(paper["name"], paper["examples"]) for paper in papers]
    groups.append(("Models, with their defaults", [name for paper in papers for name in paper["models"]]))
    return [
        {"value": name, "label": documents[name]["title"], "group": group} for group, names in groups for name in names
    ]


def _picker(scenario: Scenario) -> Json:
    """The menu shows the scenario's own title, so that choosing an example again starts it afresh."""
    current = {"value": "", "label": scenario.title or "Untitled scenario"}
    return widgets.select("example", "Example", "", [current, *_example_options()], action="example", quiet=True)


def _actions(scenario: Scenario) -> list[Json]:
    exports = [{"label": label, "ending": ending, "what": what} for label, (ending, what) in MENU.items()]
    pin = widgets.button("view.pinned", "Pin", action="pin", hint="Keep this run in the plots, to compare with")
    return [
        widgets.built_in("reset"),
        widgets.button("view.pinned", "Unpin") if scenario.view.pinned else pin,
        widgets.built_in("share"),
        widgets.built_in("save"),
        widgets.upload("file", "Open", "open", ".toml,.txt", MAX_FILE_BYTES),
        widgets.built_in("export", options=exports),
        widgets.built_in("theme"),
        widgets.built_in("fold"),
    ]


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


def _controls(scenario: Scenario, tabs: Sequence[Tab], open_tab: str, marks: Sequence[Json] = ()) -> Updates:
    titles = {tab.name: tab.title for tab in tabs}
    return {
        "note": {"children": scenario.note},
        "sidebar": {"items": sidebar(scenario, marks)},
        "picker": {"items": [_picker(scenario)]},
        "actions": {"items": _actions(scenario)},
        "tabs": {"items": [widgets.select("view.tab", "Views", open_tab, titles, kind="tabs")]},
    }


def _findings(verdict: Verdict, details: list[Json], notices: Iterable[Json], status: list[Json]) -> Updates:
    return {
        "verdict": {"children": verdict.sentence},
        "verdict-badge": {"children": f"{GLYPHS[verdict.tone]} {verdict.badge}", "className": f"badge {verdict.tone}"},
        "verdict-details": {"items": details},
        "notices": {"items": [widgets.built_in("messages"), *notices]},
        "status": {"items": status},
    }


def draw(page: Page, tabs: Sequence[Tab], open_tab: Tab, *, exporting: bool) -> Updates:
    """Call this after the tab has drawn, since it reports on the tab's work."""
    scenario, analysis = page.scenario, page.analysis
    main = principal(analysis)
    assessed = [page.assessed(found) if found is main else found for found in analysis.equilibria]
    verdict = summarise(scenario, replace(analysis, equilibria=tuple(assessed)))
    controls = _controls(scenario, tabs, open_tab.name, effort_marks(page))
    details = [table_view(equilibrium_table(scenario, analysis, _MOST_LISTED))] if analysis.equilibria else []
    details += [widgets.text(notice.code, notice.message) for notice in analysis.warnings]
    details.append(widgets.text("scope", scope(scenario)))
    messages = dict.fromkeys(notice.message for notice in page.notices)
    notices = [*(widgets.text(message, message, "warning") for message in messages), *_pin_notes(page)]
    return controls | _findings(verdict, details, notices, [_status(page, exporting)])


def draw_failure(scenario: Scenario, tabs: Sequence[Tab]) -> Updates:
    verdict = Verdict("fuzzydash could not compute this view.", "No result", "none")
    remedy = "This is a fault in fuzzydash, and the server's log has the details. Your settings are kept."
    return (
        _controls(scenario, tabs, scenario.view.tab)
        | _findings(verdict, [], [widgets.text("fault", remedy, "warning")], [])
        | {"pane": {"children": []}}
    )
