"""What each operation means, in NumPy. The kernels' interpreter is tested against this."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from fuzzydash.model.expression import Expr, fold

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "neg": np.negative,
    "exp": np.exp, "log": np.log, "sqrt": np.sqrt, "sin": np.sin, "cos": np.cos, "tan": np.tan, "tanh": np.tanh,
    "atan": np.arctan, "abs": np.abs, "min": np.minimum, "max": np.maximum,
    "where": lambda test, a, b: np.where(test >= 0, a, b),
}  # fmt: skip


def calculate(roots: Iterable[Expr], values: Mapping[str, Any], *, raise_underflow: bool = False) -> list[Any]:
    """Evaluate expressions on numbers or arrays. An undefined result is NaN."""

    def rule(expr: Expr, args: list[Any]) -> Any:
        if args:
            return OPERATIONS[expr.op](*args)
        return np.asarray(values[expr.name] if expr.op == "name" else expr.value, dtype=float)

    with np.errstate(all="ignore", under="raise" if raise_underflow else "ignore"):
        return fold(roots, rule)
