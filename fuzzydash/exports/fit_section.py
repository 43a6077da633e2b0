"""The part of a report that holds a table's counts and the fit to them."""

from fuzzydash import markup
from fuzzydash.arrays import Json
from fuzzydash.exports import plates
from fuzzydash.fitting.result import TIED, Fit, fit_table
from fuzzydash.fitting.staleness import what_changed
from fuzzydash.scenario.core import Scenario
from fuzzydash.tables import Table


def _counts(fit: Fit) -> Table:
    rows = [
        [fit.observed.series[name].column, t, f"{count:.12g}", fitted]
        for name, series in fit.residuals.items()
        for t, count, fitted in zip(series.t.tolist(), series.observed.tolist(), series.fitted.tolist(), strict=True)
    ]
    return Table(f"Counts, with t = 0 at {fit.observed.origin}", ["Column", "t", "Observed", "Best fit"], rows)


def fit_section(scenario: Scenario, fit: Fit) -> tuple[list[str], list[Json]]:
    """Its markup, and its figures in order."""
    if change := what_changed(fit, scenario):
        standing = markup.paragraph(f"This fit is not of the model in this report: {change} since.", "warning")
    elif (scenario.parameters, scenario.initial) != (fit.scenario.parameters, fit.scenario.initial):
        standing = markup.paragraph("The rest of this report uses the values under Model, which differ from these.")
    else:
        standing = ""
    curves, residuals = plates.fit(fit), plates.residuals(fit)
    body = [
        "<h2>Fit to the counts</h2>",
        standing,
        markup.paragraph(fit.goodness.sentence, "verdict"),
        *(markup.paragraph(notice.message, "warning") for notice in fit.warnings),
        markup.figure(f"The counts and the best fit. {' '.join(fit.notes)}"),
        markup.table(fit_table(fit)),
        markup.paragraph(fit.memory.sentence),
        markup.paragraph(TIED),
        markup.figure(residuals.caption),
        f"<details><summary>The counts</summary>{markup.table(_counts(fit))}</details>",
    ]
    return body, [curves.figure, residuals.figure]
