"""The two classic Caputo methods, with their full history. Their time grows as the square of the steps.

Both are explicit rules of the form  u = u(0) + Σ weight · history,  and differ in the weights.

- Adams-Bashforth-Moulton (Diethelm, Ford and Freed, 2002): a product-rectangle predictor and one
  product-trapezoid correction, over the history of f.
- Grünwald-Letnikov on v = u - u(0), which makes it Caputo:  Σ w_j v(n-j) = h^σ f(n-1),  where w_j are
  the coefficients of (1 - z)^σ.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from fuzzydash.arrays import Array
from fuzzydash.kernels import block as blocks
from fuzzydash.kernels.block import Block
from fuzzydash.kernels.compiling import kernel, part, summation
from fuzzydash.kernels.lanes import larger, load, rows, store
from fuzzydash.kernels.past import recall_cost
from fuzzydash.kernels.zero import STOPS
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.method import Grid, Method, Stepper

_TERMS_PER_UNIT_OF_WORK = 20


class Weights(NamedTuple):
    """Indexed by state, lane and step. One lane stands for all if their orders are equal.

    The last entry weighs the latest value in the history.
    """

    predictor: Array
    corrector: Array  # no columns if there is no correction
    first: Array  # by step: what the corrector gives the value at t = 0, in place of its usual weight
    newest: Array  # by state and lane: the weight of the latest rate


def _adams_weights(orders: Array, step: float, count: int) -> Weights:
    sigma, lag = orders[..., None], np.arange(count)
    scale = step**sigma / gamma(sigma + 2)
    predictor = scale * (sigma + 1) * ((lag + 1) ** sigma - lag**sigma)
    corrector = scale * ((lag + 2) ** (sigma + 1) + lag ** (sigma + 1) - 2 * (lag + 1) ** (sigma + 1))
    first = scale * (lag ** (sigma + 1) - (lag - sigma) * (lag + 1) ** sigma) - corrector
    return Weights(predictor[..., ::-1].copy(), corrector[..., ::-1].copy(), first, scale[..., 0].copy())


def _grunwald_weights(orders: Array, step: float, count: int) -> Weights:
    binomials = np.cumprod(1 - (orders[..., None] + 1) / np.arange(1, count + 1), axis=2)
    unused = np.empty((*orders.shape, 0))
    return Weights(-binomials[..., ::-1].copy(), unused, unused, step**orders)


@summation
def _weighted_sum(weights: Array, history: Array, count: int) -> float:
    recent, total = weights[len(weights) - count :], 0.0
    for j in range(count):
        total += recent[j] * history[j]
    return total


@part
def _evaluate_above_floor(block: Block, time: float) -> None:
    for i in range(len(block.state)):
        store(block.registers, i, larger(load(block.state, i), load(block.floor, i)))
        store(block.state, i, load(block.registers, i))
    blocks.evaluate_at(block, time)


@part
def _is_held(block: Block, i: int, lane: int) -> bool:
    rate = block.registers[block.outputs[i], lane]
    return bool(block.zeros.behaviour[i] == STOPS and rate <= block.zeros.release[i, lane])


@kernel
def _march(
    block: Block, weights: Weights, history: Array, start: Array, previous: Array, holding: Array, steps: int
) -> None:
    """`history` is indexed by state, lane and step, and holds as many steps as the budget allows.

    `holding` is the rate that kept a population at zero over the last step, which is what its memory must hold.
    """
    n, step, corrected = len(block.state), block.times[-1] / steps, weights.corrector.shape[2] > 0
    last_lane = weights.newest.shape[1] - 1
    for i in range(n):
        store(start, i, load(block.state, i))
    blocks.note_past(block, 0.0)
    recorded = blocks.record(block, 0, 0.0, step, block.state)
    for k in range(history.shape[2]):
        _evaluate_above_floor(block, k * step)
        for i in range(n):
            store(previous, i, load(block.state, i))
            for lane in range(block.used):
                held, own = _is_held(block, i, lane), min(lane, last_lane)
                rate = holding[i, lane] if held else block.registers[block.outputs[i], lane]
                history[i, lane, k] = rate if corrected else block.state[i, lane] - start[i, lane]
                total = start[i, lane] + _weighted_sum(weights.predictor[i, own], history[i, lane], k + 1)
                block.state[i, lane] = 0.0 if held else total if corrected else total + weights.newest[i, own] * rate
        if corrected:
            _evaluate_above_floor(block, (k + 1) * step)
            for i in range(n):
                for lane in range(block.used):
                    own = min(lane, last_lane)
                    total = start[i, lane] + _weighted_sum(weights.corrector[i, own], history[i, lane], k + 1)
                    total += weights.first[i, own, k] * history[i, lane, 0]
                    held, rate = _is_held(block, i, lane), block.registers[block.outputs[i], lane]
                    holding[i, lane] = -total / weights.newest[i, own] if held else rate
                    block.state[i, lane] = 0.0 if held else total + weights.newest[i, own] * rate
        for i in range(n):
            store(block.state, i, larger(load(block.state, i), load(block.floor, i)))
        blocks.note_zeros(block, previous, (k + 1) * step, step)
        running = blocks.note_sizes(block, previous[n:], (k + 1) * step) and blocks.note_past(block, (k + 1) * step)
        recorded = blocks.record(block, recorded, (k + 1) * step, step, previous)
        if not running:
            return
    if history.shape[2] < steps:
        blocks.end_lanes(block, block.running, 0.0, history.shape[2] * step, blocks.EXHAUSTED)


def _prepare(
    weigh: Callable[[Array, float, int], Weights], sums: int, layout: Block, batch: Batch, grid: Grid
) -> Stepper:
    n, length = len(batch.orders), float(layout.times[-1]) / grid.steps

    def step(block: Block, budget: float) -> tuple[int, float]:
        per_pair = sums * n * block.used / 2 / _TERMS_PER_UNIT_OF_WORK
        per_step = sums * (len(block.code) + recall_cost(block.past) + 3 * n * block.used)
        affordable = (math.sqrt(per_step**2 + 4 * per_pair * budget) - per_step) / (2 * per_pair)
        count = max(1, min(grid.steps, int(affordable)))
        history = np.empty((n, block.used, count))
        own = block.orders[:, : block.used if np.ptp(block.orders, axis=1).any() else 1].copy()
        _march(block, weigh(own, length, count), history, rows(n), rows(n + 1), rows(n), grid.steps)
        count = min(count, math.ceil(min(block.ended[: block.used].max(), block.times[-1]) / length))
        return count, per_step * count + per_pair * count**2

    return step


ABM = Method(
    "Adams-Bashforth-Moulton",
    lambda sigma: min(2, 1 + sigma),
    False,
    partial(_prepare, _adams_weights, 2),
    4,
    adapts=False,
)
GRUNWALD = Method("Grünwald-Letnikov", lambda sigma: 1, False, partial(_prepare, _grunwald_weights, 1), 4, adapts=False)
