"""The kernel for long runs of an ordinary system: RODAS, a Rosenbrock method of order 4 (Hairer and Wanner, 1996).

    (I/(γh) - J) kᵢ = f(t + αᵢh, u + Σ aᵢⱼkⱼ) + Σ cᵢⱼkⱼ/h + γᵢh ∂f/∂t

It is L-stable, so its steps grow without limit as a run comes to rest, however slowly that is. Every lane
has its own clock and step, so a run does not depend on its neighbours or wait for them.
"""

from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import HOPELESS
from fuzzydash.kernels.compiling import kernel, part
from fuzzydash.kernels.elimination import factorise, solve_in_place
from fuzzydash.kernels.forcing import HAIR, ForcingBound, excess_by_lane, has_jumps, wait_by_lane
from fuzzydash.kernels.interpreter import execute
from fuzzydash.kernels.lanes import (
    Lanes,
    absolute,
    align_stack,
    choose,
    greatest,
    larger,
    load,
    smaller,
    splat,
    square_root,
    store,
)
from fuzzydash.kernels.logarithms import FLOOR, to_states
from fuzzydash.kernels.observer import Observer, observe
from fuzzydash.kernels.zero import LEAP, PASSES, STOPS, Zeros, is_held, note_arrivals, stop_at_zero

STAGES = 6
SUNK = 1e-20  # of its peak: a population below this has no effect on the others
STILL = 1e-6  # a change, relative to the state, that counts as none
NEAR_ZERO = 1e-3  # of its peak: the size by which a state that can change sign is measured near zero
ESCAPED = 1e100

_GAMMA = 0.25
_NODES = np.array([0, 0.386, 0.21, 0.63, 1, 1])
_TIME_WEIGHTS = np.array([0.25, -0.1043, 0.1035, -0.0362, 0, 0])
_LAST_ROW = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]
_A = np.array(
    [
        [0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0],
        [*_LAST_ROW, 0],
        [*_LAST_ROW, 1],
    ]
)
_C = np.array(
    [
        [0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160, 0],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ]
)
_OVERSHOOT = 1e5
_WAIT = 1e3  # a run is over once it has been still for this many times as long as it moved
DEPTH_SCALE = 10.0  # e-folds below its peak, from which a logarithm's error is relative to its depth
_SHORTEST_FOR_FORCING = 1e-11  # of the time so far; a jump that was not foreseen is crossed with this step
_TIMES = (1e-200, 1e200)  # the shortest step and the latest time


class Program(NamedTuple):
    code: Array
    outputs: Array
    registers: Array


class Flight(NamedTuple):
    """A block of runs. Arrays have a row per state and a column per lane, unless a comment says otherwise."""

    rates: Program  # of the coordinates
    linearised: Program  # the rates, their Jacobian, and their derivatives by time
    forcing: ForcingBound
    zeros: Zeros
    used: int
    logarithmic: Array  # for each state
    floors: Array  # for each state
    coordinates: Array
    slopes: Array
    slack: Array
    time: Array  # this and the next five are one row each
    step: Array
    until: Array
    longest: Array
    tolerance: Array
    earliest_rest: Array  # stillness before this time proves nothing
    running: Array  # one row: 1 or -1
    still: Array  # one row: 1 if the run ended by coming to rest
    anchor: Array  # where the run was when it last moved, and in one more row, when
    trial: Array  # this and the rest are scratch
    stages: Array
    matrix: Array
    gaps: Array


@part
def _evaluate(flight: Flight, program: Program, coordinates: Array, time: Lanes) -> None:
    to_states(flight.logarithmic, flight.floors, coordinates, flight.gaps, program.registers)
    store(program.registers, len(coordinates), time)
    execute(program.code, program.registers, flight.used)


@part
def _output(program: Program, index: int) -> Lanes:
    return load(program.registers, program.outputs[index])


@part
def _rate(flight: Flight, program: Program, i: int) -> Lanes:
    rate = _output(program, i)
    return choose(is_held(flight.zeros, i, rate), 0.0, rate)


@part
def _size(flight: Flight, watch: Observer, i: int, value: Lanes) -> Lanes:
    """What an error in a coordinate is measured against."""
    if flight.logarithmic[i]:
        return 1.0 + larger(load(watch.most, i) - value, 0.0) * (1 / DEPTH_SCALE)
    size = larger(absolute(value), absolute(load(flight.coordinates, i))) + load(flight.slack, i)
    if flight.zeros.behaviour[i] == PASSES:
        return larger(size, NEAR_ZERO * larger(load(watch.most, i), 0.0 - load(watch.least, i)))
    return size


