"""Delays, their histories and fuzzy orders, in mathematics and in code."""

import pytest

import fuzzydash
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.model.parser import parse
from fuzzydash.model.typesetting import as_latex, equation_element
from fuzzydash.notation.reading import as_text, read_expression, read_model
from fuzzydash.scenario.remodelling import from_reading, says_the_same, with_equations
from fuzzydash.web.page.model_edits import add_system, apply_equations, apply_system, typed_source
from tests.reader_checks import numbers, refusal

FORMULAS = {
    "2x(t)(1 - x(t-1))": "2*x*(1 - x(t - 1))",
    r"x\left(t-\tau_1\right)": "x(t - τ_1)",
    r"x^2(t-\tau) + x(t-2\tau)^n": "x(t - τ)^2 + x(t - 2*τ)^n",
    r"be^{-d\tau}x(t-\tau)y(t-\tau)": "b*exp(-d*τ)*x(t - τ)*y(t - τ)",
    "βxy(t − a − b)": "β*x*y(t - a - b)",
    "f(x(t-1))\nf(u) = u^2": "f(x(t - 1))",
    "N(t-1)\nN = x + y": "N(t - 1)",
    r"x_\tau \\ x_\tau = x(t-\tau)": "x_τ",
    r"x_\tau \\ x(t-\tau) = x_\tau": "x_τ",
    "r(t - 3)\nr = 2": "r*(t - 3)",
    "sin(t)*x(t-1)\nx(t_0) = 1\nt_0 = 5": "sin(t + 5)*x(t - 1)",
}


@pytest.mark.parametrize("text", FORMULAS)
def test_formulas(text):
    reading = read_model(f"y' = -y\nx' = {text}")
    assert reading.equations["x"] == FORMULAS[text]
    scenario = from_reading(reading, "").scenario
    assert says_the_same(read_model(as_text(scenario.equations, scenario.definitions), scenario.parameters), scenario)


def scenario_of(text):
    return from_reading(read_model(text), "").scenario


def gathered(text):
    """In each model the second state gathers the first with a delay of 1, and the first stays at its start.

    So two units of time later, the second has gained that start and the area under the history.
    """
    scenario = scenario_of(text).with_changes(run={"t_end": 2})
    values = fuzzydash.simulate(scenario).states[list(scenario.equations)[1]].lower[-1]
    return values[-1] - values[0]


MATHS = "x' = 0\ny' = x(t - 1)\n"
R = "f <- function(t, u, p) {{\n{}\nlist(c(0, z))\n}}\nfirst <- c(3, 0)\ndede(first, seq(0, 9), f, NULL)"
MATLAB = "sol = dde23(@f, {}, [{}, 9]);\nfunction d = f(t, u, Z)\nd = [0; {}];\nend\n"
JULIA = "function f(du, u, h, p, t)\ndu[1] = 0\ndu[2] = {}\nend\nh(p, t) = {}\nDDEProblem(f, [3.0, 0.0], h, (0.0, 9.0))"
PYTHON = "def f(Y, t, d):\n  a, b = Y(t - d)\n  return [0, a]\nddeint(f, lambda t: {}, linspace({}, 9), fargs=(1,))"
JITCDDE = "d = 1\nlate = y(0, t - d)\nf = [0*y(1), late]\nsystem = jitcdde(f)\nsystem."
AT_THE_START = [
    MATHS + "x(t) = 3 for t ≤ 0",
    MATHS + "x(θ) = φ(θ) = 3, θ ∈ [−1, 0]",
    MATHS + r"x(s) = \phi_1(s) \ge 0, \quad -1 \le s \le 0, \quad \phi_1(0) = 3",
    MATHS + "(x(θ), y(θ)) = (c, 0), θ ∈ [-1, 0]\nc = 3",
    MATHS + "x(t<0) = 3\nx(0) = 3",
    MATHS + "x(t) = x(0), t < 0\nx(0) = 3",
    "dxdt = 0\ndydt = x(t - 1)\nx(t) = 3",
    R.format("if (t < 1) z <- 3 else z <- lagvalue(t - 1, 1)"),
    R.format("s <- t - 1\nif (s > 0) old <- lagvalue(s) else old <- first\nz <- old[1]"),
    MATLAB.format("[4, 1], [3; 0]", 0, "Z(1, 2)"),
    MATLAB.format("1, @past", 0, "Z(1)") + "function s = past(t)\ns = 3*ones(2, 1);\nend",
    JULIA.format("h(p, t - 1)[1]", "[3.0, 7.0]"),
    JULIA.format("h(p, t - 1; idxs = 1)", "3.0"),
    PYTHON.format("array([3, 0])", 5),
    JITCDDE + "constant_past([3, 0])",
]
OTHER_HISTORIES = {
    MATHS + "x(t) = 0 for t < 0\nx(0) = 3": 3,
    MATHS + "x(t) = 1, t < 0\nx0 = 3": 4,
    MATHS + r"with the history $x(t) \equiv 2$ for $t < 0$, and we take $x(0) = 3$.": 5,
    MATHS + "x(t) = 3 + at, t ≤ 0\na = 2": 5,
    MATHS + "x(θ) = φ(θ), θ ∈ [-1, 0]\nφ(s) = 3 + 2s": 5,
    R.format("z <- ifelse(t <= 1, 1, lagvalue(t - 1, 1))"): 4,
    R.format("if (t < 1) old <- 0 else old <- lagvalue(t - 1)\nz <- old[1]"): 3,
    R.format("if (t < 1.5) z <- 1 else z <- lagvalue(t - 1, 1)"): 3,
    MATLAB.format("1, @(t) [2*t; 0]", 2, "Z(1, 1)"): 7,
    JULIA.format("h(p, t - 1)[1]", "ones(2)"): 4,
    PYTHON.format("[3 + 2*t, 0]", 0): 5,
    JITCDDE + "past_from_function(lambda s: [3 + 2*s, 0])": 5,
}


