"""Numbers read from notes and docs, so that a test fails if either the prose or the product changes."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

from fuzzydash import example

_NUMBER = r"(?<![\d.])([−-]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[−-]?\d+)?)(?!\.?\d)"


class Quoted(float):
    """A number as it is written. `rounded` equals any value that rounds to it."""

    def __new__(cls, text):
        digits = Decimal(text.replace("−", "-").replace(",", ""))
        self = super().__new__(cls, digits)
        self.rounded = pytest.approx(float(digits), abs=10.0 ** digits.as_tuple().exponent / 2)
        return self


def quoted(prose, phrase):
    """The number at each # of a phrase that the prose has exactly once. … stands for any words on the line."""
    pattern = re.escape(phrase).replace(r"\#", _NUMBER).replace("…", ".*?")
    found = list(re.finditer(pattern, prose))
    assert len(found) == 1, f"'{phrase}' is in the prose {len(found)} times"
    numbers = tuple(map(Quoted, found[0].groups()))
    return numbers[0] if len(numbers) == 1 else numbers


def rounded(prose, phrase):
    numbers = quoted(prose, phrase)
    return tuple(number.rounded for number in numbers) if isinstance(numbers, tuple) else numbers.rounded


def note(name):
    return example(name).note


def doc(name):
    return (Path(__file__).parents[1] / "docs" / f"{name}.md").read_text(encoding="utf-8")
