"""A file's bytes → rows of cells. What kind of file it is comes from its contents, not its name."""

import csv
import re
from collections.abc import Iterator

from fuzzydash.counts.cells import Cell, is_value, tidy
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.rows import DAMAGED, MAX_COLUMNS, MAX_ROWS, TOO_MANY, Grid, Row, filled_rows
from fuzzydash.encoding import ASSUMED_CODE_PAGE, decode
from fuzzydash.errors import InputError

__all__ = ["MAX_COLUMNS", "MAX_DATA_BYTES", "MAX_ROWS", "read_grids"]

MAX_DATA_BYTES = 500_000

_SPACES = " "
_QUOTED_CELL = re.compile(r'(?<![^,;\t\n])"(?:[^"]|""){0,1000}+"(?![^,;\t\n])')
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?,;\t])|//|%)")
_LINES_TO_JUDGE_BY = 200


def _split(line: str, separator: str) -> list[Cell]:
    if separator == _SPACES:
        return [tidy(cell.strip('"')) for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return [tidy(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except (csv.Error, ValueError):
        raise InputError("data", DAMAGED) from None


def _is_regular(lines: list[str], separator: str) -> bool:
    """Whether it gives a row of headings, and as many cells in every other row."""
    heading, *rows = (_split(line, separator) for line in paced(lines[:_LINES_TO_JUDGE_BY]))
    is_heading = len(heading) > 1 and not any(re.match(r"[-+]?\d", str(cell)) for cell in heading)
    return is_heading and all(len(row) == len(heading) for row in rows)


def _separator(lines: list[str]) -> str:
    """The one that gives most values, and leaves fewest cells that look like several values stuck together."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        return declared[1] if declared[1] != '"' else ","

    def merit(separator: str) -> int:
        rows = [_split(line, separator) for line in paced(lines[:_LINES_TO_JUDGE_BY])]
        values = sum(is_value(cell) for cells in paced(rows) if len(cells) > 1 for cell in cells)
        stuck = sum(
            bool(re.search(r"\d[;\t|]|[;\t|]\d|^[-\d.]+ +[-\d.]+$", str(cell))) and not is_value(cell)
            for cells in paced(rows)
            for cell in cells
        )
        return values - 2 * stuck

    marked = max("\t;,|", key=merit)
    # Spaces also split dates and titles into values, so they win only where no mark does the job.
    return marked if _is_regular(lines, marked) or 2 * merit(marked) > merit(_SPACES) else _SPACES


def _on_one_line(quoted: re.Match[str]) -> str:
    """A line break inside quotes belongs to its cell."""
    return quoted[0].replace("\n", " ")


def _rows(lines: list[tuple[int, str]], separator: str) -> Iterator[Row]:
    for number, line in lines:
        mark = _COMMENT.match(line)
        content = line[mark.end() :] if mark else re.sub(r"(?<=[\d.])\s+#\s.*", "", line)
        yield Row(number, _split(content, separator), bool(mark))


def _text_grid(data: bytes) -> Grid:
    text, assumed = decode(data, "data")
    text = re.sub(_QUOTED_CELL, _on_one_line, text)
    lines = [
        (number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip() and not line.startswith("```")
    ]
    if not lines:
        raise InputError("data", "The file is empty.")
    if len(lines) > 2 * MAX_ROWS or any(len(line) > 20_000 for _, line in lines):
        raise InputError("data", TOO_MANY)
    separator = _separator([line for _, line in lines if not _COMMENT.match(line)] or [""])
    return Grid("", filled_rows(_rows(lines, separator), "the file"), separator, ASSUMED_CODE_PAGE if assumed else "")


def read_grids(data: bytes) -> list[Grid]:
    """One grid for a text file, and one for each visible sheet of a workbook."""
    if len(data) > MAX_DATA_BYTES:
        raise InputError("data", f"A data file has at most {MAX_DATA_BYTES // 1000} kB.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "data", "This is an old or a protected Excel file. Save it as .xlsx or .csv, with no password."
        )
    if not data.startswith(b"PK\x03\x04"):
        return [_text_grid(data)]
    # openpyxl takes a tenth of a second to import, which most runs need not pay.
    from fuzzydash.counts.workbooks import workbook_grids

    return workbook_grids(data)
