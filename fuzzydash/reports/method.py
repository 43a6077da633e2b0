"""What a scenario's method is, and how two scenarios differ, in words."""

from fuzzydash.approaches.bands import Simulation
from fuzzydash.inputs.problem import fuzzy_inputs
from fuzzydash.inputs.tying import is_as_fitted, tied_inputs
from fuzzydash.scenario.core import Scenario, input_symbol
from fuzzydash.scenario.showing import value_text
from fuzzydash.text import symbol

_RUN_NAMES = {
    "sigma": "order σ",
    "alpha": "level α",
    "alphas": "the levels",
    "t_end": "time span",
    "points": "output times",
    "populations": "stopping at zero",
}
_TIES = {
    "fitted": " As fitted, α = 0 is the curve's 95% confidence band.",
    "wider": " The fitted values move together, and the other fuzzy ones add to their 95% band.",
    "moved": " A fitted value has been moved, so this is no confidence band.",
}
_SOLVERS = {"abm": " Solved by ABM.", "gl": " Solved by GL.", "laplace": " Laplace form, not a Caputo solution."}


def describe_bands(scenario: Scenario, simulation: Simulation) -> str:
    """What the bands mean under this approach."""
    run = scenario.run
    fuzzy = not all(value.is_crisp for value in fuzzy_inputs(scenario).values())
    meanings = {
        "extension": f"From {simulation.runs:,} runs; the true range may be wider.",
        "hukuhara": "Hukuhara edges, not the true range.",
        "endpoint": f"Edges of {run.system}, not the true range.",
        "stepwise": "Stepwise, so wider than the true range.",
        "defuzzified": "Each range is replaced by its average (rank), so there is no band.",
    }
    if tied := tied_inputs(scenario):
        others = any(not value.is_crisp for name, value in fuzzy_inputs(scenario).items() if name not in tied)
        meanings["extension"] += _TIES["moved" if not is_as_fitted(scenario) else "wider" if others else "fitted"]
    single = run.approach == "extension" and simulation.runs == len(simulation.alphas)
    crisp = f"Every value is exact{' at this α' if fuzzy else ''}, so there is no band."
    return (crisp if single or not fuzzy else meanings[run.approach]) + _SOLVERS.get(run.solver, "")


def overlay_name(scenario: Scenario, index: int) -> str:
    overlay = scenario.overlays[index]
    words = [f"{symbol(name)} = {value_text(value)}" for name, value in overlay.parameters.items()]
    if overlay.initial.keys() == scenario.initial.keys():
        words.append(f"from {value_text(tuple(overlay.initial[state] for state in scenario.states))}")
    else:
        words += [f"{input_symbol(scenario, state)} = {value_text(value)}" for state, value in overlay.initial.items()]
    return ", ".join(words + ([f"σ = {value_text(overlay.sigma)}"] if overlay.sigma is not None else [])) or "the same"


def differences(before: Scenario, after: Scenario) -> list[str]:
    """Each value that bears on the results and is not the same in both."""

    def facts(scenario: Scenario) -> dict[str, str]:
        run = {_RUN_NAMES.get(key, key): value for key, value in scenario.run}
        parameters = {symbol(name): value for name, value in scenario.parameters.items()}
        starts = {input_symbol(scenario, state): value for state, value in scenario.initial.items()}
        system = scenario.systems[scenario.run.system].equations if scenario.run.system else {}
        rates = {f"{state}′": text for state, text in {**scenario.equations, **system}.items()}
        series = {symbol(name): (given.between, given.t, given.values) for name, given in scenario.series.items()}
        formulas = {**rates, **scenario.definitions, "fitted values": "tied" if scenario.joint else "independent"}
        return {name: value_text(value) for name, value in (formulas | series | parameters | starts | run).items()}

    old, new = facts(before), facts(after)
    return [
        f"{name}: another series"
        if name in map(symbol, (*before.series, *after.series))
        else f"{name}: {old.get(name, 'none')} → {new.get(name, 'none')}"
        for name in old | new
        if old.get(name) != new.get(name)
    ]
