"""How much of the refined band a draft shows, and how long each takes."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measuring import Row, best_times
from benchmarks.trust.models import MODELS, scenarios
from fuzzydash import Scenario, example, simulate
from fuzzydash.approaches.bands import compute_level
from fuzzydash.approaches.level import DRAFT, FULL, Level
from fuzzydash.approaches.neighbours import forget_neighbours
from fuzzydash.scenario import catalog

SPREAD, T_END = 0.1, 50


def first_draft(scenario: Scenario) -> Level:
    """At α = 0, with no help from the draft of a like scenario."""
    forget_neighbours()
    return compute_level(scenario, 0, DRAFT)


def share_of_area(scenario: Scenario) -> float | None:
    """At α = 0, for the state that fares worst; None if there is no band."""
    draft, refined = first_draft(scenario), compute_level(scenario, 0, FULL)
    shown = np.minimum(draft.upper, refined.upper) - np.maximum(draft.lower, refined.lower)
    width = refined.upper - refined.lower
    area = np.nansum(width, axis=0)
    shown = np.nansum(np.where(np.isfinite(width), np.maximum(shown, 0), 0), axis=0)
    return float((shown[area > 0] / area[area > 0]).min()) if (area > 0).any() else None


def examples() -> Iterator[Scenario]:
    """Other approaches make no search, so their drafts are whole."""
    every = map(example, [*catalog.examples(), *catalog.models()])
    return (scenario for scenario in every if scenario.run.approach == "extension")


def textbook_models() -> Iterator[Scenario]:
    """One scenario of each, with every parameter and start uncertain."""
    for document in scenarios()[-len(MODELS) :]:
        fuzzy = {
            table: {name: sorted(np.multiply(value, [1 - SPREAD, 1, 1 + SPREAD])) for name, value in values.items()}
            for table, values in document.items()
            if table in ("parameters", "initial")
        }
        yield Scenario(**document | fuzzy).with_changes(run={"t_end": T_END})


def measure() -> Iterator[Row]:
    for name, group, target in (("examples", examples(), "97%, 85%"), ("textbook models", textbook_models(), "")):
        shares = [share for share in map(share_of_area, group) if share is not None]
        found = f"{np.median(shares):.1%}, {min(shares):.0%}"
        yield f"A draft's share of the area, over {len(shares)} {name}: median, worst", found, target
    for sigma in (0.9, 1):
        scenario = example("opening").with_changes(run={"sigma": sigma})
        actions = (
            partial(first_draft, scenario),
            partial(compute_level, scenario, 0, DRAFT),
            partial(simulate, scenario),
        )
        first, next_one, refined = best_times(*actions)
        name = f"The opening example at σ = {sigma}"
        yield f"{name}: the widest level's first draft, and next", f"{first * 1e3:.1f} ms, {next_one * 1e3:.1f} ms", ""
        yield f"{name}: five refined levels", f"{refined:.2f} s", ""
