"""Which approaches, solvers and orders go together. The page disables what a file is refused for."""

from collections.abc import Mapping

from fuzzydash.scenario.sections import Contents, edge_names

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


def refusal(scenario: Contents, approach: str, solver: str) -> tuple[str, str] | None:
    """The field at fault and the reason, if this approach and solver have no meaning for the scenario.

    The reason is worded to follow the approach's name.
    """
    sigmas = [scenario.run.sigma, *(overlay.sigma or 1 for overlay in scenario.overlays)]
    if approach == "stepwise" and any(min(s.values() if isinstance(s, Mapping) else [s]) < 1 for s in sigmas):
        return "run.sigma", "has no memory, so it needs σ = 1"
    if approach == "stepwise" and solver != "auto":
        return "run.solver", "has its own step map, so it needs the solver auto"
    if approach == "endpoint" and not scenario.systems:
        return "run.system", "needs an endpoint system, and this model has none"
    names = [*scenario.equations, *scenario.parameters]
    clash = set(edge_names(names)).intersection(names)
    if approach in ("hukuhara", "endpoint") and clash:
        return "run.approach", f"keeps the name {min(clash)} for an edge, so it must be renamed"
    return None
