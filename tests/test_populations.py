import math

import numpy as np
import pytest

from fuzzydash import InputError, Scenario, simulate
from fuzzydash.scenario.links import from_link, to_link
from tests.checks import assert_close, every
from tests.session import Session
from tests.truth import codes, model, path_of

METHODS = [{}, {"step": 0.001}, {"solver": "abm"}, {"solver": "gl"}, {"approach": "stepwise"}, {"sigma": 0.999999}]


@pytest.mark.parametrize("method", METHODS)
def test_a_population_stops_at_zero_and_the_rest_carry_on(method):
    scenario = model({"x": "-1", "y": "x + 1"}, {"x": 2, "y": 1}, t_end=4, points=81, populations=["x"], **method)
    t, x, warnings = path_of(scenario)
    assert_close(x, np.maximum(2 - t, 0), atol=2e-3)
    assert every(x[t > 2.05] == 0)
    assert path_of(scenario, "y")[1][-1] == pytest.approx(7, abs=0.01)
    assert (codes(warnings), warnings[0].t) == (["lost"], pytest.approx(2, abs=0.051))


@pytest.mark.parametrize("method", METHODS[:4])
def test_it_grows_again_once_its_rate_is_positive(method):
    t, x, _ = path_of(model("t - 3", 1, t_end=5, points=11, populations=["x"], **method))
    assert_close(x[t >= 1], np.maximum(t[t >= 1] - 3, 0) ** 2 / 2, atol=3e-3)


@pytest.mark.parametrize("solver", ["auto", "abm"])
def test_with_memory_it_stays_at_zero(solver):
    t, x, warnings = path_of(model("-1", 1, sigma=0.5, t_end=5, populations=["x"], solver=solver))
    assert_close(x, np.maximum(1 - np.sqrt(t) / math.gamma(1.5), 0), atol=1e-3)
    assert warnings[0].t == pytest.approx(math.pi / 4, abs=0.01)


def test_with_memory_a_return_from_zero_agrees_with_a_method_that_remembers_only_the_path():
    scenario = model("2*t - 4 - x", 1, sigma=0.7, t_end=4, points=9, populations=["x"])
    x, by_path = (path_of(scenario.with_changes(run=run))[1] for run in ({}, {"solver": "gl", "step": 2e-4}))
    assert (x[3], x[-1] > 1) == (0, True)
    assert_close(x, by_path, atol=3e-3)


def test_a_prey_that_dies_under_a_square_root_does_not_come_back():
    rates = {"x": "5*x*(1 - x) - y*sqrt(x)", "y": "-3*y + 4*y*sqrt(x)"}
    _, x, warnings = path_of(model(rates, {"x": 0.25, "y": 8}, t_end=300))
    assert every(x[1:] == 0)
    assert codes(warnings) == ["lost"]


def test_a_rate_that_is_undefined_at_zero_takes_its_limit():
    _, x, warnings = path_of(model("x*log(100/x) - 40", 10, populations=["x"]))
    assert (x[-1], codes(warnings)) == (0, ["lost"])
    both_absent = model({"x": "x - x*y/(x + y)", "y": "x*y/(x + y) - y", "z": "1 - x*y/(x + y)"}, 0)
    assert path_of(both_absent, "z")[1][-1] == pytest.approx(20)


def test_exponential_decay_is_no_loss():
    assert not path_of(model({"x": "y - 40*x", "y": "x - 40*y"}, t_end=30))[2]


def test_who_is_a_population():
    falling = model("-h", 1, {"h": 1}, t_end=3)
    caught = falling.with_changes(harvest={"effort": "h", "catches": {"x": "h"}})
    for scenario, end, said in [
        (falling, -2, ["negative"]),
        (falling.with_changes(run={"populations": []}), -2, []),
        (falling.with_changes(initial={"x": 0}), -3, []),
        (caught, 0, ["lost"]),
        (caught.with_changes(run={"populations": []}), -2, []),
        (caught.with_changes(run={"approach": "hukuhara"}), -2, []),
        (caught.with_changes(initial={"x": -1}), -4, []),
    ]:
        _, x, warnings = path_of(scenario)
        assert (x[-1], codes(warnings)) == (pytest.approx(end), said)
        assert [notice.t for notice in warnings] == [pytest.approx(1, abs=1e-3)] * len(said)


def test_a_band_gives_its_earliest_loss():
    result = simulate(model("-h", 1, {"h": [0.1, 0.2, 0.5]}, t_end=4, populations=["x"]))
    assert result.warnings[0].t == pytest.approx(2, abs=1e-3)
    assert result.warnings[0].message.startswith("In some runs, x reaches zero as early as t = 2.")
    assert (result.states["x"].lower[0, -1], result.states["x"].upper[0, -1]) == (0, pytest.approx(0.6))


@pytest.mark.parametrize(
    ("start", "populations", "field"),
    [(1, ["z"], "run.populations.z"), (-1, ["x"], "initial.x"), (1, "x", "run.populations")],
)
def test_a_bad_list_is_refused(start, populations, field):
    with pytest.raises(InputError) as caught:
        model("-1", start, populations=populations)
    assert caught.value.field == field


@pytest.mark.parametrize("populations", [None, [], ["x"]])
def test_the_list_is_kept_in_a_link_and_through_new_equations(populations, tmp_path):
    scenario = model("a - x", 1, {"a": -1}).with_changes(run={"populations": populations})
    assert from_link(to_link(scenario)) == scenario
    session = Session(tmp_path, scenario)
    session.send(("equations", "equations", "x' = a - 2*x"))
    assert Scenario(**session.scenario).run.populations == scenario.run.populations


def test_the_page_offers_to_stop_a_collapse_and_leaves_the_axis_to_the_living(tmp_path):
    session = Session(tmp_path, model("x*(1 - x/100) - H", 80, {"H": [20, 24, 30]}))
    session.settle()
    assert "x falls below zero as early as t = 9" in session.words("notices")
    assert session.figures["bands"]["layout"]["yaxis"]["range"][0] > -30
    stop = session.updates["notices"]["items"][-1]["items"][0]
    session.settle((stop["id"], stop["action"], stop["value"]))
    assert "reaches zero" in session.words("notices")
    assert "Stop x" not in session.words("notices")
    assert "Collapse is possible up to α = 0.83" in session.words("verdict")
