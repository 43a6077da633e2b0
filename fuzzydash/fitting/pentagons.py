"""A fitted value's limits as a fuzzy number."""

import math

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.unknowns import Unknown
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.problem import ORDER

_WIDEST_USEFUL = math.log(100)
_FEWEST_DIGITS, _FULL_DIGITS, _EXACT_DIGITS = 3, 6, 17
_NARROW = 0.1  # of its size: a number narrower than this gets a digit more for each factor of ten


def significant(value: float | Array, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def pentagon(unknown: Unknown, best: float, limits: list[float], open_ended: list[bool]) -> tuple[FuzzyNumber, bool]:
    """The number, and whether the data leave it undetermined. Reaching σ = 1 is no failure: the order ends there."""
    reach = _WIDEST_USEFUL if unknown.sign else 2 * (unknown.search[1] - unknown.search[0])
    open_below = open_ended[0] and not (unknown.sign == 0 and unknown.walls[0] == 0)
    open_above = open_ended[-1] and unknown.key != ORDER
    loose = open_below or open_above or limits[-1] - limits[0] > reach
    ends = np.clip(limits, best - reach / 2, best + reach / 2) if loose else np.array(limits)
    coordinates = [*np.minimum(ends[:2], best), best, *np.maximum(ends[2:], best)]
    values = [significant(unknown.value(at), _FULL_DIGITS) for at in coordinates]
    return FuzzyNumber(tuple(sorted(values))), loose


def _meaningful_digits(number: FuzzyNumber) -> int:
    low, high = number.cut(0)
    if low == high:
        return _FULL_DIGITS
    narrowness = _NARROW * max(-low, high) / (high - low)
    return _FEWEST_DIGITS + max(0, math.ceil(math.log10(narrowness)))


def rounded(number: FuzzyNumber, leeway: float = math.inf) -> FuzzyNumber:
    """Without the digits that its own width makes meaningless. The best value moves by no more than the `leeway`."""
    digits = _meaningful_digits(number)
    roundings = (significant(number.modal, more) for more in range(digits, _EXACT_DIGITS + 1))
    best = next(value for value in roundings if abs(value - number.modal) <= leeway)
    below = [min(best, significant(point, digits)) for point in number.points[:2]]
    above = [max(best, significant(point, digits)) for point in number.points[3:]]
    return FuzzyNumber((*below, best, *above))
