"""The controls, generated from the model."""

from collections.abc import Callable, Mapping, Sequence

from fuzzydash.arrays import Json
from fuzzydash.fuzzy import SHAPES, FuzzyNumber
from fuzzydash.inputs.problem import printed_name, start_name, states_that_can_go_negative
from fuzzydash.inputs.tying import is_as_fitted, tied_inputs
from fuzzydash.reports.time_units import unit_caveat
from fuzzydash.scenario.combinations import APPROACH_NAMES, SOLVER_NAMES, refusal
from fuzzydash.scenario.core import (
    Scenario,
    declared_populations,
    fuzzy_order_of,
    harvest_parameters,
    input_symbol,
    label,
)
from fuzzydash.scenario.ranges import ORDER_RANGE, slider_range
from fuzzydash.scenario.sections import each_order
from fuzzydash.text import listed, symbol
from fuzzydash.web.page import widgets

_SHAPE_NAMES = {str(count): name.capitalize() for count, (name, _) in SHAPES.items()}


_TYING = (
    "These move together, so only combinations that fit the counts are run. Moving one shifts or stretches it, "
    "and the others stay. Making one crisp takes it as known, which narrows the others."
)


def _marked_if_tied(scenario: Scenario, name: str, meaning: str) -> str:
    return " · ".join(filter(None, ["tied" * (name in tied_inputs(scenario)), meaning.strip()]))


def _tie_controls(scenario: Scenario) -> list[Json]:
    tied = tied_inputs(scenario)
    if not tied:
        return []
    about = widgets.text("tying", f"{listed([printed_name(name) for name in tied])}. {_TYING}")
    untie = widgets.button("joint", "Untie", hint="Let each vary on its own, which makes the bands far wider")
    group = widgets.group("Tied by a fit", [widgets.row("untie", [untie]), about], open=False)
    return [group | {"aside": "as fitted" if is_as_fitted(scenario) else "moved"}]


def _value_control(scenario: Scenario, name: str, marks: Sequence[Json]) -> Json:
    table = "initial" if name in scenario.initial else "parameters"
    value = getattr(scenario, table)[name]
    is_effort = scenario.harvest is not None and name == scenario.harvest.effort
    meaning = scenario.labels.get(name, "") + (f" ({scenario.units[name]})" if name in scenario.units else "")
    return widgets.slider(
        f"{table}.{name}",
        input_symbol(scenario, name),
        _marked_if_tied(scenario, start_name(name) if table == "initial" else name, meaning),
        value.points,
        slider_range(scenario, name),
        cut=[scenario.run.alpha, *value.cut(scenario.run.alpha)],
        species=scenario.states.index(name) if table == "initial" else None,
        marks=list(marks) if is_effort else [],
        play=is_effort,
        options=[
            widgets.select(f"{table}.{name}", "Shape", str(len(value.points)), _SHAPE_NAMES, action="shape"),
            widgets.field(f"ranges.{name}", "Slider range", slider_range(scenario, name)),
        ],
    )


def _order_control(scenario: Scenario, path: str, meaning: str, order: FuzzyNumber) -> Json:
    shape = widgets.select(path, "Shape", str(len(order.points)), _SHAPE_NAMES, action="shape")
    meaning = _marked_if_tied(scenario, path, meaning)
    cut = [scenario.run.alpha, *order.cut(scenario.run.alpha)]
    return widgets.slider(
        path, "σ", meaning, order.points, ORDER_RANGE, step=0.005, play=True, cut=cut, options=[shape]
    )


def _order_controls(scenario: Scenario) -> list[Json]:
    if scenario.run.approach == "stepwise":
        return [widgets.text("no memory", "σ = 1, because the stepwise approach has no memory.", "spaced")]
    if not isinstance(scenario.run.sigma, Mapping):
        return [_order_control(scenario, "run.sigma", "memory (1 is none)", *each_order(scenario.run.sigma))]
    return [
        _order_control(scenario, f"run.sigma.{state}", f"memory of {symbol(state)}", fuzzy_order_of(scenario, state))
        for state in scenario.states
    ]


