"""A scenario with one part added or taken away: an endpoint system, the harvest, its profit, or a series."""

from collections.abc import Sequence
from itertools import count

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.calculus import derivatives
from fuzzydash.model.expression import TIME, ZERO, Expr, fold, names_in, node, substitute, variable, walk
from fuzzydash.model.parser import MAX_NAME_LENGTH, parse
from fuzzydash.model.typesetting import as_source
from fuzzydash.scenario.core import Scenario, label, merge
from fuzzydash.scenario.modelling import catches_of, harvest_formulas, model_of
from fuzzydash.scenario.ranges import slider_range
from fuzzydash.scenario.sections import edge_names
from fuzzydash.text import round_up

_COST_SHARE = 0.2  # of the revenue at the start: a first cost that leaves a profit
_FIRST_RATE = 0.05
_NO_EFFORT = "Choose the parameter that is the effort first."


def standing_alone(scenario: Scenario) -> Json:
    """The scenario's file with its built-in model written out, so that any part can be changed or removed."""
    document = scenario.model_dump(mode="json", exclude_none=True, exclude={"model"})
    return document | {"view": scenario.to_dict().get("view", {})}


def with_system(scenario: Scenario, name: str, system: Json | None) -> Scenario:
    """Add, change or remove an endpoint system."""
    if system is not None:
        return scenario.with_changes(systems={name: system})
    document = standing_alone(scenario)
    del document["systems"][name]
    if scenario.run.system == name:
        document["run"] |= {"approach": "extension", "system": None}
    return Scenario(**document)


def starter_system(scenario: Scenario) -> Json:
    """An endpoint system to edit: each edge follows the model with its own end of every fuzzy value."""
    names = [*scenario.states, *(name for name, value in scenario.parameters.items() if not value.is_crisp)]

    ends = [{name: variable(f"{name}_{end}") for name in names} for end in "lu"]
    texts = [as_source(*substitute([rate], end)) for rate in model_of(scenario).system.rates for end in ends]
    return {"equations": dict(zip(edge_names(scenario.states), texts, strict=True))}


def _pull_out_signs(expr: Expr, args: list[Expr]) -> Expr:
    negatives = sum(arg.op == "neg" for arg in args)
    if expr.op in ("*", "/") and negatives:
        product = node(expr.op, *(-arg if arg.op == "neg" else arg for arg in args))
        return -product if negatives == 1 else product
    return -args[0] if expr.op == "neg" else expr.with_args(args)


def with_effort(scenario: Scenario, effort: str | None) -> Scenario:
    """Declare an effort, with the catches that it removes from each rate; or declare that there is none."""
    if effort is None:
        return Scenario(**standing_alone(scenario) | {"harvest": None})
    catches = {}
    for state, rate in zip(scenario.states, model_of(scenario).system.rates, strict=True):
        (slope,) = derivatives([rate], effort)
        if slope is not ZERO:
            # Exact when the rate is linear in the effort. Otherwise it is only a first guess, there to be edited.
            linear = effort not in names_in([slope]) and all(expr.op != "where" for expr in walk([slope]))
            loss = -fold([slope], _pull_out_signs)[0] if linear else variable(state)
            catches[state] = as_source(variable(effort) * loss).removesuffix("*1")
    if not catches:
        raise InputError("harvest.effort", f"No equation uses {effort}, so it cannot be the effort.")
    return scenario.with_changes(harvest={"effort": effort, "catches": catches})


def _names(scenario: Scenario) -> set[str]:
    return {*scenario.states, *scenario.parameters, *model_of(scenario).definitions, *scenario.series, TIME}


def _free_name(scenario: Scenario, wanted: str, taken: Json) -> str:
    known = _names(scenario).union(taken)
    stem = wanted[: MAX_NAME_LENGTH - 3]
    return next(name for number in count(1) if (name := f"{stem}{number if number > 1 else ''}") not in known)


