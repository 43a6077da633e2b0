import numpy as np
import pytest
from scipy.special import rgamma

from fuzzydash import FuzzyNumber, InputError, example, outcome, sensitivity, simulate
from fuzzydash.inputs.problem import ORDER, crisp_problem
from fuzzydash.scenario.files import from_text, to_text
from fuzzydash.scenario.links import from_link, to_link
from fuzzydash.solvers.classic import ABM, GRUNWALD
from fuzzydash.solvers.exponentials import shared_rates, shared_weights
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from fuzzydash.web.page.edits import Edit, apply_edit
from fuzzydash.web.page.private import Private
from tests.checks import assert_close
from tests.truth import model, path_of, relaxation


def test_shared_rates_give_the_kernel_of_every_order():
    orders, times = np.array([0.05, 0.3, 0.7, 0.99, 1 - 1e-9]), np.geomspace(1e-6, 30, 200)
    rates = shared_rates(30, 40)
    found = np.exp(-np.outer(times, rates)) @ shared_weights(rates, orders)
    assert_close(found, times[:, None] ** (orders - 1) * rgamma(orders), rtol=2e-5)


@pytest.mark.parametrize(("method", "refinement"), [(TRAPEZOID, 2), (ABM, 4), (GRUNWALD, 5)])
def test_each_lane_has_its_own_order(method, refinement):
    orders, times = np.array([0.3, 1, 0.55, 0.999, 0.8]), np.linspace(0, 3, 4)
    batch = crisp_problem(model("-x")).batch(times, {ORDER: np.tile(orders, 14)})
    exact = np.tile(np.array([relaxation(order, 1, times) for order in orders]).T, 14)
    assert_close(run(batch, Scheme(method, refinement)).values[:, 0], exact, atol=3e-4)


def test_a_lane_of_order_one_keeps_its_deep_trough_beside_lanes_with_memory():
    batch = crisp_problem(model("x*(t - 10)")).batch(np.array([0, 10, 20]), {ORDER: np.array([1, 0.999])})
    assert_close(np.log(run(batch, Scheme(TRAPEZOID, 3)).values[1, 0, 0]), -50, atol=0.01)


def test_a_shared_order_moves_the_states_together_and_separate_ones_do_not():
    equations, order = {"x": "-x", "y": "-y"}, [0.5, 0.7, 1]
    scenario = model(equations, sigma=order, t_end=4, points=5, alphas=[0]).with_changes(definitions={"gap": "x - y"})
    runs = np.array([relaxation(sigma, 1, np.arange(5)) for sigma in np.linspace(0.5, 1, 11)])
    together = simulate(scenario, definitions=["gap"])
    assert_close(together.states["y"].lower[0], runs.min(axis=0), atol=1e-3)
    assert_close(together.states["y"].upper[0], runs.max(axis=0), atol=1e-3)
    assert_close(together.definitions["gap"].upper[0], 0, atol=1e-12)
    apart = simulate(scenario.with_changes(run={"sigma": {"x": order, "y": order}}), definitions=["gap"])
    assert_close(apart.definitions["gap"].upper[0], np.ptp(runs, axis=0), atol=1e-3)


def test_the_rank_stands_for_a_fuzzy_order_and_the_laplace_form_ranges_over_it():
    t, path, _ = path_of(model("-x", sigma=[0.4, 0.9, 1], t_end=2, points=3, approach="defuzzified"))
    assert_close(path, relaxation(0.8, 1, t), atol=1e-3)
    found = simulate(model("-x", sigma=[0.5, 1, 1], t_end=30, points=3, solver="laplace", alphas=[0]))
    # σx′ + (1 − σ)(x − 1) = −x comes to rest at (1 − σ)/(2 − σ).
    assert (found.states["x"].lower[0, -1], found.states["x"].upper[0, -1]) == pytest.approx((0, 1 / 3), abs=1e-3)


def test_outcomes_range_over_the_order():
    # The eigenvalues 0.2 ± i, of a spiral that a cycle surrounds, are stable below σ = 0.8743.
    equations = {"x": "0.2*x - y - x*(x^2 + y^2)", "y": "x + 0.2*y - y*(x^2 + y^2)"}
    found = outcome(model(equations, {"x": 0.1, "y": 0}, sigma=[0.7, 0.8, 1], populations=[]))
    critical = 2 / np.pi * np.arctan(5)
    steady, cycle = found.possible
    assert (steady.kind, cycle.kind) == ("steady", "cycle")
    assert cycle.possibility == pytest.approx((1 - critical) / 0.2, abs=0.02)


@pytest.mark.parametrize(("sigma", "name"), [([0.5, 0.7, 0.9], ORDER), ({"x": [0.5, 0.7, 0.9]}, "σ(x)")])
def test_the_order_is_among_the_things_to_measure(sigma, name):
    shares = sensitivity(model("-k*x", 1, {"k": [0.999, 1, 1.001]}, sigma=sigma, t_end=5)).shares
    assert list(shares) == [name, "k"]
    assert shares[name]["x"] > 0.95


@pytest.mark.parametrize("sigma", [0.9, [0.8, 0.9], [0.6, 0.7, 0.8, 0.9, 1], {"x": 1, "y": [0.8, 0.9, 1]}])
def test_an_order_is_saved_and_shared_as_it_was_given(sigma):
    scenario = example("opening").with_changes(run={"sigma": sigma})
    assert from_text(to_text(scenario)) == from_link(to_link(scenario)) == scenario
    assert scenario.to_dict()["run"]["sigma"] == sigma


def test_a_crisp_order_is_a_float_and_a_bad_one_is_refused():
    assert [type(model("-x", sigma=sigma).run.sigma) for sigma in (1, [0.5], [0.5, 1])] == [float, float, FuzzyNumber]
    with pytest.raises(InputError, match=r"run\.sigma: The order σ must be above 0 and at most 1, not 1\.1"):
        model("-x", sigma=[0.9, 1, 1.1])
    with pytest.raises(InputError, match=r"run\.sigma: The approach hukuhara .* needs a crisp σ"):
        model("-x", sigma=[0.9, 1], approach="hukuhara")


def test_the_controls_keep_an_order_within_its_range():
    def edited(scenario, path, action, value):
        return apply_edit(scenario, Private(), Edit(id=path, action=action, value=value))[0]

    triangle = edited(model({"x": "-x", "y": "-y"}), ORDER, "shape", "3")
    assert triangle.run.sigma.points == (0.9, 1, 1)
    assert edited(triangle, "sliders", "place", {ORDER: 0.6}).run.sigma.points == (0.5, 0.6, 0.6)
    one_crisp = edited(edited(triangle, ORDER, "orders", "each"), "run.sigma.y", "shape", "1")
    assert one_crisp.run.sigma == {"x": triangle.run.sigma, "y": 1}
