"""Columns that say which species, site or treatment a row is of: keeping some rows, and noticing pooled ones."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from fuzzydash.arrays import Array
from fuzzydash.counts.cells import Cell, as_text, is_missing, is_value, is_words, number_readings
from fuzzydash.counts.headings import is_group_heading, is_period_heading
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.errors import InputError, Notice, suggest
from fuzzydash.text import listed

_MOST_LISTED = 6


def _text(cell: Cell) -> str:
    return " ".join(as_text(cell).removesuffix(" 00:00:00").split())


def holds_names(column: Column) -> bool:
    return sum(map(is_words, paced(column.cells))) > sum(map(is_value, paced(column.cells)))


def labels_of(column: Column) -> list[str]:
    """Each row's label. One that is written only at the top of its block, as in merged cells, holds below it."""
    labels = list(map(_text, paced(column.cells)))
    heads_blocks = labels[0] and 2 * labels.count("") >= len(labels) and not any(a and b for a, b in pairwise(labels))
    for row in range(1, len(labels)) if heads_blocks else ():
        labels[row] = labels[row] or labels[row - 1]
    return labels


def levels_of(labels: Sequence[str]) -> list[str]:
    """Each different label, as it is first written."""
    firsts: dict[str, str] = {}
    for label in filter(None, labels):
        firsts.setdefault(label.casefold(), label)
    return list(firsts.values())


def some_of(labels: Sequence[str]) -> str:
    more = [f"{len(labels) - _MOST_LISTED} more"] if len(labels) > _MOST_LISTED else []
    return listed([*(f"'{label[:60]}'" for label in labels[:_MOST_LISTED]), *more])


def _key(label: str) -> str | float:
    """20 and 20.0 are one treatment."""
    readings = set(number_readings(label).values())
    return readings.pop() if len(readings) == 1 else label.casefold()


def kept(sheet: Sheet, where: Mapping[str, Sequence[str]]) -> Sheet:
    rows, notes = list(range(len(sheet.row_numbers))), []
    cells = {column.name: column.cells for column in sheet.columns}
    for name, values in where.items():
        column = sheet.named(name, "where")
        labels, wanted = labels_of(column), {_key(_text(value)): value for value in values}
        keys = list(map(_key, paced(labels)))
        for key in wanted.keys() - keys:
            remedy = suggest(wanted[key], levels_of(labels)[:30])
            raise InputError("where", f"No row has '{wanted[key][:60]}' under '{column.name}'. {remedy}")
        rows = [row for row in rows if keys[row] in wanted]
        cells[column.name] = list(labels)
        notes.append(f"'{column.name}' is {listed(list(values), 'or')}")
    if not notes:
        return sheet
    if not rows:
        raise InputError("where", f"There is no row where {listed(notes)}.")
    return replace(
        sheet,
        columns=[replace(column, cells=[cells[column.name][row] for row in rows]) for column in sheet.columns],
        row_numbers=[sheet.row_numbers[row] for row in rows],
        notes=[*sheet.notes, f"Only the {len(rows)} of {len(sheet.row_numbers)} rows where {listed(notes)} are used."],
        whole=sheet,
    )


def _groups_rows(column: Column, labels: list[str], times: list[float]) -> bool:
    """Whether these labels, of one series' rows, sort it into several series."""
    at_time = defaultdict[float, list[str]](list)
    for time, label in zip(times, labels, strict=True):
        at_time[time].append(label)
    levels, repeats = set(labels), [found for found in at_time.values() if len(found) > 1]
    if is_period_heading(column.heading) and any(len(set(found)) > 1 for found in repeats):
        return True
    is_named = is_group_heading(column.heading)
    if len(levels) < 2 or (len(levels) == len(labels) and not (is_named and repeats)):
        return False
    parted = sum(len(set(found)) > 1 for found in repeats)
    # Blocks that each start the clock again are separate series, even if no time is in two of them.
    blocks = [[time for _, time in block] for _, block in groupby(zip(labels, times, strict=True), lambda x: x[0])]
    if holds_names(column):
        overlap = any(min(a) < max(b) and min(b) < max(a) for a, b in pairwise(blocks))
        return is_named or 2 * parted > len(repeats) or (overlap and len(blocks) == len(levels))
    # Numbers may be measurements, unless they take just the few values that tell the repeats apart.
    if len(blocks) == len(levels) and all(min(b) < max(a) and min(a) < max(b) for a, b in pairwise(blocks)):
        return True
    is_few = len(levels) <= max(map(len, repeats), default=0)
    return (is_named and (parted > 0 or 3 * len(levels) <= len(labels))) or (is_few and 2 * parted > len(repeats))


def pooled_across(columns: Sequence[Column], series: Sequence[tuple[Sequence[int], Array]]) -> dict[str, list[str]]:
    """The columns that group the rows of some series, given as its rows and their times, with their labels."""
    found = {}
    for column in columns:
        labels = labels_of(column)
        for rows, times in series:
            in_order = sorted(zip(rows, times.tolist(), strict=True))
            has_blanks = holds_names(column)  # "none" may be a treatment, but among numbers it is a gap.
            own = [(labels[row], time) for row, time in in_order if has_blanks or not is_missing(labels[row])]
            if _groups_rows(column, [label.casefold() for label, _ in own], [time for _, time in own]):
                found[column.name] = levels_of([label for label, _ in own])
                break
    return found


def pooled_notice(pooled: Mapping[str, list[str]]) -> Notice:
    groups = listed([f"'{name}' ({some_of(levels)})" for name, levels in list(pooled.items())[:3]])
    name, levels = next(iter(pooled.items()))
    remedy = f"Unless they are, keep only some rows, such as those where {name}={levels[0]}."
    return Notice("pooled", f"Rows that differ in {groups} are pooled, as replicates of one population. {remedy}")