def _first_cost(scenario: Scenario, effort: str) -> float:
    """Of a unit of effort, when every price is 1."""
    middle = slider_range(scenario, effort)[1] / 2 or 1.0
    values = {name: value.modal for name, value in {**scenario.parameters, **scenario.initial}.items()}
    revenue = float(sum(calculate(catches_of(scenario).values(), values | {effort: middle, TIME: 0.0})))
    return round_up(_COST_SHARE * revenue / middle) if 0 < revenue < 1e90 else _COST_SHARE


def with_prices(scenario: Scenario) -> Scenario:
    """A profit and a discount rate, from new parameters: a price for each catch, a cost of effort, and the rate."""
    if (harvest := scenario.harvest) is None:
        raise InputError("harvest.effort", _NO_EFFORT)
    values: Json = {}
    labels: Json = {}

    def add(wanted: str, value: float, meaning: str) -> str:
        name = _free_name(scenario, wanted, values)
        values[name], labels[name] = value, meaning[:200]
        return name

    revenue = ZERO
    for state, catch in harvest.catches.items():
        price = add(f"p_{state}" if len(harvest.catches) > 1 else "price", 1, f"price of {label(scenario, state)}")
        revenue += variable(price) * parse(catch)
    cost = variable(add("cost", _first_cost(scenario, harvest.effort), "cost of effort")) * variable(harvest.effort)
    formulas = {"profit": as_source(revenue - cost)}
    formulas["discount"] = harvest.discount or add("delta", _FIRST_RATE, "discount rate")
    return scenario.with_changes(harvest=formulas, parameters=values, labels=labels)


def with_money_formula(scenario: Scenario, key: str, text: str | None) -> Scenario:
    """Set or remove the profit or the discount rate.

    A new name becomes a parameter, and a parameter that only the old formula used goes with it.
    """
    if scenario.harvest is None:
        raise InputError("harvest.effort", _NO_EFFORT)
    used = names_in([parse(text)]) if text else []
    new = {name: _FIRST_RATE if key == "discount" else 1 for name in used if name not in _names(scenario)}
    changed = Scenario(**merge(standing_alone(scenario), {"harvest": {key: text}, "parameters": new}))
    systems = [parse(rate) for system in scenario.systems.values() for rate in system.equations.values()]
    model = model_of(scenario)
    others = [*model.system.rates, *model.quantities.values(), *harvest_formulas(changed).values(), *systems]
    kept = {
        *names_in(others),
        scenario.harvest.effort,
        *(name for overlay in scenario.overlays for name in overlay.parameters),
    }
    kept |= {name for definition in model.definitions.values() for name in definition.uses}
    was_used = set(names_in(harvest_formulas(scenario).values())).intersection(scenario.parameters)
    gone = dict.fromkeys(name for name in was_used if kept.isdisjoint((name, *edge_names([name]))))
    return scenario.with_changes(harvest={key: text}, parameters=gone | new, labels=gone, units=gone, ranges=gone)


def make_series(document: Json, name: str, times: Sequence[float], values: Sequence[float]) -> None:
    """In a file that is standing alone, put a series in place of a parameter, its range and any overlay's value."""
    document["series"][name] = {"t": list(times), "values": list(values)}
    overlaid = [overlay["parameters"] for overlay in document["overlays"]]
    for table in (document["parameters"], document["ranges"], *overlaid):
        table.pop(name, None)


def as_series(scenario: Scenario, name: str) -> Scenario:
    """The parameter as a series that holds its modal value, there to be edited."""
    document, modal = standing_alone(scenario), scenario.parameters[name].modal
    make_series(document, name, [0, scenario.run.t_end], [modal, modal])
    # The overlays are kept whole, so that one which sets this parameter is refused, not quietly emptied.
    return Scenario(**document | {"overlays": standing_alone(scenario)["overlays"]})


def as_parameter(scenario: Scenario, name: str) -> Scenario:
    """The series as a parameter with its first value."""
    return scenario.with_changes(series={name: None}, parameters={name: scenario.series[name].values[0]})
