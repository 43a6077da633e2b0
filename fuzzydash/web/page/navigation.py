"""The controls around the open tab: the picker, the actions, the lesson, the tab bar and the sidebar."""

from collections.abc import Iterable, Sequence
from functools import cache

from fuzzydash.arrays import Json
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import MAX_FILE_BYTES
from fuzzydash.scenario.foreign import ENDINGS
from fuzzydash.web.page import presenting, widgets
from fuzzydash.web.page.context import Tab, Updates
from fuzzydash.web.page.downloads import MENU
from fuzzydash.web.page.equations import equations
from fuzzydash.web.page.sidebar import sidebar, time_slider
from fuzzydash.web.page.teaching import lesson_panel

_KEPT_WHILE_PRESENTING = ("reset", "share", "theme")


def _group(heading: str, names: Iterable[str]) -> list[Json]:
    documents = {**catalog.models(), **catalog.examples()}
    return [{"value": name, "label": documents[name]["title"], "group": heading} for name in names]


@cache
def _example_options() -> list[Json]:
    """What a newcomer looks for comes first, and the papers last."""
    papers = catalog.papers().values()
    return [
        {"value": catalog.OWN_MODEL, "label": "Your own model…"},
        *_group("Classic models", catalog.classics()),
        *_group("Profit, on the Harvest tab", catalog.economic_examples()),
        *(option for paper in papers for option in _group(paper["name"], paper["examples"])),
        *_group("The papers' models, with their defaults", (name for paper in papers for name in paper["models"])),
    ]


def _picker(scenario: Scenario) -> Json:
    """The menu shows the scenario's own title, so that choosing an example again starts it afresh."""
    current = {"value": "", "label": scenario.title or "Untitled scenario"}
    return widgets.select("example", "Example", "", [current, *_example_options()], action="example", quiet=True)


def _actions(scenario: Scenario) -> list[Json]:
    exports = [{"label": label, "ending": ending, "what": what} for label, (ending, what) in MENU.items()]
    pin = widgets.button("view.pinned", "Pin", action="pin", hint="Keep this run in the plots, to compare with")
    opening = widgets.upload("file", "Open…", "open", ",".join((".toml", *ENDINGS)), MAX_FILE_BYTES)
    return [
        widgets.built_in("undo"),
        widgets.built_in("reset"),
        widgets.button("view.pinned", "Unpin") if scenario.view.pinned else pin,
        widgets.built_in("share"),
        widgets.built_in("file", opening=opening, options=exports),
        widgets.built_in("theme"),
        widgets.button("view.present", "Present", True, hint="Large type and few controls, for a projector"),
    ]


def draw_controls(scenario: Scenario, tabs: Sequence[Tab], open_tab: Tab, marks: Sequence[Json] = ()) -> Updates:
    sliders, actions = sidebar(scenario, marks), _actions(scenario)
    if presenting.is_staged(scenario):
        sliders, menu = presenting.controls(scenario, open_tab, [*sliders, time_slider(scenario)])
        if scenario.view.present:
            leave = widgets.button("view.present", "Exit", hint="Leave Present mode (Esc)", tone="exit", name="exit")
            actions = [menu, *(action for action in actions if action["id"] in _KEPT_WHILE_PRESENTING), leave]
    titles = {tab.name: tab.title for tab in tabs}
    return {
        "note": {"children": scenario.note},
        "formulas": {"items": [equations(scenario)]},
        "sidebar": {"items": sliders},
        "picker": {"items": [_picker(scenario)]},
        "actions": {"items": actions},
        "lesson": {"items": lesson_panel(scenario)},
        "tabs": {"items": [widgets.select("view.tab", "Views", open_tab.name, titles, kind="tabs")]},
    }
