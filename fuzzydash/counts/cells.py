"""What one cell holds: a number, a date, a clock time, nothing, or words."""

import calendar
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from fuzzydash.counts.moments import HOW_TO_WRITE_DATES, calendar_day, date_readings, read_clock
from fuzzydash.counts.pacing import paced
from fuzzydash.errors import InputError


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose value the workbook does not hold. It stands for a value, and is an error only if it is needed."""

    address: str

    def error(self) -> InputError:
        remedy = "Open the workbook in a spreadsheet program, let it recalculate, and save it."
        return InputError("data", f"Cell {self.address} is a formula with no stored value. {remedy}")


Cell = str | float | datetime | timedelta | Uncalculated
Decimal = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]

_MISSING = re.compile(r"|-+|[.?*—–]|n/?a|n\.a\.|n\.?d\.?|nan|null|none|missing|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_WITH_MARK = {
    "point": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[, ']\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}", re.ASCII),
    "comma": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[. ']\d{{3}})+)(?:,\d+)?|,\d+){_EXPONENT}", re.ASCII),
}
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def tidy(text: str) -> str:
    plain = re.sub(r"[\u200b-\u200d\ufeff]", "", text).replace("−", "-").replace("’", "'")
    # NFKC would turn the footnote in 30² into 302.
    return (
        "".join(one if one in "⁰¹²³⁴⁵⁶⁷⁸⁹" else unicodedata.normalize("NFKC", one) for one in plain).strip()
        if not plain.isascii()
        else plain.strip()
    )


def as_text(cell: Cell) -> str:
    """A workbook's 2001.0 is 2001, as it would be in a text file."""
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def number_readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that the text could have."""
    return {
        mark: float(re.sub(r"[ ',]" if mark == "point" else r"[ '.]", "", text).replace(",", "."))
        for mark, pattern in _WITH_MARK.items()
        if pattern.fullmatch(text)
    }


def clock_reading(cell: Cell, *, minutes_first: bool = False) -> timedelta | None:
    if isinstance(cell, str):
        return read_clock(cell, minutes_first=minutes_first)
    return cell if isinstance(cell, timedelta) else None


def is_value(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    if not cell:
        return False
    is_number = _WITH_MARK["point"].fullmatch(cell) or _WITH_MARK["comma"].fullmatch(cell)
    return bool(is_number or date_readings(cell)) or clock_reading(cell) is not None


def is_words(cell: Cell) -> bool:
    return not is_missing(cell) and not is_value(cell)


def unreadable_time(cells: Iterable[tuple[int, Cell]]) -> str:
    """A sentence about the first cell, given with its row, that may be a date or a time in some unknown form."""
    for number, cell in paced(cells):
        if is_words(cell) and len(re.findall(r"\d+", str(cell))) > 1:
            return f"In row {number}, '{str(cell)[:40]}' cannot be read as a date or a time. {HOW_TO_WRITE_DATES}"
    return ""


def sole_convention(readings: Iterable[Iterable[str]]) -> str | None:
    """The convention that some cells can only be read by, if the cells do not contradict each other."""
    forced = {only[0] for only in map(list, readings) if len(only) == 1}
    return forced.pop() if len(forced) == 1 else None


def in_years(date: datetime) -> float:
    into_year = (date - datetime(date.year, 1, 1, tzinfo=date.tzinfo)).total_seconds() / 86400
    return date.year + into_year / (365 + calendar.isleap(date.year))


def _as_whole_column(heading: str, texts: set[str]) -> dict[str, Cell]:
    """Codes that one cell would leave in doubt, but that are plain when every time is written so."""
    name = heading.casefold()

    def all_like(pattern: str) -> list[re.Match[str]]:
        found = [match for text in texts if (match := re.fullmatch(r"(1[6-9]\d\d|20\d\d)" + pattern, text, re.ASCII))]
        return found if len(found) == len(texts) > 1 else []

    # The winter of 2009-10 is not October.
    winters = all_like(r"[-/–](\d\d|\d{4})")
    if winters and all(str(int(match[1]) + 1).endswith(match[2]) for match in winters):
        return {match[0]: match[1] for match in winters}
    months = all_like("(0[1-9]|1[0-2])") if re.search("date|datum|fecha|month|yyyymm", name) else []
    if re.search(r"(year|yr|yyyy)\.(mon|mm)", name):  # A spreadsheet drops the last zero of 2001.10.
        months = all_like(r"\.(0[1-9]|1[0-2]?)")
    if months:
        return {match[0]: datetime(int(match[1]), int(match[2].ljust(2, "0")), 1) for match in months}
    days = all_like(r"(?!000)([0-2]\d\d|3[0-5]\d|36[0-6])") if re.search("date|datum|fecha|yyyyddd", name) else []
    return {match[0]: datetime(int(match[1]), 1, 1) + timedelta(days=int(match[2]) - 1) for match in days}


def with_coded_dates(heading: str, cells: list[Cell]) -> list[Cell]:
    """Under a heading such as "date", 20240131 and a spreadsheet's day number 45322 are dates too."""
    texts = list(map(as_text, paced(cells)))
    filled = {text for text, cell in zip(texts, cells, strict=True) if not is_missing(cell)}
    if codes := _as_whole_column(heading, filled):
        return [codes.get(text, cell) for text, cell in zip(texts, cells, strict=True)]
    # A Julian date is not counted from a spreadsheet's first day.
    if not re.search("date|datum|fecha", heading, re.IGNORECASE) or "julian" in heading.casefold():
        return cells

    def decoded(cell: Cell) -> Cell:
        text = as_text(cell)
        if re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text, re.ASCII):
            return _SPREADSHEET_EPOCH + timedelta(days=float(text))
        return (re.fullmatch(r"[12]\d{7}", text, re.ASCII) and calendar_day(text[:4], text[4:6], text[6:])) or cell

    return list(map(decoded, paced(cells)))
