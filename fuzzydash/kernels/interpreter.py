"""Runs a tape on WIDTH sets of values at once. A new model therefore costs no compilation."""

import math

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.compiling import kernel, part, subroutine
from fuzzydash.kernels.lanes import (
    WIDTH,
    Lanes,
    absolute,
    add_product,
    choose,
    larger,
    load,
    round_down,
    rows,
    smaller,
    splat,
    square_root,
    store,
    subtract_product,
)
from fuzzydash.model.tape import HANDED_ON, OPCODES, Tape

ADD, SUBTRACT, MULTIPLY, DIVIDE, ADD_PRODUCT, SUBTRACT_PRODUCT, NEGATE, ABS, SQRT, MIN, MAX, WHERE = range(12)
FLOOR, HOLD, LINEAR = range(12, 15)
POWER, EXP, LOG, SIN, COS, TAN, TANH, ATAN, EXPM1, LOG1P, LOG10, SINH, COSH, ASIN, ACOS = range(15, len(OPCODES))


@part
def _transcendental(op: int, a: float, b: float) -> float:
    if op == POWER:
        return a**b
    if op == EXP:
        return math.exp(a)
    if op == LOG:
        return np.log(a)
    if op == SIN:
        return math.sin(a)
    if op == COS:
        return math.cos(a)
    if op == TAN:
        return math.tan(a)
    if op == EXPM1:
        return math.expm1(a)
    if op == LOG1P:
        return np.log1p(a)
    if op == TANH:
        return math.tanh(a)
    if op == ATAN:
        return math.atan(a)
    if op == LOG10:
        return np.log10(a)
    if op == SINH:
        return math.sinh(a)
    if op == COSH:
        return math.cosh(a)
    return np.arcsin(a) if op == ASIN else np.arccos(a)


@part
def _stored(registers: Array, index: int) -> float:
    """The tape's series lie in the last rows of the registers, from the end backwards."""
    return registers[len(registers) - 1 - index // WIDTH, index % WIDTH]


@part
def _read_series(op: int, time: float, registers: Array, first: int, count: int) -> float:
    before, after = first, first + count
    while after - before > 1:
        middle = (before + after) // 2
        before, after = (middle, after) if _stored(registers, middle) <= time else (before, middle)
    start, value = _stored(registers, before), _stored(registers, before + count)
    if op == HOLD or after == first + count or time <= start:
        return value if time == time else time
    return value + (_stored(registers, after + count) - value) * (time - start) / (_stored(registers, after) - start)


@part
def _on_all_lanes(op: int, first: Lanes, registers: Array, b: int, c: int) -> Lanes:
    if op == MULTIPLY:
        return first * load(registers, b)
    if op == SUBTRACT_PRODUCT:
        return subtract_product(first, load(registers, b), load(registers, c))
    if op == ADD_PRODUCT:
        return add_product(first, load(registers, b), load(registers, c))
    if op == SUBTRACT:
        return first - load(registers, b)
    if op == ADD:
        return first + load(registers, b)
    if op == DIVIDE:
        return first / load(registers, b)
    if op == NEGATE:
        return 0.0 - first
    if op == ABS:
        return absolute(first)
    if op == SQRT:
        return square_root(first)
    if op == MIN:
        return smaller(first, load(registers, b))
    if op == MAX:
        return larger(first, load(registers, b))
    if op == WHERE:
        return choose(first, load(registers, b), load(registers, c))
    return round_down(first)


@subroutine
def _lane_by_lane(op: int, registers: Array, target: int, a: int, b: int, c: int, used: int) -> None:
    first, second, result = 0.0, 0.0, 0.0
    for lane in range(used):
        # A term in t is usually the same in every lane.
        if lane == 0 or registers[a, lane] != first or (op == POWER and registers[b, lane] != second):
            first = registers[a, lane]
            if op <= LINEAR:
                result = _read_series(op, first, registers, np.int64(b), np.int64(c))  # type: ignore[arg-type]
            else:
                second = registers[b, lane]
                result = _transcendental(op, first, second)
        registers[target, lane] = result


@kernel
def execute(code: Array, registers: Array, used: int) -> None:
    """Run the operations. Library functions are called lane by lane, so only the first `used` lanes get them."""
    result = splat(0.0)
    for line in range(code.shape[0]):
        op, target, a, b, c = code[line, 0], code[line, 1], code[line, 2], code[line, 3], code[line, 4]
        if op > FLOOR:
            _lane_by_lane(op, registers, target, a, b, c, used)
            result = splat(0.0)  # Or the last result would have to be saved across the call.
            continue
        result = _on_all_lanes(op, result if a == HANDED_ON else load(registers, a), registers, b, c)
        if target != HANDED_ON:
            store(registers, target, result)


def new_registers(tape: Tape) -> Array:
    registers = rows(tape.registers + math.ceil(len(tape.series) / WIDTH))
    if len(tape.series):
        registers[::-1].flat[: len(tape.series)] = tape.series
    first = tape.states + 1 + tape.parameters
    registers[first : first + len(tape.constants)] = tape.constants[:, None]
    return registers


@kernel
def _evaluate(setup: Array, code: Array, outputs: Array, registers: Array, inputs: Array, results: Array) -> None:
    for first in range(0, inputs.shape[1], WIDTH):
        used = min(WIDTH, inputs.shape[1] - first)
        for row in range(inputs.shape[0]):
            for lane in range(used):
                registers[row, lane] = inputs[row, first + lane]
        execute(setup, registers, used)
        execute(code, registers, used)
        for row in range(len(outputs)):
            for lane in range(used):
                results[row, first + lane] = registers[outputs[row], lane]


def evaluate(tape: Tape, states: Array, parameters: Array, time: Array | float = 0.0) -> Array:
    """The tape's outputs, with a column for each column of the states. One column of parameters serves all."""
    inputs = np.empty((tape.states + 1 + tape.parameters, states.shape[1]))
    inputs[: tape.states], inputs[tape.states], inputs[tape.states + 1 :] = states, time, parameters
    results = np.empty((len(tape.outputs), states.shape[1]))
    _evaluate(tape.setup, tape.code, tape.outputs, new_registers(tape), inputs, results)
    return results
