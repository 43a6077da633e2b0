"""Sukarsih's approach, for σ = 1: at every step, the range of the step map over the current box.

Each step forgets how the states depend on each other and on the parameters, so the bands are wider than
the true range and keep widening.
"""

import itertools
import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fuzzydash.approaches.level import Budget, Level
from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.inputs.box import fixed_scatter
from fuzzydash.inputs.problem import crisp_problem, fuzzy_inputs, model_system, output_times
from fuzzydash.kernels.block import COMPLETE, EXHAUSTED, SINGULAR, UNBOUNDED
from fuzzydash.kernels.compiling import kernel, part
from fuzzydash.kernels.interpreter import execute, new_registers
from fuzzydash.kernels.lanes import WIDTH, choose, greatest, load, rows, splat, store
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.kernels.zero import PASSES, STOPS
from fuzzydash.model.expression import TIME, Expr, node, number, substitute, variable
from fuzzydash.model.system import System
from fuzzydash.model.tape import Tape, compile_tape
from fuzzydash.scenario.core import Scenario
from fuzzydash.solvers.batch import Batch, checkpoint
from fuzzydash.solvers.control import TOLERANCE, disagreement, ending_notice, zero_notices
from fuzzydash.solvers.forcing import forcing_notice, halvings_for_forcing
from fuzzydash.solvers.passes import Paths
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme

_STEP = "the step"
_SWEEPS = 4
_MOST_STEPS = 2**22
# k = h·f(u + share · the previous k), and then u + (k1 + 4·k4 + k5)/6. Its measured order is 2.
_SHARES = (0, 1 / 3, 1 / 3, 1 / 2, 1)
_WEIGHTS = (1 / 6, 0, 0, 4 / 6, 1 / 6)


@lru_cache(maxsize=32)
def _step_map(system: System, stopping: frozenset[str]) -> Tape:
    """The published map. Parameters are inputs like the states, since the search moves them too."""

    def stopped(state: Expr, value: Expr) -> Expr:
        return node("max", value, number(FLOOR)) if state.name in stopping else value

    h, states = variable(_STEP), [variable(state) for state in system.states]
    slopes: list[Expr] = [number(0)] * len(states)
    totals = states
    for share, weight in zip(map(number, _SHARES), map(number, _WEIGHTS), strict=True):
        moved = {state.name: stopped(state, state + share * slope) for state, slope in zip(states, slopes, strict=True)}
        slopes = [h * rate for rate in substitute(system.rates, {**moved, TIME: variable(TIME) + share * h})]
        totals = [total + weight * slope for total, slope in zip(totals, slopes, strict=True)]
    totals = [stopped(state, total) for state, total in zip(states, totals, strict=True)]
    return compile_tape(totals, (*system.states, *system.parameters, _STEP), ())


@part
def _place(registers: Array, box: Array, at: int, shares: Array) -> None:
    store(registers, at, box[0, at] + (box[1, at] - box[0, at]) * shares)


@part
def _best_lane(registers: Array, row: int, sign: float) -> tuple[float, int]:
    """The greatest signed output and its lane. An undefined output counts as infinite."""
    scores = sign * load(registers, row)
    best = greatest(choose(scores - scores, scores, np.inf))
    lane = 0
    while lane < WIDTH - 1 and sign * registers[row, lane] != best:
        lane += 1
    return best, lane


@part
def _climb(code: Array, registers: Array, box: Array, line: Array, point: Array, row: int, sign: float) -> float:
    """Search along one input at a time, with a lane for each of WIDTH places on it."""
    for at in range(len(point)):
        _place(registers, box, at, splat(point[at]))
    execute(code, registers, WIDTH)
    record = sign * registers[row, 0]
    for _ in range(_SWEEPS):
        before = record
        for at in range(len(point)):
            if box[1, at] > box[0, at]:
                _place(registers, box, at, load(line, 0))
                execute(code, registers, WIDTH)
                best, lane = _best_lane(registers, row, sign)
                if best > record:
                    record, point[at] = best, line[0, lane]
                _place(registers, box, at, splat(point[at]))
        if not record > before:
            break
    return record


