"""A batch of initial value problems, and one pass of a method over it."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import EXHAUSTED, Block
from fuzzydash.kernels.interpreter import execute, new_registers
from fuzzydash.kernels.lanes import WIDTH, rows
from fuzzydash.model.signs import Sign, never_negative
from fuzzydash.model.system import System
from fuzzydash.solvers.method import Grid, Method

# Called before each block of work. A server sets it to let quick requests go first, or to give up.
checkpoint: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)

_FEWEST_STEPS = 64


@dataclass(frozen=True)
class Batch:
    """One system, with a column of parameters and of starting values for each trajectory."""

    system: System
    parameters: Array
    starts: Array
    orders: Array
    times: Array  # rising, from 0

    @property
    def size(self) -> int:
        return int(self.starts.shape[1])

    @property
    def divergence_limit(self) -> float:
        """1e9, or a million times the largest scale that a number in the problem could stand for."""
        sizes = np.abs(np.concatenate([self.parameters.ravel(), self.system.constants]))
        sizes = sizes[sizes > 1e-30]
        return 1e6 * float(max(1e3, np.abs(self.starts).max(), sizes.max(initial=0), 1 / sizes.min(initial=1)))


@dataclass(frozen=True)
class Scheme:
    """A method and how finely it steps. Each refinement halves the steps."""

    method: Method
    refinement: int = 0
    step: float | None = None  # a fixed step, in place of error control
    shortest: float = 2.0**-42  # as a share of the time so far; a run that needs less is taken to be singular

    def refined(self, times: int = 1) -> "Scheme":
        return replace(self, refinement=self.refinement + times)

    def grid(self, times: Array) -> Grid:
        """The longest steps that land on evenly spaced output times."""
        intervals = len(times) - 1
        wanted = times[-1] / self.step if self.step else _FEWEST_STEPS
        steps = intervals * max(1, int(np.ceil(wanted / intervals - 1e-9)))
        return Grid(steps << self.refinement, self.step is None, self.refinement)


@dataclass(frozen=True)
class Paths:
    """Trajectories, indexed by time, state and run. A run that ends early is NaN from then on."""

    values: Array
    ended: Array  # for each run, when it ended; infinite if it reached the last time
    cause: Array
    steps: int  # the most that any block tried
    work: float

    @property
    def exhausted(self) -> bool:
        return bool((self.cause == EXHAUSTED).any())


@lru_cache(maxsize=256)
def _populations(system: System, signs: tuple[tuple[bool, bool], ...]) -> Array:
    named = {name: Sign(*sign) for name, sign in zip(system.states + system.parameters, signs, strict=True)}
    kept = never_negative(system.states, system.rates, named)
    return np.array([state in kept for state in system.states])


def populations(batch: Batch) -> Array:
    """For each state, whether it provably stays at or above zero in every run."""
    inputs = np.concatenate([batch.starts, batch.parameters])
    signs = zip((inputs.min(axis=1) < 0).tolist(), (inputs.max(axis=1) > 0).tolist(), strict=True)
    return _populations(batch.system, tuple(signs))


def run_blocks(batch: Batch, scheme: Scheme, budget: float) -> Iterator[Paths]:
    """The batch, WIDTH runs at a time, within a budget of work for each block. Each result overwrites the last."""
    tape = batch.system.newton_tape if scheme.method.needs_jacobian else batch.system.rate_tape
    n, times = tape.states, np.ascontiguousarray(batch.times, dtype=float)
    layout = Block(
        tape.code, tape.outputs, new_registers(tape), WIDTH, rows(n), rows(n), rows(n), rows(n),
        batch.divergence_limit, scheme.shortest, times, rows(len(times) * n).reshape(len(times), n, WIDTH),
        rows(1), np.empty(WIDTH), np.empty(WIDTH, dtype=np.int64),
    )  # fmt: skip
    stepper = scheme.method.prepare(layout, np.ascontiguousarray(batch.orders, dtype=float), scheme.grid(times))
    # A living population is held just above underflow. The height differs between refinements, so
    # that a recovery from there shows up as an error.
    alive = np.where(batch.starts > 0, np.minimum(batch.starts, 1e-250 / 100.0**scheme.refinement), 0.0)
    floor = np.where(populations(batch)[:, None], alive, -np.inf)
    slack = np.where(batch.starts == 0, 1e-7 * (np.abs(batch.starts).max() or 1.0), 1e-300)
    for first in range(0, batch.size, WIDTH):
        checkpoint.get()()
        used = min(WIDTH, batch.size - first)
        runs = np.minimum(np.arange(first, first + WIDTH), batch.size - 1)
        block = layout._replace(used=used)
        block.registers[n + 1 : n + 1 + tape.parameters] = batch.parameters[:, runs]
        block.state[:], block.floor[:], block.slack[:] = batch.starts[:, runs], floor[:, runs], slack[:, runs]
        block.peak[:] = np.abs(block.state)
        block.running[0, :used], block.running[0, used:], block.ended[:], block.cause[:] = 1, -1, np.inf, 0
        execute(tape.setup, block.registers, used)
        steps, work = stepper(block, min(budget, 1e17))
        if np.isfinite(block.ended[:used]).all():
            block.values[np.searchsorted(times, block.ended[:used].max(), side="right") :] = np.nan
        yield Paths(block.values[:, :, :used], block.ended[:used], block.cause[:used], steps, work)


def run(batch: Batch, scheme: Scheme, budget: float = np.inf, *, envelope: bool = False) -> Paths:
    """Every trajectory; or, for an `envelope`, only the least and greatest value of each state at each time."""
    values = np.empty((len(batch.times), len(batch.orders), 2 if envelope else batch.size))
    if envelope:
        values[:] = np.inf, -np.inf
    ended, cause = np.empty(batch.size), np.empty(batch.size, dtype=np.int64)
    steps, work = 0, 0.0
    for index, block in enumerate(run_blocks(batch, scheme, budget / np.ceil(batch.size / WIDTH))):
        runs = slice(index * WIDTH, (index + 1) * WIDTH)
        if envelope:
            np.minimum(values[..., 0], block.values.min(axis=2), out=values[..., 0])
            np.maximum(values[..., 1], block.values.max(axis=2), out=values[..., 1])
        else:
            values[..., runs] = block.values
        ended[runs], cause[runs] = block.ended, block.cause
        steps, work = max(steps, block.steps), work + block.work
    return Paths(values, ended, cause, steps, work)
