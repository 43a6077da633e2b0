"""A long run with memory or a delay: the fast Caputo solver, watched, and with steps that may grow without limit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.loading import loaded_blocks
from fuzzydash.solvers.memory import load_orders
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import FIRST_TOLERANCE, TRAPEZOID, march, workspace
from fuzzydash.solvers.watching import Record, Tallies, Watcher

_WINDOWS = (1 / 16, 1 / 8, 1 / 4, 1 / 2)  # when they open, as shares of the steps
_OUTPUTS = 16
_HALVINGS_OF_SPAN, _MOST_HALVINGS = 30, 900


@dataclass(frozen=True)
class Reach:
    """A leg goes to an `end` on steps of any length, or else as far as it can on steps up to the `longest_step`."""

    end: float | None = None
    longest_step: float = math.inf


@dataclass(frozen=True)
class MemoryLeg:
    """The first index of an array is the run."""

    batch: Batch
    tallies: Tallies
    record: Record
    cause: Array  # why the run ended, as in `Block`
    steps: Array  # that its block tried
    at_zero: Array
    earlier: Array  # the state at an earlier time, for a run that reached the end
    midway: Array  # between the last two steps. Without memory, long steps swing to and fro about a rest.
    ratio: float = _OUTPUTS  # of the last time to that one


def memory_leg(batch: Batch, tallies: Tallies, ticks: Array, steps: int, refinement: int, reach: Reach) -> MemoryLeg:
    """From t = 0, for at most this many steps."""
    base_steps = _OUTPUTS if reach.end else _OUTPUTS * math.ceil(steps / _OUTPUTS)
    end = reach.end or base_steps * reach.longest_step
    orders, n = batch.orders, len(batch.orders)
    above_span = max(0.0, math.log2(end / base_steps / batch.times[-1]))
    halvings = min(_MOST_HALVINGS, math.ceil(above_span + _HALVINGS_OF_SPAN / orders.min()))
    memory, work = workspace(orders, end, halvings, refinement, len(batch.system.ramps))
    openings = [int(share * steps) for share in _WINDOWS]
    watcher = Watcher(tallies.tape_with_past, np.zeros(n, dtype=bool), openings, batch.size)
    tolerance = FIRST_TOLERANCE / 4**refinement
    cause, tried = np.empty((2, batch.size), dtype=int)
    at_zero, earlier, midway = np.empty((3, batch.size, n))
    long_batch = replace(batch, times=np.linspace(0, end, _OUTPUTS + 1))
    for number, block in enumerate(loaded_blocks(long_batch, Scheme(TRAPEZOID, refinement))):
        runs, used = slice(number * WIDTH, (number + 1) * WIDTH), block.used
        lanes = np.minimum(np.arange(runs.start, runs.stop), batch.size - 1)
        watch = watcher.start(runs, tallies.parameters[:, lanes], block.state, block.state, ticks[lanes])
        load_orders(memory, block.orders)
        block.values[:] = 0  # A leg may stop short of its first output.
        tried[runs] = march(block, memory, work, watch, base_steps, tolerance, halvings, steps)
        watcher.finish(runs, watch)
        cause[runs] = block.cause[:used]
        at_zero[runs] = block.zeros.reached[:, :used].T
        earlier[runs] = block.values[1, :, :used].T
        midway[runs] = (block.state + work.previous)[:, :used].T / 2
    return MemoryLeg(batch, tallies, watcher.record, cause, tried, at_zero, earlier, midway)
