"""The controls that say what is harvested, which the Harvest and Model tabs both hold."""

from fuzzydash.arrays import Json
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.tabs.path_card import END_SCHEDULE

CAPTION = "A catch is per unit of time, and should be what the equations take away."


def comes_with_harvest(scenario: Scenario) -> bool:
    """A built-in model's catches need no checking. Others began as guesses."""
    return scenario.harvest is not None and "harvest" in catalog.models().get(scenario.model or "", {})


def effort_controls(scenario: Scenario) -> list[Json]:
    harvest = scenario.harvest
    if harvest is None and scenario.view.before_schedule:
        return [widgets.text("none", "The effort follows a schedule."), widgets.row("back", [END_SCHEDULE])]
    if not scenario.parameters:
        return [widgets.text("none", "Nothing is harvested. Add a term such as − E*x on the Model tab.", "plain")]
    efforts = {name: f"{symbol(name)} {scenario.labels.get(name, '')}".strip() for name in scenario.parameters}
    chosen = harvest.effort if harvest else ""
    picker = widgets.select("harvest.effort", "Effort", chosen, {"": "None", **efforts}, action="effort")
    if harvest is None:
        words = "Choose the parameter that is the harvesting effort. If none is, add one on the Model tab, as in − E*x."
        return [picker, widgets.text("none", words, "plain")]
    catches = [
        widgets.entry(
            f"harvest.catches.{state}", f"Catch of {symbol(state)}", harvest.catches.get(state, ""), action="catch"
        )
        for state in scenario.states
    ]
    return [picker, *catches]
