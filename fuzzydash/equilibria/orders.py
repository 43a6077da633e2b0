"""The orders that a local test ranges over."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import fuzzy_orders
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, fuzzy_order_of


def order_cuts(scenario: Scenario) -> Array | None:
    """The ends of each state's order at `alpha`, if the system that is tested has an order that is fuzzy there."""
    if not fuzzy_orders(scenario) or scenario.run.approach != "extension" or uses_laplace_form(scenario):
        return None
    cuts = np.array([fuzzy_order_of(scenario, state).cut(scenario.run.alpha) for state in scenario.states])
    return cuts if np.ptp(cuts, axis=1).any() else None