@pytest.mark.parametrize("text", AT_THE_START)
def test_a_history_at_the_start_leaves_a_plain_delay(text):
    reading = read_model(text)
    assert "heav" not in as_text(reading.equations, reading.definitions)
    assert gathered(text) == pytest.approx(6, abs=2e-3)


@pytest.mark.parametrize("text", OTHER_HISTORIES)
def test_any_other_history_is_kept(text):
    assert gathered(text) == pytest.approx(OTHER_HISTORIES[text], abs=2e-3)
    reading = read_model(text)
    assert read_model(reading.without_values, reading.parameters).equations == reading.equations


def test_a_fuzzy_history_is_a_fuzzy_start():
    reading = read_model(MATHS + "x(t) = [1, 2, 4] for t <= 0")
    assert (numbers(reading.initial), reading.without_values) == ({"x": (1, 2, 4)}, MATHS.strip())


def test_a_missing_history_and_a_missing_delay_are_named():
    reading = read_model("function d = f(t, y, Z)\nold = Z(:, 2);\nd = [old(2); Z(1, 1)];")
    assert reading.equations == {"y1": "y2(t - tau2)", "y2": "y1(t - tau1)"}
    assert "No history" in reading.notes[0] and "= 1" in from_reading(reading, "").guesses
    assert "τ = 1" in from_reading(read_model("x' = -x(t - tau)"), "").guesses


def test_a_solvers_delay_stays_one_with_the_rates():
    reading = read_model("m = 2;\nsol = dde23(@(t, y, Z) exp(-m)*Z - y, m, 1, [0 9]);")
    assert (reading.equations, numbers(reading.parameters)) == ({"y": "exp(-m)*y(t - m) - y"}, {"m": 2})
    reading = read_model("function d = f(t, y, Z, p)\nd = p.m*Z;\nend\np.m = 2;\ndde23(@f, p.m, 1, [0 9], [], p);")
    assert (reading.equations, numbers(reading.parameters)) == ({"y": "m*y(t - m)"}, {"m": 2})


