"""The Model tab: the equations, typeset beside their editor, and everything else that describes the model."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.model.expression import FUNCTIONS
from fuzzydash.model.parser import parse
from fuzzydash.model.typesetting import Element, equation_element
from fuzzydash.notation.reading import as_text
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.modelling import model_of
from fuzzydash.scenario.ranges import slider_range
from fuzzydash.scenario.remodelling import unused_values
from fuzzydash.scenario.showing import list_names, typeset_model
from fuzzydash.text import symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, fill_card
from fuzzydash.web.page.context import Page, Tab, Updates
from fuzzydash.web.page.model_edits import typed_source
from fuzzydash.web.tabs.effort_card import effort_controls
from fuzzydash.web.tabs.profit_cards import SET_UP_PRICES
from fuzzydash.web.tabs.series_card import draw_series

_HELP = (
    "Type x' = … for each state, or paste LaTeX, R, Python, MATLAB or Julia. N = x + y or f(u) = u/(1 + u) is a "
    "definition. Any new name becomes a control; r = 0.5, r = [0.4, 0.5, 0.7] or x(0) = 3 sets its value. "
    f"You may use t, pi, ^, and {' '.join(FUNCTIONS)}."
)


def layout() -> Component:
    return html.Div(
        [
            card("editor", "Equations", Controls("editor")),
            card("typeset", "As fuzzydash reads them", Controls("typeset")),
            card("names", "Meanings, units and slider ranges", Controls("names"), className="wide"),
            card("about", "Title and note", Controls("about")),
            card("catches", "Harvest", Controls("catches")),
            card("series", "Inputs that vary in time", Controls("series"), className="wide"),
            card("systems", "Equations for band edges", Controls("systems"), className="wide"),
        ],
        className="grid flowing",
    )


def _typeset(elements: Mapping[str, Element]) -> list[Json]:
    return [{"kind": "math", "id": name, "element": element} for name, element in elements.items()]


def _range_field(scenario: Scenario, name: str) -> Json:
    return widgets.field(f"ranges.{name}", f"Slider range of {symbol(name)}", slider_range(scenario, name), quiet=True)


def _names(scenario: Scenario) -> Json:
    rows = []
    formulas = [*model_of(scenario).quantities, *scenario.series]
    for name in (*scenario.states, *scenario.parameters, *formulas, "t"):
        shown = symbol(name)
        rows.append(
            [
                shown,
                widgets.entry(f"labels.{name}", f"Meaning of {shown}", scenario.labels.get(name, ""), quiet=True),
                widgets.entry(f"units.{name}", f"Unit of {shown}", scenario.units.get(name, ""), quiet=True),
                "" if name in formulas else _range_field(scenario, name),
            ]
        )
    header = ["Name", "Meaning", "Unit", "Slider from, to"]
    return {"kind": "table", "id": "names", "label": "Names", "header": header, "numeric": [], "rows": rows}


def _harvest(scenario: Scenario) -> list[Json]:
    if (harvest := scenario.harvest) is None:
        return effort_controls(scenario)
    money = [
        widgets.entry("harvest.profit", "Profit", harvest.profit or "", action="money"),
        widgets.entry("harvest.discount", "Discount rate", harvest.discount or "", action="money"),
    ]
    return [*effort_controls(scenario), *money, *([] if harvest.profit else [widgets.row("prices", [SET_UP_PRICES])])]


def _systems(scenario: Scenario) -> Updates:
    names, add = list(scenario.systems), widgets.button("systems", "New system", action="add system")
    caption = "Endpoint systems: name_l and name_u are a cut's ends, and a bare parameter is its most plausible value."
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
        for state in scenario.states
    ]
    items = [
        widgets.editor(f"systems.{name}", f"Equations of {name}", as_text(system.equations, {}), "system"),
        widgets.row("forms", [*form_menus, widgets.text("why", "Only the Laplace solver uses the forms.")]),
        *_typeset({edge: equation_element(edge, parse(text)) for edge, text in system.equations.items()}),
    ]
    return {"systems": {"items": items}, **fill_card("systems", caption, controls)}


def draw(page: Page) -> Updates:
    scenario = page.scenario
    source, notes = typed_source(scenario)
    starting_points = {"": "Start from…", **{name: model["title"] for name, model in catalog.models().items()}}
    start = widgets.select("example", "Start from a built-in model", "", starting_points, action="example", quiet=True)
    remedy = "To keep a word as one name, give it a value on a line of its own."
    readings = [widgets.text(note, note, "warning") for note in notes] + (
        [widgets.text("remedy", remedy)] if notes else []
    )
    readings += [widgets.text("unused", words, "warning") for words in unused_values(scenario)]
    return {
        "editor": {"items": [widgets.editor("equations", "Equations", source, "equations")]},
        **fill_card("editor", _HELP, [start]),
        "typeset": {"items": [*_typeset(typeset_model(scenario)), *readings]},
        **fill_card("typeset", list_names(scenario)),
        "names": {"items": [_names(scenario)]},
        "about": {
            "items": [widgets.entry("title", "Title", scenario.title), widgets.entry("note", "Note", scenario.note)]
        },
        "catches": {"items": _harvest(scenario)},
        **fill_card(
            "catches", "A catch or a profit is per unit of time. A catch should be what the equations take away."
        ),
        **draw_series(scenario),
        **_systems(scenario),
    }


TAB = Tab("model", "Model", layout, draw)
