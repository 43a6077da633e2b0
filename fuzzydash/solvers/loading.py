"""Dealing a batch out into the blocks that kernels step."""

from collections.abc import Iterator

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import COMPLETE, Block
from fuzzydash.kernels.compiling import kernel
from fuzzydash.kernels.forcing import NO_FORCING, ForcingBound, forcing_bound
from fuzzydash.kernels.interpreter import execute, new_registers
from fuzzydash.kernels.lanes import WIDTH, rows, unfilled
from fuzzydash.kernels.zero import APPROACHES, NO_RATE, PASSES, SLACK, STOPS, Zeros
from fuzzydash.model.forcing import forcing_of
from fuzzydash.model.tape import Tape
from fuzzydash.solvers.batch import Batch, checkpoint
from fuzzydash.solvers.history import load_delays, new_past
from fuzzydash.solvers.scheme import Scheme

_FIRST_FLOOR, _FLOOR_RATIO = 1e-250, 100.0  # the ratio is between one refinement and the next


def _tape(batch: Batch, scheme: Scheme) -> Tape:
    return batch.system.implicit_tape if scheme.method.needs_jacobian else batch.system.explicit_tape


def _forcing(batch: Batch, scheme: Scheme, parameters: Array, used: int) -> ForcingBound:
    forcing = forcing_of(batch.system)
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
        np.array(scheme.plan, dtype=float), np.empty(0),
    )  # fmt: skip


@kernel
def _begin(setup: Array, registers: Array, running: Array, ended: Array, cause: Array, used: int) -> None:
    for lane in range(WIDTH):
        running[0, lane], ended[lane], cause[lane] = 1.0 if lane < used else -1.0, np.inf, COMPLETE
    execute(setup, registers, used)


def loaded_blocks(batch: Batch, scheme: Scheme, into: Array | None = None) -> Iterator[Block]:
    """The batch, WIDTH runs at a time, ready to be stepped.

    All the blocks share their arrays, but write their values side by side `into` one that has room for that.
    """
    tape, n = _tape(batch, scheme), len(batch.orders)
    first_rows = _first_rows(batch, scheme.refinement)
    fields = unfilled(len(first_rows), n, WIDTH)
    layout = _layout(batch, scheme, fields, unfilled(len(batch.times), n, WIDTH) if into is None else into)
    parameters = layout.registers[n + 1 : n + 1 + tape.parameters]
    is_forced = scheme.adapts and not batch.system.is_autonomous and forcing_of(batch.system).curved
    has_delays = len(batch.delays) > 0
    for number, first in enumerate(range(0, batch.size, WIDTH)):
        checkpoint.get()()
        used = min(WIDTH, batch.size - first)
        # Spare lanes repeat the last run.
        runs = slice(first, first + WIDTH) if used == WIDTH else first + np.minimum(np.arange(WIDTH), used - 1)
        fields[:], parameters[:] = first_rows[..., runs], batch.parameters[:, runs]
        forcing = _forcing(batch, scheme, parameters, used) if is_forced else NO_FORCING
        block = layout._replace(used=used, forcing=forcing, place=0 if into is None else number)
        if has_delays:
            load_delays(block.past, batch.delays[:, runs], used)
        _begin(tape.setup, block.registers, block.running, block.ended, block.cause, used)
        yield block
