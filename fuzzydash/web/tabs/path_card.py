"""The Harvest tab's card on the best effort over time, and on trying it against the bands."""

from functools import partial

from dash.development.base_component import Component

from fuzzydash.errors import Notice
from fuzzydash.figures.bands import bands_figure, thinned
from fuzzydash.figures.economics import path_figure
from fuzzydash.harvesting.economics.caveats import path_caveats
from fuzzydash.harvesting.economics.path import LOCAL, BestPath, path_obstacle, verified_path
from fuzzydash.harvesting.economics.planning import ROUNDS, first_plan
from fuzzydash.reports.economics import as_paragraph, describe_path
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, explain_plot, fill_plot, graph, waiting
from fuzzydash.web.page.context import Page, Updates
from fuzzydash.web.tabs.profit_cards import MoneyStages

END_SCHEDULE = widgets.button(
    "schedule", "End the trial", action="end schedule", hint="Go back to a constant effort", tone="primary"
)

_STAGES = len(ROUNDS) + 2


def layout() -> Component:
    return card("path", "Best effort over time", Controls("path-words"), graph("path"), className="wide tall stacked")


def _words(*items: tuple[str, str]) -> Updates:
    return {"path-words": {"items": [widgets.text(f"path {tone}", text, tone) for text, tone in items if text]}}


def no_path(page: Page, reason: str) -> Updates:
    return explain_plot(page, "path", reason) | _words()


def path_pending(done: int = 0) -> Updates:
    return waiting("path") | _words((f"Searching for the best schedule: step {done + 1} of {_STAGES}…", ""))


def _search(stage: MoneyStages) -> BestPath | Notice | int:
    """The answer, or how many stages are done. It starts when all else is done, and has been sent to the page."""
    accounts, stages = stage.accounts, stage.page.stages
    ready = not stages.pending and stage("the rest is shown", lambda: True, show=True)
    plan, done = stage("plan 0", partial(first_plan, accounts)) if ready else None, 0
    for improve in ROUNDS:
        if plan:
            done += 1
            plan = stage(f"plan {done}", partial(improve, accounts, plan))
    if plan:
        return stage("best path", partial(verified_path, accounts, plan)) or _STAGES - 1
    stages.expect(_STAGES - done - 1)
    return done


def draw_path(stage: MoneyStages) -> Updates:
    page, accounts = stage.page, stage.accounts
    found = path_obstacle(accounts) or _search(stage)
    if isinstance(found, int):
        return path_pending(found)
    if isinstance(found, Notice):
        return no_path(page, found.message)
    answer, schedule = describe_path(page.scenario, found), {"t": found.t.tolist(), "values": found.effort.tolist()}
    hint = "Make the effort this series, and see the bands that it gives"
    trial = widgets.button("schedule", "Try it", schedule, "try schedule", hint=hint, tone="primary")
    figure = path_figure(page.scenario, accounts.fishery.effort, found, page.style)
    caption = f"{LOCAL} The values are over all time; the plot ends at T."
    words = _words((answer, "answer"), (as_paragraph(path_caveats(accounts, found)), "warning"))
    return fill_plot("path", figure, answer, caption, [trial]) | words


def draw_trial(page: Page) -> Updates:
    """The bands of a scenario whose effort follows a schedule."""
    simulation = page.simulation
    page.notices += simulation.warnings
    drawn = thinned(simulation, 201 if page.dragging else 2001)
    figure = bands_figure(page.scenario, drawn, page.style, modal=page.paths[0][..., 0])
    answer = "On trial: the effort now follows the schedule. These are the bands that it gives."
    caption = (
        "Every tab uses the schedule, which is a series on the Model tab. The cards above are for a constant effort."
    )
    return fill_plot("path", figure, answer, caption, [END_SCHEDULE]) | _words((answer, "answer"))
