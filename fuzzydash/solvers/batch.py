"""A batch of initial value problems, and one pass of a method over it."""

import math
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import COMPLETE, EXHAUSTED, Block
from fuzzydash.kernels.envelope import widen
from fuzzydash.kernels.forcing import FORCING_SHARE, NO_FORCING, ForcingBound, forcing_bound
from fuzzydash.kernels.interpreter import evaluate, execute, new_registers
from fuzzydash.kernels.lanes import WIDTH, rows, unfilled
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
_FEWEST_PLANNED_STEPS = 32  # a power of two, so that shares of the span are exact
_MOST_PLANNED_STEPS = 8192
_NO_TRAIL = np.empty(0)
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

    @lazy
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
    # With a plan, steps end on these shares of the span in place of the output times, which are interpolated.
    plan: tuple[float, ...] = ()
    looseness: float = 1.0  # multiplies the error that a step may make

    @property
    def adapts(self) -> bool:
        return self.method.adapts and self.step is None

    def refined(self, times: int = 1) -> "Scheme":
        return replace(self, refinement=self.refinement + times)

    def interpolating(self, looseness: float) -> "Scheme":
        """With longer steps, which take no notice of the output times."""
        return replace(self, plan=(1.0,), looseness=looseness)

    def grid(self, times: Array) -> Grid:
        """The longest steps. Without a plan, they land on evenly spaced output times."""
        if self.plan:
            return Grid(_FEWEST_PLANNED_STEPS, True, self.refinement, self.looseness)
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


def _forcing(batch: Batch, scheme: Scheme, parameters: Array, used: int) -> ForcingBound:
    if batch.system.is_autonomous or not scheme.adapts or not (forcing := forcing_of(batch.system)).curved:
        return NO_FORCING
    differs = np.ptp(parameters[forcing.parameter_rows], axis=1).any()
    # The bound tightens with the refinement, or else two refinements could take the same steps and agree.
    allowed = batch.forcing_share / 2**scheme.refinement
    return forcing_bound(forcing.change_tape, parameters, float(batch.times[-1]), used if differs else 1, allowed)


def _first_rows(batch: Batch, refinement: int) -> Array:
    """What a block holds at t = 0, by field, state and run, in the order in which `_layout` deals it out."""
    # A living population is held just above underflow. The height differs between refinements, so
    # that a recovery from there shows up as an error.
    height, absent = _FIRST_FLOOR / _FLOOR_RATIO**refinement, batch.starts == 0
    floor = np.where(batch.starts > 0, np.minimum(batch.starts, height), height)
    floor[batch.behaviours == PASSES] = -np.inf
    slack = np.where(absent, SLACK * (np.abs(batch.starts).max() or 1.0), 1e-300)
    release = np.where(absent & (floor > 0), NO_RATE * slack, -np.inf)
    state = np.maximum(batch.starts, floor)
    return np.array([state, floor, np.abs(state), slack, release, np.full(state.shape, np.inf), batch.orders])


def _layout(batch: Batch, scheme: Scheme, fields: Array, values: Array) -> Block:
    tape, times = _tape(batch, scheme), np.ascontiguousarray(batch.times, dtype=float)
    state, floor, peak, slack, release, reached, orders = fields
    # A population that starts at zero is held there from the first, whether or not it could have got there.
    absent = (batch.starts == 0).any(axis=1) & (batch.behaviours == APPROACHES)
    zeros = Zeros(np.where(absent, STOPS, batch.behaviours), release, reached)
    return Block(
        tape.code, tape.outputs, new_registers(tape), WIDTH, state, floor, peak, slack,
        batch.divergence_limit, scheme.shortest, times, values, 0,
        rows(1), np.empty(WIDTH), np.empty(WIDTH, dtype=np.int64), zeros, NO_FORCING, orders,
        new_past(batch.system, batch.delays, tape, len(times), smooth=scheme.method.gives_slopes),
        np.array(scheme.plan, dtype=float), _NO_TRAIL,
    )  # fmt: skip


