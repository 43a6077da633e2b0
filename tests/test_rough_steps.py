"""Steps that pass over the outputs, the plans made of them, and the searches and drafts that run on those."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fuzzydash import example, simulate
from fuzzydash.approaches import coarsening, extension
from fuzzydash.approaches.bands import compute_level
from fuzzydash.approaches.coarsening import plan_from, planned_scheme
from fuzzydash.approaches.level import DRAFT, FULL, HURRIED
from fuzzydash.approaches.neighbours import forget_neighbours
from fuzzydash.kernels.envelope import envelope_of
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.model.features import may_have_narrow_features
from fuzzydash.solvers.control import ROUGH
from fuzzydash.solvers.passes import run, steps_taken
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from fuzzydash.web.server.traffic import at_checkpoints
from tests.checks import assert_close
from tests.truth import batch_of, codes, model, relaxation

SWING = {"x": "-w*y", "y": "w*x"}


def swings(frequencies, **settings):
    return batch_of(model(SWING, {"x": 1, "y": 0}, {"w": 1}, **settings), {"w": frequencies})


def test_outputs_inside_a_step_are_exact_for_a_quartic():
    batch = batch_of(model("4*t^3 - 9*t^2 + 3", 5, t_end=3, points=1001))
    paths, t = run(batch, Scheme(RUNGE_KUTTA).interpolating(ROUGH)), batch.times
    assert paths.steps < 100
    assert_close(paths.values[:, 0, 0], t**4 - 3 * t**3 + 3 * t + 5, atol=1e-11)


def test_outputs_inside_a_step_hold_a_deep_trough_to_its_own_size():
    batch = batch_of(model({"x": "x*(1 - y)", "y": "y*(x - 1)"}, {"x": 40, "y": 1}, t_end=50, points=4001))

    def rates(_, logs):
        return [1 - np.exp(logs[1]), np.exp(logs[0]) - 1]

    logs = solve_ivp(rates, (0, 50), np.log([40, 1]), "DOP853", batch.times, rtol=1e-12, max_step=0.1).y.T
    paths = run(batch, Scheme(RUNGE_KUTTA).interpolating(0.1))
    assert logs.min() < np.log(1e-15)
    assert paths.steps < 2000
    assert_close(np.log(paths.values[..., 0]), logs, atol=5e-3)


def test_outputs_inside_a_step_read_the_past():
    batch = batch_of(model("-x(t - 1)", 1, t_end=2, points=801, populations=[]))
    t = batch.times
    found = run(batch, Scheme(RUNGE_KUTTA).interpolating(1)).values[:, 0, 0]
    assert_close(found, 1 - t + np.maximum(t - 1, 0) ** 2 / 2, atol=1e-4)


def test_outputs_between_steps_with_memory():
    batch = batch_of(model("-x", sigma=0.7, t_end=5, points=801))
    paths = run(batch, Scheme(TRAPEZOID).interpolating(1))
    assert paths.steps < 200
    assert_close(paths.values[::40, 0, 0], relaxation(0.7, 1, batch.times[::40]), atol=3e-3)


@pytest.mark.parametrize(("method", "sigma"), [(RUNGE_KUTTA, 1), (TRAPEZOID, 0.999)])
def test_other_runs_keep_to_a_plan_unless_it_is_far_too_coarse(method, sigma):
    planned, _ = plan_from(swings(np.linspace(1, 2, WIDTH), sigma=sigma, t_end=10), Scheme(method), ROUGH, np.inf)
    alike, faster = (steps_taken(swings(np.array([w]), sigma=sigma, t_end=10), planned, np.inf)[0] for w in (1.5, 9))
    assert_close(alike, planned.plan, rtol=1e-12)
    assert len(faster) > 1.5 * len(planned.plan)


def test_a_plan_is_refused_if_its_steps_change_the_shape_of_the_runs():
    frequencies = np.linspace(1, 2, WIDTH)
    assert planned_scheme(swings(frequencies, t_end=20, sigma=0.99), Scheme(TRAPEZOID), np.inf)
    assert planned_scheme(swings(frequencies, t_end=200, sigma=0.9999), Scheme(TRAPEZOID), np.inf) is None


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("r*x*(1 - x/K) - a*x^2/(1 + x^2)/(K - 1) + sin(t)*exp(-K)*x(t - 1)", False),
        ("x*exp(-x^2)", True),
        ("max(0, 1 - abs(x))", True),
        ("1/(0.01 + (x - K)^2)", True),
        ("(1 + x^2)^-50", True),
        ("x/(x^2 + b*x + 1)", True),
        ("b*x/(x^2 + a*x + 1)", False),
    ],
)
def test_which_rates_could_hide_a_narrow_feature(rate, expected):
    system = batch_of(model(rate, 1, dict.fromkeys(["r", "K", "a", "b"], 2))).system
    assert may_have_narrow_features(system.rates, system.states, frozenset("b")) == expected


def test_a_small_hole_in_the_domain_is_found():
    rates = {"x": "1", "z": "-0.1*z + 0.001*sqrt((x - 5.1)^2 + (y + 1.3)^2 - 0.0025)"}
    (warning,) = simulate(model(rates, {"x": 0, "z": [0.9, 1.1]}, {"y": [-5, 5]}, t_end=20, alphas=[0])).warnings
    assert (warning.code, warning.t) == ("diverged", pytest.approx(5.07, abs=0.03))


def test_an_extreme_that_only_rough_steps_reached_is_sought_again(monkeypatch):
    """Under Holling's type IV response, runs beside a separatrix linger, and so have their boom late."""
    monkeypatch.setattr(coarsening, "may_have_narrow_features", lambda *_: False)
    rates = {"x": "x*(1 - x/K) - x*y/(x^2 + b*x + 1)", "y": "y*(x/(x^2 + b*x + 1) - d)"}
    parameters = {"K": [3.207, 4.118], "b": [-1.95, -1.769], "d": [0.8134, 1.048]}
    starts = {"x": [2.061, 2.729], "y": [0.05977, 0.2091]}
    found = simulate(model(rates, starts, parameters, t_end=26.4, points=101, alphas=[0]))

    def slopes(_, u):
        eaten = u[0] * u[1] / (u[0] ** 2 - 1.8988092631837243 * u[0] + 1)
        return [u[0] * (1 - u[0] / 3.2169008099650362) - eaten, eaten - 0.8134 * u[1]]

    start = [2.061049719730215, 0.20884500319307994]
    witness = solve_ivp(slopes, (0, 26.4), start, "DOP853", rtol=1e-12, atol=1e-14).y[1, -1]
    assert found.states["y"].upper[0, -1] >= witness > 2.4


