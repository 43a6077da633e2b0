"""Whether a rate could do something in so small a part of the states' space that a long step would not notice."""

from functools import lru_cache

from fuzzydash.model.expression import Expr, walk

_ARITHMETIC = ("name", "+", "-", "*", "/", "neg", "delay")


def _is_arithmetic(expr: Expr) -> bool:
    if expr.op == "^":
        exponent = expr.args[1]
        return exponent.op == "number" and exponent.value >= 0 and exponent.value % 1 == 0
    return expr.op in _ARITHMETIC


def _may_cancel(expr: Expr, signed: frozenset[str]) -> bool:
    return expr.op in ("-", "neg") or expr.name in signed or expr.value < 0


@lru_cache(maxsize=256)
def may_have_narrow_features(rates: tuple[Expr, ...], states: tuple[str, ...], signed: frozenset[str]) -> bool:
    """A polynomial has none, and a ratio of them needs something negative below the line, as in 1/(w + (x − c)²).

    `signed` are the states and parameters that may be negative.
    Any other function of a state could make one, as exp(−x²/w) and max(0, w − |x|) do.
    """
    with_states: set[Expr] = set()
    for expr in walk(rates):
        if (expr.op == "name" and expr.name in states) or not with_states.isdisjoint(expr.args):
            with_states.add(expr)
    denominators = with_states.intersection(expr.args[1] for expr in with_states if expr.op == "/")
    return not all(map(_is_arithmetic, with_states)) or any(_may_cancel(expr, signed) for expr in walk(denominators))
