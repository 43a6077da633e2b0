import numpy as np
import pytest

from fuzzydash import example, simulate
from fuzzydash.approaches.bands import compute_level
from fuzzydash.approaches.extension import input_box
from fuzzydash.approaches.level import DRAFT, Budget
from fuzzydash.inputs.box import corners, scatter
from fuzzydash.inputs.problem import crisp_problem
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from tests.checks import assert_close, every
from tests.truth import codes, model, relaxation


def coverage(band, lower, upper):
    return ((np.minimum(band.upper[0], upper) - np.maximum(band.lower[0], lower)) / (upper - lower + 1e-300))[1:]


def test_a_monotone_model_has_exact_bands():
    scenario = model("-k*x", {"x": [0.8, 0.9, 1.1, 1.2]}, {"k": [1, 2, 3]}, sigma=0.7, t_end=4, points=5, alphas=[0.5])
    result = simulate(scenario)
    assert_close(result.states["x"].lower[0], 0.85 * relaxation(0.7, 2.5, result.t), atol=1e-3)
    assert_close(result.states["x"].upper[0], 1.15 * relaxation(0.7, 1.5, result.t), atol=1e-3)


def test_extremes_inside_the_box_are_found():
    """x = A·cos((a + b + c)·t), whose peaks no corner reaches."""
    rates = {"x": "-(a + b + c)*y", "y": "(a + b + c)*x"}
    result = simulate(model(rates, {"x": [1, 2], "y": 0}, dict.fromkeys("abc", (0.3, 0.4)), t_end=30, alphas=[0]))
    waves = np.cos(np.outer(result.t, np.linspace(0.9, 1.2, 4001)))
    waves = np.hstack([waves, 2 * waves])
    shares = coverage(result.states["x"], waves.min(axis=1), waves.max(axis=1))
    assert shares.mean() > 0.99
    assert shares.min() > 0.95
    assert np.abs(result.states["x"].upper).max() < 2.004


def test_the_opening_example_against_brute_force():
    scenario = example("opening").with_changes(run={"alphas": [0], "points": 41})
    result, problem, random = simulate(scenario), crisp_problem(scenario), np.random.default_rng(7)
    box = input_box(scenario, problem, 0)
    brute, outer = (
        run(problem.batch(result.t, box.values(points)), Scheme(TRAPEZOID, 1), envelope=True).values
        for points in (scatter(10, 40_000, random), corners(10, 1024, random))
    )
    for index, state in enumerate("xy"):
        shares = coverage(result.states[state], *brute[:, index].T)
        assert shares.mean() > 0.99
        assert shares.min() > 0.95
    assert (np.ptp(outer, axis=2) / np.ptp(brute, axis=2)).min() < 0.9, "corners alone should fall short"


def test_bands_nest_in_the_order_asked_and_repeat():
    scenario = example("opening").with_changes(run={"alphas": [0.6, 0.59, 1], "points": 51, "t_end": 8})
    result = simulate(scenario)
    assert result.alphas.tolist() == [0.6, 0.59, 1]
    for band in (result.states["x"], result.states["y"]):
        assert every(np.diff([*band.lower[[1, 0, 2]], *band.upper[[2, 0, 1]]], axis=0) >= 0)
    assert result.to_dict() == simulate(scenario).to_dict()


def test_one_diverging_run_ends_its_band():
    result = simulate(model("x^2", {"x": [0.1, 0.2, 1]}, t_end=3, points=31, alphas=[0, 1]))
    assert codes(result.warnings) == ["diverged"]
    assert result.warnings[0].t == pytest.approx(1, abs=0.01)
    assert result.to_dict()["states"]["x"]["lower"][0][11:] == [None] * 20
    assert result.states["x"].upper[1, -1] == pytest.approx(0.5, rel=1e-3)


def test_a_search_cut_short_says_so():
    assert "unsettled" in codes(compute_level(example("opening"), 0, Budget(5e6)).notices)


def test_a_draft_is_close():
    draft, full = (compute_level(example("opening"), 0.5, budget) for budget in (DRAFT, Budget(4e9)))
    assert 0.95 < ((draft.upper - draft.lower) / (full.upper - full.lower)).mean() < 1.01
