"""The Model tab: the equations, typeset beside their editor, and everything else that describes the model."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.model.parser import EquationError, parse
from fuzzydash.model.typesetting import equation_element
from fuzzydash.notation.reading import read_model
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.ranges import slider_range
from fuzzydash.text import symbol
from fuzzydash.web import widgets
from fuzzydash.web.components import Controls, card, fill_card
from fuzzydash.web.page import Page, Tab, Updates

_HELP = (
    "One line per state: x' = … or dx/dt = …. Any new name becomes a control; a line such as r = 0.5, "
    "r = [0.4, 0.5, 0.7] or x(0) = 3 sets its value. # starts a comment. You may use t, pi, ^, and "
    "exp log sqrt sin cos tan tanh atan abs min max."
)


def layout() -> Component:
    return html.Div(
        [
            card("editor", "Equations", Controls("editor")),
            card("typeset", "As fuzzydash reads them", Controls("typeset")),
            card("names", "Meanings, units and slider ranges", Controls("names"), className="wide"),
            card("about", "Title and note", Controls("about")),
            card("catches", "Harvest", Controls("catches")),
            card("systems", "Endpoint systems", Controls("systems"), className="wide"),
        ],
        className="grid flowing",
    )


def _as_text(equations: Mapping[str, str]) -> str:
    return "\n".join(f"{state}' = {text}" for state, text in equations.items())


def _source(scenario: Scenario) -> tuple[str, list[str]]:
    """What the user typed and the notes on it, if that still gives these equations."""
    try:
        reading = read_model(scenario.view.source or "", scenario.parameters)
    except EquationError:
        return _as_text(scenario.equations), []
    typed, actual = (
        [(state, parse(text)) for state, text in table.items()] for table in (reading.equations, scenario.equations)
    )
    return (scenario.view.source or "", reading.notes) if typed == actual else (_as_text(scenario.equations), [])


def _typeset(equations: Mapping[str, str]) -> list[Json]:
    return [
        {"kind": "math", "id": state, "element": equation_element(state, parse(text))}
        for state, text in equations.items()
    ]


def _names(scenario: Scenario) -> Json:
    rows = []
    for name in (*scenario.equations, *scenario.parameters, "t"):
        shown = symbol(name)
        rows.append(
            [
                shown,
                widgets.entry(f"labels.{name}", f"Meaning of {shown}", scenario.labels.get(name, ""), quiet=True),
                widgets.entry(f"units.{name}", f"Unit of {shown}", scenario.units.get(name, ""), quiet=True),
                widgets.field(f"ranges.{name}", f"Slider range of {shown}", slider_range(scenario, name), quiet=True),
            ]
        )
    header = ["Name", "Meaning", "Unit", "Slider from, to"]
    return {"kind": "table", "id": "names", "label": "Names", "header": header, "numeric": [], "rows": rows}


def _harvest(scenario: Scenario) -> list[Json]:
    harvest, efforts = scenario.harvest, {"": "None", **{name: symbol(name) for name in scenario.parameters}}
    effort = widgets.select("harvest.effort", "Effort", harvest.effort if harvest else "", efforts, action="effort")
    if harvest is None:
        return [effort, widgets.text("none", "Choose the parameter that is the effort, and the Harvest tab will work.")]
    catches = [
        widgets.entry(
            f"harvest.catches.{state}", f"Catch of {symbol(state)}", harvest.catches.get(state, ""), action="catch"
        )
        for state in scenario.equations
    ]
    return [effort, *catches]


def _systems(scenario: Scenario) -> Updates:
    names, add = list(scenario.systems), widgets.button("systems", "New system", action="add system")
    caption = (
        "For the endpoint approach. name_l and name_u are the ends of a cut, and a bare parameter is its modal value."
    )
    if not names:
        return {"systems": {"items": []}, **fill_card("systems", caption, [add])}
    name = next(name for name in (scenario.view.system, scenario.run.system, names[0]) if name and name in names)
    system, forms = scenario.systems[name], {"": "none", "i": "i", "ii": "ii"}
    controls = [
        widgets.select("view.system", "System", name, {key: key for key in names}, quiet=True),
        widgets.button("systems", "Remove", name, "remove system", name="remove"),
        add,
    ]
    form_menus = [
        widgets.select(
            f"systems.{name}.{state}", f"Form of {symbol(state)}", system.forms.get(state, ""), forms, action="form"
        )
        for state in scenario.equations
    ]
    items = [
        widgets.editor(f"systems.{name}", f"Equations of {name}", _as_text(system.equations), "system"),
        widgets.row("forms", [*form_menus, widgets.text("why", "Only the Laplace solver uses the forms.")]),
        *_typeset(system.equations),
    ]
    return {"systems": {"items": items}, **fill_card("systems", caption, controls)}


def draw(page: Page) -> Updates:
    scenario = page.scenario
    source, notes = _source(scenario)
    starting_points = {"": "Start from…", **{name: model["title"] for name, model in catalog.models().items()}}
    start = widgets.select("example", "Start from a built-in model", "", starting_points, action="example", quiet=True)
    remedy = "To keep a word as one name, give it a value on a line of its own."
    readings = [widgets.text(note, note, "warning") for note in notes] + (
        [widgets.text("remedy", remedy)] if notes else []
    )
    named = f"States: {', '.join(scenario.equations)}. Parameters: {', '.join(scenario.parameters) or 'none'}."
    return {
        "editor": {"items": [widgets.editor("equations", "Equations", source, "equations")]},
        **fill_card("editor", _HELP, [start]),
        "typeset": {"items": [*_typeset(scenario.equations), *readings]},
        **fill_card("typeset", named),
        "names": {"items": [_names(scenario)]},
        "about": {
            "items": [widgets.entry("title", "Title", scenario.title), widgets.entry("note", "Note", scenario.note)]
        },
        "catches": {"items": _harvest(scenario)},
        **fill_card("catches", "A catch is per unit of time, and should be what the equations take away."),
        **_systems(scenario),
    }


TAB = Tab("model", "Model", layout, draw)
