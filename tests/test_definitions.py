import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fuzzydash import InputError, Scenario, analyze, harvest, outcome, simulate, sweep
from fuzzydash.exports.writing import render
from fuzzydash.scenario.core import fingerprint
from fuzzydash.scenario.files import from_text, to_text
from fuzzydash.scenario.links import from_link, to_link
from tests.checks import assert_close
from tests.truth import codes, model, path_of

PARAMETERS = {"r": [0.9, 1, 1.1], "a": 1, "h": 0.8, "m": 0.3, "E": 0.1}
PLAIN = Scenario(
    equations={"x": "r*x*(1 - x/3) - a*x/(1 + a*h*x)*y - E*x", "y": "0.5*(a*x/(1 + a*h*x)*y) - m*y"},
    parameters=PARAMETERS,
    initial={"x": 2, "y": 1},
    harvest={"effort": "E", "catches": {"x": "E*x"}},
    run={"t_end": 3, "points": 31, "alphas": [0, 1]},
)
# Out of order, and with an argument that has the name of a state and one that has the name of a parameter.
DEFINED = PLAIN.with_changes(
    equations={"x": "growth(x, 3) - eaten - catch", "y": "0.5*eaten - m*y"},
    definitions={
        "eaten": "f(x)*y",
        "f(y)": "a*y/(1 + a*h*y)",
        "growth(u, m)": "r*u*(1 - u/m)",
        "catch": "E*x",
    },
    harvest={"catches": {"x": "catch"}},
)
EPIDEMIC = Scenario(
    equations={"S": "-b*S*I/N", "I": "b*S*I/N - g*I", "R": "g*I"},
    definitions={"N": "S + I + R", "R0": "b/g", "ever": "I + R", "odds": "I/R"},
    parameters={"b": [0.6, 0.9, 1], "g": [0.2, 0.25, 0.4]},
    initial={"S": [980, 990, 1000], "I": 10, "R": 0},
    run={"points": 21, "alphas": [0, 1]},
)


@pytest.mark.parametrize(
    "run",
    [
        {"sigma": 0.8},
        {"approach": "hukuhara", "t_end": 1},
        {"approach": "stepwise"},
        {"approach": "defuzzified"},
        {"sigma": 0.8, "solver": "abm"},
        {"sigma": 0.8, "solver": "laplace"},
    ],
    ids=str,
)
def test_definitions_give_the_bands_of_the_model_written_out(run):
    ours, plain = (simulate(scenario.with_changes(run=run)).states for scenario in (DEFINED, PLAIN))
    assert list(ours) == list(plain) == list(PLAIN.equations)
    for state, band in plain.items():
        assert_close([ours[state].lower, ours[state].upper], [band.lower, band.upper], rtol=1e-9)


@pytest.mark.parametrize("analysis", [analyze, outcome, harvest, lambda scenario: sweep(scenario, "m", 0.1, 0.5)])
def test_definitions_give_the_analyses_of_the_model_written_out(analysis):
    assert analysis(DEFINED).to_dict() == analysis(PLAIN).to_dict()


def test_a_formula_of_parameters_has_its_exact_range():
    band = simulate(EPIDEMIC, definitions=["R0"]).definitions["R0"]
    assert (band.lower[0, 5], band.upper[0, 5], band.lower[1, 5]) == pytest.approx((0.6 / 0.4, 1 / 0.2, 3.6))


def test_a_formula_of_states_has_its_own_range_and_not_the_sum_of_theirs():
    found = simulate(EPIDEMIC.with_changes(view={"plotted": ["N", "ever", "gone"]}))

    def ever(b, g, start):
        def rates(t, u):
            return [-b * u[0] * u[1] / (start + 10), b * u[0] * u[1] / (start + 10) - g * u[1]]

        return start + 10 - solve_ivp(rates, (0, 20), [start, 10], t_eval=found.t, rtol=1e-9).y[0]

    corners = [ever(b, g, start) for b in (0.6, 1) for g in (0.2, 0.4) for start in (980, 1000)]
    assert list(found.definitions) == ["N", "ever"]
    assert not found.warnings
    assert_close(found.definitions["N"].lower[0], 990)
    assert_close(found.definitions["N"].upper[0], 1010)
    assert_close(found.definitions["ever"].lower[0], np.min(corners, axis=0), atol=1)
    assert_close(found.definitions["ever"].upper[0], np.max(corners, axis=0), atol=1)


def test_a_formula_with_no_value_has_a_gap_and_says_so():
    found = simulate(EPIDEMIC, definitions=["odds"])
    assert np.isnan(found.definitions["odds"].lower[:, 0]).all()
    assert np.isfinite(found.definitions["odds"].lower[:, 1:]).all()
    assert [(notice.code, notice.message[:5]) for notice in found.warnings] == [("undefined", "odds:")]


def test_under_edges_a_formula_comes_from_the_edges_and_says_so():
    scenario = DEFINED.with_changes(parameters={"E": [0.05, 0.1, 0.2]}, run={"approach": "hukuhara", "t_end": 1})
    found = simulate(scenario, definitions=["catch"])
    assert_close(found.definitions["catch"].lower[0], 0.05 * found.states["x"].lower[0])
    assert_close(found.definitions["catch"].upper[0], 0.2 * found.states["x"].upper[0])
    assert codes(found.warnings) == ["intervals"]


