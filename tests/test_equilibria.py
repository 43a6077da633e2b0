import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydash import analyze, example
from fuzzydash.equilibria.hurwitz import hurwitz_conditions
from fuzzydash.equilibria.portrait import Slice, nullclines
from fuzzydash.equilibria.unequal import unstable_zeros
from fuzzydash.inputs.problem import crisp_problem
from fuzzydash.model.definitions import Model
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.verdict import summarise
from tests.checks import assert_close
from tests.truth import codes, model

seeds = st.integers(0, 10_000)


def points_of(scenario):
    return np.array(sorted(tuple(found.point) for found in analyze(scenario).equilibria))


def test_the_opening_example():
    inside, *others = analyze(example("opening")).equilibria
    assert inside.point == pytest.approx(np.linalg.solve([[0.3 / 55, 0.6], [0.3, -0.8 / 35]], [1, 2.3]))
    assert inside.eigenvalues == pytest.approx([-0.0395 + 1.4957j, -0.0395 - 1.4957j], abs=1e-4)
    assert (inside.kind, inside.verdict) == ("spiral", "stable")
    assert [(found.kind, found.feasible) for found in others] == [("saddle", True), ("saddle", True), ("node", False)]


@pytest.mark.parametrize("scales", [(1e-6, 1e-6), (1e10, 1e10), (1e10, 1e-6)])
def test_every_equilibrium_at_any_scale(scales):
    """An Allee effect and a saturating predator, started nowhere near any equilibrium."""
    rates = {"x": "x*(x/K - 0.2)*(1 - x/K) - x*y/L/(1 + x/K)", "y": "y*(3*x/(K + x) - 1)"}
    wanted = np.array([[0, 0], [0.2, 0], [0.5, 0.225], [1, 0]]) * scales
    assert_close(points_of(model(rates, 1, dict(zip("KL", scales, strict=True)))), wanted, rtol=1e-9)


@pytest.mark.parametrize(
    ("rest", "linear"),
    [("1 - x/exp(k) - k^2*y", True), ("1 - x*y", False), ("1 - y/(k + x)", False), ("heav(x - k) - y", False)],
)
def test_which_faces_are_linear(rest, linear):
    assert Model({"x": f"x*({rest})", "y": "y*(x - k)"}, {}, {}).system.has_linear_faces == linear


def test_parallel_nullclines_never_meet():
    found = points_of(model({"x": "x*(1 - x - y)", "y": "y*(2 - x - y)"}, 1, {}))
    assert found.tolist() == [[0, 0], [0, 2], [1, 0]]


@given(seeds)
def test_all_real_roots_of_a_polynomial(seed):
    random = np.random.default_rng(seed)
    roots = np.sort(random.choice(np.r_[-20:0, 1:20], 4, replace=False)) * 10.0 ** random.integers(-6, 9)
    coefficients = np.poly(roots)
    text = " + ".join(f"c{power}*x^{power}" for power in range(5))
    found = points_of(model(text, 1, {f"c{4 - at}": value for at, value in enumerate(coefficients)}))
    assert_close(found[:, 0], roots, rtol=1e-8)


@pytest.mark.parametrize(
    ("rate", "roots"),
    [
        ("x*exp(-x)", [0]),
        ("1 - x/(1 + x)", []),
        ("x*log(1e-6/x)", [1e-6]),
        ("sqrt(x) - x", [0, 1]),
        ("abs(x) - 1", [-1, 1]),
        ("1/(x - 2) - 1", [3]),
        ("0.8*x*(1 - x/50) - 9.99999", [24.975, 25.025]),
    ],
)
def test_no_false_roots_and_none_missed(rate, roots):
    assert points_of(model(rate)).ravel() == pytest.approx(roots)


@pytest.mark.parametrize("rate", ["x^2", "-(x - 2)^3", "0.8*x*(1 - x/50) - 10", "sin(x) - x"])
def test_a_multiple_root_is_one_marginal_equilibrium(rate):
    assert [(found.verdict, found.isolated) for found in analyze(model(rate)).equilibria] == [("marginal", True)]


