"""Fuzzy numbers with piecewise linear membership: cuts, membership and ranks."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

# By number of points: the shape's name, and the membership at each point.
SHAPES: dict[int, tuple[str, tuple[float, ...]]] = {
    1: ("crisp", (1,)),
    2: ("interval", (1, 1)),
    3: ("triangular", (0, 1, 0)),
    4: ("trapezoidal", (0, 1, 1, 0)),
    5: ("pentagonal", (0, 0.5, 1, 0.5, 0)),
}


@dataclass(frozen=True)
class FuzzyNumber:
    """A crisp, interval, triangular, trapezoidal or pentagonal number, given by one to five points.

    Args:
        points: They must not decrease. Three are the lowest, the most plausible and the highest.

    Example:
        >>> number = FuzzyNumber((1, 2, 4))
        >>> number.cut(0.5), number.membership(3)
        ((1.5, 3.0), 0.5)
    """

    points: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", tuple(map(float, self.points)))
        if len(self.points) not in SHAPES:
            raise ValueError(f"Give a number, or 2 to 5 points, not {len(self.points)}.")
        if not all(map(math.isfinite, self.points)):
            raise ValueError("Every point must be a finite number.")
        for before, after in pairwise(self.points):
            if after < before:
                raise ValueError(f"Points must not decrease, but {after:.12g} follows {before:.12g}.")

    @property
    def shape(self) -> str:
        return SHAPES[len(self.points)][0]

    @property
    def grades(self) -> tuple[float, ...]:
        """The membership at each point."""
        return SHAPES[len(self.points)][1]

    @property
    def is_crisp(self) -> bool:
        return self.points[0] == self.points[-1]

    def cut(self, alpha: float) -> tuple[float, float]:
        """The ends of the α-cut. At α = 0 it is the closed support."""
        if not 0 <= alpha <= 1:
            raise ValueError(f"alpha must be from 0 to 1, not {alpha}.")
        lower, upper = _along(self.points, alpha), _along(self.points[::-1], alpha)
        return min(lower, upper), upper

    def membership(self, value: float) -> float:
        """The highest α whose cut holds the value."""
        at_points = [grade for point, grade in zip(self.points, self.grades, strict=True) if point == value]
        return float(max(at_points) if at_points else np.interp(value, self.points, self.grades, left=0, right=0))

    @property
    def modal(self) -> float:
        """The middle of the cut at α = 1."""
        count = len(self.points)
        return (self.points[(count - 1) // 2] + self.points[count // 2]) / 2 + 0.0

    @property
    def rank(self) -> float:
        """The robust rank: the integral over α of the cut's middle, which is linear on each half."""
        return (sum(self.cut(0)) + 2 * sum(self.cut(0.5)) + sum(self.cut(1))) / 8


def _along(points: tuple[float, ...], alpha: float) -> float:
    """Where the side that starts at the first point reaches α. Its points are evenly spaced in membership."""
    pieces = (len(points) - 1) // 2
    piece, share = divmod(alpha * pieces, 1)
    start = points[int(piece)]
    return start + share * (points[int(piece) + 1] - start) if share else start


def reshaped(number: FuzzyNumber, count: int, spread: float) -> FuzzyNumber:
    """The same support and, where the shape allows, modal value. A crisp number is first given this spread."""
    middle = number.modal
    outer = FuzzyNumber((middle - spread, middle, middle + spread)) if number.is_crisp else number
    low, high = outer.cut(0)
    halfway = ((low + middle) / 2, (high + middle) / 2) if len(outer.points) == 2 else outer.cut(0.5)
    shoulder = min(middle - low, high - middle) / 2
    inner = {2: (), 3: (middle,), 4: (middle - shoulder, middle + shoulder), 5: (halfway[0], middle, halfway[1])}
    points = (low, *inner[count], high) if count > 1 else (middle,)
    return FuzzyNumber(tuple(sorted(point if point in number.points else float(f"{point:.10g}") for point in points)))
