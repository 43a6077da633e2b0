"""What a reader of the fit should know about a table that could be read, but perhaps not as it was meant."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.counts.cells import is_value
from fuzzydash.counts.choices import Choices
from fuzzydash.counts.drivers import Series
from fuzzydash.counts.groups import some_of
from fuzzydash.counts.naming import may_be_no_count, named_after, varies
from fuzzydash.counts.table import Column, Part, Sheet
from fuzzydash.errors import Notice
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import listed, short

_ALIKE = 0.75  # as two words of four letters are that differ in one


def _parts(matched: Mapping[str, Column]) -> list[Part]:
    return [column for column in matched.values() if isinstance(column, Part)]


def long_notes(sheet: Sheet, matched: Mapping[str, Column]) -> list[str]:
    if not (parts := _parts(matched)) or sheet.group is None:
        return []
    sources = some_of(list(dict.fromkeys(part.source.name for part in parts)))
    used = {part.label for part in parts}
    unused = [label for label in dict.fromkeys(part.label for part in sheet.parts) if label not in used]
    left_out = f" The rows of {some_of(unused)} are not used." if unused else ""
    return [f"'{sheet.group.name}' says what each value in {sources} is of.{left_out}"]


def _described(column: Column) -> str:
    return f"'{column.source.name}' of '{column.label}'" if isinstance(column, Part) else f"'{column.name}'"


def loose_matches(sheet: Sheet, matched: Mapping[str, Column], scenario: Scenario, choices: Choices) -> list[Notice]:
    loose = {
        name: column
        for name, column in matched.items()
        if name not in choices.columns and may_be_no_count(sheet, column, scenario, name)
    }
    if not loose:
        return []
    taken = listed([f"{_described(column)} is taken for {name}" for name, column in loose.items()])
    pairs = listed([f"{name}={column.name}" for name, column in loose.items()])
    remedy = f"If so, match another column, or none. To confirm it, match {pairs}."
    return [Notice("loose-match", f"{taken}, though by its heading it may measure something else. {remedy}")]


def unlabelled(sheet: Sheet, matched: Mapping[str, Column]) -> list[Notice]:
    labelled, parts = {row for part in sheet.parts for row in part.rows}, _parts(matched)
    rows = [
        str(number)
        for row, number in enumerate(sheet.row_numbers)
        if row not in labelled and any(is_value(part.cells[row]) for part in parts)
    ]
    if not rows or sheet.group is None:
        return []
    more = [f"{len(rows) - 5} more"] if rows[5:] else []
    return [Notice("unlabelled", f"Counts with no '{sheet.group.name}' are left out: row {listed(rows[:5] + more)}.")]


def misspelt(sheet: Sheet, matched: Mapping[str, Column]) -> list[Notice]:
    """A rare label that is much like one in use is probably the same species."""
    used = {part.label: len(part.rows) for part in _parts(matched)}
    alike = [
        f"'{other.label[:60]}' (row {sheet.row_numbers[other.rows[0]]}) is not read as '{label}'"
        for other in {part.label: part for part in sheet.parts if part.label not in used}.values()
        for label, count in used.items()
        if 2 * len(other.rows) <= count and _looks_like(other.label.casefold(), label.casefold())
    ]
    remedy = "If they are one species, spell them alike."
    return [Notice("misspelt", f"{listed(alike[:3])}, so its counts are left out. {remedy}")] if alike else []


def _looks_like(text: str, label: str) -> bool:
    return (len(label) > 2 and label in text) or SequenceMatcher(None, text[:100], label[:100]).ratio() >= _ALIKE


def late_start(series: Mapping[str, Series], origin: str) -> list[Notice]:
    """A stray number among the times would move t = 0 far from the counts."""
    first, last = min(one.t[0] for one in series.values()), max(one.t[-1] for one in series.values())
    if first <= last - first:
        return []
    problem = f"The model starts at the table's earliest time, {origin}, but the first count is at t = {short(first)}."
    return [Notice("late-start", f"{problem} To start there, delete the earlier rows.")]


def backwards(timing: Sequence[Column], origin: str) -> list[Notice]:
    """An age, as of a layer of sediment, rises into the past."""
    ages = [
        column.name
        for column in timing
        if re.search(r"(?<![a-z])(ago|bp|bce?|before)(?![a-z])", column.heading.lower())
    ]
    if not ages or origin.startswith("-"):
        return []
    problem = f"'{ages[0]}' seems to count back into the past, but the model runs from its least value to its greatest."
    return [Notice("backwards", f"{problem} Write those times as negative numbers.")]


def restarts(sheet: Sheet, counted: Sequence[tuple[Sequence[int], Array]]) -> list[Notice]:
    """Times that rise, fall back and rise again are of several series, or of a calendar that has come round."""
    for rows, times in counted:
        steps = np.diff(times[np.argsort(rows)])
        falls = np.flatnonzero(steps < 0)
        runs = np.diff(np.r_[-1, falls, len(steps)])
        # Rows in no order fall back every two or three.
        if len(falls) and runs[0] > 1 and runs.mean() >= (2 if len(falls) == 1 else 3):
            problem = f"The time goes back at row {sheet.row_numbers[sorted(rows)[falls[0] + 1]]}"
            remedy = "Correct it if it is a slip. For a new year, write whole dates; for a new series, keep only one."
            return [Notice("restart", f"{problem}, and the rows are sorted into one series. {remedy}")]
    return []


def gaps_in_drivers(
    drivers: Mapping[str, Series], times: Mapping[str, Array], series: Mapping[str, Series]
) -> list[Notice]:
    """A blank catch may mean none, or the same as before."""
    end, notices = max(one.t[-1] for one in series.values()), []
    for name, driver in drivers.items():
        if len(gaps := np.setdiff1d(times[name][times[name] < end], driver.t)):
            problem = f"'{driver.column}' has no value at {len(gaps)} of the times, first at t = {short(gaps[0])}."
            taken = f"There {name} keeps its last value, or its first. Write 0 if there was none."
            notices.append(f"{problem} {taken}")
    return [Notice("held", " ".join(notices))] if notices else []


def unused_drivers(spare: list[Column], scenario: Scenario, choices: Choices) -> list[Notice]:
    pairs = [
        f"{name}={column.name}"
        for name in scenario.parameters
        if name not in choices.columns
        for column in named_after(spare, scenario, name)
        if varies(column)
    ]
    problem = "A column is named after a parameter, which is nevertheless taken as constant."
    return [Notice("undriven", f"{problem} To make it follow the column, match {listed(pairs)}.")] if pairs else []