@pytest.mark.parametrize(("sigma", "verdict"), [(1, "marginal"), (0.99, "stable")])
def test_a_centre(sigma, verdict):
    found = analyze(model({"x": "0.55*x - 0.028*x*y", "y": "0.024*x*y - 0.8*y"}, sigma=sigma)).equilibria[0]
    assert (found.kind, found.verdict, found.critical_sigma) == ("centre", verdict, 1)
    assert [condition.holds for condition in found.routh_hurwitz] == [False, True]


def test_memory_stabilises_and_the_page_says_why():
    scenario = model({"x": "x - 2*y", "y": "2*x + y"}, sigma=0.7)
    (found,) = analyze(scenario).equilibria
    assert found.verdict == "stable"
    assert found.critical_sigma == pytest.approx(2 / np.pi * np.arctan(2))
    assert "Routh-Hurwitz fails" in explain_tests(scenario, found, [0.7, 0.7])


@pytest.mark.parametrize(
    ("rates", "code"),
    [
        ({"x": "sin(t) - x"}, "not-autonomous"),
        ({"S": "-S*I", "I": "S*I - I"}, "continuum"),
        ({"x": "sin(x)"}, "incomplete"),
    ],
)
def test_what_cannot_be_listed_is_explained(rates, code):
    assert code in codes(analyze(model(rates)).warnings)


@given(seeds, st.integers(1, 7))
def test_routh_hurwitz_decides_order_one(seed, size):
    eigenvalues = np.linalg.eigvals(np.random.default_rng(seed).normal(size=(size, size)) - 1.2 * np.eye(size))
    conditions = hurwitz_conditions(eigenvalues)
    assert len(conditions) == size
    assert all(condition.holds for condition in conditions) == (eigenvalues.real < 0).all()


@given(seeds)
def test_unequal_orders_agree_with_the_polynomial_in_a_root_of_s(seed):
    """With orders p/10 and q/10, the zeros are those of a polynomial in w = s^(1/10)."""
    random = np.random.default_rng(seed)
    jacobian, powers = random.normal(size=(2, 2)) * 10.0 ** random.integers(-2, 3), random.integers(2, 11, 2)
    rows = [np.r_[1, np.zeros(power - 1), -jacobian[at, at]] for at, power in enumerate(powers)]
    roots = np.roots(np.polysub(np.polymul(*rows), [jacobian[0, 1] * jacobian[1, 0]]))
    assert unstable_zeros(jacobian[None], powers[None] / 10)[0][0] == (np.abs(np.angle(roots)) < np.pi / 20).sum()


def test_nullclines_have_every_branch_and_no_poles():
    problem = crisp_problem(model({"x": "x*(1 - x^2 - y^2)", "y": "y - 1/(x - 0.5)"}))
    window = ((-2.0, 2.0), (-2.0, 2.0))
    first, second = (
        rows[~np.isnan(rows[:, 0])] for rows in nullclines(Slice(problem, (0, 1), np.zeros(2)), window, window)
    )
    circle = first[first[:, 0] != 0]
    assert len(circle) < len(first)
    assert np.hypot(*circle.T) == pytest.approx(1, abs=0.01)
    assert second[:, 1] * (second[:, 0] - 0.5) == pytest.approx(1, abs=0.02)
    assert set(np.sign(second[:, 1])) == {-1, 1}


@pytest.mark.parametrize(
    ("effort", "words"),
    [(8, "prey and predator coexist at 7.79"), (4, "only predator survives"), (14, "both species die out.")],
)
def test_the_local_verdict_speaks_only_of_starts_nearby(effort, words):
    scenario = example("opening").with_changes(parameters={"E": effort})
    assert summarise(scenario, analyze(scenario)).sentence.startswith(
        f"From starts near the stable equilibrium, {words}"
    )


def test_an_equilibrium_that_only_memory_holds_is_called_so():
    scenario = example("logistic-prey").with_changes(parameters={"K": 1e30}, run={"sigma": 0.9})
    assert summarise(scenario, analyze(scenario)).badge == "Near equilibrium: held by memory"
