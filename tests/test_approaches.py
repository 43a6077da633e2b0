import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydash import FuzzyNumber, InputError, analyze, example, simulate
from fuzzydash.approaches import comparison
from fuzzydash.fuzzy import reshaped
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.expression import variable
from fuzzydash.model.intervals import interval_ends
from fuzzydash.model.parser import parse
from fuzzydash.solvers.classic import ABM, GRUNWALD
from tests.checks import assert_close, every
from tests.test_equations import expressions
from tests.test_solver import measured_order
from tests.truth import codes, model, path_of, relaxation

ENDS = {name: (variable(f"{name}_l"), variable(f"{name}_u")) for name in "xyk"}
spans = st.tuples(st.floats(-4, 4), st.floats(0, 5)).map(lambda pair: (pair[0], pair[0] + pair[1]))


def interval_and_samples(text, x, y, k=(1.0, 1.5)):
    ends = {
        f"{name}_{end}": value
        for name, span in zip("xyk", (x, y, k), strict=True)
        for end, value in zip("lu", span, strict=True)
    }
    grid = np.meshgrid(np.linspace(*x, 401), np.linspace(*y, 21), np.linspace(*k, 3))
    samples = calculate([parse(text)], {"t": 0.4, **dict(zip("xyk", grid, strict=True))})[0]
    return calculate(interval_ends([parse(text)], ENDS)[0], {"t": 0.4, **ends}), samples


@given(
    st.sampled_from(
        [
            "x*y",
            "x - y",
            "-2*x",
            "x^2",
            "x^3",
            "abs(x)",
            "sin(x)",
            "cos(x)",
            "max(x, y)",
            "y/(5 + x)",
            "(5 + x)^-2",
            "(5 + x)^y",
            "exp(-x)",
        ]
    ),
    spans,
    spans,
)
def test_one_operation_on_intervals_gives_the_exact_range(text, x, y):
    ends, samples = interval_and_samples(text, x, y)
    assert ends == pytest.approx([samples.min(), samples.max()], abs=0.02, rel=1e-9)


@given(expressions, spans, spans)
def test_intervals_enclose_every_value(text, x, y):
    (lower, upper), samples = interval_and_samples(text, x, y)
    slack = 1e-9 * (1 + np.abs(samples))
    assert every(samples >= lower - slack)
    assert every(samples <= upper + slack)


def test_the_expression_is_not_simplified_first():
    band = simulate(model("x - x", {"x": [0, 1]}, approach="hukuhara", t_end=1, points=2, alphas=[0])).states["x"]
    assert band.upper[0, -1] - band.lower[0, -1] == pytest.approx(math.e**2, rel=1e-4)


@pytest.mark.parametrize("sigma", [1, 0.8])
@pytest.mark.parametrize(("form", "growth"), [("i", -1), ("ii", 1)])
def test_hukuhara_forms_of_decay(form, growth, sigma):
    run = {"sigma": sigma, "t_end": 0.5, "points": 3, "alphas": [0], "forms": {"x": form}}
    result = simulate(model("-x", {"x": [0.9, 1, 1.1]}, approach="hukuhara", **run))
    middle, radius = relaxation(sigma, 1, result.t), 0.1 * relaxation(sigma, growth, result.t)
    assert_close(result.states["x"].lower[0], middle - radius, atol=3e-4)
    assert_close(result.states["x"].upper[0], middle + radius, atol=3e-4)


def test_a_crossing_is_timed_between_coarse_outputs():
    """The width is 1 - t, and the band is the minimum and maximum of the edges."""
    run = {"t_end": 3, "points": 3, "alphas": [0], "forms": {"x": "ii"}}
    result = simulate(model("k", {"x": [0, 1]}, {"k": [0, 1]}, approach="hukuhara", **run))
    assert (result.warnings[0].code, result.warnings[0].t) == ("not-fuzzy", pytest.approx(1, abs=1e-6))
    assert (result.states["x"].lower[0, -1], result.states["x"].upper[0, -1]) == pytest.approx((1, 3))


def test_levels_that_do_not_nest_are_reported():
    """At α = 0 the upper edge stays at 1; at α = 1 it is 0.1 + t."""
    run = {"t_end": 0.95, "alphas": [0, 1], "forms": {"x": "ii"}}
    (notice,) = simulate(model("k", {"x": [0, 0.1, 1]}, {"k": [0, 1, 1]}, approach="hukuhara", **run)).warnings
    assert notice.code == "not-fuzzy"
    assert "sticks out" in notice.message
    assert notice.t == pytest.approx(0.9, abs=1e-3)


def test_equal_edges_stay_equal():
    crisp = example("opening").with_changes(run={"alphas": [1], "t_end": 60, "sigma": 0.99})
    result = simulate(crisp.with_changes(run={"approach": "endpoint", "system": "khan-12"}))
    assert not result.warnings
    assert_close(result.states["x"].upper[0], path_of(crisp)[1], atol=0.03)


def test_khan_12_diverges_when_it_passes_1e9():
    (notice,) = simulate(example("khan-table-1").with_changes(run={"sigma": 1, "t_end": 20})).warnings
    assert (notice.code, notice.t) == ("diverged", pytest.approx(9.66, abs=0.02))