@pytest.mark.parametrize("between", ["hold", "linear"])
@pytest.mark.parametrize("sigma", [1, 0.6])
def test_a_series_is_integrated_exactly(between, sigma):
    """A step or a kink at time s adds a power of t − s. The series holds a spike between two output times."""
    times, values = np.array([1, 3.3, 7.701, 7.702, 7.703, 12]), np.array([0.5, 2.4, 0, 300, -1, 1.5])
    series = {"C": {"t": times, "values": values, "between": between}}
    t, path, warnings = path_of(model("0", 1, sigma=sigma, points=21).with_changes(equations={"x": "C"}, series=series))
    slopes = np.r_[0, np.diff(values) / np.diff(times), 0]
    changes, power = (np.diff(values, prepend=values[0]), sigma) if between == "hold" else (np.diff(slopes), sigma + 1)
    later = np.maximum(t[:, None] - times, 0) ** power / math.gamma(power + 1)
    exact = 1 + values[0] * t**sigma / math.gamma(sigma + 1) + later @ changes
    assert_close(path, exact, atol=1e-3 * np.ptp(exact))
    assert not warnings


def test_the_outcome_waits_for_a_series_to_end_and_a_series_can_repeat():
    stock = model("x*(1 - x) - 0.1*x", 0.5).with_changes(series={"C": {"t": [0, 0.5, 5000], "values": [0, 0.4, 0.25]}})
    ended = outcome(stock.with_changes(equations={"x": "x*(1 - x) - C*x"})).modal
    assert (ended.kind, ended.mean["x"]) == ("steady", pytest.approx(0.75))
    yearly = outcome(stock.with_changes(equations={"x": "x*(1 - x) - C(mod(t, 1))*x"})).modal
    assert (yearly.kind, yearly.period, yearly.mean["x"]) == ("cycle", pytest.approx(1), pytest.approx(0.8, abs=1e-3))


WITH_SERIES = DEFINED.with_changes(definitions={"catch": "E*C*x"}, series={"C": {"t": [0, 1], "values": [1, 2]}})


def test_they_are_saved_shared_and_part_of_the_cache_key():
    assert from_text(to_text(WITH_SERIES)) == from_link(to_link(WITH_SERIES)) == WITH_SERIES
    others = [{"definitions": {"catch": "2*E*C*x"}}, {"series": {"C": {"t": [0, 1], "values": [1, 3]}}}, {}]
    assert len({fingerprint(WITH_SERIES.with_changes(**changes)) for changes in others}) == 3


def test_exports_show_them_as_written():
    shown = WITH_SERIES.with_changes(view={"plotted": ["catch"]})
    latex = render(shown, ".tex")
    assert r"&f\left(y\right) = \frac{a\,y}{1 + a\,h\,y}" in latex
    assert "C is a series of 2 values" in latex
    assert "\ncatch,,0.0,0.0,0.2," in render(shown, ".csv")


def test_an_endpoint_system_may_use_functions_but_no_bare_state():
    rates = {"x_l": "growth(x_l, 3)", "x_u": "growth(x_u, 3)", "y_l": "-y_l", "y_u": "-y_u"}
    edges = DEFINED.with_changes(systems={"s": {"equations": rates}}, run={"approach": "endpoint", "system": "s"})
    assert simulate(edges).states["x"].lower[0, -1] == pytest.approx(3 / (1 + 0.5 * np.exp(-3)), rel=1e-5)
    with pytest.raises(InputError, match=r"systems\.s\.equations\.y_l: A definition here uses x"):
        edges.with_changes(systems={"s": {"equations": rates | {"y_l": "catch"}}})


DOUBLING = {"f0(u)": "sin(u)", **{f"f{n + 1}(u)": f"f{n}(f{n}(u))" for n in range(40)}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"definitions": {"A": "B + 1", "B": "g(2)", "g(u)": "u*A"}}, "circular: A depends on itself, through B and g"),
        ({"definitions": {"g(u)": "g(u - 1)"}}, "definitions.g: This is circular"),
        ({"definitions": {"A": "zeta"}}, "definitions.A: 'zeta' has no value"),
        ({"definitions": {"A": "f"}}, "definitions.A: f is a function. Write f(y)"),
        ({"definitions": {"A": "f(1, 2)"}}, "definitions.A: f(y) is given 2 arguments"),
        ({"definitions": {"A": "open(x)"}}, "'open' is not a function"),
        ({"definitions": {"A": "1 +"}}, "definitions.A: Column 4"),
        ({"definitions": {"f": "1"}}, "'f' is already under [definitions]"),
        ({"definitions": {"r": "1"}}, "'r' is already under [parameters]"),
        ({"definitions": {"heav(u)": "1"}}, "its own meaning"),
        ({"definitions": {"g(u, u)": "1"}}, "a name of its own"),
        ({"definitions": {"g(1)": "1"}}, "such as"),
        ({"definitions": DOUBLING}, "exceed 20,000 operations"),
        ({"equations": {"y": "x(t/2)"}}, "equations.y: A delay is written"),
        ({"series": {"C": {"t": [0, 0], "values": [1, 2]}}}, "series.C.t: The times must rise"),
        ({"series": {"C": {"t": [0, 1], "values": [1]}}}, "series.C.values: Give a value for each time"),
        ({"series": {"C": {"t": [0], "values": [1]}}, "definitions": {"A": "C(x)"}}, "cannot depend on a state"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_wrong_is_refused_by_name(changes, words):
    with pytest.raises(InputError) as caught:
        DEFINED.with_changes(**changes)
    assert words in str(caught.value)


def test_the_new_functions_names_are_still_names():
    scenario = model({"sign": "-mod*sign*heav(floor)"}, 1, {"mod": 0.1, "floor": 0})
    assert path_of(scenario, "sign")[1][-1] == pytest.approx(np.exp(-2), rel=1e-6)
