"""The controls, generated from the model."""

from collections.abc import Mapping

from fuzzydash.arrays import Json
from fuzzydash.figures.parts import round_up
from fuzzydash.model.expression import names_in
from fuzzydash.model.parser import parse
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import symbol
from fuzzydash.web import widgets

_ORDER_SPAN = (0.1, 1.0)


def slider_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """The range that the scenario gives, or else from zero to about twice the value."""
    if name in scenario.ranges:
        return scenario.ranges[name]
    points = {**scenario.parameters, **scenario.initial}[name].points
    low, high = -round_up(-2 * points[0]), round_up(2 * points[-1])
    return (low, high) if low < high else (0.0, 1.0)


def _value_control(scenario: Scenario, name: str) -> Json:
    table = "initial" if name in scenario.initial else "parameters"
    value = getattr(scenario, table)[name]
    meaning = scenario.labels.get(name, "") + (f" ({scenario.units[name]})" if name in scenario.units else "")
    return widgets.slider(
        f"{table}.{name}",
        symbol(name) + "(0)" * (table == "initial"),
        meaning.strip(),
        value.points,
        slider_range(scenario, name),
        cut=[scenario.run.alpha, *value.cut(scenario.run.alpha)],
        species=list(scenario.equations).index(name) if table == "initial" else None,
    )


def _order_controls(scenario: Scenario) -> list[Json]:
    sigma = scenario.run.sigma
    if not isinstance(sigma, Mapping):
        return [widgets.slider("run.sigma", "σ", "order (1 is no memory)", [sigma], _ORDER_SPAN, step=0.005)]
    return [
        widgets.slider(f"run.sigma.{state}", "σ", f"order of {symbol(state)}", [sigma[state]], _ORDER_SPAN, step=0.005)
        for state in scenario.equations
    ]


def _harvest_names(scenario: Scenario) -> list[str]:
    if not scenario.harvest:
        return []
    used = names_in(map(parse, scenario.harvest.catches.values()))
    return [name for name in dict.fromkeys([scenario.harvest.effort, *used]) if name in scenario.parameters]


def _method_controls(scenario: Scenario) -> list[Json]:
    run = scenario.run
    orders = {"one": "One for all species", "each": "One for each species"}
    return [
        widgets.select(
            "run.sigma", "Order σ", "each" if isinstance(run.sigma, Mapping) else "one", orders, action="orders"
        ),
        widgets.field("run.points", "Output times", [run.points]),
        widgets.field("run.step", "Fixed step", [run.step] if run.step else None, blank="automatic"),
    ]


def sidebar(scenario: Scenario) -> list[Json]:
    run, harvest = scenario.run, _harvest_names(scenario)
    longest = scenario.ranges.get("t", (0, round_up(3 * run.t_end)))[1]
    sections = {
        "Harvest": harvest,
        "Parameters": [name for name in scenario.parameters if name not in harvest],
        "Starting populations": list(scenario.equations),
    }
    return [
        widgets.slider("run.alpha", "α", "membership level", [run.alpha], (0, 1)),
        *_order_controls(scenario),
        widgets.slider("run.t_end", "T", "time span", [run.t_end], (longest / 50, longest)),
        *(
            widgets.group(title, [_value_control(scenario, name) for name in names])
            for title, names in sections.items()
            if names
        ),
        widgets.group("Method", _method_controls(scenario), open=False),
    ]
