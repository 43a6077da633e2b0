"""Dealing the runs of a queue into a block's lanes."""

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import COMPLETE, Block
from fuzzydash.kernels.compiling import kernel, part
from fuzzydash.kernels.interpreter import execute
from fuzzydash.kernels.lanes import WIDTH, absolute, choose, greatest, larger, load, smaller, splat, store
from fuzzydash.kernels.zero import NO_RATE, PASSES


@part
def _deal(table: Array, first: int, into: Array) -> None:
    """Spare lanes repeat the last run."""
    for row in range(len(table)):
        if first + WIDTH <= table.shape[1]:
            store(into, row, load(table[row, first:], 0))
        else:
            for lane in range(WIDTH):
                into[row, lane] = table[row, min(first + lane, table.shape[1] - 1)]


@kernel
def begin(block: Block) -> None:
    """Put the block at t = 0, with the runs whose turn it is."""
    queue, n = block.queue, len(block.state)
    first = queue.turn[0] * WIDTH
    _deal(queue.starts, first, block.state)
    _deal(queue.orders, first, block.orders)
    _deal(queue.parameters, first, block.registers[n + 1 :])
    execute(queue.setup, block.registers, block.used)
    for i in range(n):
        start, passes = load(block.state, i), block.zeros.behaviour[i] == PASSES
        absent = 0.0 - absolute(start)
        floor = splat(-np.inf) if passes else choose(absent, queue.floor, smaller(start, queue.floor))
        store(block.floor, i, floor)
        store(block.state, i, larger(start, floor))
        store(block.peak, i, absolute(load(block.state, i)))
        store(block.slack, i, choose(absent, queue.slack, 1e-300))
        store(block.zeros.release, i, choose(absent, -np.inf if passes else NO_RATE * queue.slack, -np.inf))
        store(block.zeros.reached, i, splat(np.inf))
    for lane in range(WIDTH):
        block.running[0, lane] = 1.0 if lane < block.used else -1.0
        block.ended[lane], block.cause[lane] = np.inf, COMPLETE


@part
def takes_next_turn(block: Block) -> bool:
    """Begin the next runs, if the queue allows that, and none of the last has ended or reached zero."""
    first_event = load(block.ended, 0)
    for i in range(len(block.state)):
        first_event = smaller(first_event, load(block.zeros.reached, i))
    if block.queue.turn[0] + 1 >= block.queue.unattended or greatest(0.0 - first_event) > -np.inf:
        return False
    block.queue.turn[0] += 1
    begin(block)
    return True