def _unit_remark(scenario: Scenario) -> list[Json]:
    caveat = unit_caveat(scenario)
    return [{"kind": "powers", "id": "time unit", "label": caveat}] if caveat else []


def time_slider(scenario: Scenario, **more: bool) -> Json:
    """The time at which memberships are shown, which is always one of the output times."""
    run = scenario.run
    step = run.t_end / (run.points - 1)
    wanted = run.t_end / 2 if scenario.view.time is None else min(max(scenario.view.time, 0), run.t_end)
    time = float(f"{round(wanted / step) * step:.6g}")
    return widgets.slider("view.time", "t", "time", [time], (0, run.t_end), step=step, play=True, **more)


def _choices(
    names: Mapping[str, str], refuse: Callable[[str], tuple[str, str] | None], subject: str = ""
) -> list[Json]:
    return [
        {"value": key, "label": name, "refusal": (why := refuse(key)) and subject + why[1]}
        for key, name in names.items()
    ]


def _population_control(scenario: Scenario) -> list[Json]:
    """Only for a model with a state that could go negative."""
    free = states_that_can_go_negative(scenario)
    options = {state: label(scenario, state) for state in free}
    chosen = [state for state in declared_populations(scenario) if state in free]
    return [widgets.select("run.populations", "Stop at zero", chosen, options, kind="checks")] if free else []


def _method_controls(scenario: Scenario) -> list[Json]:
    run = scenario.run
    approaches = _choices(APPROACH_NAMES, lambda approach: refusal(scenario, approach, run.solver))
    solvers = _choices(SOLVER_NAMES, lambda solver: refusal(scenario, run.approach, solver), f"{run.approach} ")
    controls = [widgets.select("run.approach", "Approach", run.approach, approaches, action="approach")]
    if run.system:
        systems = {name: f"{name}: {system.note}".rstrip(": ") for name, system in scenario.systems.items()}
        controls.append(widgets.select("run.system", "System", run.system, systems))
    forms = {"i": "i: the cut widens", "ii": "ii: the cut narrows"}
    for state in scenario.states if run.approach == "hukuhara" else ():
        controls.append(
            widgets.select(f"run.forms.{state}", f"Form of {symbol(state)}", run.forms.get(state, "i"), forms)
        )
    split, orders = isinstance(run.sigma, Mapping), {"one": "One for all species", "each": "One for each species"}
    return [
        *controls,
        widgets.select("run.solver", "Solver", run.solver, solvers),
        widgets.select("run.sigma", "Order σ", "each" if split else "one", orders, action="orders"),
        *_population_control(scenario),
        widgets.entry("run.alphas", "Levels α", "; ".join(f"{alpha:g}" for alpha in run.alphas), action="levels"),
        widgets.field("run.points", "Output times", [run.points]),
        widgets.field("run.step", "Fixed step", [run.step] if run.step else None, blank="automatic"),
    ]


def sidebar(scenario: Scenario, effort_marks: Sequence[Json]) -> list[Json]:
    run, harvest = scenario.run, harvest_parameters(scenario)
    longest = slider_range(scenario, "t")[1]
    sections = {
        "Harvest": harvest,
        "Parameters": [name for name in scenario.parameters if name not in harvest],
        "Starting populations": list(scenario.states),
    }
    return [
        widgets.slider("run.alpha", "α", "plausibility level", [run.alpha], (0, 1), play=True),
        *_order_controls(scenario),
        *_unit_remark(scenario),
        widgets.slider("run.t_end", "T", "time span", [run.t_end], (longest / 50, longest)),
        *_tie_controls(scenario),
        *(
            widgets.group(title, [_value_control(scenario, name, effort_marks) for name in names])
            for title, names in sections.items()
            if names
        ),
        widgets.group("Method", _method_controls(scenario), open=False) | {"aside": run.system or run.approach},
    ]
