"""The built-in models and examples, which are scenario files shipped with the package."""

import tomllib
from functools import cache
from pathlib import Path

from fuzzydash.arrays import Json

OPENING_EXAMPLE = "opening"
OWN_MODEL = "own-model"


@cache
def _documents(folder: str) -> dict[str, Json]:
    paths = sorted((Path(__file__).parent / folder).glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


def models() -> dict[str, Json]:
    return _documents("models")


def examples() -> dict[str, Json]:
    return _documents("examples")


def classics() -> list[str]:
    """The names of the textbook models. Every other model comes from one of the papers."""
    return list(_documents(".")["classics"]["models"])


def economic_examples() -> list[str]:
    """The names of the examples with a profit. Every other example comes from one of the papers."""
    return list(_documents(".")["economics"]["examples"])


def own_model() -> Json:
    """A small scenario, there to be overwritten."""
    return _documents(".")[OWN_MODEL]


def papers() -> dict[str, Json]:
    """For each paper: its short `name`, its `reference`, and its `models` and `examples` in order."""
    return _documents(".")["papers"]


def lessons() -> dict[str, Json]:
    """In teaching order. A file's name starts with its place in that order, which is no part of the lesson's name."""
    return {name.partition("-")[2]: lesson for name, lesson in _documents("teaching").items()}


@cache
def lesson_file(path: str) -> str:
    """The text of a file that a lesson names, by its path from the lessons' folder."""
    return (Path(__file__).parent / "teaching" / path).read_text(encoding="utf-8")