def test_a_system_of_ones_own():
    systems = {"mine": {"equations": {"x_l": "-k_u*x_l", "x_u": "-k*x_u"}}}
    scenario = model("-k*x", 1, {"k": [1, 2, 4]}, t_end=1, points=2, alphas=[0.5])
    scenario = scenario.with_changes(systems=systems, run={"approach": "endpoint", "system": "mine"})
    band = simulate(scenario).states["x"]
    assert (band.lower[0, -1], band.upper[0, -1]) == pytest.approx((math.exp(-3), math.exp(-2)), rel=1e-4)
    assert analyze(scenario).equilibria[0].eigenvalues == pytest.approx([-2, -3])


def test_stepwise_wraps_a_rotation():
    """A turning square is boxed again at each step, so its width grows as e^t."""
    starts = {"x": [0.9, 1.1], "y": [-0.1, 0.1]}
    band = simulate(model({"x": "y", "y": "-x"}, starts, approach="stepwise", t_end=2, alphas=[0])).states["x"]
    assert band.upper[0, -1] - band.lower[0, -1] == pytest.approx(0.2 * math.e**2, rel=5e-3)


def test_stepwise_finds_an_extreme_inside_the_box():
    scenario = model("k*(1 - k)", 0, {"k": [0, 0.9]}, approach="stepwise", t_end=1, points=2, step=0.5, alphas=[0])
    assert simulate(scenario).states["x"].upper[0, -1] == pytest.approx(0.25, abs=1e-4)


def test_stepwise_reports_divergence():
    assert "diverged" in codes(
        simulate(model("x^2", {"x": [0.5, 1]}, approach="stepwise", t_end=2, step=0.005)).warnings
    )


def test_defuzzified_uses_the_rank():
    scenario = model("k - x", 0, {"k": [0, 1, 2, 3, 12]}, approach="defuzzified", t_end=30)
    assert analyze(scenario).equilibria[0].point == pytest.approx([3])
    assert simulate(scenario).states["x"].lower[:, -1] == pytest.approx([3] * 5)


@pytest.mark.parametrize("sigma", [0.6, 0.8, 1])
@pytest.mark.parametrize("method", [ABM, GRUNWALD], ids=["abm", "gl"])
def test_order_of_the_classic_solvers(method, sigma):
    order = measured_order(method, model("-x", sigma=sigma, t_end=1, points=2), relaxation(sigma, 1, [1])[0], 1 / 800)
    assert order == pytest.approx(method.order(sigma), abs=0.1)


def test_laplace_has_order_five_for_its_own_system():
    """σx' + (1 - σ)(x - 1) = -x settles at (1 - σ)/(2 - σ), where the Caputo solution goes to 0."""
    scenario = model("-x", sigma=0.5, t_end=1, points=2, solver="laplace")
    exact = 1 / 3 + 2 / 3 * math.exp(-3)
    coarse, fine = (abs(path_of(scenario.with_changes(run={"step": h}))[1][-1] - exact) for h in (0.05, 0.025))
    assert math.log2(coarse / fine) == pytest.approx(5, abs=0.2)
    (found,) = analyze(scenario).equilibria
    assert (found.point, found.eigenvalues) == (pytest.approx([1 / 3]), pytest.approx([-3]))


@pytest.mark.parametrize("solver", ["abm", "gl"])
def test_the_classic_solvers_choose_their_own_step(solver):
    t, x, warnings = path_of(model("-x", sigma=0.7, t_end=2, points=5, solver=solver))
    assert np.abs(x - relaxation(0.7, 1, t)).max() < 1e-3 * np.ptp(x)
    assert not warnings


@pytest.mark.parametrize(
    ("name", "run", "field"),
    [
        ("harvested", {"approach": "stepwise"}, "run.sigma"),
        ("holling", {"approach": "stepwise", "solver": "abm"}, "run.solver"),
        ("holling", {"approach": "endpoint"}, "run.system"),
        ("harvested", {"approach": "endpoint"}, "run.system"),
        ("harvested", {"approach": "endpoint", "system": "de-1"}, "run.system"),
        ("harvested", {"system": "khan-12"}, "run.system"),
        ("harvested", {"forms": {"x": "i"}}, "run.forms"),
        ("harvested", {"approach": "hukuhara", "forms": {"x": "iii"}}, "run.forms.x"),
    ],
)
def test_a_combination_with_no_meaning_is_refused(name, run, field):
    with pytest.raises(InputError) as caught:
        example(name).with_changes(run=run)
    assert caught.value.field == field


def test_the_distance_between_methods():
    scenario = model("-x", {"x": [0.9, 1.1]}, t_end=1)
    widening, true = (simulate(comparison.variant(scenario, key, "auto")) for key in ("hukuhara i", "extension"))
    assert comparison.distance(widening, true).gap == pytest.approx(0.2 * math.sinh(1), rel=1e-3)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("points", [[1, 5], [1, 2, 5], [1, 2, 3, 5], [1, 1.5, 2, 4, 5]])
def test_a_new_shape_keeps_the_support_and_the_mode(points, count):
    before = FuzzyNumber(points)
    after = reshaped(before, count, 1)
    assert (len(after.points), after.cut(0)) == (count, (1, 5))
    assert count == 2 or after.modal == pytest.approx(before.modal)
