"""Guided lessons. Each is a file of steps, and each step a scenario with a question and what to notice."""

from dataclasses import dataclass

from fuzzydash.errors import InputError
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario, merge


@dataclass(frozen=True)
class Step:
    lesson: str
    title: str
    number: int  # from 1
    count: int
    question: str
    notice: str


def find_step(key: str | None) -> Step | None:
    """A key is a lesson's name and a step's number, as in "memory 2"."""
    name, _, number = (key or "").rpartition(" ")
    lesson = catalog.lessons().get(name)
    if lesson is None or number not in map(str, range(1, len(lesson["steps"]) + 1)):
        return None
    step = lesson["steps"][int(number) - 1]
    return Step(name, lesson["title"], int(number), len(lesson["steps"]), step["question"], step["notice"])


def step_scenario(key: str) -> Scenario:
    """The lesson's own scenario, with the step's changes."""
    step = find_step(key)
    if step is None:
        raise InputError("lesson", f"There is no lesson step '{key[:60]}'.")
    lesson = catalog.lessons()[step.lesson]
    document = merge(lesson["scenario"], lesson["steps"][step.number - 1].get("scenario", {}))
    return Scenario(**merge(document, {"title": step.title, "view": {"lesson": key}}))
