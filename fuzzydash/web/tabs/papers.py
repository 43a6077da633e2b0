"""The Papers tab: each printed figure beside the value computed now."""

from functools import partial

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.reproduction import wording
from fuzzydash.reproduction.claims import Finding, check, claims
from fuzzydash.scenario import catalog
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, fill_card, table_view
from fuzzydash.web.page.context import Page, Tab, Updates


def layout() -> Component:
    cards = [
        card(f"paper-{key}", paper["name"], Controls(f"paper-{key}"), className="wide")
        for key, paper in catalog.papers().items()
    ]
    return html.Div([html.P(id="papers-tally", className="text lead"), *cards], className="grid flowing")


def _open_button(finding: Finding, row: int) -> Json:
    hint = f"Open the scenario for {finding.title} {finding.rows[row].label}"
    return widgets.button("claim", "Open", [finding.id, finding.cases[row]], "claim", hint=hint, name=str(row))


def _finding_item(finding: Finding) -> Json:
    rows = table_view(wording.finding_table(finding))
    rows["header"].append("Scenario")
    for index, row in enumerate(rows["rows"]):
        row.append(_open_button(finding, index))
    worst = finding.rows[finding.worst]
    return {
        "kind": "finding",
        "id": finding.id,
        "label": finding.title,
        "status": wording.status(finding),
        "tone": "unstable" if not finding.passes else "stable" if finding.agrees else "marginal",
        "printed": worst.printed,
        "computed": wording.computed(finding, finding.worst),
        "reason": finding.reason,
        "extent": wording.extent(finding),
        "open": _open_button(finding, finding.worst),
        "rows": rows if len(finding.rows) > 1 else None,
    }


def draw(page: Page) -> Updates:
    staged = [page.stages.get(f"claim {name}", partial(check, claim)) for name, claim in claims().items()]
    findings = [finding for finding in staged if finding]
    progress = f"Computing: {len(findings)} of {len(staged)} done."
    lead = "Ours are computed afresh, whatever the sliders say. "
    updates: Updates = {"papers-tally": {"children": lead + (wording.tally(findings) if all(staged) else progress)}}
    for key, paper in catalog.papers().items():
        updates[f"paper-{key}"] = {"items": [_finding_item(finding) for finding in findings if finding.paper == key]}
        updates |= fill_card(f"paper-{key}", paper["reference"])
    return updates


TAB = Tab("papers", "Papers", layout, draw)