REFUSED = {
    "state-dependent": [
        "x' = x(t - x)", "x' = x(t - τ(t))", "x' = x(t - w)\nw = 1 + x", "x' = x(0.5t - 1)", "ddesd(@f, @g, 1, [0 1]);",
        R.format("z <- lagvalue(t - u[1], 1)"), R.format("z <- lagvalue(t/2, 1)"),
        "def f(Y, t):\n  d = 1 + sin(t)\n  return Y(t - d)",
    ],
    "neutral": [
        "x' = x'(t - 1)", r"\frac{d}{dt}[x(t) - cx(t-1)] = x", r"\dot x = \frac{dx(t-1)}{dt}",
        R.format("z <- lagderiv(t - 1, 1)"), JULIA.format("h(p, t - 1, Val{1})[1]", "0"),
    ],
    "distributed": [r"x' = -\int_{t-1}^t x(s) ds"],
    "looks ahead": ["x' = x(t + 1)", "x' = x(t + a)", R.format("z <- lagvalue(t + 1, 1)")],
    "with a delay?": [r"x' = x_\tau", r"x' = ax_{\tau_1}"],
    "Is this a delay?": ["x' = x_{t-1}", "x' = (x + 1)(t - 1)"],
    "exponent": ["x' = 2^x(t - 1)"],
    "looks like a function": ["x' = r(t - 3)"],
    "is constant": ["x' = r(t - 3)\nr = b - d"],
    "no past": ["x' = f(x)\nf(u) = u(t - 1)", "dx = np.exp(r(t - 1))*x"],
    "discrete": ["x' = w\nw = w(t - 1) + x"],
    "Is this the history": [MATHS + "x(t) = exp(t)"],
    "only up to t = 0": [MATHS + "x(t) = 1, t ∈ [0, 1]", MATHS + "x(θ) = 1, θ ∈ [0, 1]"],
    "Whose history": [MATHS + "φ(θ) = 2 + θ, θ ∈ [-1, 0]"],
    "given twice": [MATHS + "x(t) = 1, t < 0\nx(t) = 2, t < 0"],
    "fuzzy history": [MATHS + "x(t) = [1, 2], t < 0\nx(0) = 1"],
    "Write out w": ["x' = w(t - 1)\nw = x^2\nx(t) = 0, t < 0\nx(0) = 1"],
    "condition fails": ["x' = x(t - 1) for t < 0"],
    "history is not read": [JULIA.format("h(p, t - 1)[1]", "lookup(t)")],
    "first line": ["old = Z(:, 1);\ndydt = [old(2); y(1)];", "dx <- -lagvalue(t - 1)"],
    "only 1": [MATLAB.format("1, [3; 0]", 0, "Z(1, 2)")],
    "add_past_point": [JITCDDE + "add_past_point(0, [1, 1], [0, 0])"],
    "at most 1": ["D^α x = x\nα = [0.9, 1, 1.1]"],
}  # fmt: skip


@pytest.mark.parametrize(("words", "text"), [(words, text) for words, texts in REFUSED.items() for text in texts])
def test_refusals(words, text):
    assert words in refusal(text).problem


def test_the_model_tab_reads_its_own_delays():
    scenario, _ = apply_equations(scenario_of("x' = -x"), "", "x' = r x(1 - x(t - tau))\ntau = [1, 2, 3]")
    assert typed_source(scenario)[0] == "x' = r x(1 - x(t - tau))"
    scenario = add_system(scenario, "", None)
    equations = scenario.systems["mine-1"].equations
    assert "x_l(t - tau_l)" in equations["x_l"]
    assert apply_system(scenario, "systems.mine-1", as_text(equations, {}))[0].systems["mine-1"].equations == equations
    assert read_expression("qEx(t-tau)", ["x"], ["q", "E", "tau"]) == "q*E*x(t - tau)"


@pytest.mark.parametrize("formula", ["x(t - τ)^2*x", "x*(t - 1)", "(x + 1)*(t - 1)^2"])
def test_a_delay_and_a_product_are_typeset_apart(formula):
    latex = as_latex(equation_element("x", parse(formula)))
    assert ("\\cdot" in latex) != ("x\\left(t - \\tau \\right)" in latex)
    assert read_model(latex).equations == {"x": formula}


ORDER = FuzzyNumber((0.8, 0.9, 1))


@pytest.mark.parametrize(
    ("text", "sigma", "is_noted"),
    [
        ("D^α x = y\nD^α y = x", ORDER, False),
        ("D^α x = y\nD^β y = x\nβ = α", ORDER, False),
        ("D^α x = y\nD^β y = x\nβ = [0.8, 0.9, 1]", {"x": ORDER, "y": ORDER}, False),
        ("D^α x = y\ny' = x", {"x": ORDER, "y": 1}, False),
        ("D^α x = y\nD^α y = x\nz' = x", {"x": ORDER, "y": ORDER, "z": 1}, True),
        ("D^α x = -r^α*x", ORDER, True),
    ],
)
def test_fuzzy_orders(text, sigma, is_noted):
    reading = read_model(text + "\nα = [0.8, 0.9, 1]")
    assert from_reading(reading, "").scenario.run.sigma == sigma
    assert (
        with_equations(scenario_of(as_text(reading.equations, reading.definitions)), reading).scenario.run.sigma
        == sigma
    )
    assert any("bands may be wider" in note for note in reading.notes) == is_noted
