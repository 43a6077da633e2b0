import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import erfcx

from fuzzydash import analyze, harvest, outcome, outcome_map, simulate, sweep
from fuzzydash.approaches.bands import compute_level
from fuzzydash.approaches.level import DRAFT
from tests.checks import assert_close
from tests.truth import codes, model, path_of

POLICY = model("0.8*x*(1 - x/10) - E*x*heav(x - c)", 2, {"E": 2, "c": [5, 6, 7]}, alphas=[0, 1])
PREDATORS = model(
    {"x": "x*(1 - x/10) - x*y/(1 + 0.5*x)", "y": "0.5*x*y/(1 + 0.5*x) - 0.3*y - E*y*heav(y - c)"},
    {"x": 8, "y": 1},
    {"E": 0.8, "c": 2.2},
)


def logistic(t):
    return 10 / (1 + 4 * np.exp(-0.8 * t))


def open_for(t, length, sigma):
    """The fractional integral of a season that is open for this long from each whole time."""
    since = t[:, None] - np.arange(21)
    return (np.maximum(since, 0) ** sigma - np.maximum(since - length, 0) ** sigma).sum(axis=1) / math.gamma(sigma + 1)


@pytest.mark.parametrize("sigma", [1, 0.7])
@pytest.mark.parametrize(
    ("season", "length"),
    [
        ("heav(0.25 - mod(t, 1))", 0.25),
        ("1 - heav(t - floor(t) - 0.3137)", 0.3137),
        ("(1 + sign(cos(2*pi*(t - 0.1)) - cos(0.2*pi)))/2", 0.2),
        ("floor(t) - floor(t - 0.4)", 0.4),
        ("heav(1e-5 - mod(t, 1))", 1e-5),
    ],
)
def test_seasons_are_integrated_exactly(season, length, sigma):
    t, path, warnings = path_of(model(season, 0, sigma=sigma, points=81))
    exact = open_for(t, length, sigma)
    assert_close(path, exact, atol=(1e-7 if sigma == 1 else 1e-3) * exact.max())
    assert not warnings


@pytest.mark.parametrize("sigma", [1, 0.7])
def test_a_season_of_fuzzy_length_has_the_right_band_and_a_whole_draft(sigma):
    scenario = model("heav(s - mod(t, 1))", 1, {"s": [0.2, 0.25, 0.4]}, sigma=sigma, alphas=[0])
    found, draft = simulate(scenario), compute_level(scenario, 0, DRAFT)
    for edge, drafted, length in (
        (found.states["x"].lower, draft.lower, 0.2),
        (found.states["x"].upper, draft.upper, 0.4),
    ):
        assert_close(edge[0], 1 + open_for(found.t, length, sigma), atol=3e-3)
        assert_close(drafted[:, 0], edge[0], atol=0.03)


def test_equal_steps_warn_of_a_season_only_if_they_could_miss_it():
    def warnings(length):
        return path_of(model(f"heav({length} - mod(t + 0.123, 1))", 1, solver="abm", step=0.002))[2]

    assert not any("pass over" in notice.message for notice in warnings(0.25))
    assert any("pass over" in notice.message for notice in warnings(1e-4))


def test_a_seasonal_fishery_cycles_with_the_year():
    """ln x is periodic, so the mean stock is K(1 − mean effort/r)."""
    fate = outcome(model("0.8*x*(1 - x/10) - 2*x*heav(0.25 - (t - floor(t)))", 2)).modal
    assert (fate.kind, fate.period, fate.mean["x"]) == ("cycle", pytest.approx(1), pytest.approx(3.75, rel=1e-3))


def test_a_policy_slides_along_its_threshold():
    found = simulate(POLICY.with_changes(definitions={"catch": "E*x*heav(x - c)"}), definitions=["catch"])
    band, catch = found.states["x"], found.definitions["catch"]
    for edge, threshold in ((band.lower[0], 5), (band.upper[0], 7), (band.lower[1], 6)):
        assert_close(edge, np.minimum(logistic(found.t), threshold), atol=2e-3)
    assert_close(catch.lower[1], np.where(logistic(found.t) > 6, 1.92, 0), atol=2e-3)
    assert (catch.lower[0, -1], catch.upper[0, -1]) == pytest.approx((1.68, 2), abs=2e-3)
    assert not found.warnings


@pytest.mark.parametrize("run", [{"approach": "stepwise", "t_end": 4}, {"solver": "gl", "step": 1e-3, "t_end": 4}])
def test_equal_steps_chatter_along_a_threshold(run):
    t, path, _ = path_of(POLICY.with_changes(run=run))
    assert_close(path, np.minimum(logistic(t), 6), atol=0.02)


def test_with_memory_it_slides_too():
    t, path, warnings = path_of(model("1 - 3*heav(x - 2)", 0.5, sigma=0.6))
    assert_close(path, np.minimum(0.5 + t**0.6 / math.gamma(1.6), 2), atol=1.5e-3)
    assert not warnings


