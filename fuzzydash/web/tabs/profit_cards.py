"""The Harvest tab's cards on the long-run profit."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.equilibria.axes import with_axes_cleared
from fuzzydash.errors import Notice
from fuzzydash.figures.economics import profit_figure
from fuzzydash.harvesting.economics.accounts import Accounts
from fuzzydash.harvesting.economics.answer import existing
from fuzzydash.harvesting.economics.caveats import cautious_caveats, landmark_caveats
from fuzzydash.harvesting.economics.earnings import Cautious, Earnings, earnings_over, find_cautious, joined_earnings
from fuzzydash.harvesting.economics.grid import find_steady_grid
from fuzzydash.harvesting.economics.landmarks import Landmark, find_landmark
from fuzzydash.harvesting.economics.search import KINDS
from fuzzydash.harvesting.sampling import stretches
from fuzzydash.harvesting.yields import Yields
from fuzzydash.lazy import lazy
from fuzzydash.reports.economics import as_paragraph, describe_cautious, landmark_remarks, landmark_table
from fuzzydash.scenario.core import Scenario
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, fill_card, fill_plot, plot_card, table_view, waiting
from fuzzydash.web.page.context import Page, Updates

T = TypeVar("T")

PENDING = "Working it out…"
SET_UP_PRICES = widgets.button("prices", "Add prices and costs", action="prices")

_MEANINGS = (
    "At the most plausible values. Under open access, effort grows until no profit is left. "
    "The discounted optimum weighs a catch now against the stock's growth."
)


class MoneyStages:
    """Stages of work on the accounts. None of them depends on where the effort's slider stands."""

    def __init__(self, page: Page, accounts: Accounts) -> None:
        self.page, self.accounts = page, accounts

    @lazy
    def _about(self) -> Scenario:
        return with_axes_cleared(self.page.scenario, [self.accounts.fishery.effort])

    def __call__(self, name: str, compute: Callable[[], T], *, show: bool = False) -> T | None:
        span = f"{self.accounts.least!r} {self.accounts.fishery.most!r}"
        return self.page.stage(f"{name} {span}", compute, self._about, show=show)


def layout() -> list[Component]:
    return [
        card("money", "Profit", Controls("money"), className="wide"),
        plot_card("profit", "Profit against effort", className="wide tall"),
    ]


def _landmarks(stage: MoneyStages) -> dict[str, Landmark | Notice] | None:
    accounts, alpha = stage.accounts, stage.page.scenario.run.alpha
    if not (grid := stage("steady grid", partial(find_steady_grid, accounts.fishery))):
        return None
    found = {kind: stage(f"{kind} {alpha!r}", partial(find_landmark, accounts, grid, kind)) for kind in KINDS}
    return {kind: one for kind, one in found.items() if one} if all(found.values()) else None


def _earnings(stage: MoneyStages, yields: Yields) -> Earnings | None:
    accounts, alpha = stage.accounts, stage.page.scenario.run.alpha
    staged = [
        stage(f"earnings {stretch} {alpha!r}", partial(earnings_over, accounts, yields, stretch))
        for stretch in stretches(accounts.fishery)
    ]
    pieces = [piece for piece in staged if piece is not None]
    return joined_earnings(accounts, pieces) if len(pieces) == len(staged) else None


def _cautious_words(scenario: Scenario, cautious: Cautious | Notice | None) -> list[Json]:
    if cautious is None:
        return [widgets.text("cautious", PENDING)]
    if isinstance(cautious, Notice):
        return [widgets.text("cautious", cautious.message, "answer")]
    answer = widgets.text("cautious", describe_cautious(scenario, cautious), "answer")
    return [answer, *(widgets.text(one.code, one.message, "warning") for one in cautious_caveats(cautious))]


def _caption(accounts: Accounts, has_landmarks: bool) -> str:
    alpha, fishery = accounts.fishery.scenario.run.alpha, accounts.fishery
    words = ["Long-run means from this start."]
    words += [f"Bands and thick bars cover α = {alpha:g}."] * bool(fishery.box(alpha, [accounts.profit]).dimension)
    words += ["An open dot is a steady state that is not stable."] * has_landmarks
    splits = "revenue" in accounts.earnings
    words += ["Profit is revenue less cost."] * splits
    words += ["The formula is not a revenue less a cost, so only the profit is drawn."] * (not splits)
    return " ".join(words)


def draw_profit(stage: MoneyStages, yields: Yields, safe: Sequence[tuple[float, float]] | None) -> Updates:
    """`safe` is None until it is known."""
    page, accounts, scenario = stage.page, stage.accounts, stage.page.scenario
    found, earnings, cautious = _landmarks(stage), _earnings(stage, yields), None
    if earnings and safe is not None:
        cautious = stage(
            f"cautious {safe} {scenario.run.alpha!r}", partial(find_cautious, accounts, yields, earnings, safe)
        )
    landmarks = {kind: one for kind, one in (found or {}).items() if isinstance(one, Landmark)}
    items = _cautious_words(scenario, cautious)
    items += [table_view(landmark_table(scenario, landmarks), 4)] if landmarks else []
    caveats = [notice for kind, one in (found or {}).items() for notice in landmark_caveats(accounts, kind, one)]
    items += [widgets.text(remark, remark, "warning") for remark in landmark_remarks(caveats)]
    words = {
        "money": {"items": items},
        **fill_card("money", _MEANINGS * bool(landmarks)),
    }
    if not (found and earnings):
        return words | waiting("profit")
    best = existing(cautious) if cautious else None
    figure = profit_figure(scenario, accounts.fishery.effort, earnings, landmarks, best, safe or (), page.style)
    summary = " ".join([describe_cautious(scenario, best) if best else "Profit against effort.", as_paragraph(caveats)])
    # When presenting, a plot is shown without the card above it.
    remarks = landmark_remarks(caveats) if not page.shows("money") else []
    return words | fill_plot("profit", figure, summary, " ".join([*remarks, _caption(accounts, bool(landmarks))]))
