"""The explicit solver for ordinary systems: a Runge-Kutta pair, advancing with its fifth-order result.

The slope at a step's result serves twice: to interpolate any outputs inside the step, and to begin the next.
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels import block as blocks
from fuzzydash.kernels.block import Block
from fuzzydash.kernels.compiling import kernel, part, with_fixed_types
from fuzzydash.kernels.dealing import takes_next_turn
from fuzzydash.kernels.forcing import HAIR, excess, wait_for_jump
from fuzzydash.kernels.lanes import Lanes, add_product, align_stack, call, choose, larger, load, rows, splat, store
from fuzzydash.kernels.past import keep_slopes, passes_over_a_pulse, recall_cost
from fuzzydash.kernels.zero import held_rate
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.compiled_steps import compiled_step
from fuzzydash.solvers.method import Grid, Method, Stepper
from fuzzydash.solvers.pairs import AT_THE_END, BULGE_OF_NEW_SLOPE, CASH_KARP, FEHLBERG, STAGES, Pair

_FIRST_TOLERANCE = 1e-5  # a refinement divides it by 2^5, which halves the step
_WORK_TO_A_CHECKPOINT = 1e6


class Work(NamedTuple):
    pair: Pair
    slopes: Array  # rows, by state and stage
    previous: Array  # the state at the start of the step
    errors: Array  # one row
    compiled: int  # the address of `_try_step` as machine code, or zero


@part
def _rate(block: Block, i: int) -> Lanes:
    return held_rate(block.zeros, i, blocks.output(block, i))


@part
def _advanced(start: Lanes, work: Work, i: int, weights: Array, stages: int, step: float) -> Lanes:
    for stage in range(stages):
        if weights[stage]:
            start = add_product(start, step * weights[stage], load(work.slopes, i * STAGES + stage))
    return start


@part
def _keep_rates(block: Block, work: Work, stage: int) -> None:
    for i in range(len(block.state)):
        store(work.slopes, i * STAGES + stage, _rate(block, i))


@part
def _run_stage(block: Block, work: Work, stage: int, time: float, step: float) -> None:
    for i in range(len(block.state)):
        value = _advanced(load(block.state, i), work, i, work.pair.stages[stage], stage, step)
        store(block.registers, i, larger(value, load(block.floor, i)))
    blocks.evaluate_at(block, time + work.pair.nodes[stage] * step)
    _keep_rates(block, work, stage)


@part
def _try_step(block: Block, work: Work, time: float, step: float, forced: bool) -> Lanes:
    """From the first stage's slopes: leave the new state in the registers, and give its relative error."""
    for stage in range(1, STAGES):
        _run_stage(block, work, stage, time, step)
    errors = splat(0.0)
    for i in range(len(block.state)):
        fifth = fourth = load(block.state, i)
        for stage in range(STAGES):
            if work.pair.fifth[stage] or work.pair.fourth[stage]:
                slope = load(work.slopes, i * STAGES + stage)
                fifth = add_product(fifth, step * work.pair.fifth[stage], slope)
                fourth = add_product(fourth, step * work.pair.fourth[stage], slope)
        value = larger(fifth, load(block.floor, i))
        difference = value - larger(fourth, load(block.floor, i))
        # Two results that both fall to the floor agree without being right, unless the state was already there.
        difference = blocks.unless_crashed(block, i, value, difference)
        store(block.registers, i, value)
        errors = larger(errors, blocks.relative_error(block, i, difference, value, forced))
    return errors


@part
def _try_compiled_step(block: Block, work: Work, step: float) -> Lanes:
    """The same, which also leaves the rates at the new state."""
    arrays = block.registers, block.state, block.floor, block.peak, block.slack, work.slopes, work.errors
    call(work.compiled, arrays, step)
    return load(work.errors, 0)


@part
def _evaluate_state(block: Block, time: float) -> None:
    for i in range(len(block.state)):
        store(block.registers, i, load(block.state, i))
    blocks.evaluate_at(block, time)


@part
def _interpolate(block: Block, work: Work, first: int, time: float, step: float) -> int:
    """Write the outputs inside the step that ends at `time`, whose rates the tape holds. Give the next one's index."""
    n, last = len(block.state), first
    while last < len(block.times) and block.times[last] < time - blocks.ON_TIME * step:
        last += 1
    for i in range(n if last > first else 0):
        bulge = _advanced(BULGE_OF_NEW_SLOPE * step * _rate(block, i), work, i, work.pair.bulge, STAGES, step)
        start = choose(load(block.running, 0), load(work.previous, i), np.nan)
        gap = load(block.state, i) - start
        # The quartic in powers of the share of the step
        linear, final = step * load(work.slopes, i * STAGES), step * _rate(block, i)
        cubic = linear + final - 2.0 * gap
        quadratic, cubic = gap - linear - cubic + bulge, cubic - 2.0 * bulge
        for index in range(first, last):
            share = 1 - (time - block.times[index]) / step
            value = start + share * (linear + share * (quadratic + share * (cubic + share * bulge)))
            blocks.write_output(block, index, i, larger(value, load(block.floor, i)))
    return last


