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
from fuzzydash.errors import InputError, Notice, suggest

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg|median|summe|gesamt)\b.*", re.IGNORECASE)
_NEARLY_A_NUMBER = re.compile(r"(?:[<>≤≥~≈]=?|ca?\.? )\s*\d[\d.,]*|\d[\d.,]*\s*[*†?+]+")


def _numeric_columns(rows: list[Row]) -> list[int]:
    balance = Counter[int]()
    for row in paced(rows):
        if len(values := {at for at, cell in enumerate(row.cells) if is_value(cell)}) > 1:
            balance.update(values)
            balance.subtract(at for at, cell in enumerate(row.cells) if at not in values and not is_missing(cell))
    return sorted(at for at, surplus in balance.items() if surplus > 0)


def _has_numbers(row: Row, columns: list[int]) -> bool:
    return any(is_value(row.at(at)) or _NEARLY_A_NUMBER.fullmatch(str(row.at(at))) for at in columns)


def _body(rows: list[Row], columns: list[int]) -> list[Row]:
    """The longest run of rows between headings."""

    def is_heading(row: Row) -> bool:
        words, values = (sum(test(row.at(at)) for at in columns) for test in (is_words, is_value))
        # A row such as "1903,<1,<1" must stay, to be refused.
        nearly = sum(bool(_NEARLY_A_NUMBER.fullmatch(str(row.at(at)))) for at in columns)
        return words - nearly > max(1, len(columns) / 2, values)

    def size(run: list[Row]) -> int:
        return sum(sum(is_value(row.at(at)) for at in columns) > 1 for row in paced(run))

    runs = sorted((list(run) for heading, run in groupby(paced(rows), is_heading) if not heading), key=size)
    if len(runs) > 1 and size(runs[-2]) > 1:
        first, second = sorted(run[0].number for run in runs[-2:])
        raise InputError("data", f"There seem to be two tables, from rows {first} and {second}. Keep one in the file.")
    return list(dropwhile(lambda row: not _has_numbers(row, columns), paced(runs[-1] if runs else [])))


def _is_summary(row: Row, columns: list[int]) -> bool:
    """Past the last number, "mean of two counts" is only a remark."""
    texts = [str(cell) for at, cell in enumerate(row.cells) if at <= columns[-1] or len(str(cell).split()) == 1]
    return any(map(_SUMMARY.fullmatch, texts))


def _left_out(rows: list[Row], run: list[Row], columns: list[int], heading: Row | None) -> list[Notice]:
    """Rows that start as the body's do, but that a line of words has cut off from it."""
    inside, top = {row.number for row in run}, (heading or run[0]).number
    lost = [
        row.number
        for row in paced(rows)
        if row.number > top
        and row.number not in inside
        and is_value(row.at(columns[0]))
        and not _is_summary(row, columns)
    ]
    problem = f"The table is read from row {run[0].number} to row {run[-1].number}"
    remedy = "If it holds counts, replace the words in it or above it with numbers or NA."
    return [Notice("left-out", f"{problem}, and row {number} is left out. {remedy}") for number in lost[:1]]


def _without_footer(body: list[Row], columns: list[int], notes: list[str]) -> list[Row]:
    kept = []
    for row in paced(body):
        if _is_summary(row, columns) or not _has_numbers(row, columns):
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
    run = _body(rows, columns) if len(columns) > 1 else []
    body = _without_footer(run, columns, notes)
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
        warnings=[*doubts, *_left_out(rows, run, columns, heading)],
    )


def read_sheets(data: bytes) -> list[Sheet]:
    """Each table in the file: one at most in a text file, and one at most on each sheet of a workbook."""
    return find_sheets(read_grids(data))


def find_sheets(whole: list[Grid]) -> list[Sheet]:
    grids = [table for grid in whole for table in netlogo_grids(grid) or [lengthened(grid)]]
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