@kernel
def _march(
    code: Array, outputs: Array, registers: Array, box: Array, probes: Array, line: Array, holders: Array,
    records: Array, values: Array, steps: int, between: int, limit: float,
) -> tuple[int, int]:  # fmt: skip
    """Give the steps taken and why they ended. `holders` keeps each edge's best point from step to step."""
    n, inputs = len(outputs), box.shape[1]
    for k in range(steps):
        store(registers, inputs, splat(k * box[0, inputs - 1]))
        for edge in range(2 * n):
            sign = 2.0 * (edge % 2) - 1
            records[edge] = _climb(code, registers, box, line, holders[edge], outputs[edge // 2], sign)
        # A climb can stop on a lesser peak, so a fixed scatter challenges it. The next step climbs from the winner.
        for at in range(inputs):
            _place(registers, box, at, load(probes, at))
        execute(code, registers, WIDTH)
        for edge in range(2 * n):
            sign = 2.0 * (edge % 2) - 1
            best, lane = _best_lane(registers, outputs[edge // 2], sign)
            if best > records[edge]:
                records[edge] = best
                for at in range(inputs):
                    holders[edge, at] = probes[at, lane]
            if not abs(records[edge]) <= limit:
                return k + 1, UNBOUNDED if abs(records[edge]) < np.inf else SINGULAR
            records[edge] *= abs(records[edge]) > 1e-250  # Arithmetic just above underflow is very slow.
            box[edge % 2, edge // 2] = sign * records[edge]
            if (k + 1) % between == 0:
                values[(k + 1) // between, edge // 2, edge % 2] = sign * records[edge]
    return steps, COMPLETE


def _times_at_zero(batch: Batch, values: Array) -> Array:
    """For each state and edge, the first output time at which it has stopped at zero or passed it."""
    there = np.where((batch.behaviours == PASSES)[:, None], values < 0, values == 0) & (values[0] > 0)
    return np.where(there.any(axis=0), batch.times[there.argmax(axis=0)], np.inf)


def _run(scenario: Scenario, batch: Batch, alpha: float, steps: int, work: float) -> Paths:
    checkpoint.get()()
    system, run, limit = batch.system, scenario.run, batch.divergence_limit
    stopping = batch.behaviours == STOPS
    tape = _step_map(system, frozenset(itertools.compress(system.states, stopping)))
    n, h = len(system.states), run.t_end / steps
    inputs = {**scenario.initial, **scenario.parameters}
    cuts = [inputs[name].cut(alpha) for name in system.states + system.parameters]
    box = np.array([*cuts, (h, h)]).T.copy()
    dimension = box.shape[1]
    registers, probes, line = new_registers(tape), rows(dimension), rows(1)
    probes[:] = fixed_scatter(dimension, WIDTH).T
    line[:] = np.linspace(0, 1, WIDTH)
    execute(tape.setup, registers, WIDTH)
    values = np.full((run.points, n, 2), np.nan)
    values[0] = box[:, :n].T
    fuzzy_parameters = int(np.count_nonzero(box[1, n:] > box[0, n:]))
    cost = len(tape.code) * 4 * n * (1 + n + fuzzy_parameters)
    allowed = min(steps, int(work / (cost + 1)))
    holders = np.full((2 * n, dimension), 0.5)
    between = steps // (run.points - 1)
    taken, cause = _march(
        tape.code, tape.outputs, registers, box, probes, line, holders, np.empty(2 * n), values, allowed, between, limit
    )
    if cause != COMPLETE:
        values[math.ceil(taken / between) :] = np.nan
    elif taken < steps:
        cause = EXHAUSTED
    values[stopping[:, None] & (values <= FLOOR)] = 0
    ended = np.array([taken * h if cause != COMPLETE else np.inf])
    return Paths(values, ended, np.array([cause]), taken, taken * cost, _times_at_zero(batch, values))


def level(scenario: Scenario, alpha: float, budget: Budget) -> Level:
    """A fixed step is part of the method as published. Without one, the step is halved until the bands agree."""
    ends = {name: np.array(value.cut(alpha)) for name, value in fuzzy_inputs(scenario).items()}
    # Its steps are all equal, so it takes each switch as it is written, with no ramp.
    batch = replace(crisp_problem(scenario), system=model_system(scenario)).batch(output_times(scenario), ends)
    steps = Scheme(RUNGE_KUTTA, step=scenario.run.step).grid(batch.times).steps
    if not scenario.run.step:
        steps *= 2 ** halvings_for_forcing(batch, steps)
    paths = _run(scenario, batch, alpha, steps, budget.work)
    error = 0.0 if budget.draft or scenario.run.step else np.inf
    while error > TOLERANCE and 4 * paths.work < budget.work / 4 and steps < _MOST_STEPS:
        steps *= 2
        coarse, paths = paths, _run(scenario, batch, alpha, steps, budget.work)
        error = disagreement(batch, coarse, paths, envelope=True)
    unmet = Notice("inaccurate", "The bands still changed when the step was halved. Shorten the time span.", 0.0)
    ending = None if budget.draft and paths.exhausted else ending_notice(batch, paths)
    doubts = (forcing_notice(batch, steps), ending, unmet if error > TOLERANCE else None)
    notices = (*zero_notices(batch, paths), *filter(None, doubts))
    return Level(paths.values[..., 0], paths.values[..., 1], notices, 1)
