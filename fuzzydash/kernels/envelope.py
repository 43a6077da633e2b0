"""The least and greatest values in a block of runs."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.compiling import kernel
from fuzzydash.kernels.lanes import WIDTH, absolute, choose, greatest, load

_LANE_NUMBERS = np.arange(float(WIDTH))


@kernel
def widen(envelope: Array, values: Array, used: int) -> None:
    """Take in the first `used` lanes. The envelope is indexed by time, state and side, and a NaN stays in it."""
    live, states = used - 1.0 - load(_LANE_NUMBERS, 0), values.shape[1]
    for time in range(len(values)):
        for i in range(states):
            row, sides = choose(live, load(values, time * states + i), values[time, i, 0]), envelope[time, i]
            if np.isnan(sides[0]) or greatest(choose(absolute(row), 0.0, 1.0)) > 0:
                sides[0] = sides[1] = np.nan
            else:
                sides[0], sides[1] = min(sides[0], 0.0 - greatest(0.0 - row)), max(sides[1], greatest(row))


def envelope_of(values: Array) -> Array:
    """Of values that are indexed by time, state and run."""
    if values.shape[2] != WIDTH:
        return np.stack([values.min(axis=2), values.max(axis=2)], axis=2)
    envelope = np.full((*values.shape[:2], 2), [np.inf, -np.inf])
    widen(envelope, np.ascontiguousarray(values), WIDTH)
    return envelope
