"""Which columns hold the time."""

import numpy as np

from fuzzydash.counts import columns as values_of
from fuzzydash.counts.cells import is_value, is_words, unreadable_time
from fuzzydash.counts.choices import Choices
from fuzzydash.counts.clocks import holds_clocks
from fuzzydash.counts.days import days_of
from fuzzydash.counts.headings import is_time_heading, names_another_time
from fuzzydash.counts.naming import varies
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.table import Column, Part, Sheet, source_of
from fuzzydash.errors import InputError
from fuzzydash.text import listed


def time_columns(sheet: Sheet, taken: list[Column], choices: Choices) -> list[Column]:
    """One column; or several with the same heading, each for the counts beside it."""
    if choices.time:
        return [sheet.named(choices.time, "time")]
    if any(isinstance(column, Part) for column in taken):
        taken = [*taken, *(part.source for part in taken if isinstance(part, Part)), *filter(None, [sheet.group])]
    free = [
        column
        for column in sheet.columns
        if column not in taken and sum(map(is_value, paced(column.cells))) > sum(map(is_words, paced(column.cells)))
    ]
    others = [column for column in free if names_another_time(column.heading)]
    free = [column for column in free if column not in others]
    found = [column for column in free if is_time_heading(column.heading)] or list(filter(values_of.holds_dates, free))
    # Ticks are a simulation's clock only if they rise, since they are also animals.
    ticks = (column for column in free if column.heading.casefold() in ("tick", "ticks"))
    found = found or [column for column in ticks if _rises(sheet, column, taken, choices)]
    found = found or list(filter(holds_clocks, free)) or [column for column in free if column.heading] or free
    if len(found) == 2:  # A day and a time of day are one time, which the clock's column stands for.
        found = [clock for clock, other in (found, found[::-1]) if days_of(sheet, clock) is other] or found
    # Beside a week or a year, a time of day alone cannot be the time.
    counting = [column for column in found if not holds_clocks(column)]
    if len(counting) == 1 and len(found) > 1 and is_time_heading(counting[0].heading):
        found = counting
    found = list(filter(varies, found)) or found
    same_heading = len({column.heading.casefold() for column in found}) == 1 and is_time_heading(found[0].heading)
    if same_heading or (len(found) == 1 and _rises(sheet, found[0], taken, choices)):
        return found
    problem = (
        f"The time could be {listed([repr(column.name) for column in found], 'or')}"
        if found[1:]
        else "No column is clearly the time"
    )
    unread = [column for column in sheet.columns if column not in taken + free + others]
    cells = (pair for column in unread for pair in zip(sheet.row_numbers, column.cells, strict=True))
    raise InputError("time", f"{problem}. Say which column it is. {unreadable_time(cells)}".strip())


def _rises(sheet: Sheet, column: Column, taken: list[Column], choices: Choices) -> bool:
    if values_of.holds_dates(column) or holds_clocks(column):
        return True
    times = values_of.numbers(sheet, column, choices.decimal)
    each = [times[part.rows] for part in taken if isinstance(part, Part)] or [times]
    return all((np.diff(own) > 0).all() for own in each)


def own_clock(sheet: Sheet, timing: list[Column], column: Column) -> int:
    """The nearest time column on the left; or on the right, in a table that ends with a time."""
    places = np.array([sheet.columns.index(clock) for clock in timing])
    on_the_left = int((places < sheet.columns.index(source_of(column))).sum())
    return min(on_the_left, len(timing) - 1) if timing[-1] is sheet.columns[-1] else max(on_the_left - 1, 0)
