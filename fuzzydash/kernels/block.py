"""What every time-stepping kernel shares: a block of WIDTH trajectories, and the rules for ending one."""

from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.compiling import part
from fuzzydash.kernels.forcing import ForcingBound
from fuzzydash.kernels.interpreter import execute
from fuzzydash.kernels.lanes import WIDTH, Lanes, absolute, choose, greatest, larger, load, prefetch, splat, store
from fuzzydash.kernels.past import Past, newest_time, recall, remember
from fuzzydash.kernels.zero import PASSES, STOPS, Zeros, note_arrivals, stop_at_zero

# Why a trajectory ended.
COMPLETE, UNBOUNDED, SINGULAR, EXHAUSTED = range(4)

# Stands in for an error that is NaN or infinite, so that lanes can still be compared.
HOPELESS = 1e30

ON_TIME = 1e-6  # of a step: an output this near to its end is taken to be there
_ROWS_AHEAD = 12


class Queue(NamedTuple):
    """The runs of one pass, which take turns in a block. The first three arrays have a column for each run."""

    parameters: Array
    starts: Array
    orders: Array
    setup: Array  # the part of the tape that runs once
    floor: float  # under a population
    slack: float  # for a state that starts from zero
    turn: Array  # one entry: how many blocks came before this one
    unattended: int  # how many of the first blocks need nothing from Python in between


class Block(NamedTuple):
    """Arrays have a row per state and a column per lane, unless a comment says otherwise."""

    code: Array
    outputs: Array
    registers: Array
    reads_time: bool
    used: int  # lanes that hold a trajectory
    state: Array
    floor: Array  # the least value allowed: -inf for a state that may be negative
    peak: Array  # the greatest size so far
    slack: Array  # an error that is always small enough, for states that start from zero
    limit: float  # a state beyond this has diverged
    shortest: float  # a lane that needs a step below this share of the time so far is singular
    times: Array
    values: Array  # the answer, indexed by time, state and run; it has room for this block, or for the whole queue
    queue: Queue
    running: Array  # one row: 1 while a lane runs, then -1
    ended: Array  # for each lane, when it ended
    cause: Array  # and why
    zeros: Zeros
    forcing: ForcingBound
    orders: Array
    past: Past
    plan: Array  # the times that steps must end on, as shares of the span; none if they are the output times
    trail: Array  # room to note, in the same form, where the steps did end


@part
def evaluate_at(block: Block, time: float) -> None:
    """Run the tape on the states that the first registers hold."""
    if block.reads_time:
        store(block.registers, len(block.state), splat(time))
    if len(block.past.lags):
        recall(block.past, block.registers, block.floor, time)
    execute(block.code, block.registers, block.used)


@part
def output(block: Block, index: int) -> Lanes:
    return load(block.registers, block.outputs[index])


@part
def relative_error(block: Block, i: int, error: Lanes, value: Lanes, against_peak: bool) -> Lanes:
    """An error of state i, in proportion to the state.

    A population is measured against its present size, however small, because the time at which it
    recovers depends on that. A state that can pass through zero is measured against its peak.
    """
    size = absolute(value)
    peak = larger(size, load(block.peak, i))
    if not against_peak:
        peak = choose(load(block.floor, i), larger(size, load(block.state, i)), peak)
    ratio = absolute(error) / (peak + load(block.slack, i))
    return choose(HOPELESS - ratio, ratio, HOPELESS)


@part
def unless_crashed(block: Block, i: int, value: Lanes, error: Lanes) -> Lanes:
    """The error, or the whole fall if state i has dropped to its floor in one step."""
    return choose(load(block.floor, i) - value, load(block.state, i) - value, error)


@part
def worst_running(block: Block, errors: Lanes) -> float:
    return greatest(choose(load(block.running, 0), errors, 0.0))


