"""The controls around the open tab: the picker, the actions, the lesson, the tab bar and the sidebar."""

from collections.abc import Iterable, Sequence
from functools import cache

from fuzzydash.arrays import Json
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import MAX_FILE_BYTES
from fuzzydash.scenario.foreign import ENDINGS
from fuzzydash.scenario.lessons import find_step
from fuzzydash.web.page import presenting, widgets
from fuzzydash.web.page.context import Tab, Updates
from fuzzydash.web.page.downloads import MENU
from fuzzydash.web.page.sidebar import sidebar, time_slider

_KEPT_WHILE_PRESENTING = ("reset", "share", "theme", "fold")


def _group(heading: str, names: Iterable[str]) -> list[Json]:
    documents = {**catalog.models(), **catalog.examples()}
    return [{"value": name, "label": documents[name]["title"], "group": heading} for name in names]


@cache
def _example_options() -> list[Json]:
    """What a newcomer looks for comes first, and the papers last."""
    papers = catalog.papers().values()
    lessons = [
        {"value": f"{name} 1", "label": lesson["title"], "group": "Lessons"}
        for name, lesson in catalog.lessons().items()
    ]
    return [
        {"value": catalog.OWN_MODEL, "label": "Your own model…"},
        *_group("Classic models", catalog.classics()),
        *_group("Profit, on the Harvest tab", catalog.economic_examples()),
        *lessons,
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
    return [
        widgets.built_in("reset"),
        widgets.button("view.pinned", "Unpin") if scenario.view.pinned else pin,
        widgets.built_in("share"),
        widgets.built_in("save"),
        widgets.upload("file", "Open", "open", ",".join((".toml", *ENDINGS)), MAX_FILE_BYTES),
        widgets.built_in("export", options=exports),
        widgets.built_in("theme"),
        widgets.button("view.present", "Present", True, hint="Large type and few controls, for a projector"),
        widgets.built_in("fold"),
    ]


def draw_controls(scenario: Scenario, tabs: Sequence[Tab], open_tab: Tab, marks: Sequence[Json] = ()) -> Updates:
    sliders, actions = sidebar(scenario, marks), _actions(scenario)
    if scenario.view.present:
        sliders, menu = presenting.controls(scenario, open_tab, [*sliders, time_slider(scenario)])
        leave = widgets.button("view.present", "Exit", hint="Leave Present mode")
        actions = [menu, *(action for action in actions if action["id"] in _KEPT_WHILE_PRESENTING), leave]
    titles = {tab.name: tab.title for tab in tabs}
    return {
        "note": {"children": scenario.note},
        "sidebar": {"items": sliders},
        "picker": {"items": [_picker(scenario)]},
        "actions": {"items": actions},
        "lesson": {"items": _lesson(scenario)},
        "tabs": {"items": [widgets.select("view.tab", "Views", open_tab.name, titles, kind="tabs")]},
    }


def _lesson(scenario: Scenario) -> list[Json]:
    step = find_step(scenario.view.lesson)
    if step is None:
        return []

    def move(label: str, number: int, **more: str) -> Json:
        refusal = None if 1 <= number <= step.count else "There is no such step"
        return widgets.button(
            "example", label, f"{step.lesson} {number}", "example", name=label, refusal=refusal, **more
        )

    buttons = [
        move("Back", step.number - 1),
        move("Next", step.number + 1, tone="primary"),
        widgets.button("view.lesson", "Close"),
    ]
    heading = f"{step.title}: step {step.number} of {step.count}"
    return [
        {
            "kind": "lesson",
            "id": "lesson",
            "label": heading,
            "question": step.question,
            "notice": step.notice,
            "items": buttons,
        }
    ]
