"""Thresholds are placed by runs, to a few millionths of the effort's range; beside cycles, to a thousandth."""

import itertools
import math

import numpy as np
import pytest

from fuzzydash import InputError, example, harvest, outcome_map
from fuzzydash.reports.answers import describe_peak, describe_safety
from tests.checks import every
from tests.session import Session
from tests.truth import model

OPENING = example("opening")


def fishery(rates, start, parameters, catches, most, **run):
    changes = {"harvest": {"effort": "E", "catches": catches}, "ranges": {"E": [0, most]}}
    return model(rates, start, parameters | {"E": most / 2}, **run).with_changes(**changes)


def quota(start, **parameters):
    return fishery("r*x*(1 - x/50) - E", start, {"r": [0.6, 0.8, 1]} | parameters, {"x": "E"}, 15)


def changes_of(found):
    return [(at.lost, at.returning) for at in found.thresholds]


def opening_thresholds(r1, r2, b11, b12, b21, b22, k1, k2):
    prey_returns = (r2 * b12 * k2 / b22 - r1) / (0.7 * b12 * k2 / b22 - 0.2)
    return prey_returns, (r2 + b21 * k1 / b11 * r1) / (0.7 + b21 * k1 / b11 * 0.2), r1 / 0.2


def test_the_opening_harvest():
    found = harvest(OPENING, floor=0)
    assert changes_of(found) == [((), ("x",)), (("y",), ()), (("x",), ())]
    assert [at.effort for at in found.thresholds] == pytest.approx([4.623, 12.504, 13], abs=5e-4)
    cuts = [value.cut(0.5) for value in list(OPENING.parameters.values())[:8]]
    exact = np.array([opening_thresholds(*corner) for corner in itertools.product(*cuts)])
    assert [at.band.lower[2] for at in found.thresholds] == pytest.approx(exact.min(axis=0), abs=1e-4)
    assert [at.band.upper[2] for at in found.thresholds] == pytest.approx(exact.max(axis=0), abs=1e-4)
    assert found.safe_efforts == (pytest.approx((exact[:, 0].max(), exact[:, 1].min()), abs=1e-3),)
    predator = found.peaks["y"]
    assert (predator.effort, predator.catch) == pytest.approx((3.3 / 1.4, 3.3**2 * 35 / 0.8 / 4), rel=1e-5)
    assert (predator.costs, predator.absent, found.peaks["x"].costs) == ((), ("x",), ("y",))
    assert "less effort would not save it" in describe_peak(OPENING, "E", "y", predator, found.thresholds)
    coexisting = (found.yields.efforts > 5) & (found.yields.efforts < 12.7)
    assert every(found.bands["x"].lower[coexisting] > 0)

    uncertain = outcome_map(OPENING, ("E", 0, 15), ("sigma", 0.5, 1), size=32)
    wanted = ((uncertain.x[:, None] > exact.min(axis=0)) & (uncertain.x[:, None] < exact.max(axis=0))).any(axis=1)
    assert (uncertain.uncertain == wanted).all()


def test_a_quota_collapses_at_a_fuzzy_fold():
    found = harvest(quota(40), floor=30)
    (collapse,) = found.thresholds
    assert (collapse.band.lower[0], collapse.effort, collapse.band.upper[0]) == pytest.approx((7.5, 10, 12.5), abs=1e-4)
    assert found.safe_efforts == (pytest.approx((0, 0.7 * 30 * 0.4), abs=1e-3),)
    assert found.lowest["x"] == pytest.approx(30, abs=0.5)
    assert harvest(quota(40), floor=60).safe_efforts == ()


def test_from_a_low_stock_a_quota_collapses_sooner():
    found = harvest(quota({"x": [8, 10, 12]}))
    (collapse,) = found.thresholds
    wanted = (0.6 * 8 * 0.84, 0.8 * 10 * 0.8, 12 * 0.76)
    assert (collapse.band.lower[0], collapse.effort, collapse.band.upper[0]) == pytest.approx(wanted, abs=1e-4)
    assert found.safe_efforts == (pytest.approx((0, 0.7 * 9 * 0.82), abs=1e-3),)
    assert (found.peaks["x"].catch, found.peaks["x"].reaches) == (pytest.approx(10), False)
    beyond = (found.yields.efforts > 6.5) & (found.yields.efforts < 9.9)
    assert every(found.yields.modal["x"][beyond] == 0)
    assert found.yields.best["x"][beyond] == pytest.approx(found.yields.efforts[beyond])