def test_a_band_that_stays_narrower_than_its_search_says_so(monkeypatch):
    solved = extension._solved

    def halved_from_the_middle(*arguments):
        band = solved(*arguments)
        band.upper[10:] = (band.lower[10:] + band.upper[10:]) / 2
        return band

    scenario = model("-k*x", {"x": [1, 2]}, {"k": [1, 2]}, t_end=2, points=21, alphas=[0])
    assert not simulate(scenario).warnings
    monkeypatch.setattr(extension, "_solved", halved_from_the_middle)
    assert [(warning.code, warning.t) for warning in simulate(scenario).warnings] == [("unsettled", 1)]


@pytest.mark.parametrize(
    ("rates", "starts", "settings"),
    [
        ({"x": "y", "y": "-9*x"}, {"x": [0.9, 1.1], "y": 0}, {"points": 2001, "populations": []}),
        ({"x": "y", "y": "-9*x"}, {"x": [0.9, 1.1], "y": 0}, {"solver": "abm", "populations": []}),
        ("a*x*(1 - x) - 0.9*x*heav(x - 0.5)", 0.1, {}),
    ],
)
def test_a_band_that_truly_closes_is_not_unsettled(rates, starts, settings):
    assert not simulate(model(rates, starts, {"a": [0.9, 1.1]}, t_end=20, alphas=[0], **settings)).warnings


