"""Bands whose extremes are reached only by runs that start very near a separatrix."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fuzzydash import example, simulate
from fuzzydash.approaches.separatrices import Edge
from tests.checks import assert_close
from tests.truth import codes, model

RATIO_DEPENDENT = {"x": "x*(1-x) - a*x*y/(x+y)", "y": "-0.4*y + 0.8*x*y/(x+y)"}
DOUBLE_WELL = {"x": "y", "y": "a*x - b*x^3 - c*y"}
EXCITABLE = {"x": "x - x^3/3 - y", "y": "0.08*(x + 0.7 - 0.8*y)"}
SWINGS = {"x": [-0.3, 0.4], "y": 0.05}


def solved(rates, start, times):
    return solve_ivp(rates, (0, times[-1]), start, "DOP853", times, rtol=1e-11, atol=1e-14).y


def overshoot(a, b, c):
    """The furthest x on the unstable manifold of the double well's saddle."""
    times = np.linspace(0, 30, 6001)
    return solved(lambda _, u: [u[1], a * u[0] - b * u[0] ** 3 - c * u[1]], [1e-7, 0], times)[0].max()


@pytest.mark.parametrize("points", [2, 282])
def test_a_late_recovery_from_near_extinction(points):
    """Dense runs of SciPy's DOP853 reach x(140.5) = 0.999, and x can never pass 1."""
    run = {"t_end": 140.5, "points": points, "alphas": [0]}
    result = simulate(model(RATIO_DEPENDENT, {"x": 0.5, "y": 0.3}, {"a": [1.445, 1.955]}, **run))
    assert 0.99 < result.states["x"].upper[0, -1] <= 1
    assert not result.warnings


def test_the_best_place_on_a_separatrix_is_found_among_five_inputs():
    parameters = {"a": [0.9, 1.1], "b": [0.9, 1.1], "c": [0.25, 0.4]}
    result = simulate(model(DOUBLE_WELL, SWINGS | {"y": [0, 0.1]}, parameters, t_end=25, alphas=[0], populations=[]))
    band, late, furthest = result.states["x"], result.t > 12, overshoot(1.1, 0.9, 0.25)
    for edge in (band.upper[0, late], -band.lower[0, late]):
        assert edge.min() > 0.98 * furthest
        assert edge.max() < 1.002 * furthest
    assert not result.warnings


def test_a_band_is_right_until_floating_point_runs_out_and_then_says_so():
    result = simulate(model(DOUBLE_WELL, SWINGS, {"a": 1, "b": 1, "c": 0.3}, t_end=70, alphas=[0], populations=[]))
    (notice,) = result.warnings
    assert notice.code == "unsettled"
    assert 35 < notice.t < 50
    vouched_for = (result.t > 12) & (result.t < notice.t)
    assert_close(result.states["x"].upper[0, vouched_for], overshoot(1, 1, 0.3), rtol=0.04)


def test_a_threshold_without_overshoot_is_settled_however_sharp():
    result = simulate(model("3*x*(x - A)*(1 - x)", {"x": [0.2, 0.4]}, {"A": [0.25, 0.35]}, t_end=400, alphas=[0]))
    band = result.states["x"]
    assert (band.lower[0, -1], band.upper[0, -1]) == pytest.approx((0, 1), abs=1e-3)
    assert not result.warnings


def test_a_delayed_spike_with_memory():
    """The edge is that of independent product-trapezoid runs, 4,800 steps each, divided down to the threshold."""
    scenario = model(EXCITABLE, {"x": [-1, -0.3], "y": -0.62}, sigma=0.9, t_end=50, alphas=[0])
    result = simulate(scenario)
    assert result.states["x"].upper[0, [160, 180, 200]] == pytest.approx([1.338, 1.237, 1.096], abs=0.02)
    assert not result.warnings
    assert result.to_dict() == simulate(scenario).to_dict()


def test_chaos_is_unsettled():
    """Hastings and Powell's food chain, where dense runs go 4% beyond the band."""
    rates = {
        "x": "x*(1 - x) - 5*x*y/(1 + b*x)",
        "y": "5*x*y/(1 + b*x) - 0.1*y*z/(1 + 2*y) - 0.4*y",
        "z": "0.1*y*z/(1 + 2*y) - 0.01*z",
    }
    result = simulate(model(rates, {"x": 0.8, "y": 0.2, "z": 8}, {"b": [2.8, 3.2]}, t_end=600, alphas=[0]))
    assert codes(result.warnings) == ["unsettled"]


def test_many_cycles_out_of_phase_are_not_chaos():
    rates, parameters = {"x": "a*x - x*y", "y": "x*y - b*y"}, dict.fromkeys("ab", (0.8, 1.2))
    assert not simulate(model(rates, {"x": 2, "y": 1}, parameters, t_end=600, alphas=[0])).warnings


def test_a_band_that_diverges_beside_a_threshold_is_not_unsettled():
    result = simulate(model("x*(x - 1)", {"x": [0.5, 1.001]}, t_end=10, alphas=[0]))
    assert codes(result.warnings) == ["diverged"]
    assert result.warnings[0].t == pytest.approx(np.log(1001), rel=0.01)


@pytest.mark.parametrize("name", ["opening", "holling", "logistic-prey", "vinothini-set-2"])
def test_ordinary_examples_are_settled(name):
    assert not simulate(example(name).with_changes(run={"approach": "extension", "alphas": [0]})).warnings


def test_an_edge_of_a_square_has_the_other_three_as_neighbours():
    assert set(Edge((0, 1), 0).neighbours()) == {Edge((0, 0), 0), Edge((0, 0), 1), Edge((1, 0), 1)}
