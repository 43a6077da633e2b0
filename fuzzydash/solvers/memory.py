"""Setting up the modes that hold a block's memory."""

from functools import lru_cache

import numpy as np
from scipy.special import rgamma

from fuzzydash.arrays import Array
from fuzzydash.kernels.lanes import WIDTH, rows, unfilled
from fuzzydash.kernels.modes import Memory
from fuzzydash.solvers.exponentials import SLOW_MODES, exponential_sum, shared_rates, shared_weights


@lru_cache(maxsize=64)
def _modes(orders: tuple[float, ...], by_lane: tuple[bool, ...], t_end: float, octaves: int, shift: float) -> Array:
    """The rates and the weights, by state. Kernels only read them."""
    rates, weights = modes = np.zeros((2, len(orders), SLOW_MODES + octaves))
    for i, order in enumerate(orders):
        if by_lane[i]:
            rates[i], weights[i] = shared_rates(t_end, octaves, shift), 1
        elif order < 1:
            rates[i], weights[i] = exponential_sum(order, t_end, octaves, shift)
    return modes


def new_memory(orders: Array, t_end: float, octaves: int, refinement: int) -> Memory:
    """`orders` has a row for each state and a column for each run."""
    n, least = len(orders), orders.min(axis=1).astype(float)
    by_lane = orders.max(axis=1) > least
    # Successive refinements err in opposite ways, so their difference shows this error too.
    shift = refinement % 2 / 2
    rates, weights = _modes(tuple(least.tolist()), tuple(by_lane.tolist()), t_end, octaves, shift)
    decay, from_past, from_now = np.zeros((3, *rates.shape))
    scales = unfilled(n, WIDTH)
    scales[:] = rgamma(least + 2)[:, None]
    return Memory(
        least, by_lane, rates, weights, rows(rates.size * by_lane.any()), scales, SLOW_MODES,
        np.zeros(n, dtype=np.int64), decay, from_past, from_now, rows(3 * n), unfilled(rates.size, WIDTH),
    )  # fmt: skip


def load_orders(memory: Memory, orders: Array) -> None:
    """`orders` has a column for every lane."""
    stride = memory.rates.shape[1]
    for i in memory.by_lane.nonzero()[0]:
        memory.scales[i] = rgamma(orders[i] + 2)
        memory.lane_weights[i * stride : (i + 1) * stride] = shared_weights(memory.rates[i], orders[i])