@pytest.mark.parametrize("off", ["(1 - heav(x - 1))", "heav(1 - x)", "heav(-x + 1)", "(1 - sign(x - 1))/2"])
def test_while_it_slides_the_other_states_follow_filippov(off):
    """x is held at 1 by a switch that is off for three quarters of the time."""
    on = "(1 + sign(x - 1))/2" if "sign" in off else "heav(x - 1)"
    t, path, _ = path_of(model({"x": f"{off} - 3*{on}", "y": off}, 0), "y")
    assert_close(path, np.minimum(t, 1 + 0.75 * (t - 1)), atol=0.01)


@pytest.mark.parametrize("held", ["heav(x - 1)^2", "heav(x - 1)*heav(x - 1)", "2*heav(x - 1)/(1 + heav(x - 1))"])
def test_a_formula_of_a_switch_is_on_or_off_and_never_in_between(held):
    t, path, _ = path_of(model({"x": f"1 - 4*{held}", "y": "heav(x - 1)"}, 0), "y")
    assert_close(path, np.maximum(t - 1, 0) / 4, atol=4e-3)


@pytest.mark.parametrize("level", [0, 1])
def test_a_state_that_rests_exactly_on_a_threshold_is_on_both_sides(level):
    scenario = model({"x": "0", "y": f"heav({level} - x)*heav(x - {level})"}, {"x": level, "y": 1})
    assert path_of(scenario, "y")[1][-1] == pytest.approx(21)


def test_a_run_that_rests_at_zero_is_no_error():
    _, path, warnings = path_of(model({"v": "z - v - w", "z": "0", "w": "v - w"}, 0), "v")
    assert np.abs(path).max() < 1e-200
    assert not warnings


def test_a_start_on_a_threshold_that_repels_takes_the_switch_as_on():
    assert path_of(model("3*heav(x - 6) - 2", 6))[1][-1] == pytest.approx(26)


def test_a_threshold_far_below_the_start_is_not_blurred():
    """Growth stops for good below 1e-9."""
    path = path_of(model("x*(3*heav(t - 10)*heav(x - 1e-9) - 2.2)", 1))[1]
    assert math.log(path[-1]) == pytest.approx(-44, abs=0.1)


def test_stairs_of_a_state():
    t, path, _ = path_of(model("2.5 - floor(x)", 0))
    assert_close(path, np.interp(t, np.cumsum([0, 1 / 2.5, 1 / 1.5, 1 / 0.5]), range(4)), atol=3e-3)


@pytest.mark.parametrize("sigma", [1, 0.7])
def test_the_rest_on_a_threshold_is_found_and_is_stable_and_is_the_outcome(sigma):
    scenario = POLICY.with_changes(run={"sigma": sigma})
    analysis, fate = analyze(scenario), outcome(scenario).modal
    held, empty = analysis.equilibria
    assert (held.point[0], held.verdict, held.necessity, held.on_threshold) == (
        pytest.approx(6, 1e-5),
        "stable",
        1,
        True,
    )
    assert (empty.verdict, empty.on_threshold, codes(analysis.warnings)) == ("unstable", False, ["sliding"])
    assert (fate.kind, fate.mean["x"]) == ("steady", pytest.approx(6, 1e-5))


def test_a_rest_on_a_threshold_that_repels_is_found():
    found = {round(one.point[0], 4): one.verdict for one in analyze(model("1 + 4*heav(x - 3) - x")).equilibria}
    assert found == {1: "stable", 3: "unstable", 5: "stable"}


def test_the_other_eigenvalue_is_that_of_the_sliding_motion():
    """With y held at 1, x' = x(1 − x/10) − x/(1 + x/2)."""
    held = [one for one in analyze(PREDATORS.with_changes(parameters={"c": 1})).equilibria if one.on_threshold]
    (found,) = [one for one in held if one.feasible]
    assert found.point == pytest.approx([8, 1], rel=1e-5)
    assert found.eigenvalues.real.max() == pytest.approx(1 - 1.6 - 1 / 25, rel=1e-4)


def test_a_line_of_rests_along_a_threshold_is_not_taken_for_one_point():
    friction = model({"x": "v", "v": "-x - 0.4*sign(v)"}, {"x": 3.1, "v": 0})
    assert path_of(friction)[1][-1] == pytest.approx(-0.1, abs=0.01)
    assert "continuum" in codes(analyze(friction).warnings)
    assert outcome(friction).modal.kind == "undecided"


