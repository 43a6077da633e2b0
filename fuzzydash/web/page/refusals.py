"""An error as the page shows it: about a control, where the command and the library speak of a file's keys."""

import re
from collections.abc import Iterator, Sequence

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import symbol
from fuzzydash.web.page.sidebar import sidebar

# What the sidebar does not hold, by the start of its path. The path's next part fills the gap.
_ELSEWHERE = {
    "harvest.effort": "Effort",
    "harvest.catches": "Catch of {}",
    "harvest.profit": "Profit",
    "harvest.discount": "Discount rate",
    "view.floor": "Floor",
    "view.time": "t time",
    "run.system": "System",
    "run.populations": "Stop at zero",
    "equations": "The equation for {}",
    "definitions": "The definition of {}",
    "parameters": "{}",
    "initial": "{}(0)",
    "series": "The series {}",
    "systems": "The system {}",
    "labels": "Meaning of {}",
    "units": "Unit of {}",
    "ranges": "Slider range of {}",
    "title": "Title",
    "note": "Note",
}
# Remedies that are meant for someone who is editing a file.
_REWORDED = {
    r"Add it under \[parameters\]\. ": "",
    r" Its starting value belongs under \[initial\]\.": "",
    r"is already under \[(\w+)\]": r"is already among the \1",
    r"Name its effort and its catches under \[harvest\]": "Choose its effort on the Harvest tab",
    r"Name a built-in model, .* or give \[equations\]": "Give at least one equation",
    r"leave it out of run\.populations": "untick it in Stop at zero, under Method",
    r'with approach = "(\w+)"\. Set that, or remove it': r"to the \1 approach",
    r"Points must not decrease": "The numbers must go from lowest to highest",
}
# Another error that is quoted in this one.
_QUOTED_FIELD = re.compile(r"(?<=\. )([a-z]+\.[\w.]+): ")


def _labelled(items: Sequence[Json], place: str = "") -> Iterator[tuple[str, str]]:
    """Each control's path and name. One in a folded group is hard to find, so its name says where it is."""
    for item in items:
        if item["kind"] == "slider":
            meaning = re.sub(r"^tied( · )?| ?\([^(]*\)$", "", item["label"])
            yield item["id"], f"{item['symbol']} {meaning}".strip()
        elif item["kind"] in ("field", "entry", "select"):
            yield item["id"], item["label"] + place
        elif item["kind"] == "group":
            yield from _labelled(item["items"], "" if item["open"] else f", under {item['label']}")


def control_name(scenario: Scenario, field: str) -> str:
    """Empty if no control stands for the field."""
    if name := next((name for path, name in _labelled(sidebar(scenario, ())) if path == field), ""):
        return name
    for start, pattern in _ELSEWHERE.items():
        if field == start and "{}" not in pattern:
            return pattern
        if field.startswith(f"{start}."):
            return pattern.format(symbol(field.removeprefix(f"{start}.").partition(".")[0]))
    return ""


def in_page_words(scenario: Scenario, error: InputError) -> str:
    if not error.field:  # It is about typed text, which it quotes and points into.
        return error.problem

    def lead(field: str) -> str:
        name = control_name(scenario, field)
        return f"{name}: " if name else ""

    problem = _QUOTED_FIELD.sub(lambda quoted: lead(quoted[1]), error.problem)
    for pattern, words in _REWORDED.items():
        problem = re.sub(pattern, words, problem)
    return lead(error.field) + problem
