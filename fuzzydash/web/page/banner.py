"""The headline above every tab: what the run does, with the local test of the equilibria beside it."""

from collections.abc import Sequence
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.outcomes.naming import names
from fuzzydash.outcomes.wording import below_zero
from fuzzydash.reports import headline
from fuzzydash.reports.results import equilibrium_table
from fuzzydash.reports.verdict import GLYPHS, Verdict, principal, scope, summarise
from fuzzydash.scenario.core import declared_populations
from fuzzydash.text import short
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, table_view
from fuzzydash.web.page.context import Page, Updates

_ANNOUNCED: Json = {"aria-live": "polite"}
_MOST_LISTED = 40


def layout() -> Component:
    words = html.Span(
        [html.Span(id="verdict", **_ANNOUNCED), html.Span(id="contrast"), html.Span(id="note")], className="words"
    )
    badges = html.Span([html.Span(id="verdict-badge"), html.Span(id="local-verdict")], className="badges")
    summary = html.Summary([words, badges, html.Span("Numbers", className="more")])
    return html.Details([summary, Controls("verdict-details")], className="verdict")


def fill(verdict: Verdict, local: Verdict | None = None, contrast: str = "", details: Sequence[Json] = ()) -> Updates:
    """The local test has no colour, since a stable equilibrium may be extinction, or out of the run's reach."""
    tested = f"{GLYPHS[local.tone]} {local.badge}".removeprefix("– ") if local else ""
    hint = ". ".join(filter(None, [local.term, local.sentence])) if local else ""
    return {
        "verdict": {"children": verdict.sentence},
        "verdict-badge": {"children": verdict.badge, "className": f"badge {verdict.tone}"},
        "local-verdict": {"children": tested, "title": hint},
        "contrast": {"children": contrast},
        "verdict-details": {"items": list(details)},
    }


def _outcome(page: Page) -> Verdict:
    fate = page.fate
    if fate is None:
        return Verdict("The server is busy, so the outcome will follow…", "Not yet known", "none")
    if fate.kind == "undecided" and page.fate_is_draft and not fate.undefined:
        return Verdict(
            f"The run has not settled by t = {short(fate.followed_to)}. Following it further…", "Not yet known", "none"
        )
    return headline.outcome_verdict(page.scenario, fate, page.headline_possibilities)


def draw(page: Page) -> Updates:
    scenario, analysis, possible, fate = page.scenario, page.analysis, page.headline_possibilities, page.fate
    main = principal(analysis)
    assessed = [page.assessed(found) if found is main else found for found in analysis.equilibria]
    local = summarise(scenario, replace(analysis, equilibria=tuple(assessed)))
    details = [widgets.text("reach", headline.reach(fate)), table_view(headline.fate_table(fate), 4)] if fate else []
    details += [table_view(headline.possibility_table(scenario, possible.outcomes))] if possible else []
    details.append(widgets.text("local", f"{local.sentence} {scope(scenario)}"))
    details += [table_view(equilibrium_table(scenario, analysis, _MOST_LISTED))] if analysis.equilibria else []
    details += [
        widgets.text(notice.code, notice.message) for notice in analysis.warnings if notice.message != local.sentence
    ]
    page.notices += possible.warnings if possible else ()
    page.notices += () if any(notice.code == "approximation" for notice in page.notices) else page.approximation
    return fill(_outcome(page), local, headline.explain_difference(scenario, fate, analysis) if fate else "", details)


def zero_offer(page: Page) -> list[Json]:
    """Where a state goes negative: one click to stop it at zero, or to say that it is no population."""
    scenario, negative = page.scenario, {*page.negative, *(below_zero(page.scenario, page.fate) if page.fate else ())}
    if not negative:
        return []
    listed = [state for state in scenario.states if scenario.initial[state].points[0] >= 0]
    declared = [state for state in listed if state in declared_populations(scenario)]
    stopping = [state for state in listed if state in negative]
    buttons = [widgets.button("run.populations", "Negative values are fine", declared, name="allow")]
    if stopping:
        stop = f"Stop {names(scenario, stopping)} at zero"
        buttons.insert(0, widgets.button("run.populations", stop, [*declared, *stopping], name="stop", tone="primary"))
    if not page.negative:
        reason = f"In this run {names(scenario, sorted(negative))} can be negative, which no population can."
        buttons.insert(0, widgets.text("negative", reason, "plain"))
    return [widgets.row("zero", buttons)]
