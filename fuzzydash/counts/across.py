"""A table with its times across the top → the same as a long table, with a row for each count."""

import re
from dataclasses import replace
from datetime import datetime

from fuzzydash.counts.cells import Cell, as_text, is_missing, is_value, is_words, number_readings
from fuzzydash.counts.headings import calendar_words, is_group_heading, is_time_heading
from fuzzydash.counts.moments import date_readings, month_number
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.rows import MAX_ROWS, Grid, Row
from fuzzydash.errors import InputError

_FEWEST_TIMES = 3
_MOST_COUNTS = 4 * MAX_ROWS
_YEAR = re.compile(r"(?:[XY]_?)?((?:1[5-9]|2[01])\d\d)(?:\.0)?(?: \[.*\])?", re.IGNORECASE)
_NUMBERED = re.compile(r"([^\W\d_]+)[ _.=]*(\d+(?:\.\d+)?)")


def _as_time(cell: Cell) -> tuple[str, Cell] | None:
    """The heading that it implies, if any, and the time, as in X2001 and "day 3"."""
    text = as_text(cell)
    if year := _YEAR.fullmatch(text):
        return "year", year[1]
    if isinstance(cell, datetime) or date_readings(text):
        return "date", cell
    if (numbered := _NUMBERED.fullmatch(text)) and is_time_heading(numbered[1]):
        return numbered[1], numbered[2]
    return ("", cell) if is_value(cell) else None


def _in_order(times: list[Cell]) -> bool:
    numbers = [min(number_readings(str(time)).values(), default=0.0) for time in times]
    return numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))


def _time_heading(corner: str, times: list[tuple[str, Cell]]) -> str | None:
    """None unless these are surely times: a row of counts beside a name looks much the same."""
    implied = {heading for heading, _ in times}
    if is_time_heading(corner):
        return corner
    if implied != {"date"} and not _in_order([time for _, time in times]):
        return None
    if len(implied) == 1 and "" not in implied:
        return implied.pop()
    return "time" if not corner or is_group_heading(corner) else None


def _check(grid: Grid, top: Row, body: list[Row], count: int) -> None:
    for row in body if grid.separator else ():
        width = len(top.cells)
        if any(map(is_value, row.cells[width:])) or (grid.separator == " " and len(row.cells) != width):
            remedy = "Write NA for a missing value, and put quotes round a cell that holds the separator."
            raise InputError(
                "data", f"Row {row.number} has {len(row.cells)} cells, but there are {width} columns. {remedy}"
            )
    if count > _MOST_COUNTS:
        raise InputError("data", f"A table with times across the top has at most {_MOST_COUNTS:,} counts.")


def _long_rows(body: list[Row], times: dict[int, Cell]) -> list[Row]:
    labels = range(min(times))
    return [
        Row(row.number, [*map(row.at, labels), time, row.at(at)]) for row in paced(body) for at, time in times.items()
    ]


def _caution(grid: Grid, top: Row, times: dict[int, Cell]) -> str:
    others = [cell for at, cell in enumerate(top.cells) if at > min(times) and at not in times and cell]
    unread = [f"The column '{cell}' is not a time, and was left out." for cell in others[:5]]
    return " ".join([grid.caution, f"The times are read across row {top.number}.", *unread]).strip()


def _months_across(grid: Grid) -> Grid | None:
    """A row for each year, and a column for each month by name."""
    for index, top in paced(enumerate(grid.rows)):
        months = {at: month for at, cell in enumerate(top.cells) if (month := month_number(str(cell)))}
        labels = top.cells[: min(months, default=0)]
        if len(months) < _FEWEST_TIMES or not {"year", "yr"} & {calendar_words(str(cell)) for cell in labels}:
            continue
        if list(months.values()) != sorted(set(months.values())):
            problem = f"The months in row {top.number} pass New Year or recur, so their year is unclear."
            raise InputError("data", f"{problem} Give each calendar year a row, from January on.")
        body = [row for row in grid.rows[index + 1 :] if not row.commented and any(map(is_value, row.cells))]
        _check(grid, top, body, len(body) * len(months))
        times: dict[int, Cell] = {at: str(month) for at, month in months.items()}
        rows = [Row(top.number, [*labels, "month", "count"]), *_long_rows(body, times)]
        return replace(grid, rows=rows, caution=_caution(grid, top, times))
    return None


def lengthened(grid: Grid) -> Grid:
    """The grid itself, unless its first row of values is one of times, and each row below has a name."""
    if by_month := _months_across(grid):
        return by_month
    rows = [row for row in grid.rows if not row.commented]
    top = next((row for row in paced(rows) if sum(map(bool, map(_as_time, row.cells))) >= _FEWEST_TIMES), None)
    if top is None:
        return grid
    above = [row for row in grid.rows if row.number < top.number]
    body = [row for row in paced(rows) if row.number > top.number and any(map(is_value, row.cells))]
    if _as_time(top.at(0)) and {len(row.cells) for row in body} == {len(top.cells) + 1}:
        top = Row(top.number, ["", *top.cells])  # R writes nothing over its row names.
    times = {at: time for at, cell in enumerate(top.cells) if (time := _as_time(cell))}
    first = min(times)
    has_headings = any(2 * sum(is_words(row.at(at)) for at in times) > len(times) for row in above[-3:])
    is_named = all(any(map(is_words, row.cells[:first])) for row in paced(body))
    # A name in the corner that recurs below is a label on a row of counts, and no heading.
    recurs = any(row.cells[:first] == top.cells[:first] for row in body)
    heading = _time_heading(str(top.at(first - 1)), list(times.values())) if first else None
    if not body or has_headings or not is_named or recurs or heading is None:
        return grid
    _check(grid, top, body, len(body) * len(times))
    names = ["name" if is_missing(cell) or is_time_heading(str(cell)) else cell for cell in top.cells[:first]]
    cells = {at: time for at, (_, time) in times.items()}
    long = [Row(top.number, [*names, heading, "count"]), *_long_rows(body, cells)]
    return replace(grid, rows=long, caution=_caution(grid, top, cells))
