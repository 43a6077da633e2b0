"""Equilibria and sweeps where formulas are at their limits: at zero, at thresholds, and over many decades."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from fuzzydash import analyze, sweep
from fuzzydash.equilibria.continuation import carry
from fuzzydash.equilibria.newton import FREE
from fuzzydash.equilibria.stability import linearise
from fuzzydash.inputs.problem import crisp_problem
from tests.checks import every
from tests.truth import codes, model

THETA = "0.5*x*(1 - (x/100)^th) - E*x"
GOMPERTZ = "0.5*x*log(100/x) - E*x"
POWER_LAW = "x^m - 0.3*x - E*x"
IVLEV = "3*x*(1 - x) - p*(1 - exp(-5*x))"
RATIO = {"x": "x*(1 - x) - a*x*y/(x + y)", "y": "0.8*x*y/(x + y) - 0.4*y"}
SEIR = {"S": "0.1*(1e6 - S) - b*S*I/1e6", "E": "b*S*I/1e6 - 0.3*E", "I": "0.2*E - 0.4*I"}


def close(wanted, share=1e-9):
    return pytest.approx(wanted, rel=share, abs=0)


def feasible(scenario):
    return [found for found in analyze(scenario).equilibria if found.feasible]


def events(swept):
    return [(event.kind, event.value) for event in swept.events if event.feasible]


def linearised(rate, point):
    """The linearisation when x has this rate, and y decays."""
    problem = crisp_problem(model({"x": rate, "y": "-y"}, 1, {"th": 0.3}))
    return linearise(problem.system, np.array([point], dtype=float), problem.parameters({}), problem.orders({}))


@pytest.mark.parametrize(
    ("rate", "point", "gradient"),
    [
        ("2*x*(1 - (x/7)^th)", (0, 0), (2, 0)),
        ("x*sqrt(x) - x*y", (0, 3), (-3, 0)),
        ("x*x^th + y", (0, 0), (0, 1)),
        ("x^th*x^(1 - th)", (0, 0), (1, 0)),
        ("(x^th)^(1/th)", (0, 0), (1, 0)),
        ("sqrt(x)*(1 - exp(-3*sqrt(x)))", (0, 0), (3, 0)),
        ("(1 + sqrt(x))*(1 - sqrt(x)) - 1", (0, 0), (-1, 0)),
        ("x - y*sqrt(x)", (0, 0), (1, 0)),
        ("x*y/(x + y^th)", (2, 0), (0, 1)),
        ("y*(1 - exp(-x/y))", (2, 0), (0, 1)),
        ("x*(1 - 1/(1 + (2/x)^th))", (0, 0), (1, 0)),
        ("min(sqrt(x), 4*x)", (0, 0), (4, 0)),
        ("(x - 1)*(2 + abs(x - 1)^th)", (1, 0), (2, 0)),
    ],
)
def test_a_derivative_that_exists_is_found(rate, point, gradient):
    linear = linearised(rate, point)
    assert linear.jacobians[0, 0] == pytest.approx(gradient)
    assert every(np.isfinite(linear.eigenvalues))


@pytest.mark.parametrize(
    ("rate", "point", "repels"),
    [
        ("x^0.75 - 5*x - x*y", (0, 2), True),
        ("y*sqrt(x)", (0, 2), True),
        ("-y*sqrt(x)", (0, 2), False),
        ("-x^th", (0, 0), False),
        ("x^0.75 - y*sqrt(x)", (0, 0), False),
        ("sqrt(x*y)", (0, 0), False),
        ("x*y/(x + y)", (0, 0), False),
        ("sqrt((x - 1)^2)", (1, 0), False),
        ("x*log(x)", (0, 0), False),
    ],
)
def test_a_derivative_that_does_not_exist_is_not_invented(rate, point, repels):
    linear = linearised(rate, point)
    assert every(np.isnan(linear.eigenvalues))
    assert linear.margin[0] < 0 if repels else np.isnan(linear.margin[0])


def test_each_point_of_a_batch_has_its_own_exponent():
    problem = crisp_problem(model("x*x^th - 3*x", 1, {"th": 1}))
    parameters = problem.parameters({"th": np.array([0, 0.2, 0.9, 1, 2])})
    linear = linearise(problem.system, np.zeros((5, 1)), parameters, problem.orders({}))
    assert linear.eigenvalues.ravel() == pytest.approx([-2, -3, -3, -3, -3])


def test_extinction_is_certainly_stable_under_a_fuzzy_exponent():
    (found,) = feasible(model(THETA, 20, {"th": [0.3, 0.5, 1.4], "E": 0.8}))
    assert (found.verdict, found.necessity) == ("stable", 1)
    assert found.eigenvalues == pytest.approx([-0.3])


def test_a_zeroth_power_does_not_vanish():
    assert [found.state["x"] for found in feasible(model("x^m - x", 1, {"m": 0}))] == [1]


@pytest.mark.parametrize(
    ("rates", "parameters", "points"),
    [
        *((THETA, {"th": th, "E": 0.5}, [[0]]) for th in (0.5, 1, 3, 5, 10)),
        ("log(1 + x) - x", {}, [[0]]),
        (RATIO, {"a": 2}, [[1, 0]]),
        (SEIR, {"b": 0.6}, [[1e6, 0, 0]]),
        ({"J": "3*A*exp(-A/1e5) - 1.5*J", "A": "0.5*J - A"}, {}, [[0, 0]]),
        ({"h": "0.3*v*(1 - h) - 0.1*h", "v": "0.2*h*(1 - v) - 0.6*v"}, {}, [[0, 0]]),
    ],
)
def test_an_exact_threshold_is_no_line(rates, parameters, points):
    analysis = analyze(model(rates, 1, parameters))
    assert analysis.warnings == ()
    assert [list(found.point) for found in analysis.equilibria if found.feasible] == [close(row) for row in points]


@pytest.mark.parametrize("th", [0.5, 2.3])
def test_no_line_at_any_distance_from_a_threshold(th):
    for gap in np.geomspace(1e-16, 1e-8, 17):
        assert analyze(model(THETA, 1, {"th": th, "E": 0.5 - gap})).warnings == ()


def test_a_small_equilibrium_beside_a_threshold_is_kept():
    assert feasible(model(RATIO, 1, {"a": 2 - 1e-8}))[0].point == close([5e-9, 5e-9], 1e-6)


@pytest.mark.parametrize(
    "rates",
    [
        {"S": "-2*S*I/(S + I + R)", "I": "2*S*I/(S + I + R) - I", "R": "I"},
        {"S": "-S*I^0.5", "I": "S*I^0.5 - I"},
        {"x": "y - x^2", "y": "x^2 - y"},
        {"x": "x*(1 - y) - x", "y": "y*(x - 1)"},
        {"x": "-1000*x*max(0, x - 1)"},
    ],
)
def test_a_true_line_is_reported(rates):
    assert "continuum" in codes(analyze(model(rates, 0.5)).warnings)


@pytest.mark.parametrize(
    "rate", ["(x - 1)*(x - p)", "x^2 - (1 + p)*x + p", "tanh(p*x) - x", "p*log(1 + x) - x", "p*(1 - exp(-x)) - x"]
)
@pytest.mark.parametrize("ends", [(0.2, 2), (0.5, 1.5), (0.9999, 1.0003)])
def test_a_crossing_is_no_fold(rate, ends):
    assert events(sweep(model(rate, 1, {"p": 1}), "p", *ends)) == [("transcritical", close(1, 1e-6))]


def test_branches_keep_their_identity_through_a_crossing():
    swept = sweep(model("(x - 1)*(x - p)", 1, {"p": 1}), "p", 0.5, 1.5)
    level, rising = sorted(swept.branches, key=lambda branch: np.ptp(branch.states["x"]))
    assert level.states["x"] == close(1, 1e-6)
    assert rising.states["x"] == close(rising.values, 1e-6)


def test_a_fold_beside_a_crossing():
    peak = minimize_scalar(lambda x: -3 * x * (1 - x) / (1 - np.exp(-5 * x)), bounds=(0.1, 0.9))
    wanted = [("transcritical", close(0.6, 1e-6)), ("fold", close(-peak.fun, 1e-8))]
    assert events(sweep(model(IVLEV, 0.5, {"p": 0.5}), "p", 0, 1.2)) == wanted


@pytest.mark.parametrize("th", [0.1, 0.5, 2, 3, 4, 5])
def test_the_theta_logistic_dies_out_in_one_event(th):
    assert events(sweep(model(THETA, 20, {"th": th, "E": 0.1}), "E", 0, 1)) == [("transcritical", close(0.5, 1e-7))]


def test_a_hopf_point_within_one_step_of_a_fold():
    """On the branch x = √p the trace is x − 0.01."""
    swept = sweep(model({"x": "y", "y": "p - x^2 + (x - 0.01)*y"}, 1, {"p": 1}), "p", -1, 1.1)
    assert events(swept) == [("fold", pytest.approx(0, abs=1e-9)), ("hopf", close(1e-4, 1e-6))]


def test_an_upright_branch_is_no_fold():
    swept = sweep(model("p - 1 - (x - 2)^3", 1, {"p": 1}), "p", 0, 2)
    assert (swept.events, len(swept.branches)) == ((), 1)


@pytest.mark.parametrize(
    ("rates", "parameters", "point"),
    [
        (GOMPERTZ, {"E": 100}, [100 * np.exp(-200)]),
        (POWER_LAW, {"m": 0.98, "E": 29.7}, [30.0**-50]),
        ("x^0.98 - 0.1*x", {}, [1e50]),
        ({"x": GOMPERTZ, "y": "x - 2*y"}, {"E": 60}, np.exp(-120) * np.array([100, 50])),
        ({"x": f"{GOMPERTZ} - x*y", "y": "y*(1 - y + x)"}, {"E": 60}, [100 * np.exp(-122), 1]),
    ],
)
def test_an_equilibrium_many_decades_away(rates, parameters, point):
    found = feasible(model(rates, 1, parameters))[0]
    assert found.point == close(point)
    assert found.verdict == "stable"


def test_each_species_of_two_power_laws_can_be_absent():
    found = feasible(model({"x": "x^0.75 - 0.5*x - 0.1*x*y", "y": "3*y^0.75 - y"}))
    assert [list(each.point) for each in found] == [close(row) for row in ([8.6**-4, 81], [16, 0], [0, 81], [0, 0])]
    assert [each.verdict for each in found] == ["stable", "unstable", "unstable", "unstable"]


@pytest.mark.parametrize(
    ("rate", "exact"), [(GOMPERTZ, lambda E: 100 * np.exp(-2 * E)), (POWER_LAW, lambda E: (0.3 + E) ** -20)]
)
def test_a_branch_is_followed_over_many_decades(rate, exact):
    scenario = model(rate, 1, {"E": 1, "m": 0.95})
    efforts = np.array([0, 5, 150])
    carried = carry(crisp_problem(scenario), np.array([exact(1)]), np.array([FREE]), {"E": efforts})
    assert carried.ravel() == close(exact(efforts))
    swept = sweep(scenario, "E", 0, 150)
    (branch,) = (branch for branch in swept.branches if branch.states["x"].any())
    assert (swept.events, branch.values[0], branch.values[-1]) == ((), 0, 150)
    assert branch.states["x"] == close(exact(branch.values))


def test_a_fold_in_a_ring_of_seven_patches():
    rates = {f"x{i}": f"x{i}*(1 - x{i}/10) - H + 2*(x{(i + 1) % 7} + x{(i - 1) % 7} - 2*x{i})" for i in range(7)}
    (fold,) = sweep(model(rates, 1, {"H": 1}), "H", 2, 5).events
    assert (fold.kind, fold.value) == ("fold", close(2.5))
    assert list(fold.state.values()) == close([5] * 7, 1e-5)


def test_the_fold_of_the_stable_state_among_thousands_of_branches():
    rates = {"x0": "x0*(1 - x0/10) - H"} | {f"x{i}": f"x{i}*(1 + 0.1*x{i - 1} - x{i})" for i in range(1, 12)}
    swept = sweep(model(rates, 1, {"H": 1}), "H", 0, 4)
    whole = [(event.kind, event.value) for event in swept.events if min(event.state.values()) > 0]
    assert whole == [("fold", close(2.5))]
    assert codes(swept.warnings) == ["incomplete"]
