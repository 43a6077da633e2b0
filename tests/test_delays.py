import numpy as np
import pytest
from scipy.special import erf

from fuzzydash import InputError, Scenario, analyze, fit, outcome_map, simulate
from fuzzydash.inputs.problem import crisp_problem
from fuzzydash.scenario.combinations import refusal
from fuzzydash.solvers import history
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from fuzzydash.web.page.model_edits import add_system, apply_system
from tests.checks import assert_close
from tests.delay_truth import delayed_relaxation, method_of_steps, product_rectangles
from tests.truth import codes, model, path_of, relaxation


def assert_within_tolerance(found, exact):
    assert np.isfinite(exact).all()
    assert_close(found, exact, rtol=0, atol=1e-3 * np.ptp(exact))


@pytest.mark.parametrize("sigma", [1, 0.8, 0.4])
@pytest.mark.parametrize("delay", [0.03, 0.7311, 9])
def test_a_delayed_relaxation_is_its_exact_series(sigma, delay):
    t, path, warnings = path_of(model("-1.2*x(t - tau)", 1, {"tau": delay}, sigma=sigma, t_end=4, points=21))
    assert_within_tolerance(path, delayed_relaxation(sigma, 1.2, delay, t))
    assert codes(warnings) in ([], ["negative"])


@pytest.mark.parametrize("solver", ["abm", "gl"])
def test_the_classic_solvers_take_a_delay(solver):
    t, path, _ = path_of(model("-1.2*x(t - 0.7)", sigma=0.8, t_end=4, points=21, solver=solver))
    assert_within_tolerance(path, delayed_relaxation(0.8, 1.2, 0.7, t))


@pytest.mark.parametrize("sigma", [1, 0.7])
@pytest.mark.parametrize("delay", [0, 1e-9])
@pytest.mark.parametrize("rate", [1, 1e5])
def test_a_delay_of_zero_is_no_delay_even_when_stiff(sigma, delay, rate):
    scenario = model("-k*x(t - tau)", 1, {"k": rate, "tau": delay}, sigma=sigma, t_end=3, points=7)
    t, path, warnings = path_of(scenario)
    assert_within_tolerance(path, relaxation(sigma, rate, t))
    assert "inaccurate" not in codes(warnings)


def test_a_delay_far_shorter_than_a_step_still_counts():
    """It turns a neutral cycle into a growing one."""
    t, path, _ = path_of(model({"x": "y", "y": "-x(t - 0.004)"}, {"x": 1, "y": 0}, t_end=200, points=101))
    root = 1j
    for _ in range(20):
        root = 1j * np.exp(-0.002 * root)
    lag = np.exp(-0.004 * root)
    residue = (root - (1 - lag) / root) / (2 * root - 0.004 * lag)
    assert_within_tolerance(path, 2 * (residue * np.exp(root * t)).real)


def test_four_delays_and_a_delayed_definition():
    scenario = Scenario(
        equations={"x": "x*(1.5 - N(t - a)/4 - 0.3*y(t - 0.45))", "y": "0.4*x(t - 2*a)*y(t - a - 1) - 0.5*y"},
        definitions={"N": "x + 0.1*y*(1 + sin(t))", "before": "x(t - a)"},
        parameters={"a": 0.6},
        initial={"x": 2, "y": 1},
        run={"t_end": 15, "alphas": [1], "points": 51},
    )

    def rates(t, state, path):
        crowd = path(t - 0.6) @ [1, 0.1 * (1 + np.sin(t - 0.6))]
        births = 0.4 * path(t - 1.2)[0] * path(t - 1.6)[1]
        return [state[0] * (1.5 - crowd / 4 - 0.3 * path(t - 0.45)[1]), births - 0.5 * state[1]]

    found, truth = simulate(scenario, definitions=["before"]), method_of_steps(rates, [2, 1], 0.45, 15)
    for at, state in enumerate("xy"):
        assert_within_tolerance(found.states[state].lower[0], [truth(t)[at] for t in found.t])
    assert_within_tolerance(found.definitions["before"].lower[0], [truth(t - 0.6)[0] for t in found.t])


