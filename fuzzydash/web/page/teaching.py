"""The menu of lessons, and the panel of the step that is open."""

from fuzzydash.arrays import Json
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.lessons import Step, find_step
from fuzzydash.web.page import widgets

_OF_THE_LESSON = ("lesson", "axes", "plots", "controls")


def lesson_menu() -> Json:
    buttons = [
        widgets.button("example", f"{number}. {lesson['title']}", f"{name} 1", "example", name=name)
        for number, (name, lesson) in enumerate(catalog.lessons().items(), 1)
    ]
    return {"kind": "menu", "id": "lessons", "label": "Lessons ▾", "items": buttons}


def _course() -> list[str]:
    return [
        f"{name} {number}"
        for name, lesson in catalog.lessons().items()
        for number in range(1, len(lesson["steps"]) + 1)
    ]


def _buttons(step: Step) -> list[Json]:
    """The lessons run on into each other. assets/keys.js finds the buttons by their tones."""
    course, close = _course(), {"id": "view", "value": dict.fromkeys(_OF_THE_LESSON), "action": "set"}
    at = course.index(f"{step.lesson} {step.number}")
    refusal = None if at else "This is the first step"
    back = widgets.button("example", "‹ Back", course[at - 1], "example", name="back", tone="back", refusal=refusal)
    onward = widgets.button("example", "Finish", name="next", tone="primary next")
    if at + 1 < len(course):
        label = "Next ›" if step.number < step.count else "Next lesson ›"
        onward |= {"label": label, "value": course[at + 1], "action": "example"}
    else:
        onward |= close
    hint = "Keep this scenario, with every tab and slider"
    return [back, onward, widgets.button("view", "Close", tone="close", hint=hint) | close]


def lesson_panel(scenario: Scenario) -> list[Json]:
    step = find_step(scenario.view.lesson)
    if step is None:
        return []
    words = {"label": f"{step.title}: step {step.number} of {step.count}", "question": step.question}
    return [{"kind": "lesson", "id": "lesson", **words, "notice": step.notice, "items": _buttons(step)}]
