"""The same scenario under several methods, and how far apart their bands are."""

from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.bands import Simulation
from fuzzydash.scenario.combinations import APPROACH_NAMES, refusal
from fuzzydash.scenario.core import Scenario, with_approach


@dataclass(frozen=True)
class Distance:
    """The greatest gap between corresponding edges, over the times at which both bands exist."""

    gap: float
    until: float


def approach_key(scenario: Scenario) -> str:
    """An approach with its system or forms, as in "endpoint khan-12" or "hukuhara i ii"."""
    run = scenario.run
    forms = [run.forms.get(state, "i") for state in scenario.states] if run.approach == "hukuhara" else []
    return " ".join([run.approach, *filter(None, [run.system]), *(forms if len(set(forms)) > 1 else forms[:1])])


def approach_choices(scenario: Scenario) -> dict[str, str]:
    """The keys on offer, with their names."""
    keys = ["extension", "hukuhara i", "hukuhara ii", *(f"endpoint {name}" for name in scenario.systems)]
    names = {}
    for key in (*keys, "stepwise", "defuzzified", approach_key(scenario)):
        approach, *details = key.split()
        by_approach = {"hukuhara": f"Hukuhara {', '.join(details)}", "endpoint": "".join(details)}
        names[key] = by_approach.get(approach, APPROACH_NAMES[approach].split()[0])
    return names


def variant(scenario: Scenario, key: str, solver: str) -> Scenario | None:
    """The scenario under this method at its α alone, or None if that has no meaning."""
    approach, *details = key.split()
    scenario = scenario.with_changes(overlays=None)
    if refusal(scenario, approach, solver):
        return None
    run: dict[str, object] = {"solver": solver, "alphas": [scenario.run.alpha]}
    if approach == "endpoint":
        run["system"] = details[0]
    if approach == "hukuhara":
        run["forms"] = {state: details[at % len(details)] for at, state in enumerate(scenario.states)}
    return with_approach(scenario, approach, **run)


def converged(scenario: Scenario) -> Scenario:
    """The same approach, solved as a Caputo system under error control."""
    return scenario.with_changes(run={"solver": "auto", "step": None})


def distance(one: Simulation, other: Simulation) -> Distance:
    gaps = [
        np.abs(getattr(band, side)[0] - getattr(other.states[state], side)[0])
        for state, band in one.states.items()
        for side in ("lower", "upper")
    ]
    worst = np.max(gaps, axis=0)
    both = np.isfinite(worst)
    return Distance(float(worst[both].max()), float(one.t[both][-1]))
