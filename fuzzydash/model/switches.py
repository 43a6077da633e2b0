"""Jumps that the states trigger, such as heav(x − 6), each replaced by a steep ramp.

Where the rates on both sides point at a threshold, the run slides along it, and the switch takes whatever value
between off and on keeps it there. That is Filippov's (1988) solution, and the limit of ever steeper ramps. A ramp
needs no event to be located, and so it also works with memory, and for 64 runs that cross at different times.

    ramp(z) = 0 below z = −1, 1 from z = 0 on, and straight in between
    heav(g) → ramp(g/w), where w is a small share of the size of g's terms
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from fuzzydash.model.blending import OF_A_SIGN, linear_in_ramps
from fuzzydash.model.expression import (
    ONE,
    TWO,
    ZERO,
    Expr,
    fold,
    names_in,
    node,
    number,
    substitute,
    variable,
    walk,
    where,
)
from fuzzydash.model.system import System

# Two parameters of a system with ramps. No user's name can equal them.
SHARPNESS = "the switches' sharpness"  # a ramp's share is 10^−sharpness
TYPICAL_SIZE = "the states' size"  # what a threshold at zero is measured against
FULL_SHARPNESS = 6.0

SHARE = number(10) ** -variable(SHARPNESS)

_HALF = number(0.5)
_LARGEST_STAIR = number(25)  # Beyond this a ramp of `floor` widens no more, or it would fill its stair.
_NOTHING = number(1e-100)  # A population that is held at zero lies below this.
_WITHOUT_UNITS = ("log", "log10", "sin", "cos", "tan", "tanh", "atan", "sinh", "asin", "acos", "floor")

_MOST_STEPS = 1000  # Definitions that share their terms can make a sum of any length.

_Terms = frozenset[tuple[Expr, int]]


def _signed_terms(total: Expr, factor: int) -> _Terms:
    """Equal for x − 6 and −(6 − x)."""
    terms, waiting = Counter[Expr](), [(total, factor)]
    for steps, (expr, sign) in enumerate(waiting):
        if expr.op in ("+", "-", "neg") and steps < _MOST_STEPS:
            *first, last = expr.args
            waiting += [*((arg, sign) for arg in first), (last, sign if expr.op == "+" else -sign)]
        elif expr is not ZERO:
            terms[expr] += sign
    return frozenset(terms.items())


class _Ramps:
    def __init__(self, states: Sequence[str], at_zero: frozenset[str]) -> None:
        self._states, self._at_zero = states, at_zero
        self._made: dict[_Terms, Expr] = {}

    def _has_state(self, expr: Expr) -> bool:
        return not set(self._states).isdisjoint(names_in([expr]))

    def _size(self, total: Expr) -> Expr:
        """What it would be if its terms did not cancel."""

        def rule(expr: Expr, sizes: list[Expr | None]) -> Expr | None:
            if expr.name not in self._states and not any(sizes):
                return None
            known = [size or node("abs", arg) for size, arg in zip(sizes, expr.args, strict=True)]
            match expr.op:
                case "+" | "-" | "min" | "max" | "neg" | "abs":
                    return sum(known, ZERO)
                case "*":
                    return known[0] * known[1]
                case "/":
                    return known[0] / node("abs", expr.args[1])
            return node("abs", expr) + (ONE if expr.op in _WITHOUT_UNITS else ZERO)

        return fold([total], rule)[0] or ONE

    def _width(self, test: Expr) -> Expr:
        size = self._size(test)
        if not self._at_zero.isdisjoint(names_in([test])):
            # The terms of a threshold at zero vanish on it, and so give no scale.
            origin = dict.fromkeys(self._states, ZERO)
            typical = origin | dict.fromkeys(self._at_zero, variable(TYPICAL_SIZE))
            size = size + where(-substitute([size], origin)[0], substitute([size], typical)[0], ZERO)
        return SHARE * size + _NOTHING

    def _heav(self, test: Expr) -> Expr:
        """Opposite switches share one ramp, so that they add up to 1 while a run slides. Exactly on it, both are on."""
        if opposite := self._made.get(_signed_terms(test, -1)):
            return where(_NOTHING - node("abs", test), ONE, ONE - opposite)
        return self._made.setdefault(_signed_terms(test, 1), node("ramp", (test + _NOTHING) / self._width(test)))

    def _floor(self, value: Expr) -> Expr:
        nearest = node("floor", value + _HALF)
        size = TWO * node("min", ONE + node("abs", nearest), _LARGEST_STAIR)
        return nearest - ONE + node("ramp", (value - nearest) / (SHARE * size))

    def rule(self, expr: Expr, args: list[Expr]) -> Expr:
        match expr.op, args:
            case "heav", [test] if self._has_state(test):
                return self._heav(test)
            case "sign", [test] if self._has_state(test):
                return TWO * node("ramp", test / self._width(test) - _HALF, name=OF_A_SIGN) - ONE
            case "floor", [value] if self._has_state(value):
                return self._floor(value)
            case "mod", [value, divisor] if self._has_state(value / divisor):
                return value - divisor * self._floor(value / divisor)
        return expr.with_args(args)


def _with_guards(formula: Expr, guarded: frozenset[str], own_state: str | None) -> Expr:
    """A guard heav(x) is left to the rule that stops x at zero. To other formulas it is off while x is held there."""

    def rule(expr: Expr, args: list[Expr]) -> Expr:
        if expr.op == "heav" and args[0].op == "name" and args[0].name in guarded:
            return ONE if args[0].name == own_state else where(args[0] - _NOTHING, ONE, ZERO)
        return expr.with_args(args)

    return fold([formula], rule)[0] if guarded else formula


def _ramped(system: System, at_zero: frozenset[str], guarded: frozenset[str], formulas: Sequence[Expr]) -> list[Expr]:
    """The rates, and then the formulas."""
    owned = [*zip(system.rates, system.states, strict=True), *((formula, None) for formula in formulas)]
    roots = [_with_guards(formula, guarded, state) for formula, state in owned]
    return linear_in_ramps(fold(roots, _Ramps(system.states, at_zero).rule))


@lru_cache(maxsize=64)
def with_ramps(system: System, at_zero: frozenset[str], guarded: frozenset[str] = frozenset()) -> System:
    """`at_zero` names the states that can meet a threshold at zero. For `guarded`, see `signs.stopped_by_guard`."""
    rates = tuple(_ramped(system, at_zero, guarded, ()))
    return system if rates == system.rates else System(system.states, rates)


@lru_cache(maxsize=64)
def _ramped_formulas(
    system: System, at_zero: frozenset[str], guarded: frozenset[str], formulas: tuple[Expr, ...]
) -> list[Expr]:
    return _ramped(system, at_zero, guarded, formulas)[len(system.rates) :]


def formulas_with_ramps(
    system: System, at_zero: frozenset[str], guarded: frozenset[str], formulas: Sequence[Expr]
) -> list[Expr]:
    """Formulas such as catches, with the very ramps of the system's rates. Their values then agree while it slides."""
    return list(_ramped_formulas(system, at_zero, guarded, tuple(formulas)))


@lru_cache(maxsize=64)
def switching_themselves(system: System) -> frozenset[str]:
    """The states that trigger a switch in their own rate."""
    tests = [[part.args[0] for part in walk([rate]) if part.op in ("heav", "sign")] for rate in system.rates]
    return frozenset(state for state, own in zip(system.states, tests, strict=True) if state in names_in(own))
