"""The points that served the draft of a problem much like this one, as the last step of a drag usually is.

A point is a place in the unit box, and so is a true input of any cut with that many dimensions. A poor match can
therefore make a draft narrower, but never wrong. Refined bands take nothing from here.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzydash.approaches.runs import Runs
from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import order_name

_ALIKE = 1.08  # the ratio between values that count as the same
_NEAR_ONE = 0.02  # An order is judged by its distance from 1, down to about this.


@dataclass
class Neighbourhood:
    points: Array | None = None
    is_judged: bool = False  # whether a draft has had the time to see if they need a search


@lru_cache(maxsize=256)
def _neighbourhood(key: Hashable) -> Neighbourhood:
    return Neighbourhood()


def forget_neighbours() -> None:
    _neighbourhood.cache_clear()


def neighbourhood_of(runs: Runs) -> Neighbourhood:
    problem, box = runs.problem, runs.box
    values = dict(problem.values)
    for name in map(order_name, problem.system.states):
        values[name] = 1 + _NEAR_ONE - values[name]
    cuts = [number.cut(box.alpha) for number in (*box.independent.values(), *box.tied.values())]
    numbers = np.array([runs.times[-1], *values.values(), *(high - low for low, high in cuts)])
    sizes = np.round(np.log(np.abs(numbers) + 1e-300) / np.log(_ALIKE))
    return _neighbourhood((problem.system, box.names, box.dimension, sizes.tobytes(), (numbers < 0).tobytes()))