@part
def _factorise(flight: Flight, step: Lanes) -> Lanes:
    """A negative determinant means that the step would jump over a growing mode."""
    n, program = len(flight.coordinates), flight.linearised
    for i in range(n):
        held = is_held(flight.zeros, i, _output(program, i))
        for j in range(n):
            slope = _output(program, n + i * n + j)
            # The slope of sqrt(x) on the floor is vast, and says nothing about the step ahead.
            unusable = larger(larger(held, load(flight.zeros.release, j)), choose(1e300 - absolute(slope), -1.0, 1.0))
            store(flight.matrix, i * n + j, choose(unusable, 0.0, 0.0 - slope))
        store(flight.matrix, i * n + i, load(flight.matrix, i * n + i) + (1 / _GAMMA) / step)
    return factorise(flight.matrix, n)


@part
def _error_of_leaving_ramps(flight: Flight, watch: Observer, step: Lanes) -> Lanes:
    """A step that starts on a ramp keeps that steep slope to its end. This holds the run back, and hides the error."""
    n, overshoot, pace = len(flight.coordinates), splat(0.0), splat(0.0)
    for ramp in range(len(flight.rates.outputs) - n):
        before, after = _output(flight.linearised, 2 * n + n * n + ramp), _output(flight.rates, n + ramp)
        beyond = smaller(larger(after, -1.0 - after), 1.0)
        overshoot = larger(overshoot, choose(before, 0.0, choose(1.0 + before, beyond, 0.0)))
    for i in range(n if len(flight.rates.outputs) > n else 0):
        pace = larger(pace, absolute(load(flight.slopes, i)) / _size(flight, watch, i, load(flight.trial, i)))
    return overshoot * step * pace


@part
def _try_step(flight: Flight, watch: Observer, time: Lanes, step: Lanes) -> Lanes:
    """Leave the new coordinates in `trial`, and give their error as a multiple of the tolerance."""
    n, stages, per_step = len(flight.coordinates), flight.stages, 1.0 / step
    sign = _factorise(flight, step)
    for stage in range(STAGES):
        for i in range(n):
            total = load(flight.coordinates, i)
            for earlier in range(stage):
                total = total + _A[stage, earlier] * load(stages, earlier * n + i)
            store(flight.trial, i, total)
        if stage:
            _evaluate(flight, flight.rates, flight.trial, time + _NODES[stage] * step)
        for i in range(n):
            total = _rate(flight, flight.rates, i) if stage else load(flight.slopes, i)
            for earlier in range(stage):
                total = total + _C[stage, earlier] * per_step * load(stages, earlier * n + i)
            by_time = _output(flight.linearised, n + n * n + i)
            unusable = choose(1e300 - absolute(by_time), is_held(flight.zeros, i, _output(flight.linearised, i)), 1.0)
            store(stages, stage * n + i, total + _TIME_WEIGHTS[stage] * step * choose(unusable, 0.0, by_time))
        solve_in_place(flight.matrix, n, stages, stage * n)
    error = _error_of_leaving_ramps(flight, watch, step)
    for i in range(n):
        change = load(stages, (STAGES - 1) * n + i)
        value = load(flight.trial, i) + change
        ratio = absolute(change) / _size(flight, watch, i, value)
        if flight.zeros.behaviour[i] == STOPS:
            # A step that overshoots zero is too long, unless the population was already on its floor.
            ratio = choose(value - FLOOR, ratio, choose(LEAP * FLOOR - load(flight.coordinates, i), 0.0, HOPELESS))
        if flight.logarithmic[i]:
            # Exponential growth is a straight line here, so only this keeps a step from overflowing.
            ratio = choose(value - np.log(_OVERSHOOT * ESCAPED), HOPELESS, ratio)
        store(flight.trial, i, larger(value, flight.floors[i]))
        error = larger(error, choose(HOPELESS - ratio, ratio, HOPELESS))
    return choose(sign, error / load(flight.tolerance, 0), HOPELESS)


