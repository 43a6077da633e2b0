import xml.etree.ElementTree as ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzydash import InputError, example, harvest
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.parser import EquationError, parse
from fuzzydash.model.typesetting import as_latex, as_markup, as_source, equation_element
from fuzzydash.notation.reading import read_model
from fuzzydash.scenario.amending import starter_system, with_effort, with_system
from fuzzydash.scenario.remodelling import with_equations
from tests.test_equations import POINT, expressions

FRAGMENTS = [
    *"xyzrKeβ0129+-*/^()[]{},.'=#% \n_\\−×²₁ẋ√|!\"$",
    "sin",
    "exp(",
    "min(",
    "dx/dt",
    "x' = ",
    "\\frac{",
    "1e999",
    "9^9",
    "x(0)",
]


@pytest.mark.parametrize(
    ("typed", "strict"),
    [
        ("x' = rx(1 − x/K)  # logistic", "r*x*(1 - x/K)"),
        ("\n\ndx/dt = 2x ** 2,\n", "2*x^2"),
        ("d x / d t = 3 × x · β", "3*x*β"),
        ("ẋ = x² − qEx", "x^2 - q*E*x"),
        ("𝑥′ = 𝜌𝑥 − b₁₂x⁻¹", "ρ*x - b12*x^-1"),
        ("D^σ x(t) = r_1 x(t)[1 - x(t)]", "r_1*x*(1 - x)"),
        (r"\frac{dx}{dt} &= \alpha x - \frac{\gamma x}{1+x^{2}} \\", "α*x - (γ*x)/(1 + x^2)"),
        ("x = -decay x\r\n  + cost + ln(x)", "-decay*x + cost + log(x)"),
        ("x' = (1 - x)(2 + x)exp(-x) + rsin(t) - tax", "(1 - x)*(2 + x)*exp(-x) + r*sin(t) - tax"),
        ("x' = 1e-3x + x/2 + x^2k", "1e-3*x + x/2 + x^2*k"),
        ("x' = ax\nax = 3", "ax"),
    ],
)
def test_what_people_type(typed, strict):
    assert parse(read_model(typed).equations["x"]) is parse(strict)


def test_a_reading_is_shown_and_never_silent():
    assert read_model("x' = xy\ny' = x*y").notes == ["Line 1 was read as x' = x*y"]
    assert "ab was read as one name" in read_model("x' = ab*x").notes[0]


@pytest.mark.parametrize(
    ("typed", "line", "column", "word"),
    [
        ("# one\n\nx' = 1/2x", 3, 9, "above or below"),
        ("x' = x²\ny′ = −y × × 2", 2, 11, "needed here"),
        ("x' = a x2", 1, 8, "superscript"),
        ("x' = e^x - e*x", 1, 6, "Euler"),
        ("x' = erf(x)", 1, 6, "function"),
        ("x' = a*x   (2)", 1, 12, "equation's number"),
        ("x' = x\n  + (1", 2, 5, "never closed"),
        ("x' = 1\nx' = 2", 2, 1, "twice"),
        ("x'' = -x", 1, 1, "left side"),
        ("x' = y\ny = x*y", 2, 1, "rate of y"),
        ("x' = r\nr = [3, 2]", 2, 5, "must not decrease"),
        ("x' = r\nr = 1,000", 2, 5, "could be"),
        ("x' = 9^9^9^9", 1, 9, "too large"),
        ("x' = " + "(" * 900, 1, 46, "deeply"),
        ("x' = " + "x+" * 9000, 1, 2000, "too long"),
        ("just words", 1, 1, "no ="),
    ],
    ids=lambda value: str(value)[:14],
)
def test_errors_point_at_the_line_and_column(typed, line, column, word):
    with pytest.raises(EquationError, match=word) as caught:
        read_model(typed)
    assert (caught.value.line, caught.value.column) == (line, column)


@settings(max_examples=1500)
@given(st.one_of(st.text(max_size=40), st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join)), st.booleans())
def test_any_text_is_read_or_gets_the_parsers_own_error(text, as_a_rate):
    for read in (parse, lambda text: read_model("x' = " + text if as_a_rate else text)):
        try:
            result = read(text)
        except EquationError as error:
            assert min(error.line, error.column) >= 1
        else:
            for state, strict in getattr(result, "equations", {}).items():
                ElementTree.fromstring(as_markup(equation_element(state, parse(strict))))


@given(expressions)
def test_printed_source_means_the_same(text):
    original, printed = calculate([parse(text), parse(as_source(parse(text)))], POINT)
    assert printed == pytest.approx(original)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("beta*x/(1 + phi1*x)", r"\frac{\beta \,x}{1 + \phi _{1}\,x}"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("(-x)^2*2", r"{\left( - x\right)}^{2} \cdot 2"),
        ("a*-b", r"a\,\left( - b\right)"),
        ("(a/b)^c", r"{\left(\frac{a}{b}\right)}^{c}"),
    ],
)
def test_typesetting_keeps_the_meaning(text, latex):
    assert as_latex(equation_element("x", parse(text))).partition(" = ")[2] == latex


def test_an_edited_model_keeps_what_still_applies():
    before = example("opening")
    typed = f"x' = {before.equations['x']} - x^2/L\ny' = {before.equations['y']}"
    made = with_equations(before, read_model(typed, before.parameters))
    after, message = made.scenario, made.guesses
    assert (after.model, after.parameters["r1"], after.labels["x"]) == (None, before.parameters["r1"], "prey")
    assert (after.harvest, after.systems) == (before.harvest, before.systems)
    assert after.parameters["L"].modal == 2
    assert "L" in message


def test_a_new_model_starts_clean_and_can_be_given_a_harvest_and_a_system():
    reading = read_model("x' = r x (1 - x/K) - q E x\nK = 10\nr = [0.8, 1, 1.2]\nx(0) = 2")
    scenario = with_effort(with_equations(example("opening"), reading).scenario, "E")
    assert (scenario.labels, scenario.systems, scenario.initial["x"].modal) == ({}, {}, 2)
    assert harvest(scenario).yields.peaks["x"].catch == pytest.approx(2.5)
    system = with_system(scenario, "mine", starter_system(scenario)).systems["mine"]
    assert system.equations["x_u"] == "r_u*x_u*(1 - x_u/K) - q*E*x_u"


def test_the_limits_on_a_typed_model():
    def typed(states, parameters):
        terms = "+".join(f"p{index}" for index in range(parameters))
        return read_model("\n".join(f"s{index}' = {terms}" for index in range(states)))

    assert len(with_equations(example("opening"), typed(12, 60)).scenario.parameters) == 60
    for size in ((13, 1), (1, 61)):
        with pytest.raises(InputError, match="limit"):
            with_equations(example("opening"), typed(*size))
