"""Whether a fit still describes a scenario, or was made for a model that has since changed."""

from fuzzydash.counts.drivers import driven
from fuzzydash.errors import InputError
from fuzzydash.fitting.result import Fit
from fuzzydash.inputs.problem import ORDER, start_name
from fuzzydash.model.expression import names_in
from fuzzydash.scenario.core import Scenario, declared_populations, order_of
from fuzzydash.scenario.modelling import model_of
from fuzzydash.text import listed


def held_values(scenario: Scenario, fit: Fit) -> dict[str, float]:
    """The parameters and starts that were not fitted. A price, say, has no bearing on a fit, and is left out."""
    model = model_of(scenario)
    seen = [formula for name, formula in model.quantities.items() if name in fit.observed.series]
    used = set(names_in([*model.system.rates, *seen]))
    values = {name: value.modal for name, value in scenario.parameters.items() if name in used}
    values |= {start_name(state): value.modal for state, value in scenario.initial.items()}
    return {key: value for key, value in values.items() if key not in fit.free.values()}


def _orders(scenario: Scenario) -> dict[str, float]:
    return {state: order_of(scenario, state) for state in scenario.states}


def what_changed(fit: Fit, scenario: Scenario) -> str:
    """Such as "the equations have changed", or nothing if the fit still holds. The fitted values may move freely."""
    then = fit.scenario
    if scenario.equations != then.equations:
        return "the equations have changed"
    if scenario.definitions != then.definitions:
        return "the definitions have changed"
    try:
        now = driven(scenario, fit.observed.drivers)
    except InputError:
        return "the model no longer takes the table's series"
    if now.series != then.series:
        return "a series has changed"
    if set(declared_populations(now)) != set(declared_populations(then)):
        return "the states that stop at zero have changed"
    before, after = held_values(then, fit), held_values(now, fit)
    moved = [key for key, value in before.items() if after.get(key) != value]
    moved += ["σ"] if ORDER not in fit.free.values() and _orders(now) != _orders(then) else []
    if moved:
        return f"{listed(moved)}, which it held fixed, {'have' if moved[1:] else 'has'} changed"
    return ""