def test_a_fold_among_eight_states_is_a_fuzzy_number():
    chain = {f"u{index}": f"{f'u{index - 1}' if index else 'x'} + 1 - u{index}" for index in range(7)}
    scenario = quota(40).with_changes(equations=chain, initial=dict.fromkeys(chain, 1))
    (collapse,) = harvest(scenario).thresholds
    assert (collapse.lost, collapse.exists_throughout) == (("x",), True)
    assert (collapse.band.lower[0], collapse.band.upper[0]) == pytest.approx((7.5, 12.5), abs=1e-4)


def test_only_the_species_that_is_lost_is_named():
    rates = {"x": "x*(1 - x/2) - x*y/(1 + x)", "y": "0.5*x*y/(1 + x) - 0.2*y - E"}
    found = harvest(fishery(rates, 1, {}, {"y": "E"}, 0.1))
    assert (changes_of(found), found.thresholds[0].effort) == ([(("y",), ())], pytest.approx(1 / 15, rel=1e-4))


@pytest.mark.parametrize(
    ("rate", "peak", "safe"),
    [
        ("x^0.75 - 0.3*x - E*x", (0.1, 3.90625), 2**-0.25 - 0.3),
        ("x*log(100/x) - E*x", (1, 100 / math.e), math.log(50)),
    ],
)
def test_a_stock_that_no_effort_removes(rate, peak, safe):
    found = harvest(fishery(rate, 10, {}, {"x": "E*x"}, 5), floor=2)
    assert found.thresholds == ()
    assert (found.peaks["x"].effort, found.peaks["x"].catch) == pytest.approx(peak, rel=1e-3)
    assert found.safe_efforts == (pytest.approx((0, safe), abs=1e-3),)


def test_a_seasonal_fishery_is_judged_by_its_means_and_troughs():
    """The mean stock is 1 - E, since its logarithm returns."""
    found = harvest(fishery("x*(1 + sin(t) - x) - E*x", 0.5, {}, {"x": "E*x"}, 1.4), floor=0.05)
    assert found.thresholds[0].effort == pytest.approx(1, abs=2e-3)
    assert (found.peaks["x"].effort, found.peaks["x"].catch) == pytest.approx((0.5, 0.25), rel=0.02)
    assert found.peaks["x"].cycles
    assert 0.8 < found.safe_efforts[0][1] < 0.9  # The mean itself is above the floor up to 0.95.


def test_the_greatest_yield_is_not_where_nothing_survives():
    """The equilibrium's catch rises to 0.81 at E = 1, but it loses its stability, and then its cycle, far sooner."""
    rates = {"u": "3*u*(1 - u) - u*v - E*(1 - exp(-5*u))", "v": "-v + 3*u*v"}
    found = harvest(fishery(rates, {"u": 0.34, "v": 0.3}, {}, {"u": "E*(1 - exp(-5*u))"}, 1))
    assert (found.peaks["u"].effort, found.peaks["u"].catch) == pytest.approx((0.672, 0.545), abs=2e-3)
    assert changes_of(found) == [(("u", "v"), ())]
    assert found.safe_efforts == (pytest.approx((0, 0.708), abs=2e-3),)


def test_a_model_without_a_harvest_says_so():
    with pytest.raises(InputError, match="declares no harvest"):
        harvest(example("logistic-prey"))


def test_the_page_warns_of_other_starts_and_of_the_way_there(tmp_path):
    session = Session(tmp_path, quota(10).with_changes(view={"tab": "harvest", "floor": 20}))
    session.settle()
    assert "E from 0 to 5.6 keeps" in session.words("safety")
    assert "on the way, at those efforts: 10 for x. That is below the floor" in session.words("safety")
    assert "peaks at 6.4 when E = 6.4. Any more effort loses x. From another start it can be 10" in session.words(
        "peaks"
    )


