"""A scenario whose effort follows a schedule, and the way back from it."""

from collections.abc import Sequence

from fuzzydash.errors import InputError
from fuzzydash.scenario.amending import make_series, standing_alone
from fuzzydash.scenario.core import Scenario, declared_populations
from fuzzydash.scenario.links import from_link, to_link


def with_schedule(scenario: Scenario, times: Sequence[float], efforts: Sequence[float]) -> Scenario:
    """The effort as a series. A harvest needs an effort that is a number, so this scenario declares none."""
    if scenario.harvest is None:
        raise InputError("harvest", "This model declares no effort to schedule.")
    document = standing_alone(scenario)
    make_series(document, scenario.harvest.effort, times, efforts)
    # Without the harvest, nothing else would stop a caught stock at zero.
    document["run"]["populations"] = declared_populations(scenario)
    document["run"] |= {"approach": "extension", "system": None, "forms": {}}
    return Scenario(**document | {"harvest": None, "systems": {}})


def trying_schedule(scenario: Scenario, times: Sequence[float], efforts: Sequence[float]) -> Scenario:
    """The same, and it remembers the scenario that it came from."""
    link = to_link(scenario.with_changes(view=None))
    return with_schedule(scenario, times, efforts).with_changes(view={"before_schedule": link})


def without_schedule(scenario: Scenario) -> Scenario:
    """The scenario that a schedule was tried on, with the values that have been changed since."""
    if not scenario.view.before_schedule:
        raise InputError("view.before_schedule", "No schedule is being tried.")
    before, now = from_link(scenario.view.before_schedule), standing_alone(scenario)
    effort = before.harvest.effort if before.harvest else ""
    names = {*before.equations, *before.parameters, *before.definitions, *before.series, "t"} - {effort}
    tables = ("parameters", "initial", "series", "ranges", "labels", "units")
    changes = {table: {name: value for name, value in now[table].items() if name in names} for table in tables}
    # A parameter may have been made a series since, or the reverse.
    changes["parameters"] |= dict.fromkeys(changes["series"])
    changes["series"] |= {name: None for name, value in changes["parameters"].items() if value is not None}
    run = {key: now["run"][key] for key in ("sigma", "t_end", "points", "alphas", "alpha")}
    view = now["view"] | {"before_schedule": None}
    return before.with_changes(**changes, run=run, view=view, title=scenario.title, note=scenario.note)
