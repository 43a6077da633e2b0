"""Guided lessons. Each is a file of steps, and each step a scenario with a question and what to notice."""

import tomllib
from dataclasses import dataclass

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario, merge

_UNBROKEN_EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"  # or a narrow column splits "t = 5" over two lines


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
    question, notice = (step[part].replace(" = ", _UNBROKEN_EQUALS) for part in ("question", "notice"))
    return Step(name, lesson["title"], int(number), len(lesson["steps"]), question, notice)


def _tables(step: Step) -> tuple[Json, Json]:
    """The lesson's, and the step's own."""
    lesson = catalog.lessons()[step.lesson]
    return lesson, lesson["steps"][step.number - 1]


def step_scenario(key: str) -> Scenario:
    """The lesson's own scenario, under any file that the step includes, under the step's changes."""
    step = find_step(key)
    if step is None:
        raise InputError("lesson", f"There is no lesson step '{key[:60]}'.")
    lesson, own = _tables(step)
    included = tomllib.loads(catalog.lesson_file(own["include"])) if "include" in own else {}
    changes = own.get("scenario", {}) | dict.fromkeys(own.get("without", ()))
    document = merge(merge(lesson["scenario"], included), changes)
    return Scenario(**merge(document, {"title": step.title, "view": {"lesson": key}}))


def step_counts(key: str | None) -> str | None:
    """The table that a step shows, if it has one. It is found by the key, so a link need not hold it."""
    step = find_step(key)
    if step is None:
        return None
    lesson, own = _tables(step)
    counts = own.get("counts", lesson.get("counts"))
    if counts is None:
        return None
    heading, *rows = (line for line in catalog.lesson_file(counts["file"]).splitlines() if not line.startswith("#"))
    return "\n".join([heading, *rows[: counts.get("rows")]])