def test_a_cycle_that_slides_for_a_while_has_the_period_of_its_two_parts():
    def prey(x, y):
        return x * (1 - x / 10) - x * y / (1 + 0.5 * x)

    def until(rates, start, event, direction):
        event.terminal, event.direction = True, direction
        run = solve_ivp(rates, (0, 200), start, events=event, rtol=1e-11, atol=1e-13)
        return run.t[-1], run.y[:, -1]

    leaving = 6 / 7  # where the predators stop growing
    free, (x, _) = until(
        lambda t, u: [prey(*u), u[1] * (0.5 * u[0] / (1 + 0.5 * u[0]) - 0.3)],
        [leaving, 2.2 - 1e-12],
        lambda t, u: u[1] - 2.2,
        1,
    )
    sliding, _ = until(lambda t, u: [prey(u[0], 2.2)], [x], lambda t, u: u[0] - leaving, -1)
    fate = outcome(PREDATORS).modal
    assert (fate.kind, fate.period, fate.high["y"]) == (
        "cycle",
        pytest.approx(free + sliding, 1e-4),
        pytest.approx(2.2, 1e-4),
    )
    mapped = outcome_map(PREDATORS, ("c", 1.9, 3), ("E", 0.1, 1), size=8).to_dict()
    assert {mapped["outcomes"][cell]["kind"] for row in mapped["cells"] for cell in row} == {"cycle"}


def test_a_sweep_follows_a_branch_onto_its_threshold():
    swept = sweep(model("x*(1 - x/10) - Q*heav(x - 3)", 8, {"Q": 1}), "Q", 0, 4)
    assert [(event.kind, event.value) for event in swept.events] == [
        ("fold", pytest.approx(2.1, 1e-4)),
        ("fold", pytest.approx(2.5, 1e-4)),
    ]


def test_a_change_of_stability_at_a_threshold_is_no_hopf_point():
    """The unstable spiral at y = 64/49 is caught by a threshold that takes prey below it."""
    scenario = PREDATORS.with_changes(equations={"y": "0.5*x*y/(1 + 0.5*x) - 0.3*y + E*y*heav(c - y)"})
    events = [event for event in sweep(scenario, "c", 1.1, 1.5).events if event.feasible]
    assert "hopf" not in [event.kind for event in events]
    assert any(event.value == pytest.approx(64 / 49, 1e-4) for event in events)


@pytest.mark.parametrize("sigma", [1, 0.8])
def test_the_yield_of_a_policy_levels_off_at_the_least_effort_that_holds_the_stock(sigma):
    policy = POLICY.with_changes(harvest={"effort": "E", "catches": {"x": "E*x*heav(x - c)"}}, run={"sigma": sigma})
    peak = harvest(policy).peaks["x"]
    assert (peak.effort, peak.catch) == pytest.approx((0.32, 1.92), rel=1e-3)


@pytest.mark.parametrize("start", [99.95, 99.9999])
def test_a_start_just_below_a_threshold_that_repels_stays_below_it(start):
    scenario = model("x*(1 - x/1000)*heav(x - 100) - 0.1*x", start)
    t, path, warnings = path_of(scenario)
    assert_close(path, start * np.exp(-0.1 * t), rtol=1e-3)
    assert not warnings
    with_memory = scenario.with_changes(run={"sigma": 0.5})
    assert_close(path_of(with_memory)[1], start * erfcx(0.1 * np.sqrt(t)), rtol=1e-3)
    assert outcome(scenario).modal.survivors == outcome(with_memory).modal.survivors == ()


def test_a_start_just_below_a_stair_stays_on_its_own():
    assert_close(path_of(model("floor(x)", 0.9999, t_end=2))[1], 0.9999)


@pytest.mark.parametrize("present", ["sign(y)^2", "abs(sign(y))", "sign(y)*sign(y)"])
@pytest.mark.parametrize(("predators", "exact"), [(0, 1), (1, 0.5)])
def test_a_sign_is_zero_for_a_state_that_stays_at_zero(present, predators, exact):
    scenario = model({"x": f"x*(1 - x) - 0.5*x*{present}", "y": "0"}, {"x": 1, "y": predators}, t_end=40)
    assert simulate(scenario).states["x"].lower[0, -1] == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("sigma", [1, 0.8])
def test_a_quota_that_ends_with_the_stock_stops_it_at_zero(sigma):
    guarded = model({"x": "x*(1 - x) - 0.4*heav(x)", "c": "0.4*heav(x)"}, {"x": 0.5, "c": 0}, sigma=sigma)
    found = simulate(guarded)
    assert codes(found.warnings) == ["lost"]
    assert found.states["x"].upper[0, -1] == 0
    if sigma == 1:
        lasts = 2 * math.atan(0.5 / math.sqrt(0.15)) / (2 * math.sqrt(0.15))
        assert found.states["c"].upper[0, -1] == pytest.approx(0.4 * lasts, rel=1e-3)
    fate = outcome(model("x*(1 - x) - 0.4*heav(x)", 0.5, sigma=sigma)).modal
    assert (fate.kind, fate.survivors) == ("steady", ())


def test_a_run_that_starts_on_a_threshold_at_zero_slides_along_it():
    found = simulate(model({"x": "heav(y - x)", "y": "0.5"}, {"x": 0, "y": 0}, t_end=3))
    assert_close(found.states["x"].upper[0], found.t / 2, atol=1.5e-3)
    assert not found.warnings
