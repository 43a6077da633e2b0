"""The efforts at which species are lost or return, for the Harvest tab and the effort's slider."""

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.axes import with_axes_cleared
from fuzzydash.errors import InputError, Notice
from fuzzydash.figures.membership import cut_text
from fuzzydash.harvesting.fishery import Fishery, greatest_effort
from fuzzydash.harvesting.thresholds import Threshold, find_thresholds
from fuzzydash.reports.answers import threshold_cut, threshold_name
from fuzzydash.scenario.core import as_extension, effort_of
from fuzzydash.scenario.ranges import slider_range
from fuzzydash.text import short
from fuzzydash.web.page.context import Page


def harvest_thresholds(page: Page, alphas: Array) -> tuple[tuple[Threshold, ...], tuple[Notice, ...]] | None:
    """Raises InputError for a model that declares no harvest."""
    scenario = page.scenario
    name = f"thresholds {greatest_effort(scenario)!r} {alphas.tolist()}"
    about = with_axes_cleared(as_extension(scenario), [effort_of(scenario)])
    return page.stage(name, lambda: find_thresholds(Fishery(scenario), alphas), about)


def effort_marks(page: Page) -> list[Json]:
    """Where species are lost or return, for the effort's slider."""
    try:
        found = harvest_thresholds(page, np.array([page.scenario.run.alpha]))
    except InputError:
        return []
    marks, effort = [], effort_of(page.scenario)
    for threshold in found[0] if found else ():
        low, high = threshold_cut(threshold, page.scenario.run.alpha)
        words = f"{threshold_name(page.scenario, threshold)} at {short(threshold.effort, 4)}"
        cut = cut_text(low, high) if np.isfinite(high) else f"{short(low)} or more"
        marks.append(
            {
                "from": low,
                "at": threshold.effort,
                "to": min(high, slider_range(page.scenario, effort)[1]),
                "label": words + (f" ({cut})" if low < high else ""),
            }
        )
    return marks