def test_a_delay_with_an_order_for_each_state():
    equations = {"x": "x*(1 - x/3) - x*y", "y": "0.8*x(t - 0.5)*y(t - 0.5) - 0.6*y"}
    found = simulate(model(equations, {"x": 1, "y": 0.5}, sigma={"x": 1, "y": 0.75}, t_end=10, points=11, alphas=[1]))

    def rates(now, before):
        return now[0] * (1 - now[0] / 3 - now[1]), 0.8 * before[0] * before[1] - 0.6 * now[1]

    coarse, fine = (product_rectangles(rates, [1, 0.5], [1, 0.75], 0.5, 10, n)[1][:: n // 10] for n in (2000, 4000))
    for state, exact in zip("xy", (2 * fine - coarse).T, strict=True):
        assert_within_tolerance(found.states[state].lower[0], exact)


@pytest.mark.parametrize("method", [RUNGE_KUTTA, TRAPEZOID])
def test_each_lane_has_its_own_delay(method):
    delays, times = np.r_[0.02, np.random.default_rng(0).uniform(0.1, 5, 69)], np.linspace(0, 4, 5)
    batch = crisp_problem(model("-x(t - tau)", 1, {"tau": 1})).batch(times, {"tau": delays})
    exact = np.array([delayed_relaxation(1, 1, delay, times) for delay in delays]).T
    assert_close(run(batch, Scheme(method, 2)).values[:, 0], exact, atol=5e-4)


@pytest.mark.parametrize("sigma", [1, 0.6])
def test_a_fuzzy_delay_from_zero_gives_the_whole_range(sigma):
    found = simulate(model("-1.2*x(t - tau)", 1, {"tau": [0, 0.5, 1]}, sigma=sigma, t_end=5, points=11, alphas=[0]))
    runs = [delayed_relaxation(sigma, 1.2, delay, found.t) for delay in np.linspace(0.1, 1, 61)]
    runs.append(relaxation(sigma, 1.2, found.t))
    assert_close(found.states["x"].lower[0], np.min(runs, axis=0), atol=3e-3)
    assert_close(found.states["x"].upper[0], np.max(runs, axis=0), atol=3e-3)


def test_a_brief_pulse_in_the_past_is_not_stepped_over():
    equations = {"x": "-2e6*(t - 1)*exp(-1e6*(t - 1)^2)", "y": "x(t - 3.137)"}
    found = simulate(model(equations, {"x": 0, "y": 0}, t_end=10, points=11, alphas=[1]))
    assert_within_tolerance(found.states["y"].lower[0], 5e-4 * np.sqrt(np.pi) * (1 + erf(1e3 * (found.t - 4.137))))


def test_a_delayed_loss_stops_a_population_at_zero():
    found = simulate(model("-x(t - 2)", populations=["x"], t_end=5, points=11, alphas=[1]))
    assert_close(found.states["x"].lower[0], np.maximum(1 - found.t, 0), atol=1e-3)
    assert [(notice.code, notice.t) for notice in found.warnings] == [("lost", pytest.approx(1, abs=1e-3))]


def test_a_delayed_threshold_makes_a_sawtooth():
    t, path, warnings = path_of(model("1 - 2*heav(x(t - 0.5) - 2)", 2.5, t_end=7))
    assert_within_tolerance(path, 1.5 + np.abs(t % 2 - 1))
    assert not warnings


def test_a_past_that_does_not_fit_ends_the_run_with_a_warning(monkeypatch):
    monkeypatch.setattr(history, "_MOST_ROWS", 3 * 64)
    _, path, warnings = path_of(model("-x(t - 10)/10"))
    assert "inaccurate" in codes(warnings)
    assert np.isnan(path[-1])


def test_edges_take_a_delay():
    scenario = model("-x(t - 0.3)", [1, 2, 3], t_end=2, points=11, alphas=[0], approach="hukuhara", forms={"x": "ii"})
    found = simulate(scenario)
    assert_within_tolerance(found.states["x"].upper[0], 3 * delayed_relaxation(1, 1, 0.3, found.t))

    own = {"equations": {"x_l": "-x_l(t - tau_u)", "x_u": "-x_u(t - tau_l)"}}
    fuzzy_delay = model("-x(t - tau)", 1, {"tau": [0.1, 0.2, 0.3]}, t_end=2, points=11, alphas=[0])
    fuzzy_delay = fuzzy_delay.with_changes(definitions={"before": "x(t - tau)"})
    found = simulate(fuzzy_delay.with_changes(systems={"own": own}, run={"approach": "endpoint", "system": "own"}))
    assert_within_tolerance(found.states["x"].lower[0], delayed_relaxation(1, 1, 0.3, found.t))
    assert_within_tolerance(found.states["x"].upper[0], delayed_relaxation(1, 1, 0.1, found.t))
    assert "fuzzy delay" in refusal(fuzzy_delay, "hukuhara", "auto")[1]
    assert "cannot take a delay" in refusal(fuzzy_delay, "stepwise", "auto")[1]


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("x(t + 1)", "equations.x: The delay -1 can be as low as -1"),
        ("x(t - a)", "parameters.a: The delay a can be as low as -0.1"),
        ("x(t - 1/b)", "equations.x: The delay 1/b can be undefined"),
        ("x(t - x)", "It cannot change with t or a state"),
        ("x(t - sin(t))", "It cannot change with t or a state"),
        ("x(t - floor(t))", "It cannot change with t or a state"),
        ("x(2*t)", r"A delay is written x\(t - tau\)"),
        ("x(t - 1) + x(t - 2) + x(t - 3) + x(t - 4) + x(t - 5)", "The limit is 4 different delays"),
    ],
)
def test_a_bad_delay_is_refused_by_name(rate, message):
    with pytest.raises(InputError, match=message):
        model(rate, 1, {"a": [-0.1, 1, 2], "b": 0})


