"""One pass of a scheme over a batch."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import COMPLETE, EXHAUSTED
from fuzzydash.kernels.envelope import widen
from fuzzydash.kernels.lanes import WIDTH, unfilled
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.loading import loaded_blocks
from fuzzydash.solvers.observing import observe_block
from fuzzydash.solvers.scheme import Scheme

_MOST_PLANNED_STEPS = 8192


@dataclass(frozen=True)
class Paths:
    """Trajectories, indexed by time, state and run. A run that ends early is NaN from then on."""

    values: Array
    ended: Array  # for each run, when it ended; infinite if it reached the last time
    cause: Array
    steps: int  # the most that any block tried
    work: float
    at_zero: Array  # by state and run: when it first reached zero; infinite if it never did

    @property
    def exhausted(self) -> bool:
        return bool((self.cause == EXHAUSTED).any())


def _stepped(
    batch: Batch, scheme: Scheme, budget: float, into: Array | None = None, trail: Array | None = None
) -> Iterator[tuple[slice, Array, Paths]]:
    """For each block: its place in the batch, the values in all its lanes, and the paths of those in use.

    Of the blocks that a kernel went through by itself only the last is given, with the work of all.
    """
    if scheme.adapts and scheme.method.sharpness:
        batch = batch.with_sharpness(scheme.method.sharpness(scheme.refinement))
    stepper = None
    for block in loaded_blocks(batch, scheme, into):
        used, stepper = block.used, stepper or scheme.method.prepare(block, batch, scheme.grid(block.times))
        steps, work = stepper(block if trail is None else block._replace(trail=trail), min(budget, 1e17))
        first = int(block.queue.turn[0]) * WIDTH
        runs, ended = slice(first, first + WIDTH), block.ended[:used]
        lanes = block.values if into is None else into[..., runs]
        if ended[0] < np.inf and (last := ended.max()) < np.inf:  # The first test is much the quicker.
            lanes[np.searchsorted(block.times, last, side="right") :] = np.nan
        lanes = observe_block(batch.system.observed_tape, block) if batch.system.observed else lanes
        paths = Paths(lanes[..., :used], ended, block.cause[:used], steps, work, block.zeros.reached[:, :used])
        yield runs, lanes, paths


def run_blocks(batch: Batch, scheme: Scheme, budget: float) -> Iterator[Paths]:
    """The batch, WIDTH runs at a time, within a budget of work for each block. Each result overwrites the last."""
    return (paths for _, _, paths in _stepped(batch, scheme, budget))


def run(batch: Batch, scheme: Scheme, budget: float = np.inf, *, envelope: bool = False) -> Paths:
    """Every trajectory; or, for an `envelope`, only the least and greatest value of each state at each time."""
    values = unfilled(len(batch.times), batch.system.reported, 2 if envelope else batch.size)
    if envelope:
        values[:] = np.inf, -np.inf
    in_place = batch.size % WIDTH == 0 and not envelope and not batch.system.observed
    ended, cause = np.full(batch.size, np.inf), np.full(batch.size, COMPLETE)
    at_zero, steps, work = np.full(batch.starts.shape, np.inf), 0, 0.0
    blocks = _stepped(batch, scheme, budget / math.ceil(batch.size / WIDTH), values if in_place else None)
    for runs, lanes, paths in blocks:
        if envelope:
            widen(values, lanes, len(paths.ended))
        elif not in_place:
            values[..., runs] = paths.values
        ended[runs], cause[runs], at_zero[:, runs] = paths.ended, paths.cause, paths.at_zero
        steps, work = max(steps, paths.steps), work + paths.work
    return Paths(values, ended, cause, steps, work, at_zero)


def steps_taken(batch: Batch, scheme: Scheme, budget: float) -> tuple[tuple[float, ...], Paths]:
    """For one block of runs: where their steps ended, as a plan, and their paths. A plan has limited room."""
    trail = np.zeros(_MOST_PLANNED_STEPS)
    ((_, _, paths),) = _stepped(batch, scheme, budget, trail=trail)
    return tuple(trail[: np.count_nonzero(trail)].tolist()), paths
