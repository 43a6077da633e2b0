"""Where the Data tab leads: to other models, to a ranking of those tried, and on to the harvest."""

from fuzzydash.arrays import Json
from fuzzydash.counts.matching import Observations
from fuzzydash.counts.sheets import pick_sheet
from fuzzydash.errors import InputError
from fuzzydash.fitting.comparison import rankings
from fuzzydash.fitting.quota import catch_series
from fuzzydash.fitting.result import Fit
from fuzzydash.scenario import catalog
from fuzzydash.text import symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import fill_card, table_view
from fuzzydash.web.page.context import Page, Updates

_FOR_TWO_SPECIES = {
    "lotka-volterra": "Lotka–Volterra",
    "rosenzweig-macarthur": "Rosenzweig–MacArthur",
    "competition": "Competition",
}
_RANKING = (
    "A lower AICc is better. Within 2 of the best, the data cannot choose; beyond 10, a model has almost no support. "
    "Only fits to the same counts on the same scale can be compared, and the best of them may still fit badly."
)


def _may_hold_two_species(page: Page) -> bool:
    try:
        return len(pick_sheet(page.private.sheets(), page.private.choices.sheet).columns) > 2
    except InputError:
        return False


def classic_offers(page: Page, observed: Observations | None, fit: Fit | None) -> list[Json]:
    """For a table that the model does not take, or takes only in part, or that it has fitted badly."""
    scenario = page.scenario
    if not page.private.upload or not _may_hold_two_species(page):
        return []
    if observed and (observed.drivers or observed.series.keys() - scenario.equations.keys()):
        return []  # catches and an index, and no second species
    from_a_paper = bool(scenario.model) and scenario.model not in catalog.classics()
    if observed and len(observed.series) > 1 and not from_a_paper and not (fit and fit.goodness.is_poor):
        return []
    buttons = [
        widgets.button("data.fit", label, name, "try model", hint=catalog.models()[name]["title"])
        for name, label in _FOR_TWO_SPECIES.items()
        if name != scenario.model
    ]
    words = "Counts of two species? Try a classic model in place of this one. The table stays."
    return [
        widgets.text("classics", words),
        widgets.row("classics", [button | {"name": button["value"]} for button in buttons]),
    ]


def harvest_offer(fit: Fit) -> list[Json]:
    name = catch_series(fit.scenario)
    if name is None:
        return []
    words = f"How much can be caught? This adopts the fit, and makes the catch {symbol(name)} a quota that you can set."
    button = widgets.button("data.fit", "Adopt and go to Harvest", action="adopt quota")
    return [widgets.row("harvest", [button, widgets.text("quota", words)])]


def draw_tried(page: Page) -> Updates:
    items: list[Json] = []
    for table in rankings(page.private.tried_here()):
        items += [widgets.text(table.title, table.title, "strong"), table_view(table)]
    return {"fits-tried": {"hidden": not items}, "tried": {"items": items}, **fill_card("tried", _RANKING)}