def test_the_past_grows_when_the_steps_shorten_late_in_a_run():
    equations = {"x": "heav(t - 10)*300*cos(300*(t - 10))", "y": "x(t - 1)"}
    found = simulate(model(equations, {"x": 0, "y": 0}, t_end=14, alphas=[1]))
    assert_within_tolerance(found.states["y"].lower[0], (1 - np.cos(300 * np.maximum(found.t - 11, 0))) / 300)
    assert "inaccurate" not in codes(found.warnings)


def test_a_delay_is_fitted(tmp_path):
    path, times = method_of_steps(lambda t, x, at: 0.9 * x * (1 - at(t - 1.9) / 40), [5], 1.9, 30), np.arange(31)
    noise = np.random.default_rng(0).lognormal(0, 0.03, len(times))
    rows = [f"{t},{path(t)[0] * factor}" for t, factor in zip(times, noise, strict=True)]
    (tmp_path / "counts.csv").write_text("\n".join(["t,x", *rows]))
    scenario = model("r*x*(1 - x(t - tau)/K)", 5, {"r": 0.5, "tau": 1, "K": 20})
    found = fit(scenario, tmp_path / "counts.csv", ["r", "tau", "K"])
    assert found.best == pytest.approx({"r": 0.9, "tau": 1.9, "K": 40}, rel=0.02)


def test_a_rest_on_a_delayed_threshold_is_found_and_unstable():
    found = analyze(model("x*(1 - x/10) - 2*x*heav(x(t - 0.3) - 5)")).equilibria[0]
    assert (found.state["x"], found.verdict) == (pytest.approx(5, rel=1e-4), "unstable")


def test_a_map_whose_axes_make_a_delay_negative_together_is_refused():
    with pytest.raises(InputError, match="A delay looks back"):
        outcome_map(model("-x(t - a + b)", 1, {"a": 3, "b": 1}), ("a", 1.5, 4), ("b", 0, 2), size=2)


def test_an_endpoint_system_is_edited_beside_a_delayed_definition():
    scenario = model("-x(t - 1)").with_changes(definitions={"before": "2*x(t - 1)", "twice": "2*x"})
    changed, _ = apply_system(add_system(scenario, "", None), "systems.mine-1", "x_l' = -x_u(t - 1)\nx_u' = -x_l")
    assert changed.systems["mine-1"].equations == {"x_l": "-x_u(t - 1)", "x_u": "-x_l"}