@part
def _accept(flight: Flight, watch: Observer, accepted: Lanes, time: Lanes, step: Lanes) -> None:
    for i in range(len(flight.coordinates)):
        previous = load(flight.coordinates, i)
        store(flight.coordinates, i, choose(accepted, load(flight.trial, i), previous))
        if flight.zeros.behaviour[i] == STOPS:
            grown = load(flight.coordinates, i) - LEAP * load(flight.slack, i)
            store(flight.slack, i, choose(grown, 0.0, load(flight.slack, i)))
            peak = load(watch.most, i)
            stop_at_zero(flight.zeros, i, flight.coordinates, previous, splat(FLOOR), peak, flight.slack, time, step)
        elif flight.zeros.behaviour[i] == PASSES:
            value = load(flight.coordinates, i)
            note_arrivals(flight.zeros, i, choose(value, -1.0, previous), value, previous, time, step)


@part
def _end_finished_runs(flight: Flight, watch: Observer) -> None:
    """A run ends when it is still, has escaped, or has reached its last time. A sinking population is no motion."""
    n, time = len(flight.coordinates), load(flight.time, 0)
    moved, escaped = splat(-1.0), splat(-1.0)
    for i in range(n):
        value, peak = load(flight.coordinates, i), load(watch.most, i)
        motion = absolute(value - load(flight.anchor, i)) - STILL * _size(flight, watch, i, value)
        if flight.zeros.behaviour[i] != PASSES:
            sunk = peak + np.log(SUNK) - value if flight.logarithmic[i] else SUNK * peak - value
            motion = choose(smaller(sunk, 0.0 - load(flight.slopes, i)), -1.0, motion)
        moved = larger(moved, motion)
        escaped = larger(escaped, absolute(load(flight.linearised.registers, i)) - ESCAPED)
    for i in range(n):
        store(flight.anchor, i, choose(moved, load(flight.coordinates, i), load(flight.anchor, i)))
    store(flight.anchor, n, choose(moved, time, load(flight.anchor, n)))
    still = time - _WAIT * larger(load(flight.anchor, n), load(flight.earliest_rest, 0))
    store(flight.still, 0, choose(still, 1.0, -1.0))
    late = larger(time - smaller(load(flight.until, 0), _TIMES[1]), _TIMES[0] - load(flight.step, 0))
    store(flight.running, 0, choose(larger(larger(still, escaped), late), -1.0, load(flight.running, 0)))


@kernel
def fly(flight: Flight, watch: Observer, steps: int) -> int:
    """Try this many steps in every lane, or fewer if all the runs end, and give the number tried."""
    align_stack()
    tried = 0
    while True:
        time = load(flight.time, 0)
        _evaluate(flight, flight.linearised, flight.coordinates, time)
        for i in range(len(flight.coordinates)):
            store(flight.slopes, i, _rate(flight, flight.linearised, i))
        observe(watch, tried, time, flight.linearised.registers, flight.coordinates, flight.slopes)
        _end_finished_runs(flight, watch)
        running = load(flight.running, 0)
        if tried == steps or greatest(running) < 0:
            return tried
        tried += 1
        wanted = smaller(load(flight.step, 0), load(flight.longest, 0))
        remaining = load(flight.until, 0) - time
        step = choose(running, smaller(wanted, remaining), wanted)
        crossing, cut_short = splat(-1.0), splat(-1.0)
        if has_jumps(flight.forcing):
            excess_by_lane(flight.forcing, time, time + step)
            wait, hair = wait_by_lane(flight.forcing), HAIR * larger(time, step)
            crossing, cut_short = hair - wait, step - (wait - 0.5 * hair)
            step = smaller(step, choose(crossing, 2.0 * hair, wait - 0.5 * hair))
        error = _try_step(flight, watch, time, step)
        growth = 0.9 / square_root(square_root(error + 1e-30))
        if flight.forcing.used:
            too_long = excess_by_lane(flight.forcing, time, time + step)
            too_long = choose(step - _SHORTEST_FOR_FORCING * time, too_long, 0.0)
            error, growth = larger(error, too_long), smaller(growth, 0.8 / too_long)
        accepted = smaller(choose(crossing, 1.0, 1.0 - error), running)
        reached = choose(step - remaining, load(flight.until, 0), time + step)
        _accept(flight, watch, accepted, reached, step)
        store(flight.time, 0, choose(accepted, reached, time))
        following = choose(smaller(cut_short, accepted), wanted, step * smaller(larger(growth, 0.2), 6.0))
        store(flight.step, 0, choose(running, following, wanted))
