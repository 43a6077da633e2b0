"""Scenarios as TOML files."""

import os
import re
import warnings
from pathlib import Path

import tomli_w

from fuzzydash.atomic import write_file
from fuzzydash.encoding import ASSUMED_CODE_PAGE, decode
from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.foreign import is_foreign, read_foreign
from fuzzydash.scenario.toml_text import read_toml

# More than a scenario takes with every field at its own limit, so that whatever is saved opens.
MAX_FILE_BYTES = 5_000_000
TOO_LARGE = f"A scenario has at most {MAX_FILE_BYTES // 10**6} MB."


def from_text(text: str) -> Scenario:
    return Scenario(**read_toml(text))


def from_bytes(data: bytes, name: str = "") -> tuple[Scenario, list[str]]:
    """The scenario in a file of this name, and any cautions on how it was read."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError("file", TOO_LARGE)
    text, assumed = decode(data, "file")
    scenario, cautions = read_foreign(name, text) if is_foreign(name, text) else (from_text(text), [])
    return scenario, [ASSUMED_CODE_PAGE] * assumed + cautions


def read_limited(path: str | os.PathLike[str], limit: int, field: str) -> bytes:
    """A file's bytes, stopping one past the limit so that a huge file is refused quickly."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(field, f"Cannot read {path}: {error.strerror}.") from None


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario. Raises `InputError`, which names the field or the line to correct.

    Args:
        path: A scenario file, equations in a .txt or .tex file, or XPPAUT's .ode. Anything that had to be read
            into the text is a warning.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("decay.txt").write_text("x' = -k*x; k = 2; x(0) = 10")
        >>> load("decay.txt").parameters["k"].modal
        2.0
    """
    scenario, cautions = from_bytes(read_limited(path, MAX_FILE_BYTES, "file"), os.fspath(path))
    for caution in cautions:
        warnings.warn(caution, UnicodeWarning if caution == ASSUMED_CODE_PAGE else UserWarning, stacklevel=2)
    return scenario


def to_text(scenario: Scenario) -> str:
    # tomli-w gives each number of a list a line of its own; a fuzzy number reads better on one.
    return re.sub(
        r"= \[\n((?: {4}[-+.\de]+,\n)+)\]",
        lambda match: f"= [{' '.join(match[1].split()).rstrip(',')}]",
        tomli_w.dumps(scenario.to_dict()),
    )


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file. If that fails, an old file is unharmed.

    Args:
        scenario: What to save.
        path: Where, usually ending in .toml.

    Example:
        >>> save(example("opening"), "mine.toml")
        >>> load("mine.toml") == example("opening")
        True
    """
    text = to_text(scenario)
    if len(text.encode()) > MAX_FILE_BYTES:
        raise InputError("file", f"{TOO_LARGE} This one could not be opened again, so it was not written.")
    write_file(path, [text], "file")
