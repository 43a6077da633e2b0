"""Scenarios as TOML files."""

import os
import re
import tomllib
import warnings
from pathlib import Path

import tomli_w

from fuzzydash.encoding import ASSUMED_CODE_PAGE, decode
from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario

MAX_FILE_BYTES = 250_000


def from_text(text: str) -> Scenario:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        shown = f" The line reads: {text.split(chr(10))[int(line[1]) - 1].strip()[:80]}" if line else ""
        raise InputError("file", f"This is not valid TOML: {str(error)[:200]}.{shown}") from None
    return Scenario(**document)


def from_bytes(data: bytes) -> tuple[Scenario, str]:
    """The scenario, and a caution if the file's encoding had to be assumed."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError("file", f"A scenario file has at most {MAX_FILE_BYTES // 1000} kB.")
    text, assumed = decode(data, "file")
    return from_text(text), ASSUMED_CODE_PAGE if assumed else ""


def read_limited(path: str | os.PathLike[str], limit: int, field: str) -> bytes:
    """A file's bytes, stopping one past the limit so that a huge file is refused quickly."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(field, f"Cannot read {path}: {error.strerror}.") from None


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file. Raises `InputError`, which names the field to correct."""
    scenario, caution = from_bytes(read_limited(path, MAX_FILE_BYTES, "file"))
    if caution:
        warnings.warn(caution, UnicodeWarning, stacklevel=2)
    return scenario


def to_text(scenario: Scenario) -> str:
    # tomli-w gives each number of a list a line of its own; a fuzzy number reads better on one.
    return re.sub(
        r"= \[\n((?: {4}[-+.\de]+,\n)+)\]",
        lambda match: f"= [{' '.join(match[1].split()).rstrip(',')}]",
        tomli_w.dumps(scenario.to_dict()),
    )


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file that `load` reads back as an equal scenario."""
    write_file(path, to_text(scenario), "file")


def write_file(path: str | os.PathLike[str], text: str, field: str) -> None:
    try:
        Path(path).write_bytes(text.encode())
    except OSError as error:
        raise InputError(field, f"Cannot write {path}: {error.strerror}.") from None