def loaded_blocks(batch: Batch, scheme: Scheme, into: Array | None = None) -> Iterator[Block]:
    """The batch, WIDTH runs at a time, ready to be stepped.

    All the blocks share their arrays, but write their values side by side `into` one that has room for that.
    """
    tape, n = _tape(batch, scheme), len(batch.orders)
    first_rows = _first_rows(batch, scheme.refinement)
    fields = unfilled(len(first_rows), n, WIDTH)
    layout = _layout(batch, scheme, fields, unfilled(len(batch.times), n, WIDTH) if into is None else into)
    parameters = layout.registers[n + 1 : n + 1 + tape.parameters]
    for number, first in enumerate(range(0, batch.size, WIDTH)):
        checkpoint.get()()
        used = min(WIDTH, batch.size - first)
        # Spare lanes repeat the last run.
        runs = slice(first, first + WIDTH) if used == WIDTH else first + np.minimum(np.arange(WIDTH), used - 1)
        fields[:], parameters[:] = first_rows[..., runs], batch.parameters[:, runs]
        forcing = _forcing(batch, scheme, parameters, used)
        block = layout._replace(used=used, forcing=forcing, place=0 if into is None else number)
        block.running[0, :used], block.running[0, used:] = 1, -1
        block.ended[:], block.cause[:] = np.inf, COMPLETE
        if len(batch.delays):
            load_delays(block.past, batch.delays[:, runs], used)
        execute(tape.setup, block.registers, used)
        yield block


def _stepped(
    batch: Batch, scheme: Scheme, budget: float, into: Array | None = None, trail: Array = _NO_TRAIL
) -> Iterator[tuple[Array, Paths]]:
    """For each block, the values in all its lanes, and the paths of those in use."""
    if scheme.adapts and scheme.method.sharpness:
        batch = batch.with_sharpness(scheme.method.sharpness(scheme.refinement))
    stepper = None
    for block in loaded_blocks(batch, scheme, into):
        used, stepper = block.used, stepper or scheme.method.prepare(block, batch.orders, scheme.grid(block.times))
        steps, work = stepper(block._replace(trail=trail) if len(trail) else block, min(budget, 1e17))
        lanes, ended = block.values[..., block.place * WIDTH : (block.place + 1) * WIDTH], block.ended[:used]
        if (last := ended.max()) < np.inf:
            lanes[np.searchsorted(block.times, last, side="right") :] = np.nan
        lanes = observe_block(batch.system.observed_tape, block) if batch.system.observed else lanes
        yield lanes, Paths(lanes[..., :used], ended, block.cause[:used], steps, work, block.zeros.reached[:, :used])


def run_blocks(batch: Batch, scheme: Scheme, budget: float) -> Iterator[Paths]:
    """The batch, WIDTH runs at a time, within a budget of work for each block. Each result overwrites the last."""
    return (paths for _, paths in _stepped(batch, scheme, budget))


def run(batch: Batch, scheme: Scheme, budget: float = np.inf, *, envelope: bool = False) -> Paths:
    """Every trajectory; or, for an `envelope`, only the least and greatest value of each state at each time."""
    values = unfilled(len(batch.times), batch.reported, 2 if envelope else batch.size)
    if envelope:
        values[:] = np.inf, -np.inf
    in_place = batch.size % WIDTH == 0 and not envelope and not batch.system.observed
    ended, cause = np.empty(batch.size), np.empty(batch.size, dtype=np.int64)
    at_zero, steps, work = np.empty(batch.starts.shape), 0, 0.0
    blocks = _stepped(batch, scheme, budget / math.ceil(batch.size / WIDTH), values if in_place else None)
    for number, (lanes, paths) in enumerate(blocks):
        runs = slice(number * WIDTH, (number + 1) * WIDTH)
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
    ((_, paths),) = _stepped(batch, scheme, budget, trail=trail)
    return tuple(trail[: np.count_nonzero(trail)].tolist()), paths