@part
def end_lanes(block: Block, scores: Array, threshold: float, time: float, cause: int) -> bool:
    """End the lanes whose score is not within the threshold, and say whether any lane still runs."""
    any_running = False
    for lane in range(WIDTH):
        if block.running[0, lane] > 0 and not scores[0, lane] <= threshold:
            block.running[0, lane], block.ended[lane], block.cause[lane] = -1.0, time, cause
        any_running |= block.running[0, lane] > 0
    return any_running


@part
def note_zeros(block: Block, previous: Array, time: float, step: float) -> None:
    """After a step: stop the populations that have reached zero, and time the other states that have passed it."""
    now, length = splat(time), splat(step)
    for i in range(len(block.state)):
        if block.zeros.behaviour[i] == STOPS:
            # A run that has ended may hold anything.
            before = choose(load(block.running, 0), load(previous, i), np.nan)
            floor, peak = load(block.floor, i), load(block.peak, i)
            stop_at_zero(block.zeros, i, block.state, before, floor, peak, block.slack, now, length)
        elif block.zeros.behaviour[i] == PASSES:
            value, before = load(block.state, i), load(previous, i)
            passing = choose(value, -1.0, choose(before, load(block.running, 0), -1.0))
            if greatest(passing) > 0:
                note_arrivals(block.zeros, i, passing, value, before, now, length)


@part
def note_sizes(block: Block, scratch: Array, time: float) -> bool:
    """After a step: update the peaks, end the lanes that passed the limit, and say whether any still runs."""
    size = splat(0.0)
    for i in range(len(block.state)):
        value = absolute(load(block.state, i))
        store(block.peak, i, larger(load(block.peak, i), value))
        size = larger(size, choose(value, value, np.inf))
    if worst_running(block, size) <= block.limit:
        return True
    store(scratch, 0, size)
    return end_lanes(block, scratch, block.limit, time, UNBOUNDED)


@part
def note_past(block: Block, time: float) -> bool:
    """At the start, and after a step: keep the state for the delays. If there is no room for it, end every lane."""
    if len(block.past.lags) and not remember(block.past, block.state, time):
        return end_lanes(block, block.running, 0.0, time, EXHAUSTED)
    return True


@part
def note_step(block: Block, taken: int, share: float) -> int:
    """Add a step to the trail, if there is room, and give the new count."""
    if taken < len(block.trail):
        block.trail[taken] = share
    return taken + 1


@part
def record_lags(block: Block, index: int) -> None:
    past = block.past
    if not len(past.recorded):
        return
    recall(past, block.registers, block.floor, min(block.times[index], newest_time(past)))
    for lag in range(len(past.lags)):
        store(past.recorded, index * len(past.lags) + lag, load(block.registers, past.first_input + lag))


@part
def write_output(block: Block, index: int, i: int, value: Lanes) -> None:
    """Of state i, at an output time. A held population is at zero, and not on its floor."""
    spacing = block.values.shape[2] // WIDTH
    row = (index * len(block.state) + i) * spacing + (block.queue.turn[0] if spacing > 1 else 0)
    store(block.values, row, value)
    if block.zeros.behaviour[i] == STOPS:  # As a second store, this costs the other states nothing.
        held = choose(load(block.floor, i) - value, load(block.zeros.release, i), -1.0)
        store(block.values, row, choose(held, 0.0, value))
    if spacing > 1:  # The processor cannot foresee rows that lie so far apart.
        prefetch(block.values, row + _ROWS_AHEAD * spacing)


@part
def record(block: Block, index: int, time: float, step: float, previous: Array) -> int:
    """Write the outputs that the step ending at `time` has reached, and give the index of the next one."""
    while index < len(block.times) and block.times[index] <= time + ON_TIME * step:
        behind = (time - block.times[index]) / step
        behind = behind if behind > ON_TIME else 0.0
        for i in range(len(block.state)):
            value = load(block.state, i)
            value = value + behind * (load(previous, i) - value)
            write_output(block, index, i, choose(load(block.running, 0), value, np.nan))
        record_lags(block, index)
        index += 1
    return index
