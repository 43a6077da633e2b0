"""Finding the table in a grid: past titles, comments and units, to named columns."""

import re
from collections import Counter
from itertools import dropwhile, groupby, pairwise

from fuzzydash.counts.across import lengthened
from fuzzydash.counts.cells import (
    Uncalculated,
    is_missing,
    is_value,
    is_words,
    unreadable_time,
    with_coded_dates,
)
from fuzzydash.counts.grids import read_grids
from fuzzydash.counts.heading_rows import heading_row
from fuzzydash.counts.netlogo import netlogo_grids
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.rows import Grid, Row
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.errors import InputError, suggest

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg|median|summe|gesamt)\b.*", re.IGNORECASE)


def _numeric_columns(rows: list[Row]) -> list[int]:
    balance = Counter[int]()
    for row in paced(rows):
        if len(values := {at for at, cell in enumerate(row.cells) if is_value(cell)}) > 1:
            balance.update(values)
            balance.subtract(at for at, cell in enumerate(row.cells) if at not in values and not is_missing(cell))
    return sorted(at for at, surplus in balance.items() if surplus > 0)


def _body(rows: list[Row], columns: list[int]) -> list[Row]:
    """The longest run of rows between headings."""

    def is_heading(row: Row) -> bool:
        words, values = (sum(test(row.at(at)) for at in columns) for test in (is_words, is_value))
        return words > max(1, len(columns) / 2) and words > values

    def size(run: list[Row]) -> int:
        return sum(sum(is_value(row.at(at)) for at in columns) > 1 for row in paced(run))

    runs = sorted((list(run) for heading, run in groupby(paced(rows), is_heading) if not heading), key=size)
    if len(runs) > 1 and size(runs[-2]) > 1:
        first, second = sorted(run[0].number for run in runs[-2:])
        raise InputError("data", f"There seem to be two tables, from rows {first} and {second}. Keep one in the file.")
    return list(dropwhile(lambda row: not any(is_value(row.at(at)) for at in columns), paced(runs[-1] if runs else [])))


def _without_footer(body: list[Row], columns: list[int], notes: list[str]) -> list[Row]:
    kept = []
    for row in paced(body):
        if any(isinstance(cell, str) and _SUMMARY.fullmatch(cell) for cell in row.cells) or not any(
            is_value(row.at(at)) for at in columns
        ):
            words = next((str(cell) for cell in row.cells if is_words(cell)), "")
            notes += [f"Row {row.number} ('{words[:30]}') is not an observation, and was left out."] if words else []
        else:
            kept.append(row)
    return kept


def _has_unheaded_columns(grid: Grid, body: list[Row], heading: Row) -> bool:
    """Whether rows that are longer than their heading cannot be so by a row name, or by a separator inside a cell."""
    widths = {len(row.cells) for row in body}
    if grid.separator in ("", " ") or len(widths) > 1 or widths.pop() < len(heading.cells) + 2:
        return False
    columns = [[str(row.at(at)) for row in body] for at in range(len(body[0].cells))]
    has_points = any(re.fullmatch(r"-?\d+\.\d+", cell) for column in columns for cell in column)
    has_thousands = any(
        all(re.fullmatch(r"-?\d{1,3},\d{3}(\.\d+)?", f"{a},{b}") for a, b in zip(left, right, strict=True))
        for left, right in pairwise(columns)
    )
    return grid.separator != "," or (has_points and not has_thousands)


def _check_widths(grid: Grid, body: list[Row], heading: Row | None) -> Row | None:
    """Cells that have slid into the wrong column would be misread silently. Gives the heading, lined up."""
    numbered = [row.at(0) for row in body] == [str(count) for count in range(1, len(body) + 1)]
    if heading and numbered and {len(row.cells) for row in body} == {len(heading.cells) + 1}:
        heading = Row(heading.number, ["", *heading.cells])  # R writes no heading over its row numbers.
    if heading and _has_unheaded_columns(grid, body, heading):
        return heading
    width = len((heading or body[0]).cells)
    for row in paced(body) if grid.separator else ():
        if any(is_value(cell) for cell in row.cells[width:]) or (grid.separator == " " and len(row.cells) != width):
            remedy = (
                "Write NA for a missing value, and no spaces in a name."
                if grid.separator == " "
                else "A number with a comma in it needs quotes."
            )
            raise InputError(
                "data", f"Row {row.number} has {len(row.cells)} cells, but there are {width} columns. {remedy}"
            )
    return heading


def _find_table(grid: Grid) -> Sheet | None:
    rows = [row for row in grid.rows if not row.commented]
    columns = _numeric_columns(rows)
    notes = [grid.caution] if grid.caution else []
    body = _without_footer(_body(rows, columns), columns, notes) if len(columns) > 1 else []
    if len(body) < 2:
        return None
    heading, doubts = heading_row(
        [row for row in grid.rows if row.number < body[0].number], columns, len(body[0].cells)
    )
    heading = _check_widths(grid, body, heading)
    found: dict[str, Column] = {}
    for at in range(max(len(row.cells) for row in [*body, heading or body[0]])):
        text = " ".join(str(heading.at(at)).split())[:60] if heading else ""
        if at in columns or text:
            name = f"{text} (column {at + 1})" if text in found else text or f"column {at + 1}"
            found[name] = Column(name, text, with_coded_dates(text, [row.at(at) for row in paced(body)]))
    # A row of formulas looks like values, so headings that are formulas may have been taken for the body's first row.
    tops = [heading] if heading else [*[row for row in rows if row.number < body[0].number][-1:], body[0]]
    unknown = next((cell for row in tops for cell in row.cells if isinstance(cell, Uncalculated)), None)
    return Sheet(
        grid.sheet,
        list(found.values()),
        [row.number for row in body],
        grid.separator,
        list(dict.fromkeys(notes)),
        unknown,
        warnings=doubts,
    )


def read_sheets(data: bytes) -> list[Sheet]:
    """Each table in the file: one at most in a text file, and one at most on each sheet of a workbook."""
    grids = [table for grid in read_grids(data) for table in netlogo_grids(grid) or [lengthened(grid)]]
    sheets = [sheet for sheet in map(_find_table, grids) if sheet]
    if not sheets:
        for cell in (cell for grid in grids for row in paced(grid.rows) for cell in row.cells):
            if isinstance(cell, Uncalculated):
                raise cell.error()
        counted = (row for grid in grids for row in paced(grid.rows) if any(map(is_value, row.cells)))
        reason = unreadable_time((row.number, cell) for row in counted if not row.commented for cell in row.cells)
        needs = "It needs a time and at least one count on each of two or more rows."
        raise InputError("data", f"No table was found. {reason or needs}")
    return sheets


def pick_sheet(sheets: list[Sheet], name: str | None) -> Sheet:
    by_name = {sheet.name: sheet for sheet in sheets}
    if name in by_name or (name is None and len(sheets) == 1):
        sheet = by_name[name] if name else sheets[0]
        if sheet.unknown_heading:
            raise sheet.unknown_heading.error()
        return sheet
    problem = f"There is no table on a sheet called '{name}'." if name else "Several sheets hold a table."
    raise InputError("sheet", f"{problem} {suggest(name or '', by_name)}")
