"""Expressions compiled to a list of register operations, which one kernel interprets for every model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.model.expression import ONE, TIME, ZERO, Expr, fold, node, variable, walk, where

OPCODES = (
    "+", "-", "*", "/", "a+b*c", "a-b*c", "neg", "abs", "sqrt", "min", "max", "where", "floor", "hold", "linear",
    "^", "exp", "log", "sin", "cos", "tan", "tanh", "atan", "expm1", "log1p", "log10", "sinh", "cosh", "asin", "acos",
)  # fmt: skip
# In place of a register: the result of one operation that the next takes over, with no trip through memory.
HANDED_ON = 2**32 - 1

_LAST_ON_ALL_LANES = OPCODES.index("floor")  # Later operations go lane by lane.
_LARGEST_MULTIPLIED_POWER = 16


@dataclass(frozen=True, eq=False)
class Tape:
    """Registers hold the states, the time, the parameters, the constants, any extra inputs and then working values.

    A row of `setup` or `code` is (opcode, target, a, b, c). `setup` depends on parameters alone and runs once.
    To read a series, b is where its times start in `series`, and c is how many it has.
    """

    states: int
    parameters: int
    constants: Array
    setup: Array
    code: Array
    outputs: Array
    registers: int
    series: Array  # of each: the times, and then the values

    @property
    def first_extra(self) -> int:
        return self.states + 1 + self.parameters + len(self.constants)


def _power(base: Expr, exponent: int) -> Expr:
    if exponent <= 1:
        return ONE / _power(base, -exponent) if exponent < 0 else base if exponent else ONE
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _multiply_out_powers(expr: Expr, args: list[Expr]) -> Expr:
    if expr.op == "neg":
        return -args[0]
    if expr.op == "^" and args[1].op == "number" and abs(args[1].value) <= _LARGEST_MULTIPLIED_POWER:
        whole, part = divmod(args[1].value, 1)
        if part == 0 or (part == 0.5 and whole >= 0):
            return _power(args[0], int(whole)) * (node("sqrt", args[0]) if part else ONE)
    return expr.with_args(args)


def _as_choices(expr: Expr, args: list[Expr]) -> Expr:
    """The functions that jump, in operations that run on all lanes at once. Each passes on a NaN."""
    match expr.op, args:
        case "delay", [state, _]:
            return state
        case "heav", [a]:
            return where(a, ONE, where(-a, ZERO, a))
        case "sign", [a]:
            return where(-a, where(a, ZERO, -ONE), where(a, ONE, a))
        case "ramp", [z]:
            return node("min", node("max", ONE + z, ZERO), ONE)
        case "mod", [a, b]:
            rest = a - b * node("floor", a / b)
            return where(b, node("max", rest, ZERO), node("min", rest, ZERO))
    return expr.with_args(args)


def _avoid_cancellation(expr: Expr, args: list[Expr]) -> Expr:
    """1 - exp(-x), Ivlev's response, is zero in floating point below x = 1e-16, and so is log(1 + x)."""
    if expr.op == "-" and args[0] is ONE and args[1].op == "exp":
        return -node("expm1", *args[1].args)
    if expr.op == "-" and args[1] is ONE and args[0].op == "exp":
        return node("expm1", *args[0].args)
    if expr.op == "log" and args[0].op == "+" and ONE in args[0].args:
        return node("log1p", args[0].args[args[0].args[0] is ONE])
    return expr.with_args(args)


def _varying(ordered: Sequence[Expr], inputs: Sequence[Expr]) -> set[Expr]:
    varying = set(inputs)
    for expr in ordered:
        if not varying.isdisjoint(expr.args):
            varying.add(expr)
    return varying


def _fuse_products(roots: Sequence[Expr], inputs: Sequence[Expr]) -> list[Expr]:
    """Join a product to the sum that uses it, which saves a pass over the registers."""
    varying = _varying(walk(roots), inputs)

    def rule(expr: Expr, args: list[Expr]) -> Expr:
        if expr.op in ("+", "-") and args[1].op == "*" and expr.args[1] in varying:
            return node(f"a{expr.op}b*c", args[0], *args[1].args)
        if expr.op == "+" and args[0].op == "*" and expr.args[0] in varying:
            return node("a+b*c", args[1], *args[0].args)
        return expr.with_args(args)

    return fold(roots, rule)


def _hand_results_on(code: list[list[int]], steps: Sequence[Expr], roots: Sequence[Expr]) -> None:
    """An operation that starts from the last result need not load it, and if no other uses it, it is never stored."""
    uses = Counter([*roots, *(arg for expr in steps for arg in expr.args)])
    for (earlier, result), (later, expr) in pairwise(zip(code, steps, strict=True)):
        if max(earlier[0], later[0]) > _LAST_ON_ALL_LANES:
            continue
        if expr.op in ("+", "*") and expr.args[1] is result:
            later[2], later[3] = later[3], later[2]
        elif expr.args[0] is not result:
            continue
        later[2] = HANDED_ON
        if uses[result] == 1:
            earlier[1] = HANDED_ON


def compile_tape(
    outputs: Sequence[Expr], states: Sequence[str], parameters: Sequence[str], extras: Sequence[Expr] = ()
) -> Tape:
    inputs = [variable(name) for name in (*states, TIME)]
    roots = list(outputs)
    for rewrite in (_as_choices, _avoid_cancellation, _multiply_out_powers):
        roots = fold(roots, rewrite)
    roots = _fuse_products(roots, [*inputs, *extras])
    ordered = walk(roots)
    varying = _varying(ordered, [*inputs, *extras])
    constants = [expr for expr in ordered if expr.op == "number"]
    register = {expr: index for index, expr in enumerate([*inputs, *map(variable, parameters), *constants, *extras])}
    count = len(register)
    last_user = {arg: expr for expr in ordered for arg in expr.args}
    reusable = {expr for expr in varying if expr.args} - set(roots)
    free: list[int] = []
    setup: list[list[int]] = []
    code: list[list[int]] = []
    stored: list[float] = []
    for expr in (expr for expr in ordered if expr.args):
        operands = [register[arg] for arg in expr.args]
        if expr.series:
            operands += [len(stored), len(expr.series.times)]
            stored += [*expr.series.times, *expr.series.values]
        # Reusing spent registers keeps the working set inside the first-level cache.
        free += [register[arg] for arg in dict.fromkeys(expr.args) if arg in reusable and last_user[arg] is expr]
        if expr in varying and free:
            register[expr] = free.pop()
        else:
            register[expr], count = count, count + 1
        row = [OPCODES.index(expr.op), register[expr], *operands, 0, 0][:5]
        (code if expr in varying else setup).append(row)
    _hand_results_on(code, [expr for expr in ordered if expr.args and expr in varying], roots)
    return Tape(
        states=len(states),
        parameters=len(parameters),
        constants=np.array([expr.value for expr in constants], dtype=float),
        setup=np.array(setup, dtype=np.uint32).reshape(-1, 5),
        code=np.array(code, dtype=np.uint32).reshape(-1, 5),
        outputs=np.array([register[root] for root in roots], dtype=np.uint32),
        registers=count,
        series=np.array(stored, dtype=float),
    )
