"""What the axes of figures span."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import gamma

from fuzzydash import Scenario, simulate
from fuzzydash.exports.report import to_report
from fuzzydash.figures import parts
from fuzzydash.figures.bands import log_axes
from fuzzydash.figures.cropping import with_cropping_marked
from fuzzydash.figures.log_scale import describe_log_axes
from fuzzydash.figures.style import LIGHT
from tests.session import Session, unpacked


@pytest.mark.parametrize("repeats", [1, 100])
def test_a_range_passes_over_what_is_not_finite(repeats):
    assert parts.finite_range([np.nan, 2, -np.inf, -1, np.inf] * repeats) == (-1, 2)
    assert parts.finite_range([np.nan, np.inf] * repeats) is None


def lotka_volterra(start, **view):
    return Scenario(
        equations={"x": "a*x - x*y", "y": "x*y - y"},
        parameters={"a": [0.9, 1, 1.1]},
        initial={"x": start, "y": 1},
        run={"t_end": 10},
        view=view,
    )


def figures_of(folder, scenario):
    session = Session(folder, scenario)
    session.settle()
    return session.figures


def test_given_axes_hold_still_until_the_data_leave_them(tmp_path):
    def ranges(start):
        figures = figures_of(tmp_path, lotka_volterra(start, axes={"x": [0, 4]}, time=0))
        places = ("bands", "yaxis"), ("phase", "xaxis"), ("membership", "xaxis2")
        return [figures[name]["layout"][axis]["range"] for name, axis in places]

    assert ranges(1.2) == ranges(3.5) == [pytest.approx([-0.1, 4.1])] * 3
    assert all(low < 0 and high > 6 for low, high in ranges(6))


def one_state(rate, start=1, **run):
    return Scenario(equations={"x": rate}, parameters={}, initial={"x": start}, run=run, view={"log": True})


def test_the_troughs_of_enrichment_are_in_view_and_right():
    scenario = Scenario(
        equations={"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "x*y/(1 + x) - y/2"},
        parameters={"K": 30},
        initial={"x": 1, "y": 1},
        run={"t_end": 100},
        view={"log": True},
    )

    def in_logarithms(_, logs):
        x, y = np.exp(logs)
        return 1 - x / 30 - y / (1 + x), x / (1 + x) - 0.5

    found = simulate(scenario)
    truth = np.exp(solve_ivp(in_logarithms, (0, 100), [0, 0], t_eval=found.t, rtol=1e-10, atol=1e-10).y[0])
    axis = log_axes(scenario, found)["x"]
    assert axis.low <= truth.min() < 1e-17 * truth.max()
    assert found.states["x"].lower[0] == pytest.approx(truth, rel=1e-3, abs=0)
    assert not axis.too_deep
    assert 2 <= len(axis.keys["tickvals"]) <= 5


def test_a_memory_tail_is_right_down_to_the_end_of_its_axis():
    sigma = 1 - 1e-6
    scenario = one_state("-x", t_end=200, sigma=sigma)
    found = simulate(scenario)
    t = found.t[100:]
    mittag_leffler = -sum((-(t**sigma)) ** -k / gamma(1 - sigma * k) for k in range(1, 8))
    assert mittag_leffler.max() < log_axes(scenario, found)["x"].low
    assert found.states["x"].lower[0, 100:] == pytest.approx(mittag_leffler, rel=0.1, abs=0)


def test_the_axis_ends_above_what_a_solver_gets_wrong():
    scenario = one_state("-x", t_end=80, solver="gl")
    found = simulate(scenario)
    axes, values = log_axes(scenario, found), found.states["x"].lower[0]
    wrong = np.abs(values / np.exp(-found.t) - 1) > 0.5
    assert 0 < values[wrong].max() < axes["x"].low
    assert "Not resolved, so not drawn: x below 10⁻³." in describe_log_axes(axes)
    assert "Not resolved, so not drawn" in to_report(scenario)


@pytest.mark.parametrize(
    ("rate", "start", "words"),
    [("-1", 1, "x is off the plot"), ("1", -1, "on a linear scale: x"), ("x", 0, "on a linear scale: x")],
)
def test_what_is_not_positive_is_owned_up_to(rate, start, words):
    scenario = one_state(rate, start, t_end=3)
    assert words in describe_log_axes(log_axes(scenario, simulate(scenario)))


def test_the_log_scale_has_its_own_zoom_and_a_pinned_run_is_grey(tmp_path):
    session = Session(tmp_path, lotka_volterra(2))
    session.settle(("view.pinned", "pin", None))
    linear = session.figures["bands"]
    session.settle(("view.log", "set", True))
    log = session.figures["bands"]
    assert linear["layout"]["uirevision"] != log["layout"]["uirevision"]
    low, high = 10 ** np.array(log["layout"]["yaxis"]["range"])
    values = np.concatenate([unpacked(trace["y"]) for trace in log["data"] if trace.get("yaxis") == "y"])
    assert low < np.nanmin(values) < np.nanmax(values) < high
    pinned = [trace for trace in log["data"] if trace.get("hovertemplate", "").startswith("pinned")]
    assert {trace["line"]["color"] for trace in pinned} == {LIGHT.muted}


def test_a_curve_that_is_cut_off_gets_a_pointer_where_it_leaves():
    t = np.linspace(0, 4, 41)
    axes = {"xaxis": parts.axis(LIGHT, range=[0, 4]), "yaxis": parts.axis(LIGHT, range=[-1, 5])}
    curves = [parts.line(t, slope * t, LIGHT.ink) for slope in (1, 2, -1)]
    figure = with_cropping_marked(with_cropping_marked(parts.figure(LIGHT, curves, "", **axes), LIGHT), LIGHT)
    assert [trace.get("meta") for trace in figure["data"][:3]] == [None, "cropped", "cropped"]
    found = {one["marker"]["symbol"]: [*unpacked(one["x"]), *unpacked(one["y"])] for one in figure["data"][3:]}
    assert found == {
        "triangle-up": pytest.approx([2.5, 5], abs=0.02),
        "triangle-down": pytest.approx([1, -1], abs=0.02),
    }
