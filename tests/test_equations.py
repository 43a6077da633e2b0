import math

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.calculus import derivatives, divide_out
from fuzzydash.model.expression import UNARY_FUNCTIONS, fold
from fuzzydash.model.parser import EquationError, parse
from fuzzydash.model.signs import ANY, PLUS, never_negative
from fuzzydash.model.tape import compile_tape
from tests.checks import assert_close

expressions = st.recursive(
    st.sampled_from(["x", "y", "k", "t", "2", "0.5"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
        st.builds("({} / (1.5 + {}^2))".format, inner, st.sampled_from("xyk")),
        st.builds("{}(0.51 + 0.48*sin({}))".format, st.sampled_from(UNARY_FUNCTIONS), inner),
        st.builds("{}(0.0123 + {})".format, st.sampled_from(["heav", "sign", "floor"]), inner),
        st.builds("mod(0.0123 + {}, {})".format, inner, st.sampled_from(["0.7", "-1.3", "k"])),
        st.builds("(2 + cos({}))^{}".format, inner, st.sampled_from(["2", "3", "-1", "1.5", "0.3", "k", "x"])),
        st.builds("{}({}, {} + 0.123)".format, st.sampled_from(["min", "max"]), inner, inner),
        st.builds("(-{})".format, inner),
    ),
    max_leaves=10,
)
POINT = {"x": 0.7, "y": -1.3, "k": 1.9, "t": 0.4}
AT_POINT = {sympy.Symbol(name, real=True): value for name, value in POINT.items()}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("8/4/2", 1),
        ("1 - 2 - 3", -4),
        ("2*-3 + +1", -5),
        ("max(1, 5, 3) + min(2, 0)", 5),
        ("cos(pi) * 1.5e1", -15),
        ("heav(0) + 10*heav(-1e-300) + sign(0) + 100*sign(-3)", -99),
        ("floor(-0.5) + mod(-0.25, 1) + floor(log10(1000))", 2.75),
        ("sign*mod(7, mod)", -3),
        ("E*I + e + lambda - β", 8),
    ],
)
def test_meaning(text, value):
    names = {"E": 2, "I": 3, "e": 1, "lambda": 5, "β": 4, "sign": -1, "mod": 4}
    assert calculate([parse(text)], names)[0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "column", "word"),
    [
        ("1 + mod(x)", 5, "two arguments"),
        ("x + ", 5, "ends"),
        ("2*(x + 1", 3, "never closed"),
        ("x)", 2, "never opened"),
        ("2x", 2, "operator"),
        ("x.real", 2, "no meaning"),
        ("0,5*x", 2, "comma"),
        ("x + 9^9^9^9", 8, "too large"),
        ("exp(1, 2)", 1, "one argument"),
        ("(" * 500 + "x" + ")" * 500, 41, "deeply"),
        ("x+" * 5000, 2000, "too long"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_errors_point_at_the_place(text, column, word):
    with pytest.raises(EquationError, match=word) as caught:
        parse(text)
    assert caught.value.column == column


@given(expressions)
def test_the_kernel_agrees_with_numpy(text):
    states = np.random.default_rng(0).normal(size=(2, 70))
    tape = compile_tape([parse(text)], ["x", "y"], ["k"])
    wanted = calculate([parse(text)], {**POINT, "x": states[0], "y": states[1]})[0]
    assert_close(evaluate(tape, states, np.array([[1.9]]), 0.4)[0], wanted, rtol=1e-9, atol=1e-12)


def to_sympy(expr, args):
    if not args:
        return sympy.Symbol(expr.name, real=True) if expr.op == "name" else sympy.Float(expr.value)
    named = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max}
    named |= {"-": lambda a, b: a - b, "/": lambda a, b: a / b, "neg": lambda a: -a}
    named |= {"log10": lambda a: sympy.log(a, 10), "mod": lambda a, b: a - b * sympy.floor((a / b).subs(AT_POINT))}
    return (named.get(expr.op) or getattr(sympy, expr.op))(*args)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(x/k)*x" for name in UNARY_FUNCTIONS if name not in ("heav", "sign", "floor")),
        "mod(k*x^2 + 3, x)",
        "x^k/(1 + x)",
        "k^x - x^x",
        "min(x, y) + max(x^2, y)",
        "abs(x*y)",
    ],
)
def test_derivatives_agree_with_sympy(text):
    exact = fold([parse(text)], to_sympy)[0].diff(sympy.Symbol("x", real=True))
    wanted = exact.subs(AT_POINT)
    assert calculate(derivatives([parse(text)], "x"), POINT)[0] == pytest.approx(float(wanted))


@given(expressions, expressions)
def test_a_factor_divides_out_exactly(one, other):
    rate = parse(f"x^2*{one} - {other}*x/k")
    whole, rest = calculate([rate, divide_out(rate, "x")], POINT)
    assert math.isclose(whole, POINT["x"] * rest, rel_tol=1e-9, abs_tol=1e-9)


@pytest.mark.parametrize(
    ("rates", "k", "kept"),
    [
        (("x*(1 - y)", "k*x - y"), PLUS, {"x", "y"}),
        (("x*(1 - y)", "k*x - y"), ANY, {"x"}),
        (("x*(1 - x) - k", "x - y"), PLUS, set()),
        (("y", "-x"), PLUS, set()),
    ],
)
def test_which_states_cannot_go_negative(rates, k, kept):
    assert never_negative("xy", [parse(rate) for rate in rates], {"x": PLUS, "y": PLUS, "k": k}) == kept
