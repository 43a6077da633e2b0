"""`sensitivity`: how much each fuzzy input widens the bands, which says what to measure next."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzydash.approaches.bands import assemble, compute_level
from fuzzydash.approaches.extension import input_box
from fuzzydash.approaches.level import FULL, Level
from fuzzydash.approaches.posing import single_problem
from fuzzydash.errors import Notice
from fuzzydash.inputs.problem import ORDER, order_name, start_name
from fuzzydash.scenario.core import Scenario, as_extension, fuzzy_order_of, with_exact_values


@dataclass(frozen=True)
class Sensitivity:
    """For each input, the greatest first: the share of each state's band that knowing it exactly would remove.

    A band's size is its width summed over time. Shares do not add to 1.
    A starting value is named as in "x(0)", a shared order "run.sigma", and one state's order as in "σ(x)".
    """

    alpha: float
    shares: Mapping[str, Mapping[str, float]]
    warnings: tuple[Notice, ...]


def with_each_input_known(scenario: Scenario) -> tuple[float, dict[str, Scenario]]:
    """The level to work at, which is 0 if the scenario's own cut is a point, and a scenario for each input."""
    scenario = as_extension(scenario)
    problem = single_problem(scenario)
    alpha = scenario.run.alpha if input_box(scenario, problem, scenario.run.alpha).dimension else 0.0
    known = {
        name: partial(with_exact_values, scenario, {name: value.modal}, {})
        for name, value in scenario.parameters.items()
    }
    for state in scenario.states:
        known[start_name(state)] = partial(with_exact_values, scenario, {}, {state: scenario.initial[state].modal})
    orders = {state: fuzzy_order_of(scenario, state) for state in scenario.states}
    for state, order in orders.items():
        known[order_name(state)] = partial(scenario.with_changes, run={"sigma": orders | {state: order.modal}})
        known[ORDER] = partial(scenario.with_changes, run={"sigma": order.modal})
    return alpha, {name: known[name]() for name in input_box(scenario, problem, alpha).names}


def rank(scenario: Scenario, alpha: float, whole: Level, narrowed: Mapping[str, Level]) -> Sensitivity:
    """Times after a divergence of the whole band are left out."""
    finite = np.isfinite(whole.upper - whole.lower).all(axis=1)
    size = (whole.upper - whole.lower)[finite].sum(axis=0)
    shares = {}
    for name, level in narrowed.items():
        left = np.nansum((level.upper - level.lower)[finite], axis=0)
        removed = np.clip(np.divide(size - left, size, out=np.zeros_like(size), where=size > 0), 0, 1)
        shares[name] = dict(zip(scenario.states, removed.tolist(), strict=True))
    ranked = dict(sorted(shares.items(), key=lambda item: -sum(item[1].values())))
    return Sensitivity(alpha, ranked, assemble(as_extension(scenario), [alpha], [whole]).warnings)


def sensitivity(scenario: Scenario) -> Sensitivity:
    """By the extension principle, at the scenario's `alpha`."""
    alpha, variants = with_each_input_known(scenario)
    narrowed = {name: compute_level(variant, alpha, FULL) for name, variant in variants.items()}
    return rank(scenario, alpha, compute_level(as_extension(scenario), alpha, FULL), narrowed)
