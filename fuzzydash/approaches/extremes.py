"""The highest and lowest values that runs have reached, and how far one set of them goes beyond another.

Extremes are indexed by time, state and side. The lower side is held negated, so that greater is always further out.
"""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.envelope import envelope_of

SIDES = np.array([-1.0, 1.0])
NEGLIGIBLE_GAIN = 0.007  # of the band's width

# A band that has all but closed is measured against the state's range, and a constant state against its size.
_LEAST_SHARE_OF_RANGE = 2e-3
_LEAST_SHARE_OF_SIZE = 1e-9


def extremes_of(values: Array) -> Array:
    """From values indexed by time, state and run."""
    return np.asarray(envelope_of(values) * SIDES)


def nothing_like(extremes: Array) -> Array:
    """The band turned inside out, which any run within it goes beyond on both sides."""
    return -extremes[..., ::-1]


def widths(extremes: Array) -> Array:
    """The band's width at each time and state, kept above zero so that it can be a scale."""
    # NumPy reduces a long last axis many times faster than a first one.
    furthest = np.ascontiguousarray(extremes.transpose(1, 2, 0)).max(axis=2)
    ranges, sizes = furthest.sum(axis=1), furthest.max(axis=1)
    least = _LEAST_SHARE_OF_RANGE * ranges + _LEAST_SHARE_OF_SIZE * sizes + 1e-300
    return np.asarray(np.maximum(extremes[..., 0] + extremes[..., 1], 0) + least)


def gains(before: Array, after: Array) -> Array:
    """How far each extreme has moved outwards, as a share of the width of the band that holds both."""
    scale = widths(np.maximum(before, after))[..., None]
    return np.asarray(np.clip(after - before, 0, scale) / scale)
