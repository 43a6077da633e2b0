import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fuzzydash import example
from fuzzydash.solvers.control import accuracy_notice, ending_notice, solve
from fuzzydash.solvers.exponentials import exponential_sum
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from tests.checks import assert_close, every
from tests.truth import batch_of, codes, model, path_of, relaxation


def measured_order(method, scenario, exact, step):
    errors = [abs(run(batch_of(scenario), Scheme(method, level, step)).values[-1, 0, 0] - exact) for level in (0, 2)]
    return math.log2(errors[0] / errors[1]) / 2


@pytest.mark.parametrize("sigma", [0.01, 0.3, 0.9, 0.999999])
def test_the_exponentials_sum_to_the_kernel(sigma):
    t = np.geomspace(1e-7, 30, 500)
    rates, weights = exponential_sum(sigma, 30, 34)
    assert_close(np.exp(-np.outer(t, rates)) @ weights, t ** (sigma - 1) / math.gamma(sigma), rtol=1e-5)


@pytest.mark.parametrize("rate", [1, 1e4])
@pytest.mark.parametrize("sigma", [0.02, 0.1, 0.5, 0.9, 0.999, 1])
def test_relaxation_meets_the_tolerance(sigma, rate):
    t, x, warnings = path_of(model(f"-{rate}*x", sigma=sigma, t_end=5, points=6))
    assert np.abs(x - relaxation(sigma, rate, t)).max() < 1e-3 * np.ptp(x)
    assert t[-1] == 5
    assert (x >= 0).all()
    assert not warnings


def test_diethelms_nonlinear_problem():
    terms = [40320 / math.gamma(8.5), 3 * math.gamma(5.25) / math.gamma(4.75), 2.25 * math.gamma(1.5)]
    rate = "{}*t^7.5 - {}*t^3.75 + {} + (1.5*t^0.25 - t^4)^3 - abs(x)^1.5".format(*terms)
    t, x, _ = path_of(model(rate, 0, sigma=0.5, t_end=1, points=21))
    assert np.abs(x - (t**8 - 3 * t**4.25 + 2.25 * t**0.5)).max() < 1e-3


def test_each_state_has_its_own_order():
    coupled = {"x": "2*t + y - t^3", "y": f"{6 / math.gamma(3.4)}*t^2.4 + x - t^2"}
    scenario = model(coupled, 0, sigma={"x": 1, "y": 0.6}, t_end=1, points=11)
    for state, power in (("x", 2), ("y", 3)):
        t, values, _ = path_of(scenario, state)
        assert np.abs(values - t**power).max() < 1e-3


@pytest.mark.parametrize(
    ("method", "sigma", "step"), [(TRAPEZOID, 0.5, 0.02), (TRAPEZOID, 1, 0.02), (RUNGE_KUTTA, 1, 0.2)]
)
def test_order_of_convergence(method, sigma, step):
    order = measured_order(method, model("-x", sigma=sigma, t_end=1, points=2), relaxation(sigma, 1, [1])[0], step)
    assert order == pytest.approx(method.order(sigma), abs=0.15)


@pytest.mark.parametrize(
    ("equations", "start", "t_end", "rates"),
    [
        (
            {"x": "-0.04*x + 1e4*y*z", "y": "0.04*x - 1e4*y*z - 3e7*y^2", "z": "3e7*y^2"},
            [1, 0, 0],
            1e4,
            lambda x, y, z: [-0.04 * x + 1e4 * y * z, 0.04 * x - 1e4 * y * z - 3e7 * y**2, 3e7 * y**2],
        ),
        ({"x": "y", "y": "200*(1 - x^2)*y - x"}, [2, 0], 500, lambda x, y: [y, 200 * (1 - x**2) * y - x]),
    ],
    ids=["robertson", "van der pol"],
)
def test_stiff_systems_agree_with_radau(equations, start, t_end, rates):
    t, x, warnings = path_of(
        model(equations, dict(zip(equations, start, strict=True)), t_end=t_end, points=21, populations=[])
    )
    wanted = solve_ivp(lambda _, u: rates(*u), (0, t_end), start, "LSODA", t, rtol=1e-10, atol=1e-13).y[0]
    assert np.abs(x - wanted).max() < 1e-3 * np.ptp(wanted)
    assert not warnings


def test_a_population_recovers_on_time_from_almost_nothing():
    t, x, _ = path_of(model("x*(t - 12)", t_end=24, points=25))
    assert_close(x, np.exp(t**2 / 2 - 12 * t), rtol=1e-3)
    assert x.min() < 1e-30


def test_a_recovery_from_underflow_is_not_trusted():
    assert "inaccurate" in codes(path_of(model("x*(1 - x)*(t - 40)", 0.5, t_end=80))[2])


@pytest.mark.parametrize("scale", [1e-6, 1e10])
def test_the_answer_does_not_depend_on_units(scale):
    scaled = path_of(model("x*(1 - x/K)", scale / 1e3, {"K": scale}, sigma=0.8))
    assert not scaled[2]
    assert_close(scaled[1] / scale, path_of(model("x*(1 - x)", 1e-3, sigma=0.8))[1], atol=1e-6)


def test_a_state_that_may_go_negative_does():
    assert path_of(model("-1", t_end=3))[1][-1] == pytest.approx(-2)


@pytest.mark.parametrize(("rate", "time"), [("x^2", 1), ("-1 + 0*log(x)", 1), ("1/(1.5 - t)^2", 1.5), ("x*20", 1.036)])
def test_divergence_is_reported_with_its_time(rate, time):
    t, x, warnings = path_of(model(rate, t_end=2, points=201))
    assert codes(warnings) == ["diverged"]
    assert warnings[0].t == pytest.approx(time, abs=0.01)
    assert every(np.isnan(x[t > time + 0.01]))
    assert every(np.isfinite(x[t < time - 0.01]))


def test_one_diverging_run_leaves_its_neighbours_alone():
    paths = run(batch_of(model("x^2", t_end=2, points=3), {"x(0)": np.array([1, 0.25])}), Scheme(RUNGE_KUTTA))
    assert paths.ended == pytest.approx([1, np.inf], abs=1e-3)
    assert paths.values[-1, 0, 1] == pytest.approx(0.5, rel=1e-4)


def test_a_coarse_fixed_step_is_kept_and_flagged():
    assert codes(path_of(example("opening").with_changes(run={"step": 0.25, "points": 81}))[2]) == ["inaccurate"]


def test_running_out_of_work_is_said():
    batch = batch_of(model({"x": "y", "y": "-x"}, sigma=0.999, t_end=300))
    assert ending_notice(batch, solve(batch, Scheme(TRAPEZOID), 1e5).paths).code == "inaccurate"
    assert accuracy_notice(solve(batch, Scheme(TRAPEZOID), 5e6)).code == "inaccurate"


def test_a_fixed_step_is_the_step_taken():
    batch = batch_of(example("opening"))
    short, long = (run(replace(batch, times=batch.times[::40]), Scheme(TRAPEZOID, step=h)) for h in (1e-2, 1e-3))
    assert (short.steps, long.steps) == (2000, 20000)
