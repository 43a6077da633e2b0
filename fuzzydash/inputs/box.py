"""The inputs that an α-cut allows, as the image of a unit box, and ways to place points in it."""

import itertools
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array, first_of_each_row
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.tie import Tie
from fuzzydash.lazy import lazy

_FACE_SHARES = (0.5, 0.25, 0.15, 0.1)  # of a scatter: on edges, on faces of two and of three dimensions, and inside


@dataclass(frozen=True)
class Box:
    """A point of the box is a row of numbers from 0 to 1.

    It has one for each independent input whose cut has any width, and then one for each axis of the tie, if any.
    """

    independent: Mapping[str, FuzzyNumber]
    alpha: float
    tied: Mapping[str, FuzzyNumber]  # all that the tie holds, used or not
    tie: Tie | None
    names: tuple[str, ...]  # of the inputs that vary

    @classmethod
    def at(
        cls, inputs: Mapping[str, FuzzyNumber], alpha: float, used: Collection[str], tie: Tie | None = None
    ) -> "Box":
        wide = [name for name in sorted(inputs) if name in used and len(set(inputs[name].cut(alpha))) > 1]
        tied = tie.holding(inputs) if tie else {}
        independent = {name: inputs[name] for name in wide if name not in tied}
        return cls(independent, alpha, tied, tie if len(independent) < len(wide) else None, tuple(wide))

    @property
    def dimension(self) -> int:
        return len(self.independent) + self.tied_axes

    @property
    def tied_axes(self) -> int:
        return self.tie.dimension if self.tie else 0

    @lazy
    def _ends(self) -> Array:
        """The lows and the highs, each as a column."""
        return np.array([number.cut(self.alpha) for number in self.independent.values()]).reshape(-1, 2).T[..., None]

    def values(self, points: Array, alphas: Array | None = None) -> dict[str, Array]:
        """The inputs at each point. With `alphas`, each point is that place in the cut at its own, higher, level."""
        levels, on_axes = self.alpha if alphas is None else alphas, points[:, len(self.independent) :]
        values = self.tie.values(self.tied, on_axes, levels) if self.tie else {}
        shares = np.ascontiguousarray(points.T[: len(self.independent)])
        if alphas is None:
            low, high = self._ends
        else:
            cuts = np.array([_cuts(number, alphas) for number in self.independent.values()])
            low, high = cuts.reshape(len(shares), 2, np.size(alphas)).transpose(1, 0, 2)
        values.update(zip(self.independent, low * (1 - shares) + high * shares, strict=True))
        return {name: values[name] for name in self.names}


def _cuts(number: FuzzyNumber, alphas: Array) -> list[Array]:
    levels = (0, 0.5, 1)  # Every shape is linear between these.
    lows, highs = zip(*map(number.cut, levels), strict=True)
    return [np.interp(alphas, levels, lows), np.interp(alphas, levels, highs)]


def corners(dimension: int, most: int, random: np.random.Generator) -> Array:
    """Every corner of the unit box, or `most` of them at random."""
    if 2**dimension <= most:
        every = itertools.product((0.0, 1.0), repeat=dimension)
        return np.array([corner[::-1] for corner in every])  # The first input alternates fastest.
    return random.integers(0, 2, (most, dimension)).astype(float)


def latin_strata(count: int, dimension: int, random: np.random.Generator) -> Array:
    """The cells of a Latin hypercube: each column holds 0 to `count` - 1, in an order of its own."""
    return random.permuted(np.broadcast_to(np.arange(count)[:, None], (count, dimension)), axis=0)


def random_ranks(count: int, dimension: int, random: np.random.Generator) -> Array:
    """Each row ranks the inputs at random, so that those ranked below k are a random choice of k."""
    return random.permuted(np.broadcast_to(np.arange(dimension), (count, dimension)), axis=1)


def scatter(dimension: int, count: int, random: np.random.Generator) -> Array:
    """Corners first, then points that lie mostly on edges and faces, where extremes usually are."""
    outer = corners(dimension, count // 2, random)
    others = count - len(outer)
    inner = (latin_strata(others, dimension, random) + random.random((others, dimension))) / others
    free_inputs = random.choice([1, 2, 3, dimension], (others, 1), p=_FACE_SHARES)
    is_free = random_ranks(others, dimension, random) < free_inputs
    return np.concatenate([outer, np.where(is_free, inner, inner.round())])


@lru_cache(maxsize=64)
def fixed_scatter(dimension: int, count: int) -> Array:
    """The same scatter every time, so that a draft does not flicker."""
    points = scatter(dimension, count, np.random.default_rng(0))
    points.flags.writeable = False
    return points


def distinct(points: Array) -> Array:
    """The rows without repeats, in their order."""
    return np.asarray(points[first_of_each_row(points)])
