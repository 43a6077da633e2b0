"""Dealing a batch out into the blocks that kernels step."""

from collections.abc import Iterator

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import Block, Queue
from fuzzydash.kernels.compiling import with_fixed_types
from fuzzydash.kernels.dealing import begin
from fuzzydash.kernels.forcing import NO_FORCING, ForcingBound, forcing_bound
from fuzzydash.kernels.interpreter import new_registers
from fuzzydash.kernels.lanes import WIDTH, unfilled
from fuzzydash.kernels.zero import SLACK, Zeros
from fuzzydash.model.forcing import forcing_of
from fuzzydash.model.tape import Tape
from fuzzydash.solvers.batch import Batch, checkpoint
from fuzzydash.solvers.history import load_delays, new_past
from fuzzydash.solvers.scheme import Scheme

_FIRST_FLOOR, _FLOOR_RATIO = 1e-250, 100.0  # the ratio is between one refinement and the next

_begin = with_fixed_types(begin)


def _tape(batch: Batch, scheme: Scheme) -> Tape:
    return batch.system.implicit_tape if scheme.method.needs_jacobian else batch.system.explicit_tape


def _is_forced(batch: Batch, scheme: Scheme) -> bool:
    return scheme.adapts and not batch.system.is_autonomous and bool(forcing_of(batch.system).curved)


def _forcing(batch: Batch, scheme: Scheme, block: Block) -> ForcingBound:
    forcing, first = forcing_of(batch.system), len(block.state) + 1
    parameters = block.registers[first : first + len(batch.parameters)]
    used = block.used if np.ptp(parameters[forcing.parameter_rows], axis=1).any() else 1
    # The bound tightens with the refinement, or else two refinements could take the same steps and agree.
    allowed = batch.forcing_share / 2**scheme.refinement
    return forcing_bound(forcing.change_tape, parameters, float(batch.times[-1]), used, allowed)


def _queue(batch: Batch, scheme: Scheme, has_room_for_all: bool) -> Queue:
    parameters, starts, orders = (
        np.ascontiguousarray(table, dtype=float) for table in (batch.parameters, batch.starts, batch.orders)
    )
    # A living population is held just above underflow. The height differs between refinements, so
    # that a recovery from there shows up as an error.
    floor, slack = _FIRST_FLOOR / _FLOOR_RATIO**scheme.refinement, SLACK * (batch.largest_start or 1.0)
    are_alike = not (batch.system.delays or _is_forced(batch, scheme))
    unattended = batch.size // WIDTH if has_room_for_all and are_alike else 0
    turn = np.zeros(1, dtype=np.int64)
    return Queue(parameters, starts, orders, _tape(batch, scheme).setup, floor, slack, turn, unattended)


def _layout(batch: Batch, scheme: Scheme, into: Array | None) -> Block:
    tape, times, n = _tape(batch, scheme), np.ascontiguousarray(batch.times, dtype=float), len(batch.orders)
    state, floor, peak, slack, release, reached, orders, running = unfilled(8, n, WIDTH)
    return Block(
        tape.code, tape.outputs, new_registers(tape), not batch.system.is_autonomous, WIDTH,
        state, floor, peak, slack, batch.divergence_limit, scheme.shortest, times,
        unfilled(len(times), n, WIDTH) if into is None else into, _queue(batch, scheme, into is not None),
        running[:1], np.empty(WIDTH), np.empty(WIDTH, dtype=np.int64),
        Zeros(batch.behaviours_in_kernels, release, reached), NO_FORCING, orders,
        new_past(batch.system, batch.delays, tape, len(times), smooth=scheme.method.gives_slopes),
        np.array(scheme.plan, dtype=float), np.empty(0),
    )  # fmt: skip


def loaded_blocks(batch: Batch, scheme: Scheme, into: Array | None = None) -> Iterator[Block]:
    """The batch, WIDTH runs at a time, ready to be stepped.

    All the blocks share their arrays, but write their values side by side `into` one that has room for that.
    A kernel may then take further turns by itself.
    """
    block, is_forced = _layout(batch, scheme, into), _is_forced(batch, scheme)
    size, turn = batch.size, block.queue.turn
    while (first := int(turn[0]) * WIDTH) < size:
        checkpoint.get()()
        if size - first < WIDTH:
            block = block._replace(used=size - first)
        _begin(block)
        if is_forced:
            block = block._replace(forcing=_forcing(batch, scheme, block))
        if batch.system.delays:
            load_delays(block.past, batch.delays[:, np.minimum(first + np.arange(WIDTH), size - 1)], block.used)
        yield block
        turn[0] += 1
