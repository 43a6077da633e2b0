"""A time that is written over several columns, such as year and month → one column."""

import calendar
import math
import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from fuzzydash.counts.cells import Cell, as_text, is_missing
from fuzzydash.counts.columns import located
from fuzzydash.counts.headings import calendar_words, words_of
from fuzzydash.counts.moments import calendar_day, monday_of, month_number
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.errors import InputError
from fuzzydash.text import listed

_HEADINGS = {
    "year": "years?|yr|yyyy|jahr|ann[ée]e|año|anno",
    "month": "months?|mon?|mth|monat|mois|mes",
    "day": "day|dd|day of month|tag|jour|d[ií]a",
    "week": "(iso ?)?(week|wk)( ?of ?(the )?year)?|woche|semaine|semana",
    "quarter": "quarter|qtr|quartal",
    "day of the year": "doy|[yj] ?day|year ?day|julian( ?da(y|te))?|ordinal ?da(y|te)|day ?of ?(the )?(year|yr)",
}
_SHORT = {"month": "mm", "quarter": "q"}
_MOST = {"year": 9999, "month": 12, "day": 31, "quarter": 4, "week": 53, "day of the year": 366}
_WAYS = (
    ("year", "month", "day"),
    ("year", "day of the year"),
    ("year", "month"),
    ("year", "week"),
    ("year", "quarter"),
)


@dataclass(frozen=True)
class Months(Column):
    """Its cells count months from year 0, so that each month is exactly a twelfth of a year."""


def month_label(months: float) -> str:
    return "" if math.isnan(months) else f"{months // 12:.0f}-{months % 12 + 1:02.0f}"


def _part(kind: str, cell: Cell) -> int | None:
    text = as_text(cell).casefold().removesuffix(".")
    if kind == "month" and text.isalpha():
        return month_number(text) or None
    whole = re.fullmatch(r"[qw]?(\d{1,4})([.,]0+|st|nd|rd|th)?", text, re.ASCII)
    return int(whole[1]) if whole and (kind != "year") <= int(whole[1]) <= _MOST[kind] else None


def _is_short_for(kind: str, column: Column) -> bool:
    """Q may be a state and mm the rain, so these must also step through the year in order."""
    if column.heading.casefold() != _SHORT[kind]:
        return False
    parts = [_part(kind, cell) for cell in paced(column.cells)]
    steps = [(b - a) % _MOST[kind] for a, b in pairwise(parts) if a and b and a != b]
    return all(parts) and len(steps) > 2 and 4 * steps.count(1) >= 3 * len(steps)


def _column_of(sheet: Sheet, kind: str) -> Column | None:
    """A column of months that runs on past 12 counts the time by itself, and is no part of a date."""
    found = [column for column in sheet.columns if re.fullmatch(_HEADINGS[kind], calendar_words(column.heading))]
    if kind in _SHORT and not found:
        found = [column for column in sheet.columns if _is_short_for(kind, column)]
    elif len(found) > 1:  # As with month and month_name, the plainest heading serves.
        found = [column for column in found if calendar_words(column.heading) == " ".join(words_of(column.heading))]
    filled = [cell for column in found for cell in column.cells if not is_missing(cell)]
    misfits = {cell for cell in paced(filled) if _part(kind, cell) is None}
    return found[0] if len(found) == 1 and filled and len(misfits) < 2 else None


def _weeks_start_again(found: dict[str, Column]) -> bool:
    """Otherwise they may be the weeks of a study, and count the time by themselves."""
    pairs = {
        (_part("year", a), _part("week", b)) for a, b in zip(found["year"].cells, found["week"].cells, strict=True)
    }
    in_order = sorted((year, week) for year, week in pairs if year and week)
    return any(later <= earlier for (_, earlier), (_, later) in pairwise(in_order))


def _joined(number: int, columns: dict[str, Column], row: int) -> Cell:
    parts = {}
    for kind, column in columns.items():
        cell = column.cells[row]
        if is_missing(cell):
            return ""
        if (part := _part(kind, cell)) is None:
            raise InputError("data", f"{located(number, column, cell)} is not a {kind}. Correct it, or name the time.")
        parts[kind] = part
    year = parts["year"]
    if "week" in parts:
        if year >= 1000 and (monday := monday_of(year, parts["week"])):
            return monday
        raise InputError("data", f"Row {number}: the year {year} has no ISO week {parts['week']}. Write dates instead.")
    if "day" not in parts and "day of the year" not in parts:
        return float(12 * year + (parts["month"] - 1 if "month" in parts else 3 * (parts["quarter"] - 1)))
    if year >= 1000 and "day" in parts and (day := calendar_day(str(year), parts["month"], str(parts["day"]))):
        return day
    if year >= 1000 and parts.get("day of the year", math.inf) <= 365 + calendar.isleap(year):
        return datetime(year, 1, 1) + timedelta(days=parts["day of the year"] - 1)
    written = "-".join(map(str, parts.values()))
    raise InputError("data", f"Row {number}: {written} is not a date. Correct it, with all four digits of the year.")


def with_one_calendar(sheet: Sheet, time: str | None) -> Sheet:
    """The sheet with the parts of a date joined, unless another column was chosen as the time."""
    found = {kind: column for kind in _HEADINGS if (column := _column_of(sheet, kind))}
    if found.keys() >= {"year", "week"} and ("day" in found or not _weeks_start_again(found)):
        del found["week"]
    parts = {kind: found[kind] for kind in next((way for way in _WAYS if found.keys() >= set(way)), ())}
    name = listed([column.name for column in parts.values()]) if parts else ""
    if not parts or (time and time.casefold() != name.casefold()):
        return sheet
    cells = [_joined(number, parts, row) for row, number in paced(enumerate(sheet.row_numbers))]
    is_dated = parts.keys() & {"day", "day of the year", "week"}
    joined = Column(name, "date", cells) if is_dated else Months(name, "month", cells)
    notes = ["Weeks are read as ISO weeks, each on its Monday."] if "week" in parts else []
    others = [column for column in sheet.columns if column not in parts.values()]
    return replace(sheet, columns=[joined, *others], notes=[*sheet.notes, *notes], whole=sheet.whole or sheet)
