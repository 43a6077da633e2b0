"""A data frame, or a dict of arrays → a table, which is then read by the same rules as a file."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime, timedelta
from numbers import Number
from typing import Any

import numpy as np

from fuzzydash.counts.cells import Cell, tidy
from fuzzydash.counts.rows import MAX_COLUMNS, MAX_ROWS, TOO_MANY, Grid, Row
from fuzzydash.errors import InputError

_WANTED = "Give a file's path, a data frame, or a dict with an array for each column."
_EARLIEST_YEAR = 1000


def _check_aligned(columns: Mapping[object, Any]) -> None:
    """Arrays are paired by position, which for pandas' series is right only if their indexes agree."""
    indexed = [(name, values.index) for name, values in columns.items() if hasattr(values, "reset_index")]
    for name, index in indexed[1:]:
        if not index.equals(indexed[0][1]):
            problem = f"The series '{indexed[0][0]}' and '{name}' have different indexes."
            raise InputError("data", f"{problem} Put them in one data frame, which lines them up.")


def _with_its_index(frame: Any) -> Any:
    """An unnamed index of numbers may only count the rows, so it is never taken for the time."""
    index = frame.index
    if any(name in frame.columns for name in index.names):
        return frame
    if any(name is not None for name in index.names):
        return frame.reset_index()
    if hasattr(index, "year") or hasattr(index, "days"):
        return frame.rename_axis("time").reset_index(allow_duplicates=True)
    return frame.rename_axis("name").reset_index(allow_duplicates=True) if index.inferred_type == "string" else frame


def _as_in_the_file(name: object, names: Collection[object]) -> object:
    """pandas reads a repeated heading x as x.1. Repeats have a meaning here, or are refused."""
    repeat = re.fullmatch(r"(.+)\.\d+", name) if isinstance(name, str) else None
    return repeat[1] if repeat and repeat[1] in names else name


def _named_columns(data: Any) -> Iterator[tuple[object, Any]]:
    """By their interfaces, so that neither pandas nor polars need be installed."""
    if isinstance(data, Mapping):
        _check_aligned(data)
        yield from data.items()
    elif hasattr(data, "reset_index"):
        frame = _with_its_index(data if data.ndim > 1 else data.to_frame())
        yield from ((_as_in_the_file(name, frame.columns), values) for name, values in frame.items())
    elif names := getattr(getattr(data, "dtype", None), "names", None) or getattr(data, "columns", None):
        yield from ((name, data[name]) for name in names)
    else:
        raise InputError("data", _WANTED)


def _heading(name: object) -> str:
    """Years may stand across the top. Other numbers are only the columns' places."""
    if isinstance(name, tuple):
        return " ".join(part for part in map(str, name) if part and not part.startswith("Unnamed: "))
    return f"column {name}" if isinstance(name, int | np.integer) and name < _EARLIEST_YEAR else tidy(str(name))


def _cell(value: Any) -> Cell:
    value = getattr(value, "start_time", value)  # of a period
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if value is None or value is np.ma.masked or str(value) in ("NaT", "<NA>"):
        return ""
    if isinstance(value, Number) and not isinstance(value, bool | complex):
        # By its text, so that a single-precision 0.1 stays 0.1.
        number = float(str(value)) if isinstance(value, np.floating) else float(value)  # type: ignore[arg-type]
        return "" if math.isnan(number) else number
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime(value.year, value.month, value.day)
    return value if isinstance(value, datetime | timedelta) else tidy(str(value))


def _cells(name: str, values: Any) -> list[Cell]:
    if isinstance(values, str | bytes | Mapping) or getattr(values, "ndim", 1) != 1 or not hasattr(values, "__len__"):
        raise InputError("data", f"The column '{name[:60]}' must be a list or an array of one dimension.")
    if len(values) > MAX_ROWS:
        raise InputError("data", f"{TOO_MANY} The column '{name[:60]}' has {len(values):,}.")
    return list(map(_cell, values))


def frame_grid(data: object) -> Grid:
    """Its rows are numbered from 1, below the headings."""
    columns = [(heading := _heading(name), _cells(heading, values)) for name, values in _named_columns(data)]
    if not columns or len(columns) > MAX_COLUMNS:
        raise InputError("data", TOO_MANY if columns else f"The table has no columns. {_WANTED}")
    if len(columns) == 1:
        raise InputError(
            "data", "The table needs a time beside its counts. If that is the index, give the index a name."
        )
    first, length = columns[0][0], len(columns[0][1])
    for name, cells in columns:
        if len(cells) != length:
            problem = f"The column '{first[:60]}' has {length} values, and '{name[:60]}' has {len(cells)}."
            raise InputError("data", f"{problem} Make them equally long, with NaN for a missing count.")
    lines = zip(*([name, *cells] for name, cells in columns), strict=True)
    return Grid(
        "", [Row(number, list(cells)) for number, cells in enumerate(lines) if any(cell != "" for cell in cells)]
    )
