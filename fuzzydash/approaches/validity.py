"""When a solution of an edge system stops being a fuzzy number."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fuzzydash.approaches.level import Level
from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.solvers.control import TOLERANCE
from fuzzydash.text import short

_ROUNDING = 1e-7


def _first_crossing(excess: Array, noise: Array, t_end: float) -> tuple[float, int] | None:
    """The time at which an excess that goes on to rise above the noise first passed zero, and its state."""
    rows, states = np.nonzero(excess > noise)
    if not len(rows):
        return None
    crossings = []
    for state in np.unique(states):
        column = excess[: rows[states == state][0] + 1, state]
        last = int(np.flatnonzero(np.r_[True, column[1:] <= 0])[-1])
        share = -column[last] / (column[last + 1] - column[last]) if column[last] < 0 else 0.0
        crossings.append((float((last + share) * t_end / (len(excess) - 1)), int(state)))
    return min(crossings)


def _spread_so_far(levels: Sequence[Level]) -> Array:
    """Each state's range up to each time, so that a later blow-up hides nothing earlier."""
    edges = np.array([edge for level in levels for edge in (level.lower, level.upper)])
    return np.maximum.accumulate(edges.max(axis=0)) - np.minimum.accumulate(edges.min(axis=0))


def not_fuzzy(names: Sequence[str], alphas: Sequence[float], levels: Sequence[Level], t_end: float) -> Notice | None:
    """The first time that two edges cross, or that a band leaves the band of a lower level."""
    ordered = sorted(zip(alphas, levels, strict=True), key=lambda pair: pair[0])
    faults = []
    for alpha, level in ordered:
        noise = _ROUNDING * (np.abs(level.lower) + np.abs(level.upper)) + 1e-200
        if found := _first_crossing(level.lower - level.upper, noise, t_end):
            faults.append((found[0], 0, f"the lower edge of {names[found[1]]} passes its upper edge at α = {alpha:g}"))
    for (low, outer), (high, inner) in pairwise(ordered):
        # Two levels are solved apart, so they may differ by the solver's error.
        noise = TOLERANCE * _spread_so_far([outer, inner]) + _ROUNDING * np.abs(outer.upper)
        for excess in (outer.lower - inner.lower, inner.upper - outer.upper):
            if found := _first_crossing(excess, noise, t_end):
                faults.append(
                    (found[0], 1, f"for {names[found[1]]}, the α = {high:g} band sticks out of the α = {low:g} band")
                )
    if not faults:
        return None
    time, _, reason = min(faults)
    return Notice("not-fuzzy", f"From t = {short(time)} the solution is not a fuzzy number: {reason}.", time)
