"""Results on standard output."""

import json
import sys
from collections.abc import Iterable, Iterator

import numpy as np

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.cli.status import status
from fuzzydash.errors import Notice
from fuzzydash.progress import counted
from fuzzydash.tables import Table, as_text


def _make_way() -> None:
    """Output that goes anywhere but to a file may reach the terminal that the status is on."""
    if sys.stdout.isatty() or not sys.stdout.seekable():
        status.close()


def _rows(array: Array, name: str) -> Iterator[str]:
    text = ""
    for at in counted(f"Writing {name}", range(len(array))):
        if not (at and np.array_equal(array[at], array[at - 1], equal_nan=True)):
            text = json.dumps(nullable(array[at]))
        yield ", " * bool(at) + text


def _pieces(value: object, path: str) -> Iterator[str]:
    """What `json.dumps` gives, but an array is turned into text one row at a time."""
    if isinstance(value, dict):
        yield "{"
        for at, (key, entry) in enumerate(value.items()):
            yield f"{', ' * bool(at)}{json.dumps(key)}: "
            yield from _pieces(entry, f"{path}.{key}".lstrip("."))
        yield "}"
    elif isinstance(value, np.ndarray):
        yield "["
        yield from _rows(value, path)
        yield "]"
    else:
        yield json.dumps(value, allow_nan=False)


def print_json(document: Json) -> None:
    if sys.stdout.isatty():
        status.close()
    elif not sys.stdout.seekable():
        status.share_with_pipe()
    sys.stdout.writelines(_pieces(document, ""))
    _make_way()
    print()


def print_parts(parts: Iterable[str | Table], notices: Iterable[Notice] = ()) -> None:
    cautions = [f"Warning ({notice.code}): {notice.message}" for notice in notices]
    _make_way()
    print("\n\n".join([*(part if isinstance(part, str) else as_text(part) for part in parts if part), *cautions]))
