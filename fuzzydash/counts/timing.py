"""The time columns of a table → the model's time, whether they hold numbers, dates or clock times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from itertools import pairwise

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.counts import clocks
from fuzzydash.counts import columns as values_of
from fuzzydash.counts.calendars import Months, month_label
from fuzzydash.counts.cells import unreadable_time
from fuzzydash.counts.dating import Dating
from fuzzydash.counts.days import day_columns, days_of
from fuzzydash.counts.moments import DAY
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.counts.units import SECONDS_IN, known_unit, other_unit_notes, unknown_unit_notes
from fuzzydash.errors import InputError
from fuzzydash.text import listed

Dates = list[datetime | None]


@dataclass(frozen=True)
class Times:
    values: list[Array]  # for each column; NaN where a time is missing
    unit: str = ""  # that dates or clock times were counted in
    labels: list[list[str]] = field(default_factory=list)  # each date or clock time, as it was understood
    notes: list[str] = field(default_factory=list)
    dating: Dating | None = None

    def label(self, column: int, row: int) -> str:
        return self.labels[column][row] if self.labels else f"{self.values[column][row]:.10g}"


def _in_like_zones(parsed: list[Dates]) -> list[Dates]:
    """Dates with a time zone and dates without one cannot be compared, unless that zone is only UTC."""
    known = [date for column in parsed for date in column if date]
    bare = next((date for date in known if date.tzinfo is None), None)
    if bare is None:
        return parsed
    if zoned := next((date for date in known if date.utcoffset()), None):
        raise InputError("data", f"{zoned} has a time zone, and {bare} has none. Give one to every time, or to none.")
    return [[date and date.replace(tzinfo=None) for date in column] for column in parsed]


def _from_dates(parsed: list[Dates], wanted: str, notes: list[str]) -> Times:
    parsed = _in_like_zones(parsed)
    known = [date for column in parsed for date in column if date]
    dating = Dating(min(known, default=datetime.min), values_of.date_unit(known, wanted))
    values = [np.array([dating.t(date) if date else math.nan for date in paced(column)]) for column in parsed]
    labels = [[str(date).removesuffix(" 00:00:00") for date in column] for column in parsed]
    return Times(values, dating.unit, labels, notes, dating)


def _from_months(months: Array, wanted: str) -> Times:
    first, unit = np.fmin.reduce(months), known_unit(wanted) or "year"
    elapsed = (months - first) * SECONDS_IN["month"] / SECONDS_IN[unit]
    # Years such as 1, 2 and 3 are those of a study, and of no calendar.
    origin = datetime(int(first // 12), int(first % 12) + 1, 1) if first >= 12 * 1000 else None
    dating = Dating(origin, unit, even_months=True) if origin else None
    return Times([elapsed], unit, [list(map(month_label, months))], unknown_unit_notes(wanted, unit), dating)


def _in_seconds(clock: clocks.Clock) -> Array:
    return np.array([math.nan if at is None else at.total_seconds() for at in clock])


def _shown(clock: clocks.Clock) -> list[str]:
    return ["" if at is None else clocks.shown(at) for at in paced(clock)]


def _from_clocks(sheet: Sheet, found: list[Column], wanted: str) -> Times:
    parsed = [clocks.clock_times(sheet, column) for column in found]
    clocks.check_one_day(sheet, found, parsed)
    unit, seconds = known_unit(wanted) or "hour", list(map(_in_seconds, parsed))
    origin = np.nanmin(seconds)
    notes = [clocks.how_read(column, clock) for column, clock in zip(found, parsed, strict=True)]
    if all(map(clocks.holds_times_of_day, found)):
        notes.append("No column gives the day, so all the times are taken to be on one day.")
    return Times([(column - origin) / SECONDS_IN[unit] for column in seconds], unit, list(map(_shown, parsed)), notes)


def _midnight_notes(sheet: Sheet, days: Sequence[object], clock: clocks.Clock) -> list[str]:
    """A night's counts are often all written under the day of its evening."""
    timed = [(row, day, at) for row, day, at in zip(sheet.row_numbers, days, clock, strict=True) if at is not None]
    for (_, day_before, before), (row, day, at) in pairwise(timed):
        if day is not None and day == day_before and before - at > DAY / 2:
            times = f"{clocks.shown(at)} after {clocks.shown(before)}"
            remedy = "If it is past midnight, give it the next day."
            return [f"Row {row} has {times}, and is read as earlier on the same day. {remedy}"]
    return []


def _on_dates(sheet: Sheet, days: Column, found: list[Column], wanted: str, order: str | None) -> Times:
    midnights = [date and datetime.combine(date, time()) for date in values_of.dates(sheet, days, order)]
    moments, notes = list[Dates](), []
    for column in found:
        clock = clocks.clock_times(sheet, column)
        moments.append([day + at if day and at is not None else None for day, at in zip(midnights, clock, strict=True)])
        notes.append(f"'{column.name}' is read as the time of day on the date in '{days.name}'.")
        notes += _midnight_notes(sheet, midnights, clock)
    return _from_dates(moments, wanted, notes)


def _on_numbered_days(sheet: Sheet, days: Column, found: list[Column], wanted: str) -> Times:
    numbers, unit = values_of.numbers(sheet, days, None), known_unit(wanted) or "day"
    values, labels, notes = [], [], []
    for column in found:
        clock = clocks.clock_times(sheet, column)
        values.append((numbers * SECONDS_IN["day"] + _in_seconds(clock)) / SECONDS_IN[unit])
        labels.append([f"{at} on day {day:g}" for day, at in zip(numbers, _shown(clock), strict=True)])
        notes.append(f"'{column.name}' is read as the time of day on the day numbered in '{days.name}'.")
        notes += _midnight_notes(sheet, numbers.tolist(), clock)
    return Times(values, unit, labels, notes)


def _unclear_days(sheet: Sheet, clock: Column, calendar: list[Column]) -> InputError:
    names = listed([f"'{column.name}'" for column in calendar])
    cells = (pair for column in calendar for pair in zip(sheet.row_numbers, column.cells, strict=True))
    remedy = unreadable_time(cells) or "Keep just one column of dates or of numbered days, or choose another time."
    return InputError("time", f"'{clock.name}' holds times of day, and {names} may put them on several days. {remedy}")


def _counted(sheet: Sheet, found: list[Column], unit: str, order: str | None) -> Times:
    if all(map(values_of.holds_dates, found)):
        return _from_dates([values_of.dates(sheet, column, order) for column in found], unit, [])
    if not all(map(clocks.holds_times_of_day, found)) or not (calendar := day_columns(sheet, found[0])):
        return _from_clocks(sheet, found, unit)
    if not (days := days_of(sheet, found[0])):
        raise _unclear_days(sheet, found[0], calendar)
    if values_of.holds_dates(days):
        return _on_dates(sheet, days, found, unit, order)
    return _on_numbered_days(sheet, days, found, unit)


def read_times(sheet: Sheet, found: list[Column], unit: str, decimal: str | None, order: str | None) -> Times:
    """`unit` is the scenario's unit of time, which may be blank or unknown."""
    if isinstance(found[0], Months):
        return _from_months(values_of.numbers(sheet, found[0], None), unit)
    if all(map(values_of.holds_dates, found)) or all(map(clocks.holds_clocks, found)):
        times = _counted(sheet, found, unit, order)
        return replace(times, notes=unknown_unit_notes(unit, times.unit) + times.notes)
    values = [values_of.numbers(sheet, column, decimal) for column in found]
    return Times(values, notes=other_unit_notes(found[0].heading, unit))
