"""A column of cells → numbers. A cell that could mean two things is an error that says so."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import TypeVar

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.counts.cells import (
    Cell,
    Uncalculated,
    is_missing,
    number_readings,
    sole_convention,
)
from fuzzydash.counts.moments import HOW_TO_WRITE_DATES, date_readings
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.counts.units import known_unit
from fuzzydash.errors import InputError

T = TypeVar("T")

_CODES_FOR_MISSING = (-99, -999, -9999)


def located(number: int, column: Column, cell: Cell) -> str:
    """How an error names a cell that is about to be read. A formula with no value cannot be."""
    if isinstance(cell, Uncalculated):
        raise cell.error()
    return f"Row {number}, column '{column.name}': '{str(cell)[:30]}'"


def _settle(readings: Mapping[str, T], convention: str | None, field: str, where: str) -> T:
    values = list(dict.fromkeys(readings.values()))
    if len(values) == 1 or convention in readings:
        return readings.get(convention or "", values[0])
    shown = [f"{value:%Y-%m-%d}" if isinstance(value, datetime) else f"{value:g}" for value in values]
    raise InputError(field, f"{where} could be {shown[0]} or {shown[1]}. Choose {' or '.join(readings)}.")


def _decimal_mark(sheet: Sheet, column: Column) -> str | None:
    """What the column, or else the whole table, shows it to be."""
    texts = [cell for cell in column.cells if isinstance(cell, str)]
    if mark := sole_convention(map(number_readings, paced(texts))) or sheet.decimal_mark:
        return mark
    # 1.234 has a decimal point, unless semicolons or whole numbers beside it suggest thousands.
    has_hundreds = any(cell.isdigit() and len(cell) == 3 for cell in texts)
    return None if sheet.separator == ";" or has_hundreds or any("," in cell for cell in texts) else "point"


def numbers(sheet: Sheet, column: Column, decimal: str | None) -> Array:
    """NaN where a value is missing."""
    mark, values = decimal or _decimal_mark(sheet, column), []
    for number, cell in paced(zip(sheet.row_numbers, column.cells, strict=True)):
        where = located(number, column, cell)
        readings = number_readings(cell) if isinstance(cell, str) else {"": cell} if isinstance(cell, float) else {}
        value = _settle(readings, mark, "decimal", where) if readings else math.nan
        if not (abs(value) < 1e100 or is_missing(cell)):
            raise InputError("data", f"{where} is not a number. Correct it, or write NA.")
        if value in _CODES_FOR_MISSING:
            raise InputError("data", f"{where} looks like a code for a missing value. Write NA in its place.")
        values.append(value)
    return np.array(values)


def holds_dates(column: Column) -> bool:
    return 2 * sum(
        isinstance(cell, datetime) or bool(isinstance(cell, str) and date_readings(cell))
        for cell in paced(column.cells)
    ) > sum(not is_missing(cell) for cell in column.cells)


def dates(sheet: Sheet, column: Column, order: str | None) -> list[datetime | None]:
    readings = [
        date_readings(cell) if isinstance(cell, str) else {"": cell} if isinstance(cell, datetime) else {}
        for cell in paced(column.cells)
    ]
    order, found = (
        order or sole_convention(reading for reading in readings if "" not in reading),
        list[datetime | None](),
    )
    for number, cell, reading in paced(zip(sheet.row_numbers, column.cells, readings, strict=True)):
        where = located(number, column, cell)
        if not reading and not is_missing(cell):
            raise InputError("data", f"{where} is not a date. {HOW_TO_WRITE_DATES}")
        found.append(_settle(reading, order, "dates", where) if reading else None)
    return found


def date_unit(known: list[datetime], wanted: str) -> str:
    """The scenario's unit of time if it is one we know; otherwise days for close dates, and years for the rest."""
    if unit := known_unit(wanted):
        return unit
    gaps = np.diff(sorted({date.toordinal() for date in known}))
    return "year" if len(gaps) and np.median(gaps) >= 28 else "day"
