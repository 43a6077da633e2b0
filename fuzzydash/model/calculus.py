"""Exact derivatives of expressions, the size of their rounding error, and their factors."""

import math
from collections.abc import Callable, Collection, Sequence

from fuzzydash.model.expression import ONE, ZERO, Expr, fold, names_in, node, number, variable, walk, where

# The derivative of f(a), given f(a) itself and a.
_SLOPES: dict[str, Callable[[Expr, Expr], Expr]] = {
    "neg": lambda f, a: -ONE,
    "exp": lambda f, a: f,
    "log": lambda f, a: ONE / a,
    "sqrt": lambda f, a: number(0.5) / f,
    "sin": lambda f, a: node("cos", a),
    "cos": lambda f, a: -node("sin", a),
    "tan": lambda f, a: ONE + f * f,
    "tanh": lambda f, a: ONE - f * f,
    "atan": lambda f, a: ONE / (ONE + a * a),
    "abs": lambda f, a: where(a, ONE, -ONE),
    "log10": lambda f, a: number(1 / math.log(10)) / a,
    "sinh": lambda f, a: node("cosh", a),
    "cosh": lambda f, a: node("sinh", a),
    "asin": lambda f, a: ONE / node("sqrt", ONE - a * a),
    "acos": lambda f, a: -ONE / node("sqrt", ONE - a * a),
    "ramp": lambda f, a: where(a, ZERO, where(ONE + a, ONE, ZERO)),
    "linear": lambda f, a: node("hold", a, series=f.series and f.series.slopes),
    **dict.fromkeys(("heav", "sign", "floor", "hold"), lambda f, a: ZERO),
}
# f(a) for the pairs (f, a) at which it has no rounding error.
_EXACT_VALUES: dict[tuple[str, float | None], float] = {
    **{(function, 0): 0.0 for function in ("sqrt", "sin", "tan", "tanh", "atan", "sinh", "asin")},
    **{(function, 0): 1.0 for function in ("exp", "cos", "cosh")},
    **{(function, 1): 0.0 for function in ("log", "log10")},
    ("sqrt", 1): 1.0,
}


def _less_one(exponent: Expr) -> Expr:
    return number(exponent.value - 1) if exponent.op == "number" else exponent - ONE


def derivatives(roots: Sequence[Expr], name: str) -> list[Expr]:
    """The derivative of each root. At a tie, `min` and `max` follow their first argument. A jump adds nothing."""

    def rule(expr: Expr, slopes: list[Expr]) -> Expr:
        if all(slope is ZERO for slope in slopes):
            return ONE if expr.op == "name" and expr.name == name else ZERO
        if expr.op == "neg":
            return -slopes[0]
        if expr.op == "delay":
            return slopes[0]
        if expr.op in _SLOPES:
            return _SLOPES[expr.op](expr, expr.args[0]) * slopes[0]
        if expr.op == "where":
            return where(expr.args[0], slopes[1], slopes[2])
        (a, b), (da, db) = expr.args, slopes
        match expr.op:
            case "+":
                return da + db
            case "-":
                return da - db
            case "*":
                return da * b + a * db
            case "/":
                return (da - expr * db) / b
            case "^":
                return b * a ** _less_one(b) * da + expr * node("log", a) * db
            case "mod":
                return da - node("floor", a / b) * db
        return where(a - b if expr.op == "max" else b - a, da, db)

    return fold(roots, rule)


def jacobian(roots: Sequence[Expr], names: Sequence[str]) -> list[Expr]:
    """The Jacobian, row after row."""
    columns = [derivatives(roots, name) for name in names]
    return [column[row] for row in range(len(roots)) for column in columns]


def magnitudes(roots: Sequence[Expr]) -> list[Expr]:
    """The size each root would have if nothing in it cancelled.

    Rounding error is in proportion to this, so it tells zero from small at any scale and in any units.
    """

    def rule(expr: Expr, sizes: list[Expr]) -> Expr:
        match expr.op:
            case "number":
                return number(abs(expr.value))
            case "neg" | "abs":
                return sizes[0]
            case "+" | "-":
                return sizes[0] + sizes[1]
            case "*":
                return sizes[0] * sizes[1]
            case "/":
                return sizes[0] / node("abs", expr.args[1])
            case "where":
                return where(expr.args[0], sizes[1], sizes[2])
            case "min" | "max":
                a, b = expr.args
                return where(a - b if expr.op == "max" else b - a, sizes[0], sizes[1])
            case "^":
                base, exponent = node("abs", expr.args[0]), expr.args[1]
                return where(_less_one(exponent), sizes[0] * base ** _less_one(exponent), node("abs", expr))
            case "log" | "log10" | "sin" | "cos" | "tanh" | "atan":
                return node("abs", expr) + node("abs", _SLOPES[expr.op](expr, expr.args[0])) * sizes[0]
        return node("abs", expr)

    return fold(roots, rule)


def divide_out(root: Expr, name: str) -> Expr | None:
    """The expression g for which root = name · g, if the name is a factor of every term."""
    factor = variable(name)

    def rule(expr: Expr, quotients: list[Expr | None]) -> Expr | None:
        if not quotients:
            return ONE if expr is factor else ZERO if expr is ZERO else None
        first, last = quotients[0], quotients[-1]
        match expr.op:
            case "neg" if first:
                return -first
            case "+" | "-" if first and last:
                return first + last if expr.op == "+" else first - last
            case "*" | "/" if first:
                return first * expr.args[1] if expr.op == "*" else first / expr.args[1]
            case "*" if last:
                return expr.args[0] * last
            case "^" if first and expr.args[1].op == "number" and expr.args[1].value >= 1:
                return first * expr.args[0] ** _less_one(expr.args[1])
        return None

    return fold([root], rule)[0]


def vanishes_with(root: Expr, name: str) -> bool:
    """Whether the root is zero where the name is, as √x and 1 − exp(−ax) are, though x is no factor of them.

    An exponent that is not a number is taken to be positive.
    """

    def rule(expr: Expr, values: list[float | None]) -> float | None:
        if not values:
            return expr.value if expr.op == "number" else 0.0 if expr.name == name else None
        first, last = values[0], values[-1]
        match expr.op:
            case "neg" if first is not None:
                return -first
            case "+" | "-" if first is not None and last is not None:
                return first + last if expr.op == "+" else first - last
            case "*" if 0 in values:
                return 0.0
            case "/" if first == 0 and last != 0:
                return 0.0
            case "^" if first == 1 or (first == 0 and (last is None or last > 0)):
                return first
        return _EXACT_VALUES.get((expr.op, first))

    return root is not ZERO and fold([root], rule)[0] == 0


def are_linear(roots: Sequence[Expr], names: Collection[str]) -> bool:
    """Whether each is a constant plus multiples of these names. Derivatives would not tell, as they miss jumps."""

    def degree(expr: Expr, degrees: list[float]) -> float:
        if not any(degrees):
            return float(expr.op == "name" and expr.name in names)
        match expr.op:
            case "neg" | "+" | "-":
                return max(degrees)
            case "*":
                return sum(degrees)
            case "/" if not degrees[1]:
                return degrees[0]
        return math.inf

    return max(fold(roots, degree)) <= 1


def under_log_or_power(roots: Sequence[Expr]) -> set[str]:
    """The names inside a logarithm, a square root, or the base of a power that need not be whole."""

    def is_curved(expr: Expr) -> bool:
        if expr.op == "^":
            return expr.args[1].op != "number" or expr.args[1].value % 1 != 0
        return expr.op in ("log", "log10", "sqrt")

    return set(names_in(expr.args[0] for expr in walk(roots) if is_curved(expr)))
