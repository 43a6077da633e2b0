"""The economics of a harvest as rows of CSV. A caveat stands in the row that it is about."""

from collections.abc import Sequence

import numpy as np

from fuzzydash.approaches.approximation import laplace_notices
from fuzzydash.errors import InputError, Notice
from fuzzydash.exports.rows import Rows
from fuzzydash.harvesting.answer import harvest_limits
from fuzzydash.harvesting.economics.accounts import Accounts, has_profit
from fuzzydash.harvesting.economics.answer import find_landmarks
from fuzzydash.harvesting.economics.caveats import cautious_caveats, landmark_caveats, path_caveats
from fuzzydash.harvesting.economics.earnings import find_cautious, find_earnings
from fuzzydash.harvesting.economics.path import LOCAL, find_path
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.harvesting.yields import find_yields
from fuzzydash.scenario.core import Scenario


def _accounts(scenario: Scenario) -> Accounts:
    if not has_profit(scenario):
        raise InputError("harvest.profit", "This model declares no profit. The Harvest tab can set one up.")
    return Accounts(Fishery(scenario))


def _remarks(notices: Sequence[Notice], *notes: str) -> tuple[str, str]:
    """The codes, and the words."""
    return " ".join(notice.code for notice in notices), " ".join([*notes, *(notice.message for notice in notices)])


def profit_rows(scenario: Scenario) -> Rows:
    accounts = _accounts(scenario)
    yields = find_yields(accounts.fishery)
    earnings = find_earnings(accounts, yields)
    codes, _ = _remarks([*yields.warnings(accounts.fishery.effort), *laplace_notices(accounts.fishery.scenario)])
    yield "quantity", "alpha", "effort", "modal", "lower", "upper", "warnings"
    for name, band in earnings.bands.items():
        for row in np.column_stack([earnings.efforts, earnings.modal[name], band.lower, band.upper]).tolist():
            yield name, scenario.run.alpha, *row, codes


def optimum_rows(scenario: Scenario) -> Rows:
    accounts, floor = _accounts(scenario), scenario.view.floor or 0.0
    limits = harvest_limits(accounts.fishery, floor)
    yield "answer", "alpha", "effort", "lower", "upper", "profit", "verdict", "survivors", "warnings", "note"
    for kind, found in find_landmarks(accounts).items():
        remarks = _remarks([*landmark_caveats(accounts, kind, found), *laplace_notices(accounts.fishery.scenario)])
        if isinstance(found, Notice):
            yield kind, *[None] * 7, *remarks
            continue
        for alpha, lower, upper in np.column_stack([found.alphas, found.band.lower, found.band.upper]).tolist():
            yield (
                kind,
                alpha,
                found.effort,
                lower,
                upper,
                found.profit,
                found.verdict,
                " ".join(found.survivors),
                *remarks,
            )
    best = find_cautious(accounts, limits.yields, find_earnings(accounts, limits.yields), limits.safe_efforts)
    effort, worst = (None, None) if isinstance(best, Notice) else (best.effort, best.worst)
    note = f"The profit is the worst over the cut. Safe means above a floor of {floor:g}."
    remarks = _remarks([*cautious_caveats(best), *limits.warnings], note)
    yield "cautious", scenario.run.alpha, effort, None, None, worst, None, None, *remarks


def path_rows(scenario: Scenario) -> Rows:
    accounts = _accounts(scenario)
    if isinstance(path := find_path(accounts), Notice):
        raise InputError("harvest", path.message)
    remarks = _remarks([*path_caveats(accounts, path), *laplace_notices(accounts.fishery.scenario)], LOCAL)
    yield "schedule", "t", "effort", "present_value", "warnings", "note"
    for t, effort in zip(path.t.tolist(), path.effort.tolist(), strict=True):
        yield "best", t, effort, path.value, *remarks
    yield "constant", 0.0, path.constant_effort, path.constant.value, "", ""
