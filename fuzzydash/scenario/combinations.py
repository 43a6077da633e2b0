"""Which approaches, solvers and orders go together. The page disables what a file is refused for."""

from collections.abc import Mapping

from fuzzydash.model.expression import names_in
from fuzzydash.scenario.fields import Order
from fuzzydash.scenario.modelling import model_of
from fuzzydash.scenario.sections import Contents, each_order, edge_names

APPROACH_NAMES = {
    "extension": "Extension principle",
    "hukuhara": "Hukuhara derivative",
    "endpoint": "Endpoint system",
    "stepwise": "Stepwise extension",
    "defuzzified": "Defuzzified",
}
SOLVER_NAMES = {
    "auto": "Automatic (Caputo)",
    "abm": "Adams-Bashforth-Moulton",
    "gl": "Grünwald-Letnikov",
    "laplace": "Laplace approximation",
}


def has_memory(sigma: Order | Mapping[str, Order]) -> bool:
    """For any of the values."""
    return any(order.points[0] < 1 for order in each_order(sigma))


def asks_for_laplace_form(scenario: Contents) -> bool:
    """Whatever the order is now, as matters when the order is about to vary."""
    return scenario.run.solver == "laplace"


def uses_laplace_form(scenario: Contents) -> bool:
    """Whether the Laplace form stands in for the Caputo model. When every order is 1, the two are the same."""
    return asks_for_laplace_form(scenario) and has_memory(scenario.run.sigma)


def refusal(scenario: Contents, approach: str, solver: str) -> tuple[str, str] | None:
    """The field at fault and the reason, if this approach and solver have no meaning for the scenario.

    The reason is worded to follow the approach's name.
    """
    sigmas = [scenario.run.sigma, *(overlay.sigma or 1 for overlay in scenario.overlays)]
    if approach == "stepwise" and any(map(has_memory, sigmas)):
        return "run.sigma", "has no memory, so it needs σ = 1"
    if approach == "stepwise" and solver != "auto":
        return "run.solver", "has its own step map, so it needs the automatic solver"
    delays = model_of(scenario).system.delays
    if approach == "stepwise" and delays:
        return "run.approach", "keeps no past, so it cannot take a delay"
    if approach not in ("hukuhara", "endpoint"):
        return None
    if not all(o.is_crisp for sigma in sigmas for o in each_order(sigma)):
        return "run.sigma", "gives both edges one order, so it needs a crisp σ"
    tables = [scenario.parameters, *(overlay.parameters for overlay in scenario.overlays)]
    fuzzy = {name for table in tables for name, value in table.items() if not value.is_crisp}
    if approach == "hukuhara" and not fuzzy.isdisjoint(names_in(delays)):
        return "run.approach", "has no rule for a fuzzy delay, so it needs a crisp one"
    if approach == "endpoint" and not scenario.systems:
        return "run.system", "needs an endpoint system, and this model has none"
    names = [*scenario.states, *scenario.parameters]
    clash = set(edge_names(names)).intersection([*names, *scenario.definitions, *scenario.series])
    if clash:
        return "run.approach", f"keeps the name {min(clash)} for an edge, so it must be renamed"
    return None
