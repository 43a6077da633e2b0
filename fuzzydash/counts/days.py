"""Which day each time of day is on. Without that, a table of many days would be read as one."""

import re

from fuzzydash.counts.cells import as_text, is_missing
from fuzzydash.counts.clocks import holds_clocks, holds_times_of_day
from fuzzydash.counts.columns import holds_dates
from fuzzydash.counts.headings import is_time_heading, words_of
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.table import Column, Sheet

_DAY = r"days?|doy|tage?|jours?|d[ií]as?"
_DAY_NUMBER = re.compile(rf"((julian|sampling|sample|study|experiment) )?({_DAY})( (no|nr|number|of (the )?year))?")
_CALENDAR = re.compile(
    rf"\b({_DAY}|dates?|datum|fecha|(week)?days?|nights?|weeks?|months?|years?|yr|jahr|ann[ée]e|año)\b"
)


def _name(column: Column) -> str:
    return " ".join(words_of(column.heading))


def _varies(column: Column) -> bool:
    return len({cell for cell in paced(column.cells) if not is_missing(cell)}) > 1


def _is_about_the_calendar(column: Column) -> bool:
    """As "week" and "trapping night" are, and "catch per day" is not."""
    return bool(_CALENDAR.search(_name(column))) and "per" not in words_of(column.heading) and not holds_clocks(column)


def numbers_days(column: Column) -> bool:
    """Whether it is headed as a count of days, and holds whole numbers."""
    texts = (as_text(cell) for cell in column.cells if not is_missing(cell))
    return bool(_DAY_NUMBER.fullmatch(_name(column))) and all(re.fullmatch(r"-?\d+([.,]0)?", text) for text in texts)


def day_columns(sheet: Sheet, clock: Column) -> list[Column]:
    """Those that may say which day each of the clock's times is on: dates, or else days, weeks and the like."""
    if not holds_times_of_day(clock):
        return []
    dated = list(filter(holds_dates, sheet.columns))
    dated = [column for column in dated if is_time_heading(column.heading)] or dated
    calendar = filter(_is_about_the_calendar, sheet.columns)
    return list(filter(_varies, dated)) or list(filter(_varies, calendar)) or dated[:1]


def days_of(sheet: Sheet, clock: Column) -> Column | None:
    """The column of dates or numbered days that a column of times of day belongs with, if there is just one."""
    found = day_columns(sheet, clock)
    return found[0] if len(found) == 1 and (holds_dates(found[0]) or numbers_days(found[0])) else None
