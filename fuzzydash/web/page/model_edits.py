"""The edits that the Model tab makes."""

from collections.abc import Collection
from contextlib import suppress

from fuzzydash.errors import InputError
from fuzzydash.model.parser import EquationError
from fuzzydash.notation.points import read_points
from fuzzydash.notation.reading import Reading, as_text, read_expression, read_model
from fuzzydash.scenario.amending import as_parameter, starter_system, with_money_formula, with_prices, with_system
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.remodelling import says_the_same, with_equations
from fuzzydash.scenario.schedules import without_schedule
from fuzzydash.scenario.sections import edge_names
from fuzzydash.scenario.showing import list_names
from fuzzydash.text import listed, symbol


def _read(source: str, parameters: Collection[str], series: Collection[str]) -> Reading:
    try:
        return read_model(source, parameters, series)
    except EquationError as error:
        raise InputError("", error.with_place()) from None


def apply_equations(scenario: Scenario, path: str, source: str) -> tuple[Scenario, str]:
    reading = _read(source, scenario.parameters, scenario.series)
    made = with_equations(scenario, reading)
    # The text is kept with its comments. What gave values goes, since the controls now hold those.
    changed = made.scenario.with_changes(view={"source": reading.without_values})
    # The notes that the remaining text gives again stay on show beside the equations.
    passing = [note for note in reading.notes if "one name" in note or note not in typed_source(changed)[1]]
    return changed, " ".join(filter(None, [list_names(changed), made.guesses, *made.cautions, *passing]))


def typed_source(scenario: Scenario) -> tuple[str, list[str]]:
    """What the user typed and the notes on it, if that still gives these equations."""
    with suppress(EquationError):
        reading = read_model(scenario.view.source or "", scenario.parameters, scenario.series)
        if says_the_same(reading, scenario):
            return scenario.view.source or "", reading.notes
    return as_text(scenario.equations, scenario.definitions), []


def apply_system(scenario: Scenario, path: str, source: str) -> tuple[Scenario, str]:
    name = path.removeprefix("systems.")
    # The model's definitions follow the text, so that its lines keep their numbers.
    whole = "\n".join([source, as_text({}, scenario.definitions)])
    # They may read a state at an earlier time, as they read a series.
    of_time = [*scenario.series, *(scenario.equations if scenario.definitions else ())]
    reading = _read(whole, [*scenario.parameters, *edge_names(scenario.parameters)], of_time)
    if reading.parameters or reading.initial or reading.orders:
        line = min(reading.value_lines, default=1)
        raise InputError("", f"Line {line}, column 1: A system holds only rates. Values belong to the controls.")
    for head in reading.definitions.keys() - scenario.definitions.keys():
        raise InputError("", f"A system holds only rates. Define {head} with the model's equations.")
    system = scenario.systems[name].model_dump() | {"equations": reading.equations}
    return with_system(scenario, name, system), " ".join(reading.notes) or f"The system {name} is applied."


def apply_series(scenario: Scenario, path: str, source: str) -> Scenario:
    name = path.removeprefix("series.")
    try:
        times, values = read_points(source)
    except EquationError as error:
        raise InputError("", error.with_place()) from None
    between = scenario.series[name].between
    return scenario.with_changes(series={name: {"t": times, "values": values, "between": between}})


def set_form(scenario: Scenario, path: str, form: str) -> Scenario:
    _, name, state = path.split(".")
    system = scenario.systems[name].model_dump()
    system["forms"] = {key: value for key, value in {**system["forms"], state: form}.items() if value}
    return with_system(scenario, name, system)


def add_system(scenario: Scenario, path: str, _: None) -> Scenario:
    name = next(f"mine-{number}" for number in range(1, 99) if f"mine-{number}" not in scenario.systems)
    return with_system(scenario, name, starter_system(scenario)).with_changes(view={"system": name})


def _read_formula(scenario: Scenario, path: str, text: str) -> str:
    try:
        return read_expression(text, scenario.equations, scenario.parameters, scenario.definitions, scenario.series)
    except EquationError as error:
        raise InputError(path, str(error)) from None


def set_money_formula(scenario: Scenario, path: str, text: str) -> tuple[Scenario, str]:
    """The profit or the discount rate. A blank removes it."""
    formula = _read_formula(scenario, path, text) if text.strip() else None
    changed = with_money_formula(scenario, path.removeprefix("harvest."), formula)
    new = [
        f"{symbol(name)} = {value.modal:g}"
        for name, value in changed.parameters.items()
        if name not in scenario.parameters
    ]
    return changed, f"These are new, and began as guesses: {listed(new)}." * bool(new)


def add_prices(scenario: Scenario, path: str, _: None) -> tuple[Scenario, str]:
    return with_prices(scenario), "The prices, the cost and the discount rate are guesses. Set them under Harvest."


def remove_series(scenario: Scenario, path: str, name: str) -> Scenario:
    """A schedule that is being tried gives way to the effort that it replaced."""
    if scenario.view.before_schedule and name in (before := without_schedule(scenario)).parameters:
        return before
    return as_parameter(scenario, name)


def set_catch(scenario: Scenario, path: str, text: str) -> Scenario:
    state = path.rpartition(".")[2]
    catches = {
        name: catch for name, catch in (scenario.harvest.catches if scenario.harvest else {}).items() if name != state
    }
    if text.strip():
        catches[state] = _read_formula(scenario, path, text)
    return scenario.with_changes(
        harvest={"catches": {name: catches[name] for name in scenario.states if name in catches}}
    )