@part
def _step_towards(block: Block, time: float, stop: float, wanted: float, hair: float, forced: bool) -> tuple:
    """A step that leads evenly to the stop, but goes no further than the next jump in t.

    Also whether it reaches the stop, whether it crosses a jump, and how far it exceeds what terms in t allow.
    """
    pieces = max(1.0, np.ceil((stop - time) / wanted - 1e-6))
    step = (stop - time) / pieces
    if forced:
        return step, pieces == 1, False, 0.0
    too_long, wait = excess(block.forcing, time, time + step), wait_for_jump(block.forcing)
    if wait <= hair:
        return 2 * hair, False, True, 0.0
    if wait - hair / 2 < step:
        step = wait - hair / 2
        return step, False, False, excess(block.forcing, time, time + step)
    return step, pieces == 1, False, too_long


@part
def _march(block: Block, work: Work, longest: float, tolerance: float, most_steps: int) -> int:
    time, span, wanted, tried, taken, planned = 0.0, block.times[-1], longest, 0, 0, 0
    blocks.note_past(block, 0.0)
    recorded = blocks.record(block, 0, 0.0, longest, block.state)
    _run_stage(block, work, 0, 0.0, 0.0)
    keep_slopes(block.past, work.slopes, STAGES, 0)
    while recorded < len(block.times):
        tried += 1
        if tried > most_steps:
            blocks.end_lanes(block, block.running, 0.0, time, blocks.EXHAUSTED)
            break
        while planned + 1 < len(block.plan) and block.plan[planned] * span <= time:
            planned += 1
        stop = block.plan[planned] * span if len(block.plan) else block.times[recorded]
        shortest = max(time, longest * 1e-9) * block.shortest
        forced = wanted <= shortest
        step, lands, crossing, too_long = _step_towards(block, time, stop, wanted, HAIR * max(time, longest), forced)
        if len(block.past.lags) and not (forced or crossing) and tolerance < np.inf:
            hidden = passes_over_a_pulse(block.past, block.peak, block.running, time, time + step)
            too_long = 2.0 if hidden else too_long
        if too_long > 1:
            wanted = max(shortest, step * 0.8 / too_long)
            continue

        is_compiled = work.compiled != 0 and not forced
        errors = _try_compiled_step(block, work, step) if is_compiled else _try_step(block, work, time, step, forced)
        error = 0.0 if crossing else blocks.worst_running(block, errors) / tolerance
        if error > 1 and not forced:
            wanted = max(shortest, step * max(0.1, work.pair.safety * error**-0.2))
            continue
        if error > 1:
            store(work.errors, 0, errors)
            if not blocks.end_lanes(block, work.errors, tolerance, time, blocks.SINGULAR):
                break
        wanted = min(longest, 4 * wanted if error < 1e-4 else step * work.pair.safety * error**-0.2)
        wanted = min(wanted, step * 0.9 / too_long) if too_long > 0 and not lands else wanted

        for i in range(len(block.state)):
            store(work.previous, i, load(block.state, i))
            store(block.state, i, load(block.registers, i))
        time = stop if lands else time + step
        taken = blocks.note_step(block, taken, time / span)
        blocks.note_zeros(block, work.previous, time, step)
        running = blocks.note_sizes(block, work.errors, time) and blocks.note_past(block, time)
        keep_slopes(block.past, work.slopes, STAGES, AT_THE_END)  # until the true ones are known
        if not is_compiled:
            _evaluate_state(block, time)
        landed = _interpolate(block, work, recorded, time, step)
        _keep_rates(block, work, 0)
        keep_slopes(block.past, work.slopes, STAGES, 0)
        for index in range(recorded, landed):
            blocks.record_lags(block, index)
        recorded = blocks.record(block, landed, time, step, block.state)
        if not running:
            break
    return tried


@with_fixed_types
@kernel
def _march_in_turn(block: Block, work: Work, longest: float, tolerance: float, most_steps: int, pause: int) -> tuple:
    """Python would add half to the time of a loose run. Gives the most steps that a block tried, and their total."""
    align_stack()
    most = total = 0
    while True:
        tried = _march(block, work, longest, tolerance, most_steps)
        most, total = max(most, tried), total + tried
        if total >= pause or not takes_next_turn(block):
            return most, total


def _prepare(layout: Block, batch: Batch, grid: Grid) -> Stepper:
    n, pair = len(batch.orders), CASH_KARP if len(layout.plan) else FEHLBERG
    room, compiled = rows(STAGES * n + n + 1), compiled_step(batch, pair)
    longest = float(layout.times[-1]) / grid.steps
    tolerance = max(1e-14, _FIRST_TOLERANCE * grid.looseness / 32**grid.refinement) if grid.adaptive else math.inf
    cost = STAGES * (len(layout.code) + recall_cost(layout.past)) + 50 * n

    def step(block: Block, budget: float) -> tuple[int, float]:
        function = compiled.function()
        work = Work(pair, room[: STAGES * n], room[STAGES * n : -1], room[-1:], function.address)
        most_steps, pause = int(budget / cost), int(_WORK_TO_A_CHECKPOINT / cost)
        most, total = _march_in_turn(block, work, longest, tolerance, most_steps, pause)
        compiled.steps += total
        return most, total * cost

    return step


RUNGE_KUTTA = Method("Runge-Kutta", lambda sigma: 5, False, _prepare, gives_slopes=True)
