"""The Model tab's card for inputs that are known to change with time."""

from fuzzydash.arrays import Json
from fuzzydash.notation.points import points_as_text
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.showing import describe_series
from fuzzydash.text import symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import fill_card
from fuzzydash.web.page.context import Updates

_PURPOSE = "A parameter can follow known values over time, such as each year's catch."
_HELP = "A time and a value on each line; two columns of a spreadsheet can be pasted. The end values hold outside."
_BETWEEN = {"hold": "Hold each value", "linear": "Join by straight lines"}


def _maker(scenario: Scenario) -> list[Json]:
    """The effort is swept, so it must stay a number."""
    names = [name for name in scenario.parameters if not scenario.harvest or name != scenario.harvest.effort]
    options = {"": "Make a series of…", **{name: symbol(name) for name in names}}
    return [widgets.select("series", "Make a series of", "", options, action="add series", quiet=True)] * bool(names)


def draw_series(scenario: Scenario) -> Updates:
    if not scenario.series:
        return {"series": {"items": []}, **fill_card("series", _PURPOSE, _maker(scenario))}
    name = next((name for name in scenario.series if name == scenario.view.series), next(iter(scenario.series)))
    series, path = scenario.series[name], f"series.{name}"
    controls = [
        widgets.select("view.series", "Series", name, {key: symbol(key) for key in scenario.series}, quiet=True),
        widgets.button("series", "Make it a parameter", name, "remove series"),
        *_maker(scenario),
    ]
    about = dict(zip(scenario.series, describe_series(scenario), strict=True))[name]
    between = widgets.select(f"{path}.between", "Between the times", series.between, _BETWEEN)
    items = [
        widgets.editor(path, f"Times and values of {symbol(name)}", points_as_text(series.t, series.values), "series"),
        widgets.row("between", [between, widgets.text("about", about)]),
    ]
    return {"series": {"items": items}, **fill_card("series", _HELP, controls)}
