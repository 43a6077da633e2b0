"""A file's bytes → rows of cells. What kind of file it is comes from its contents, not its name."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import islice

from fuzzydash.counts.cells import Cell, is_value, tidy
from fuzzydash.encoding import ASSUMED_CODE_PAGE, decode
from fuzzydash.errors import InputError

MAX_DATA_BYTES = 500_000
MAX_ROWS = 5000
MAX_COLUMNS = 100

_MAX_UNZIPPED_BYTES = 20_000_000
_SPACES = " "
_QUOTED_CELL = re.compile(r'(?<![^,;\t\n])"(?:[^"]|""){0,1000}+"(?![^,;\t\n])')
_LINES_TO_JUDGE_BY = 200
_TOO_MANY = f"A table has at most {MAX_ROWS:,} rows and {MAX_COLUMNS} columns."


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


def _split(line: str, separator: str) -> list[Cell]:
    if separator == _SPACES:
        return [tidy(cell.strip('"')) for cell in re.findall(r'"[^"]*"|\S+', line)]
    return [tidy(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _separator(lines: list[str]) -> str:
    """The one that gives most values, and leaves fewest cells that look like several values stuck together."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        return declared[1] if declared[1] != '"' else ","

    def merit(separator: str) -> int:
        rows = [_split(line, separator) for line in lines[:_LINES_TO_JUDGE_BY]]
        values = sum(is_value(cell) for cells in rows if len(cells) > 1 for cell in cells)
        stuck = sum(
            bool(re.search(r"\d[;\t|]|[;\t|]\d|^[-\d.]+ +[-\d.]+$", str(cell))) and not is_value(cell)
            for cells in rows
            for cell in cells
        )
        return values - 2 * stuck

    marked = max("\t;,|", key=merit)
    # Spaces also split dates and titles into values, so they win only where no mark does the job.
    return marked if 2 * merit(marked) > merit(_SPACES) else _SPACES


def _on_one_line(quoted: re.Match[str]) -> str:
    """A line break inside quotes belongs to its cell."""
    return quoted[0].replace("\n", " ")


def _text_grid(data: bytes) -> Grid:
    text, assumed = decode(data, "data")
    text = re.sub(_QUOTED_CELL, _on_one_line, text)
    lines = [
        (number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip() and not line.startswith("```")
    ]
    if not lines:
        raise InputError("data", "The file is empty.")
    if len(lines) > 2 * MAX_ROWS or any(len(line) > 20_000 for _, line in lines):
        raise InputError("data", _TOO_MANY)
    comment = re.compile(r"\s*(?:#(?![A-Z/0]+[!?,;\t])|//|%)")
    separator = _separator([line for _, line in lines if not comment.match(line)] or [""])
    rows = []
    for number, line in lines:
        mark = comment.match(line)
        content = line[mark.end() :] if mark else re.sub(r"(?<=[\d.])\s+#\s.*", "", line)
        rows.append(Row(number, _split(content, separator), bool(mark)))
    return Grid("", rows, separator, ASSUMED_CODE_PAGE if assumed else "")


def _workbook_cell(value: object) -> Cell:
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy("" if value is None else str(value))


def _workbook_grids(data: bytes) -> Iterator[Grid]:
    import openpyxl  # It takes a tenth of a second to import, which most runs need not pay.

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNZIPPED_BYTES:
            raise InputError("data", f"The workbook unpacks to more than {_MAX_UNZIPPED_BYTES // 10**6} MB.")
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # Some programs record them wrongly.
        values = enumerate(islice(sheet.iter_rows(values_only=True, max_col=MAX_COLUMNS + 1), 4 * MAX_ROWS), 1)
        rows = [
            Row(number, list(map(_workbook_cell, row)))
            for number, row in values
            if any(cell is not None for cell in row)
        ]
        if rows and rows[-1].number == 4 * MAX_ROWS:
            raise InputError("data", _TOO_MANY)
        if sheet.sheet_state == "visible":
            yield Grid(sheet.title, rows)


def read_grids(data: bytes) -> list[Grid]:
    """One grid for a text file, and one for each visible sheet of a workbook."""
    if len(data) > MAX_DATA_BYTES:
        raise InputError("data", f"A data file has at most {MAX_DATA_BYTES // 1000} kB.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "data", "This is an old or a protected Excel file. Save it as .xlsx or .csv, with no password."
        )
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            grids = list(_workbook_grids(data)) if data.startswith(b"PK\x03\x04") else [_text_grid(data)]
    except InputError:
        raise
    except Exception:  # A damaged workbook can fail in any way.
        raise InputError("data", "This file is damaged, or is not a table. Save it again as .xlsx or .csv.") from None
    for grid in grids:
        filled = [row for row in grid.rows if any(cell != "" for cell in row.cells)]
        grid.rows[:] = filled
        if len(filled) > MAX_ROWS + 50 or any(cell != "" for row in filled for cell in row.cells[MAX_COLUMNS:]):
            raise InputError("data", _TOO_MANY)
    return grids
