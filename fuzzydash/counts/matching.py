"""A table and a model → what was observed, and when, with an account of how the table was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.counts import columns as values_of
from fuzzydash.counts import doubts
from fuzzydash.counts.choices import Choices
from fuzzydash.counts.clocks import holds_clocks
from fuzzydash.counts.dating import Dating
from fuzzydash.counts.drivers import Series, held
from fuzzydash.counts.groups import pooled_across, pooled_notice
from fuzzydash.counts.headings import is_time_heading, names_another_time
from fuzzydash.counts.pairing import arranged, drivable, match_columns, observable
from fuzzydash.counts.table import Column, Part, Sheet, source_of
from fuzzydash.counts.timekeepers import own_clock, time_columns
from fuzzydash.counts.timing import Times, read_times
from fuzzydash.errors import InputError, Notice, suggest
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import listed

__all__ = ["Choices", "Observations", "Series", "observe"]


@dataclass(frozen=True)
class Observations:
    series: Mapping[str, Series]  # for each state or definition that was observed
    origin: str  # the earliest time in the table, which is the model's t = 0
    notes: tuple[str, ...]  # how the table was read, and what was left out
    warnings: tuple[Notice, ...] = ()  # reasons to doubt that reading
    drivers: Mapping[str, Series] = field(default_factory=dict)  # for each parameter that a column stands in for
    pooled: tuple[str, ...] = ()  # the columns that group rows which were taken together
    written: Mapping[float, str] = field(default_factory=dict)  # the table's own time at each t
    dating: Dating | None = None  # if the times are dates or months

    @property
    def t_end(self) -> float:
        return float(max(series.t[-1] for series in self.series.values()))


def _read(sheet: Sheet, column: Column, t: Array, decimal: str | None, notes: list[str]) -> tuple[Array, Array]:
    """The rows that have both a time and a value, in order of time, and those values."""
    values = values_of.numbers(sheet, source_of(column), decimal)
    own = np.array(column.rows) if isinstance(column, Part) else np.arange(len(t))
    has_time, has_value = ~np.isnan(t[own]), ~np.isnan(values[own])
    rows, missing = own[has_time & has_value], int((has_time & ~has_value).sum())
    if untimed := [str(sheet.row_numbers[row]) for row in own[has_value & ~has_time]]:
        if len(untimed) >= max(2, len(rows)):
            problem = f"'{column.name}' has {len(untimed)} values with no time, first in row {untimed[0]}."
            raise InputError("data", f"{problem} Write the time on every row.")
        notes.append(f"'{column.name}' has values with no time, left out: row {listed(untimed[:5])}.")
    rows = rows[np.argsort(t[rows], kind="stable")]
    if missing and len(rows):
        notes.append(f"'{column.name}' is missing {missing} of {missing + len(rows)} values.")
    return rows, values[rows]


def _written(times: Times, clocks: set[int]) -> dict[float, str]:
    timed = ((which, row) for which in clocks for row in np.flatnonzero(~np.isnan(times.values[which])).tolist())
    return {float(times.values[which][row]): times.label(which, row) for which, row in timed}


def _unused_clock_notes(sheet: Sheet, timing: list[Column]) -> list[str]:
    if any(map(holds_clocks, timing)):
        return []
    headed = (
        column for column in sheet.columns if is_time_heading(column.heading) or names_another_time(column.heading)
    )
    return [f"The clock times in '{column.name}' are not used." for column in headed if holds_clocks(column)]


def observe(sheet: Sheet, scenario: Scenario, choices: Choices) -> Observations:
    known = [*observable(scenario), *drivable(scenario)]
    for name in choices.columns.keys() - known:
        problem = f"The model has no state '{name}', nor a parameter or a definition of its states by that name."
        raise InputError("columns", f"{problem} {suggest(name, known)}")
    sheet = arranged(sheet, scenario, choices)
    matched, unclear = match_columns(sheet, scenario, choices)
    if unclear:
        raise unclear[0]
    timing = time_columns(sheet, list(matched.values()), choices)
    times = read_times(sheet, timing, scenario.units.get("t", ""), choices.decimal, choices.dates)
    notes = [*times.notes, *sheet.notes, *doubts.long_notes(sheet, matched), *_unused_clock_notes(sheet, timing)]
    clocks = {name: own_clock(sheet, timing, column) for name, column in matched.items()}
    written = _written(times, set(clocks.values()))
    zero = min(written, default=0.0)
    series, drivers, counted = {}, {}, []
    for name, column in matched.items():
        t = times.values[clocks[name]] - zero
        rows, values = _read(sheet, column, t, choices.decimal, notes)
        found = Series(column.name, t[rows], values)
        if name in drivable(scenario):
            drivers[name] = held(name, found)
            notes.append(f"{name} follows '{column.name}', and is held from each value to the next.")
        elif len(rows):
            series[name] = found
            counted.append((rows.tolist(), found.t))
            notes += [] if np.diff(found.t).all() else [f"'{column.name}' has repeated times, taken as replicates."]
    if len({time for one in series.values() for time in one.t.tolist()}) < 2:
        raise InputError("data", "The matched columns need values at two or more different times.")
    used = [*timing, *map(source_of, matched.values())]
    spare = [column for column in sheet.columns if column not in used]
    pooled = pooled_across(spare, counted)
    warnings = [
        *sheet.warnings,
        *([pooled_notice(pooled)] if pooled else doubts.restarts(sheet, counted)),
        *doubts.loose_matches(sheet, matched, scenario, choices),
        *doubts.unlabelled(sheet, matched),
        *doubts.misspelt(sheet, matched),
        *doubts.late_start(series, written[zero]),
        *doubts.backwards(timing, written[zero]),
        *doubts.gaps_in_drivers(drivers, {name: times.values[clocks[name]] - zero for name in drivers}, series),
        *doubts.unused_drivers(spare, scenario, choices),
    ]
    pairs = listed([f"{name} is '{one.column}'" for name, one in series.items()])
    clock_names = listed([f"'{clock.name}'" for clock in timing]) + (f", in {times.unit}s" if times.unit else "")
    summary = f"{pairs}. Time is {clock_names}, and t = 0 is {written[zero]}."
    unobserved = [state for state in scenario.states if state not in series]
    notes += [f"There are no observations of {listed(unobserved)}."] if unobserved else []
    shifted = {time - zero: text for time, text in written.items()}
    dating = times.dating and replace(times.dating, start=-zero)
    return Observations(
        series, written[zero], (summary, *notes), tuple(warnings), drivers, tuple(pooled), shifted, dating
    )
