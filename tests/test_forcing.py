import math

import numpy as np
import pytest
from scipy.special import erf

from fuzzydash import simulate
from fuzzydash.approaches.bands import compute_level
from fuzzydash.approaches.level import DRAFT
from tests.checks import assert_close
from tests.truth import codes, model, path_of

# Each has an area of 1, is 0.001 wide, and lies at t = 7.3137, far from any output time.
PULSES = [
    "exp(-((t - 7.3137)/w)^2)/(w*sqrt(pi))",
    "exp(-(t - 7.3137)*(t - 7.3137)/w^2)/(w*sqrt(pi))",
    "max(0, 1 - abs(t - 7.3137)/w)/w",
    "(tanh(10*(t - 7.3137)/w) - tanh(10*(t - 7.3137 - w)/w))/(2*w)",
    "1000*sin(pi*t/10) + max(0, w - abs(t - 7.3137))/w^2",
]


@pytest.mark.parametrize("pulse", PULSES)
def test_a_narrow_pulse_is_neither_missed_nor_missed_by_a_draft(pulse):
    scenario = model(pulse, 1, {"w": 1e-3}, points=3, alphas=[1])
    assert simulate(scenario).states["x"].lower[0, -1] == pytest.approx(2, abs=2e-3)
    assert compute_level(scenario, 1, DRAFT).lower[-1, 0] == pytest.approx(2, abs=0.05)


def test_a_pulse_is_remembered():
    """Long after it, a pulse of area 1 has added the kernel itself."""
    scenario = model(PULSES[0], 0, {"w": 1e-3}, sigma=0.6, points=3, alphas=[1])
    wanted = (20 - 7.3137) ** -0.4 / math.gamma(0.6)
    assert path_of(scenario)[1][-1] == pytest.approx(wanted, rel=1e-3)
    assert compute_level(scenario, 1, DRAFT).lower[-1, 0] == pytest.approx(wanted, rel=0.05)


def test_each_run_of_a_band_has_its_own_pulse():
    result = simulate(model("-x*exp(-((t - c)/0.002)^2)/0.002", 1, {"c": [3, 17]}, points=3, alphas=[0]))
    band, after = result.states["x"], math.exp(-math.sqrt(math.pi) * erf(100))
    assert (band.lower[0, -1], band.upper[0, -1]) == pytest.approx((after, after), rel=2e-3)


def test_seasons_in_step_with_the_outputs():
    t, x, warnings = path_of(model("x*sin(pi*t)^2/100", t_end=400, points=101))
    assert_close(x, np.exp(t / 200), rtol=1e-3)
    assert not warnings


@pytest.mark.parametrize("method", [{"solver": "abm"}, {"solver": "gl"}, {"approach": "stepwise"}])
def test_methods_with_equal_steps_see_a_pulse(method):
    x = path_of(model(PULSES[0], 1, {"w": 0.01}, points=3, **method))[1]
    assert x[-1] == pytest.approx(2, abs=5e-3)


@pytest.mark.parametrize("method", [{}, {"sigma": 0.9}, {"solver": "abm"}, {"approach": "stepwise"}])
def test_a_fixed_step_that_could_miss_a_pulse_says_so(method):
    warnings = path_of(model(PULSES[0], 1, {"w": 1e-3}, points=3, step=0.1, **method))[2]
    assert codes(warnings)[0] == "inaccurate"
    assert "may pass over them" in warnings[0].message


def test_a_fixed_step_that_follows_the_seasons_is_not_doubted():
    assert not path_of(model("1 + sin(t)", step=0.05))[2]
