"""An xlsx file → a grid for each visible sheet."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from fuzzydash.counts.cells import Cell, Uncalculated, tidy
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.rows import DAMAGED, MAX_COLUMNS, MAX_FILLED_ROWS, TOO_MANY, Grid, Row, filled_rows
from fuzzydash.errors import InputError
from fuzzydash.solvers.batch import checkpoint

_MAX_UNZIPPED_BYTES = 20_000_000
_MAX_TAGS_AT_ONCE = 100_000  # openpyxl parses a row, the styles and the like in one go, which nothing can interrupt
_TOO_INTRICATE = "The workbook has too much formatting. Copy the table's values to a new one, or save it as .csv."
_LONGEST_DURATION = timedelta(days=10_000)  # more is a date, formatted to show only its day or time


class _Unpacked(io.BytesIO):
    """The archive without compression. Each read is then a little parsing, so a checkpoint there paces openpyxl."""

    refusal: Exception | None = None  # raised by a read, through no damage to the file
    has_placeholders = False

    def fill(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(self, "w") as plain:
            if sum(entry.file_size for entry in packed.infolist()) > _MAX_UNZIPPED_BYTES:
                raise InputError("data", f"The workbook unpacks to more than {_MAX_UNZIPPED_BYTES // 10**6} MB.")
            for entry in packed.infolist():
                with packed.open(entry) as part:
                    content = part.read(entry.file_size)
                if (
                    b"sheetData" in content
                    and max(row.count(b"<") for row in content.split(b"row>")) > _MAX_TAGS_AT_ONCE
                ):
                    raise InputError("data", _TOO_INTRICATE)
                plain.writestr(entry.filename, content)
                if entry.filename.endswith("workbook.xml"):
                    # A program that cannot calculate asks for this, and may store 0 for every formula.
                    self.has_placeholders = re.search(rb'fullCalcOnLoad="(1|true)"', content) is not None

    def read(self, size: int | None = -1, /) -> bytes:
        content = super().read(size)
        try:
            checkpoint.get()()
            if content.count(b"<") > _MAX_TAGS_AT_ONCE:
                raise InputError("data", _TOO_INTRICATE)
        except Exception as error:
            self.refusal = error
            raise
        return content


class _Parser(WorkSheetParser):
    """openpyxl's own rows are padded, trust the stored dimensions, and show a formula with no value as a blank."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        cell["is_formula"] = element.find(FORMULA_TAG) is not None
        if cell["is_formula"] and element.get("t") == "str" and element.find(VALUE_TAG) is not None:
            cell["value"] = cell["value"] or ""  # Empty text is a result too.
        return cell


def _clock_styles(sheet: Any) -> set[int]:
    """Those that show days or a time, and no date. openpyxl would make 26:00 in such a cell a day in 1900."""
    formats = {
        style: ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format for style in sheet.parent._date_formats
    }
    codes = {style: set(re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", text).lower()) for style, text in formats.items()}
    # An m is a month, unless hours or seconds go with it.
    dated = {style for style, has in codes.items() if "y" in has or ("m" in has and not has & set("hs"))}
    return codes.keys() - dated


def _colon_styles(sheet: Any) -> set[int]:
    """Those that show the plain number 630 as 06:30, to save typing the colon."""
    custom = enumerate(sheet.parent._number_formats, BUILTIN_FORMATS_MAX_SIZE)
    formats = {number for number, text in custom if re.fullmatch(r'[0#]+["\\]?:"?[0#]0', text)}
    return {style for style, parts in enumerate(sheet.parent._cell_styles) if parts.numFmtId in formats}


def _cell(value: object, epoch: datetime) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    if isinstance(value, time):
        return datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        return epoch + value if value > _LONGEST_DURATION else value
    return tidy("" if value is None else str(value))


def _stored_cells(sheet: Any) -> Iterator[dict[str, Any]]:
    book = sheet.parent
    with sheet._get_source() as source:
        parser = _Parser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=set(book._timedelta_formats) | _clock_styles(sheet),
        )
        for _, cells in parser.parse():
            yield from (cell for cell in cells if cell["value"] is not None or cell["is_formula"])


def _address(sheet: Any, row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row} of sheet '{sheet.title}'"


def _cells_by_row(sheet: Any, has_placeholders: bool) -> dict[int, dict[int, Cell]]:
    """By the row and column that each cell gives itself, both counted from 1."""
    rows, epoch = defaultdict[int, dict[int, Cell]](dict), sheet.parent.epoch
    formulas, colon_styles = {}, _colon_styles(sheet)
    for stored in _stored_cells(sheet):
        row, column, value = stored["row"], stored["column"], stored["value"]
        if stored["style_id"] in colon_styles and isinstance(value, int) and value > 0:
            value = f"{value // 100}:{value % 100:02}"
        if value is None:
            rows[row][column] = Uncalculated(_address(sheet, row, column))
        elif (cell := _cell(value, epoch)) != "":
            rows[row][column] = cell
        else:
            continue
        if column > MAX_COLUMNS:
            raise InputError("data", f"{TOO_MANY} Cell {_address(sheet, row, column)} is past the last column.")
        if len(rows) > MAX_FILLED_ROWS:
            raise InputError("data", f"{TOO_MANY} There are more rows in sheet '{sheet.title}'.")
        if stored["is_formula"]:
            formulas[row, column] = value
    if has_placeholders and all(value in (None, 0, time(), timedelta()) for value in formulas.values()):
        for row, column in formulas:
            rows[row][column] = Uncalculated(_address(sheet, row, column))
    return rows


def _visible_sheets(data: bytes) -> list[tuple[str, dict[int, dict[int, Cell]]]]:
    """No checkpoint may be called in here except by the file, which tells its errors from damage."""
    file = _Unpacked()
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            file.fill(data)
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = [
                (sheet.title, _cells_by_row(sheet, file.has_placeholders))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception:  # A damaged workbook can fail in any way.
        raise file.refusal or InputError("data", DAMAGED) from None
    return sheets


def _row(number: int, cells: dict[int, Cell]) -> Row:
    return Row(number, [cells.get(column, "") for column in range(1, max(cells) + 1)])


def workbook_grids(data: bytes) -> list[Grid]:
    return [
        Grid(title, filled_rows((_row(number, rows[number]) for number in sorted(rows)), f"sheet '{title}'"))
        for title, rows in paced(_visible_sheets(data))
    ]
