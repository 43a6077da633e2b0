"""Rows of cells, whatever kind of file they came from, and the limits on them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fuzzydash.counts.cells import Cell
from fuzzydash.counts.pacing import paced
from fuzzydash.errors import InputError

MAX_ROWS = 5000
MAX_FILLED_ROWS = MAX_ROWS + 50  # with titles, headings and totals
MAX_COLUMNS = 100
TOO_MANY = f"A table has at most {MAX_ROWS:,} rows and {MAX_COLUMNS} columns."
DAMAGED = "This file is damaged, or is not a table. Save it again as .xlsx or .csv."


@dataclass(frozen=True)
class Row:
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Cell]
    commented: bool = False

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    sheet: str
    rows: list[Row]
    separator: str = ""  # none for a workbook
    caution: str = ""


def filled_rows(rows: Iterable[Row], place: str) -> list[Row]:
    """Those with anything in them. It reads no further than the first that is past a limit."""
    filled = []
    for row in paced(rows):
        if beyond := [at for at, cell in enumerate(row.cells[MAX_COLUMNS:], MAX_COLUMNS + 1) if cell != ""]:
            raise InputError("data", f"{TOO_MANY} Row {row.number} of {place} reaches column {beyond[-1]}.")
        if any(cell != "" for cell in row.cells):
            filled.append(replace(row, cells=row.cells[:MAX_COLUMNS]) if len(row.cells) > MAX_COLUMNS else row)
        if len(filled) > MAX_FILLED_ROWS:
            raise InputError("data", f"{TOO_MANY} There are more rows in {place}.")
    return filled
