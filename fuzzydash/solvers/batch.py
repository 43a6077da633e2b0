"""A batch of initial value problems, and one pass of a method over it."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import EXHAUSTED, Block
from fuzzydash.kernels.forcing import FORCING_SHARE, NO_FORCING, ForcingBound, forcing_bound
from fuzzydash.kernels.interpreter import evaluate, execute, new_registers
from fuzzydash.kernels.lanes import WIDTH, rows
from fuzzydash.kernels.zero import APPROACHES, NO_RATE, PASSES, SLACK, STOPS, Zeros
from fuzzydash.lazy import lazy
from fuzzydash.model.forcing import forcing_of
from fuzzydash.model.switches import SHARPNESS
from fuzzydash.model.system import System
from fuzzydash.model.tape import Tape
from fuzzydash.solvers.history import load_delays, new_past
from fuzzydash.solvers.method import Grid, Method
from fuzzydash.solvers.observing import observe_block
from fuzzydash.solvers.populations import NO_RULE, ZeroRule, behaviours_at_zero
from fuzzydash.solvers.ramp_starts import clear_of_ramps

# Called before each block of work. A server sets it to let quick requests go first, or to give up.
checkpoint: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)

_FEWEST_STEPS = 64
_FIRST_FLOOR, _FLOOR_RATIO = 1e-250, 100.0  # the ratio is between one refinement and the next


@dataclass(frozen=True)
class Batch:
    """One system, with a column of parameters, of starting values and of orders for each trajectory."""

    system: System
    parameters: Array
    starts: Array
    orders: Array
    times: Array  # rising, from 0
    zero_rule: ZeroRule = NO_RULE

    @lazy
    def behaviours(self) -> Array:
        """For each state, what it can do at zero."""
        return behaviours_at_zero(self.system, self.starts, self.parameters, self.zero_rule)

    @lazy
    def delays(self) -> Array:
        """By delay and run. One that would look ahead is NaN."""
        if not self.system.delays:
            return np.empty((0, self.size))
        delays = evaluate(self.system.delay_tape, self.starts, self.parameters)
        return np.where((delays >= 0) & np.isfinite(delays), delays, np.nan)

    @property
    def has_memory(self) -> bool:
        return bool((self.orders < 1).any())

    @property
    def size(self) -> int:
        return int(self.starts.shape[1])

    @property
    def reported(self) -> int:
        """How many quantities a path holds."""
        return len(self.system.observed or self.system.states)

    @property
    def forcing_share(self) -> float:
        """A held population has no error to control, so only short steps see a brief chance for it to grow."""
        return FORCING_SHARE / (8 if (self.behaviours == STOPS).any() else 1)

    def take(self, runs: Array) -> "Batch":
        parameters, starts, orders = (table[:, runs] for table in (self.parameters, self.starts, self.orders))
        return replace(self, parameters=parameters, starts=starts, orders=orders)

    def with_sharpness(self, sharpness: float) -> "Batch":
        if not self.system.ramps:
            return self
        parameters = self.parameters.copy()
        parameters[self.system.parameters.index(SHARPNESS)] = sharpness
        return replace(self, parameters=clear_of_ramps(self.system, self.starts, parameters))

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

    @property
    def adapts(self) -> bool:
        return self.method.adapts and self.step is None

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
    at_zero: Array  # by state and run: when it first reached zero; infinite if it never did

    @property
    def exhausted(self) -> bool:
        return bool((self.cause == EXHAUSTED).any())


def _tape(batch: Batch, scheme: Scheme) -> Tape:
    return batch.system.implicit_tape if scheme.method.needs_jacobian else batch.system.explicit_tape


def _layout(batch: Batch, scheme: Scheme) -> Block:
    tape = _tape(batch, scheme)
    n, times = tape.states, np.ascontiguousarray(batch.times, dtype=float)
    # A population that starts at zero is held there from the first, whether or not it could have got there.
    absent = (batch.starts == 0).any(axis=1) & (batch.behaviours == APPROACHES)
    zeros = Zeros(np.where(absent, STOPS, batch.behaviours), rows(n), rows(n))
    return Block(
        tape.code, tape.outputs, new_registers(tape), WIDTH, rows(n), rows(n), rows(n), rows(n),
        batch.divergence_limit, scheme.shortest, times, rows(len(times) * n).reshape(len(times), n, WIDTH),
        rows(1), np.empty(WIDTH), np.empty(WIDTH, dtype=np.int64), zeros, NO_FORCING, rows(n),
        new_past(batch.system, batch.delays, tape, len(times), smooth=scheme.method.gives_slopes),
    )  # fmt: skip


def _forcing(batch: Batch, scheme: Scheme, parameters: Array, used: int) -> ForcingBound:
    if batch.system.is_autonomous or not scheme.adapts or not (forcing := forcing_of(batch.system)).curved:
        return NO_FORCING
    differs = np.ptp(parameters[forcing.parameter_rows], axis=1).any()
    # The bound tightens with the refinement, or else two refinements could take the same steps and agree.
    allowed = batch.forcing_share / 2**scheme.refinement
    return forcing_bound(forcing.change_tape, parameters, float(batch.times[-1]), used if differs else 1, allowed)


def loaded_blocks(batch: Batch, scheme: Scheme) -> Iterator[Block]:
    """The batch, WIDTH runs at a time, ready to be stepped. All the blocks share their arrays."""
    layout, n = _layout(batch, scheme), len(batch.orders)
    tape = _tape(batch, scheme)
    # A living population is held just above underflow. The height differs between refinements, so
    # that a recovery from there shows up as an error.
    height = _FIRST_FLOOR / _FLOOR_RATIO**scheme.refinement
    floor = np.where(batch.starts > 0, np.minimum(batch.starts, height), height)
    floor[batch.behaviours == PASSES] = -np.inf
    slack = np.where(batch.starts == 0, SLACK * (np.abs(batch.starts).max() or 1.0), 1e-300)
    release = np.where((batch.starts == 0) & (floor > 0), NO_RATE * slack, -np.inf)
    starts = np.maximum(batch.starts, floor)
    for first in range(0, batch.size, WIDTH):
        checkpoint.get()()
        used = min(WIDTH, batch.size - first)
        runs = np.minimum(np.arange(first, first + WIDTH), batch.size - 1)
        parameters = batch.parameters[:, runs]
        block = layout._replace(used=used, forcing=_forcing(batch, scheme, parameters, used))
        block.registers[n + 1 : n + 1 + tape.parameters] = parameters
        block.state[:] = starts[:, runs]
        block.floor[:] = floor[:, runs]
        block.slack[:] = slack[:, runs]
        block.peak[:] = np.abs(block.state)
        block.zeros.release[:] = release[:, runs]
        block.zeros.reached[:] = np.inf
        block.running[0, :used], block.running[0, used:] = 1, -1
        block.ended[:] = np.inf
        block.cause[:] = 0
        block.orders[:] = batch.orders[:, runs]
        if len(batch.delays):
            load_delays(block.past, batch.delays[:, runs], used)
        execute(tape.setup, block.registers, used)
        yield block


def run_blocks(batch: Batch, scheme: Scheme, budget: float) -> Iterator[Paths]:
    """The batch, WIDTH runs at a time, within a budget of work for each block. Each result overwrites the last."""
    if scheme.adapts and scheme.method.sharpness:
        batch = batch.with_sharpness(scheme.method.sharpness(scheme.refinement))
    stepper = None
    for block in loaded_blocks(batch, scheme):
        used, stepper = block.used, stepper or scheme.method.prepare(block, batch.orders, scheme.grid(block.times))
        steps, work = stepper(block, min(budget, 1e17))
        if np.isfinite(block.ended[:used]).all():
            block.values[np.searchsorted(block.times, block.ended[:used].max(), side="right") :] = np.nan
        ends = block.ended[:used], block.cause[:used]
        values = observe_block(batch.system.observed_tape, block) if batch.system.observed else block.values
        yield Paths(values[:, :, :used], *ends, steps, work, block.zeros.reached[:, :used])


def run(batch: Batch, scheme: Scheme, budget: float = np.inf, *, envelope: bool = False) -> Paths:
    """Every trajectory; or, for an `envelope`, only the least and greatest value of each state at each time."""
    values = np.empty((len(batch.times), batch.reported, 2 if envelope else batch.size))
    if envelope:
        values[:] = np.inf, -np.inf
    ended, cause = np.empty(batch.size), np.empty(batch.size, dtype=np.int64)
    at_zero, steps, work = np.empty(batch.starts.shape), 0, 0.0
    for index, block in enumerate(run_blocks(batch, scheme, budget / np.ceil(batch.size / WIDTH))):
        runs = slice(index * WIDTH, (index + 1) * WIDTH)
        if envelope:
            np.minimum(values[..., 0], block.values.min(axis=2), out=values[..., 0])
            np.maximum(values[..., 1], block.values.max(axis=2), out=values[..., 1])
        else:
            values[..., runs] = block.values
        ended[runs], cause[runs], at_zero[:, runs] = block.ended, block.cause, block.at_zero
        steps, work = max(steps, block.steps), work + block.work
    return Paths(values, ended, cause, steps, work, at_zero)