def test_a_divergence_that_the_pilot_misses_still_ends_the_band():
    """x' = g·x² blows up at 1/g, and g is large only near the middle of the box."""
    gain = "(0.01 + 0.2*exp(-((a - 0.5)^2 + (b - 0.5)^2 + (c - 0.5)^2)/0.03))*x^2"
    found = simulate(model(gain, 1, dict.fromkeys("abc", (0, 1)), t_end=5, alphas=[0]))
    assert "diverged" in codes(found.warnings)
    assert np.isnan(found.states["x"].upper[0, -1])


@pytest.mark.parametrize("size", [1, WIDTH, WIDTH + 3, 2 * WIDTH])
def test_every_run_lands_in_its_own_column(size):
    frequencies = np.linspace(1, 2, size)
    batch = swings(frequencies, t_end=3, points=31)
    exact = np.cos(np.outer(batch.times, frequencies))
    assert_close(run(batch, Scheme(RUNGE_KUTTA)).values[:, 0], exact, atol=1e-5)
    edges = np.column_stack([exact.min(axis=1), exact.max(axis=1)])
    assert_close(run(batch, Scheme(RUNGE_KUTTA), envelope=True).values[:, 0], edges, atol=1e-5)


def test_an_envelope_keeps_what_is_undefined():
    values = np.random.default_rng(0).normal(size=(4, 2, WIDTH))
    values[1, 0, 0], values[2, 1, 40], values[3, 0, 7] = np.nan, np.nan, np.inf
    assert np.array_equal(envelope_of(values), np.stack([values.min(axis=2), values.max(axis=2)], 2), equal_nan=True)


@pytest.mark.parametrize("solver", ["auto", "abm"])
@pytest.mark.parametrize("sigma", [0.99, 1])
def test_a_run_that_passes_the_limit_at_an_output_has_no_value_there(sigma, solver):
    x = simulate(model("x", sigma=sigma, t_end=25, alphas=[1], solver=solver, step=1 / 16)).states["x"].upper[0]
    known = x[np.isfinite(x)]
    assert 300 < len(known) < len(x)
    assert (np.diff(known) > 0).all()


@pytest.mark.parametrize("name", ["opening", "khan-figure-8", "khan-figures-6-7"])
def test_a_draft_holds_most_of_a_wide_swinging_band(name):
    forget_neighbours()
    draft, full = (compute_level(example(name), 0, budget) for budget in (DRAFT, replace(FULL, work=2e8)))
    shares = (draft.upper - draft.lower).sum(axis=0) / (full.upper - full.lower).sum(axis=0)
    assert ((shares > 0.85) & (shares < 1.005)).all()


def test_a_draft_that_borrows_its_points_still_shows_its_own_scenario():
    def at(rate):
        return model("-k*x", {"x": [1, 2]}, {"k": [rate, rate + 1]}, t_end=2, points=21)

    forget_neighbours()
    first, second = (compute_level(at(rate), 0, DRAFT) for rate in (1, 1.01))
    t = np.linspace(0, 2, 21)
    assert_close(first.upper[:, 0], 2 * np.exp(-t), rtol=1e-5)
    assert_close(second.upper[:, 0], 2 * np.exp(-1.01 * t), rtol=1e-5)
    assert_close(second.lower[:, 0], np.exp(-2.01 * t), rtol=1e-5)


@pytest.mark.parametrize("sigma", [0.7, 1])
def test_a_hurried_draft_is_within_a_percent(sigma):
    scenario = model("-k*x", {"x": [1, 2]}, {"k": [1, 2]}, sigma=sigma, t_end=5, points=41)
    found, t = compute_level(scenario, 0, HURRIED), np.linspace(0, 5, 41)
    exact = [relaxation(sigma, 2, t), 2 * relaxation(sigma, 1, t)] if sigma < 1 else [np.exp(-2 * t), 2 * np.exp(-t)]
    assert_close([found.lower[:, 0], found.upper[:, 0]], exact, atol=0.015)


