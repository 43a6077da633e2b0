"""Dates and clock times, as people write them."""

import re
from datetime import datetime, timedelta, timezone

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_YEAR_FIRST = re.compile(r"(\d{4})[-/](\d\d?)(?:[-/](\d\d?))?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", re.ASCII)
_NAMED_MONTH = re.compile(r"(?:(\d\d?)[-./ ]+)?([A-Za-z]{3,9})[-./ ]+(?:(\d\d?),? +)?(\d{4})", re.ASCII)
_QUARTER = re.compile(r"(\d{4})[-_ ]?Q([1-4])|Q([1-4])[-_/ ](\d{4})", re.ASCII | re.IGNORECASE)
_WEEK = re.compile(r"(\d{4})[-_ ]?W(\d\d?)", re.ASCII | re.IGNORECASE)
_CLOCK_TIME = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?: ?([ap])\.?m\.?)?", re.ASCII | re.IGNORECASE
)
_DATE_AND_TIME = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    r"(?P<date>.{6,30}?)"
    r"(?:(?:T|,? +)(?P<clock>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]\.?m\.?)?)"
    r" ?(?P<zone>Z|UTC|GMT|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?)?",
    re.ASCII | re.IGNORECASE,
)
_ORDERS = ("day-first", "month-first")

DAY = timedelta(days=1)
HOW_TO_WRITE_DATES = "Write dates as 2024-01-31 or 2024-01-31 18:00, with all four digits of the year."


def read_clock(text: str, *, minutes_first: bool = False) -> timedelta | None:
    """The time since 0:00. 12:30 is hours and minutes unless `minutes_first`; 12:30.5 can only be minutes."""
    if not (match := _CLOCK_TIME.fullmatch(text)):
        return None
    days, first, second, third, fraction, half = match.groups()
    in_minutes = third is None and (fraction or minutes_first) and not (days or half)
    hours, minutes, seconds = map(int, (0, first, second) if in_minutes else (first, second, third or 0))
    if (half and not 1 <= hours <= 12) or (fraction and third is None and not in_minutes):
        return None
    if half:
        hours = hours % 12 + (12 if half in "pP" else 0)
    part = float(fraction.replace(",", ".")) if fraction else 0
    return timedelta(days=int(days or 0), hours=hours, minutes=minutes, seconds=seconds + part)


def month_number(text: str) -> int:
    """Of an English name, or three or more of its letters; otherwise 0."""
    start = text.casefold().removesuffix(".")
    return next((number for number, name in enumerate(_MONTHS, 1) if len(start) > 2 and name.startswith(start)), 0)


def calendar_day(year: str, month: str | int, day: str | None) -> datetime | None:
    try:
        return datetime(int(year), int(month), int(day or 1))
    except ValueError:
        return None


def monday_of(year: int, week: int) -> datetime | None:
    """By ISO 8601, in which only some years have a week 53."""
    try:
        return datetime.fromisocalendar(year, week, 1)
    except ValueError:
        return None


def _days_by_order(text: str) -> dict[str, datetime | None]:
    """A year of two digits is not read: 21/03/24 may be in 2021, 2024 or 1924."""
    if match := _YEAR_FIRST.fullmatch(text):
        return dict.fromkeys(_ORDERS, calendar_day(*match.groups()))
    if match := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = match.groups()
        month_first = None if mark == "." else calendar_day(year, first, second)
        return {"day-first": calendar_day(year, second, first), "month-first": month_first}
    if match := _NAMED_MONTH.fullmatch(text):
        return dict.fromkeys(_ORDERS, calendar_day(match[4], month_number(match[2]), match[1] or match[3]))
    if match := _QUARTER.fullmatch(text):
        return dict.fromkeys(_ORDERS, calendar_day(match[1] or match[4], 3 * int(match[2] or match[3]) - 2, None))
    if match := _WEEK.fullmatch(text):
        return dict.fromkeys(_ORDERS, monday_of(int(match[1]), int(match[2])))
    return {}


def _zone(text: str) -> timezone:
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timezone(-offset if text.startswith("-") else offset)


def date_readings(text: str) -> dict[str, datetime]:
    """The date, with its time and zone if it has them, under each order of day and month that the text could have."""
    if not (match := _DATE_AND_TIME.fullmatch(text)):
        return {}
    clock = read_clock(match["clock"]) if match["clock"] else timedelta()
    if clock is None or clock >= DAY:
        return {}
    zone = _zone(match["zone"]) if match["zone"] else None
    return {order: day.replace(tzinfo=zone) + clock for order, day in _days_by_order(match["date"]).items() if day}
