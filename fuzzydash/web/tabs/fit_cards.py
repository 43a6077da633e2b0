"""The Data tab's fit: what to fit, its progress, and its result."""

from fuzzydash.arrays import Json
from fuzzydash.counts.matching import Observations
from fuzzydash.errors import InputError
from fuzzydash.figures import membership, parts
from fuzzydash.figures.observations import Curves, describe_residuals, residual_figure
from fuzzydash.fitting.fitter import Fitter
from fuzzydash.fitting.result import TIED, Fit, fit_table
from fuzzydash.scenario.core import input_symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import explain_plot, fill_card, fill_plot, table_view
from fuzzydash.web.page.context import Page, Updates
from fuzzydash.web.page.private import Job
from fuzzydash.web.tabs.fit_leads import classic_offers, draw_tried, harvest_offer

_SCALES = {"log": "logarithms", "linear": "the counts themselves"}
_MOST_DRAWN = 10
_HOW = (
    "The search starts between a value's lowest and highest, or within a factor of ten of an exact one, and may "
    "follow the counts beyond that. What is not ticked keeps its most plausible value."
)


def _settings(page: Page) -> list[Json]:
    scenario, private = page.scenario, page.private
    names = {name: input_symbol(scenario, name) for name in (*scenario.parameters, *scenario.states)}
    return [
        widgets.select(
            "data.free",
            "What to fit",
            private.chosen(scenario),
            names | {"run.sigma": "memory (order σ)"},
            kind="checks",
            action="private",
        ),
        widgets.row(
            "scale", [widgets.select("data.scale", "Least squares on", private.scale, _SCALES, action="private")]
        ),
    ]


def _advance(page: Page, job: Job, fitter: Fitter) -> bool:
    """Do as many steps as this request has time for, and say whether the fit is finished."""
    while job.progress.done < len(fitter.steps):
        progress = page.stages.attempt(lambda: fitter.advance(job.progress))
        if progress is None:
            page.stages.expect(len(fitter.steps) - job.progress.done)
            page.stages.done += job.progress.done
            return False
        job.progress = progress
    return True


def _draw_result(page: Page, fit: Fit, change: str) -> Updates:
    """`change` says why the fit is stale, if it is."""
    style, stale = page.style, change and f"This fit is out of date: {change}. Fit again."
    in_report = {"fit": "include the counts and this fit"}
    items = [
        *([widgets.text("stale", stale, "warning")] if stale else []),
        widgets.text("goodness", fit.goodness.sentence, "" if stale else "answer"),
        *(widgets.text(notice.code, notice.message, "warning") for notice in fit.warnings),
        widgets.text("memory", fit.memory.sentence, "" if stale else "plain"),
        table_view(fit_table(fit), 4),
        *([] if stale else harvest_offer(fit)),
        widgets.select(
            "data.in_report", "HTML report", page.private.in_report, in_report, kind="checks", action="private"
        ),
    ]
    adopt = widgets.button("data.fit", "Adopt these values", action="adopt", tone="primary", refusal=stale or None)
    members = [
        membership.of_number(parts.plain(input_symbol(fit.scenario, name)), style.accent, number)
        for name, number in list(fit.fuzzy.items())[:_MOST_DRAWN]
    ]
    meaning = "The best value is at α = 1, its 50% limits at α = ½, and its 95% limits at α = 0 (profile likelihood)."
    summary = describe_residuals(fit)
    caption = (
        f"{summary} Long runs on one side mean that the model misses something, and that the limits are too narrow."
    )
    return {
        "fit-account": {"hidden": False},
        "fit-results": {"hidden": False, "className": "subgrid stale" if stale else "subgrid"},
        "fitted": {"items": items},
        **fill_card("fitted", TIED, [adopt]),
        **fill_plot(
            "pentagons",
            membership.membership_figure(members, page.scenario.run.alpha, style, spare=True),
            meaning,
            meaning,
        ),
        **fill_plot("residuals", residual_figure(fit, style), summary, caption),
    }


def draw_fit(page: Page, observed: Observations | None) -> tuple[Updates, Curves]:
    """The cards, and the best fit's curves if there is one for the model on the page."""
    job, items, current = page.private.job, _settings(page), None
    refusal = None if observed else "Load a table first"
    button = widgets.button("data.fit", "Fit", action="fit", tone="primary", refusal=refusal)
    updates: Updates = {
        "fit-account": {"hidden": True},
        "fit-results": {"hidden": True},
        **explain_plot(page, "pentagons", "No fit yet."),
        **explain_plot(page, "residuals", "No fit yet."),
    }
    try:
        fitter = page.private.fitter(job) if job else None
        if job and fitter and _advance(page, job, fitter):
            fit = fitter.result(job.progress)
            page.private.remember(fit)
            change = page.private.change_since(fit, page.scenario)
            updates, current = _draw_result(page, fit, change), None if change else fit
        elif job and fitter:
            done, total = job.progress.done, len(fitter.steps)
            items.append(
                {
                    "kind": "progress",
                    "id": "progress",
                    "label": f"{fitter.steps[done][0]}: step {done + 1} of {total}",
                    "value": done / total,
                }
            )
            button = widgets.button("data.job", "Cancel", action="private")
    except InputError as error:
        items.append(widgets.text("failed", page.refusal(error), "warning"))
    items += classic_offers(page, observed, current)
    updates |= {"fit": {"items": items}, **fill_card("fit", _HOW, [button]), **draw_tried(page)}
    return updates, current.curves if current else {}