def test_a_start_that_may_be_zero_is_never_safe():
    assert harvest(fishery("x*(1 - x) - E*x", {"x": [0, 0, 0.5]}, {}, {"x": "E*x"}, 2)).safe_efforts == ()


def test_a_frail_stock_beside_a_hardy_one_has_its_peak():
    rates = {"x": "0.02*x*(1 - x/1000) - E*x", "y": "3*y*(1 - y/10) - E*y"}
    peak = harvest(fishery(rates, {"x": 500, "y": 5}, {}, {"x": "E*x", "y": "E*y"}, 4)).peaks["x"]
    assert (peak.effort, peak.catch) == pytest.approx((0.01, 5), rel=1e-4)


def test_a_quota_takes_no_more_than_flows_in():
    found = harvest(fishery("(1 + sin(t))/2 - x/10 - E", 1, {}, {"x": "E"}, 0.98))
    assert found.peaks["x"].catch == pytest.approx(0.5, abs=5e-3)


def test_a_conserved_total_is_kept():
    found = harvest(fishery({"N": "(0.1 + E - N)*P", "P": "(N - 0.1 - E)*P"}, 0.5, {}, {"P": "E*P"}, 1))
    assert (found.peaks["P"].catch, found.peaks["P"].reaches) == (pytest.approx(0.45**2, rel=1e-4), True)
    assert every(~found.yields.contested)


def test_a_cut_is_followed_beyond_the_slider_and_may_have_no_end(tmp_path):
    (wide,) = harvest(fishery("r*x*(1 - x) - E*x", 0.5, {"r": [0.4, 0.5, 6]}, {"x": "E*x"}, 0.6)).thresholds
    assert (wide.band.upper[0], wide.exists_throughout) == (pytest.approx(6, abs=1e-3), True)
    stocked = fishery("(a + x)*(1 - x) - E*x", 0.5, {"a": [0, 0, 1]}, {"x": "E*x"}, 2)
    (endless,) = harvest(stocked).thresholds
    assert (endless.band.upper[0], endless.exists_throughout) == (math.inf, False)
    session = Session(tmp_path, stocked.with_changes(view={"tab": "harvest"}))
    session.settle()
    assert "for some values there is no such point" in session.words("thresholds-caption")


def test_fishing_a_rival_is_not_blamed():
    rates = {"x": "x*(1 - x - 1.5*y) - E*x", "y": "y*(1 - y - 1.5*x)"}
    peak = harvest(fishery(rates, {"x": 0.8, "y": 0.1}, {}, {"x": "E*x"}, 1)).peaks["x"]
    assert (peak.costs, peak.absent) == ((), ("y",))


def test_running_totals_and_signed_states_are_no_species():
    rates = {"x": "x*(2 + T - x) - E*x", "C": "E*x", "T": "-1 - T"}
    found = harvest(fishery(rates, {"x": 0.5, "C": 0, "T": -1}, {}, {"x": "E*x"}, 2))
    assert (found.safe_efforts, found.peaks["x"].catch) == ((pytest.approx((0, 1), abs=1e-3),), pytest.approx(0.25))


def test_a_catch_may_follow_the_seasons_of_its_equation():
    """All that grows is caught."""
    found = harvest(fishery("1 - E*(1 + sin(t))*x", 1, {}, {"x": "E*(1 + sin(t))*x"}, 2))
    assert found.yields.modal["x"][10:] == pytest.approx(1, rel=2e-3)
    with pytest.raises(InputError, match="only if the equations do"):
        fishery("1 - E*x", 1, {}, {"x": "E*x*t"}, 2)


def test_a_species_that_is_never_there_is_not_counted_or_blamed_on_the_effort():
    scenario = fishery({"x": "x*(1 - x - y) - E*x", "y": "y*(x - 0.3)"}, {"x": 1, "y": 0}, {}, {"x": "E*x"}, 2)
    found = harvest(scenario)
    assert (found.peaks["x"].costs, found.peaks["x"].absent, list(found.lowest)) == ((), (), ["x"])
    assert every(~found.yields.contested)
    assert "every species but the absent y" in describe_safety(scenario, "E", 0, found.safe_efforts, found.yields)
