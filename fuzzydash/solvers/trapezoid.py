"""The fast Caputo solver: the implicit product-trapezoid rule, with its history held in decaying modes.

    u(t) = u(0) + ∫ (t - s)^(σ-1) f(s) ds / Γ(σ),  with f linear over each step.

The latest step is integrated exactly. The earlier ones are held in the modes of `exponentials`, so
a step costs the same however many came before. One Newton step from the extrapolated state solves
the implicit equation, and its size, which is about h²u'', controls the step. Steps are the base
step halved a whole number of times, so they land on the output times and rarely change.
"""

import math

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels import block as blocks
from fuzzydash.kernels.block import HOPELESS, Block
from fuzzydash.kernels.compiling import kernel, part, with_fixed_types
from fuzzydash.kernels.forcing import HAIR, excess, has_jumps, jumps_twice, wait_for_jump
from fuzzydash.kernels.implicit import Work, damp_ringing, newton_step, settle_on_ramps, step_error
from fuzzydash.kernels.lanes import align_stack, choose, greatest, larger, load, rows, splat, store
from fuzzydash.kernels.modes import Memory, accept, set_step
from fuzzydash.kernels.observer import Observer, observe
from fuzzydash.kernels.past import passes_over_a_pulse, recall_cost
from fuzzydash.kernels.zero import held_rate
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.memory import load_orders, new_memory
from fuzzydash.solvers.method import Grid, Method, Stepper
from fuzzydash.solvers.watching import blind_observer

FIRST_TOLERANCE = 0.008  # on the Newton step, relative to the state; a refinement quarters it
_LOOSEST_TOLERANCE = 0.04  # within this, one Newton step is enough
_JUMP_STEP = 2.0  # times the tolerance: the share of a base step that may hold a jump
_RAMP_SHARE = 0.25  # of the tolerance
_NEWTON_STEPS = 30
_SIZEABLE = 0.02  # of the error allowed
_MOST_HALVINGS = 600
_OCTAVES_OF_STEPS = 36  # rates enough for any number of base steps; those not needed stay asleep


@part
def _excess_of_forcing(block: Block, start: float, end: float, may_jump: bool) -> float:
    """Above 1 if the step must be halved. Steps cannot land on a jump, so a short one takes it in its stride."""
    too_long = excess(block.forcing, start, end)
    if start + wait_for_jump(block.forcing) >= end:
        return too_long
    return 0.0 if may_jump and not jumps_twice(block.forcing, start, end) else np.inf


@part
def _show(block: Block, work: Work, watch: Observer, tried: int, time: float) -> None:
    """Let the observer see the step. To it, a run that has ended stays as it was."""
    past = block.past
    for extra in range(len(past.lags) + len(past.delays)):
        store(watch.registers, watch.first_extra + extra, load(block.registers, past.first_input + extra))
    running = load(block.running, 0)
    for i in range(len(block.state)):
        store(work.guess, i, choose(running, load(block.state, i), load(watch.coordinates, i)))
    observe(watch, tried, choose(running, time, load(watch.time, 0)), work.guess, work.guess, work.guess[:0])


