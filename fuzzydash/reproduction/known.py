"""The right values of the figures in which we differ from a paper. Differing proves nothing: so would NaN."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

Fact = str | float | Sequence[float]
Facts = Mapping[str, Fact]  # the words and numbers that a row shows, by name and unrounded


@dataclass(frozen=True)
class Known:
    """The facts of each row of a claim, and the distance within which our numbers must come."""

    within: float
    rows: Sequence[Facts]

    def holds(self, index: int, ours: Facts) -> bool:
        if index >= len(self.rows) or self.rows[index].keys() != ours.keys():
            return False
        return all(self._matches(ours[name], right) for name, right in self.rows[index].items())

    def _matches(self, ours: Fact, right: Fact) -> bool:
        if isinstance(ours, str) or isinstance(right, str):
            return ours == right
        return np.shape(ours) == np.shape(right) and bool((np.abs(np.subtract(ours, right)) <= self.within).all())


@cache
def known_values() -> dict[str, Known]:
    """By claim. `tests/paper_oracle` derives them without this package."""
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return {name: Known(**keys) for name, keys in tomllib.loads(text).items()}