def test_a_hurried_draft_leaves_the_search_to_the_next():
    forget_neighbours()
    runs = [compute_level(example("khan-figure-8"), 0, budget).runs for budget in (HURRIED, DRAFT, HURRIED)]
    assert runs[0] <= WIDTH < runs[1] == runs[2]


def test_a_refined_band_does_not_depend_on_the_drafts_before_it():
    scenario = example("opening").with_changes(run={"alphas": [0.75], "points": 41})
    forget_neighbours()
    alone = compute_level(scenario, 0.75, FULL)
    for effort in (8.05, 8):
        compute_level(scenario.with_changes(parameters={"E": effort}), 0.75, DRAFT)
    after = compute_level(scenario, 0.75, FULL)
    assert np.array_equal([alone.lower, alone.upper], [after.lower, after.upper])


def van_der_pol_tips(mu, start):
    """The time and the height of the first three spikes of |y|."""

    def rates(_, u):
        return [u[1], mu * (1 - u[0] ** 2) * u[1] - u[0]]

    def turns(time, u):
        return rates(time, u)[1]

    found = solve_ivp(rates, (0, 70), [start, 0], "LSODA", events=turns, rtol=1e-9, atol=1e-11)
    times, heights = found.t_events[0], np.abs(found.y_events[0][:, 1])
    return times[heights > mu][:3], heights[heights > mu][:3]


def test_a_band_reaches_the_tips_of_spikes_far_narrower_than_the_outputs():
    rates, starts = {"x": "y", "y": "mu*(1 - x^2)*y - x"}, {"x": [1.8, 2.2], "y": 0}
    found = simulate(model(rates, starts, {"mu": [18.6, 21.4]}, t_end=50, points=201, alphas=[0]))
    band, shares = found.states["y"], []
    for start in starts["x"]:
        times, heights = np.transpose([van_der_pol_tips(mu, start) for mu in (18.6, 20, 21.4)], (1, 2, 0))
        for when, height, edge in zip(times, heights, (-band.lower[0], band.upper[0], -band.lower[0]), strict=True):
            within = (found.t > when[0]) & (found.t < when[-1])
            shares += list(edge[within] / np.interp(found.t[within], when, height))
    assert len(shares) > 40
    assert min(shares) > 0.985


@pytest.mark.parametrize("troubled", [None, 0, WIDTH + 5, 4 * WIDTH - 1])
def test_blocks_that_a_kernel_takes_in_turn_keep_their_own_values_and_endings(troubled):
    """x' = g·x² blows up at 1/g, and y' = −c reaches zero at 1/c."""
    growth, cull = np.linspace(0.01, 0.1, 4 * WIDTH), np.full(4 * WIDTH, 0.1)
    ends, zeros = np.full((2, 4 * WIDTH), np.inf)
    if troubled is not None:
        growth[troubled], ends[troubled] = 1, 1
        cull[troubled - WIDTH], zeros[troubled - WIDTH] = 2, 0.5
    scenario = model(
        {"x": "g*x^2", "y": "-c"}, {"x": 1, "y": 1}, {"g": 1, "c": 1}, t_end=2, points=8, populations=["y"]
    )
    batch = batch_of(scenario, {"g": growth, "c": cull})
    paths, t = run(batch, Scheme(RUNGE_KUTTA)), batch.times[:, None]
    assert_close(np.minimum([paths.ended, paths.at_zero[1]], 9), np.minimum([ends, zeros], 9), rtol=1e-3)
    assert np.array_equal(np.isnan(paths.values[:, 0]), t > ends)
    assert_close(paths.values[:, 0][t < ends], (1 / (1 - growth * t))[t < ends], rtol=1e-4)


def test_a_long_pass_keeps_coming_back_to_its_checkpoint():
    calls = []
    with at_checkpoints(lambda: calls.append(1)):
        run(swings(np.full(8 * WIDTH, 300.0), t_end=10), Scheme(RUNGE_KUTTA))
    assert len(calls) == 8