@with_fixed_types
@kernel
def march(
    block: Block,
    memory: Memory,
    work: Work,
    watch: Observer,
    steps: int,
    tolerance: float,
    halvings: int,
    most_steps: int,
) -> int:
    """`position` and `size` are in base steps, where sums of halves are exact."""
    align_stack()
    n = len(block.state)
    base = block.times[-1] / steps
    lowest_order, highest_order = 1.0, 0.0
    for i in range(n):
        lowest_order = min(lowest_order, memory.orders[i])
        highest_order = max(highest_order, greatest(load(block.orders, i)))
        memory.awake[i] = 0
        store(block.registers, i, load(block.state, i))
        store(work.start, i, load(block.state, i))
        store(work.previous, i, load(block.state, i))
    blocks.note_past(block, 0.0)
    blocks.evaluate_at(block, 0.0)
    for i in range(n):
        store(work.rate, i, held_rate(block.zeros, i, blocks.output(block, i)))
        store(work.previous_rate, i, splat(0.0))
    recorded = blocks.record(block, 0, 0.0, base, work.previous)
    position, last_size, prepared, tried, taken, planned = 0.0, 0.0, 0.0, 0, 0, 0
    size = min(1.0, block.plan[0] * steps) if len(block.plan) else 1.0
    smallest = 0.5**halvings
    # A step that ends on a jump must see the rate from before it.
    lag = 1 - HAIR if has_jumps(block.forcing) else 1.0
    while position < steps:
        tried += 1
        if tried > most_steps:
            blocks.end_lanes(block, block.running, 0.0, position * base, blocks.EXHAUSTED)
            break
        time = (position + size) * base
        forced = size <= smallest or size <= position * block.shortest
        may_jump = size <= _JUMP_STEP * tolerance
        too_long = 0.0 if forced else _excess_of_forcing(block, lag * position * base, lag * time, may_jump)
        if len(block.past.lags) and not forced:
            hidden = passes_over_a_pulse(block.past, block.peak, block.running, position * base, time)
            too_long = 2.0 if hidden else too_long
        if too_long > 1:
            size /= 2
            continue
        if size != prepared:
            set_step(block, memory, work, size * base, last_size * base)
            prepared = size
        reach = size / last_size if last_size else 0.0
        for i in range(n):
            value = load(block.state, i)
            store(block.registers, i, larger(value + reach * (value - load(work.previous, i)), load(block.floor, i)))
        allowed = tolerance
        if position < 1 and not len(watch.marks):
            # An error made long before the first output has faded by then, as the kernel has.
            allowed = min(max(_LOOSEST_TOLERANCE, tolerance), tolerance * (position + size) ** (highest_order - 1))
        allowed = _LOOSEST_TOLERANCE if forced else allowed
        errors, error = splat(0.0), 0.0
        for _ in range(_NEWTON_STEPS if forced else 1):
            blocks.evaluate_at(block, lag * time)
            sign = newton_step(block, memory.local, work)
            # A negative determinant means that the step has jumped over a growing mode.
            errors = choose(sign, step_error(block, work, forced), HOPELESS)
            error = blocks.worst_running(block, errors) / allowed
            if error <= 1:
                break
        if len(watch.marks) and tried >= watch.marks[-1]:
            store(watch.strain, 0, load(watch.strain, 0) + choose(errors - _SIZEABLE * allowed, 1.0, 0.0))
        if error > 1 and not forced:
            wanted = math.log2(error) / (2 if position else lowest_order)
            size = max(smallest, size * 0.5 ** math.ceil(min(wanted, 2 if position else 12)))
            continue
        if error > 1:
            store(work.scratch, 0, errors)
            if not blocks.end_lanes(block, work.scratch, allowed, position * base, blocks.SINGULAR):
                break
        if len(work.ramps):
            settle_on_ramps(block, memory.local, work, lag * time)
            damp_ringing(work)
        accept(block, memory, work)
        position, last_size = position + size, size
        blocks.note_zeros(block, work.previous, time, size * base)
        if len(watch.marks):
            _show(block, work, watch, tried, time)
        taken = blocks.note_step(block, taken, position / steps)
        running = blocks.note_sizes(block, work.scratch, time) and blocks.note_past(block, time)
        recorded = blocks.record(block, recorded, time, size * base, work.previous)
        if not running:
            break
        if planned + 1 < len(block.plan) and position == block.plan[planned] * steps:
            planned += 1
            size = block.plan[planned] * steps - position
        elif size < 1 and (error < 0.2 or forced) and too_long < 0.6 and position % (2 * size) == 0:
            size *= 2
    return tried


def workspace(orders: Array, t_end: float, halvings: int, refinement: int, ramp_count: int) -> tuple[Memory, Work]:
    """For runs up to `t_end` whose base step may be halved this often. Each block must `load_orders`."""
    n = len(orders)
    memory = new_memory(orders, t_end, halvings + _OCTAVES_OF_STEPS, refinement)
    return memory, Work._make([*rows(8 * n).reshape(8, n, -1), rows(n * n), rows(1), rows(ramp_count)])


def _prepare(layout: Block, batch: Batch, grid: Grid) -> Stepper:
    orders = batch.orders
    # The solution starts like t^σ, so a small order needs a far shorter first step.
    n, halvings = len(orders), min(_MOST_HALVINGS, math.ceil(44 / orders.min())) if grid.adaptive else 0
    ramp_count = len(layout.outputs) - n - n * n
    memory, work = workspace(orders, float(layout.times[-1]), halvings, grid.refinement, ramp_count)
    tolerance = FIRST_TOLERANCE * grid.looseness / 4**grid.refinement
    cost = len(layout.code) + 20 * n + 2 * n * n + n**3 / 3 + 40 * np.count_nonzero(memory.orders < 1)
    cost += recall_cost(layout.past) + 40 * np.count_nonzero(memory.by_lane)
    cost *= 2 if len(work.ramps) else 1

    def step(block: Block, budget: float) -> tuple[int, float]:
        load_orders(memory, block.orders)
        tried = march(block, memory, work, blind_observer(), grid.steps, tolerance, halvings, int(budget / cost))
        return tried, tried * cost

    return step


def sharpness_at(refinement: int) -> float:
    """A step could leap over a ramp that is much narrower than the error allowed, and then never settle on it."""
    return -math.log10(_RAMP_SHARE * FIRST_TOLERANCE / 4**refinement)


TRAPEZOID = Method("product trapezoid", lambda sigma: min(2, 1 + sigma), True, _prepare, sharpness=sharpness_at)
