"""The oracle of the benchmark of trust, against results that are known exactly."""

import math
from dataclasses import replace
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import erfcx, i0e

from benchmarks.trust import faults
from benchmarks.trust.answers import Answer, cases
from benchmarks.trust.models import MODELS, Document
from benchmarks.trust.oracle import answer, caputo
from benchmarks.trust.oracle.stability import is_stable
from benchmarks.trust.oracle.system import System

EQUATIONS = {model.name: model.equations for model in MODELS}


def document(model: str, start: list[float], sigma: float = 1, **parameters: float) -> Document:
    initial = dict(zip(EQUATIONS[model], start, strict=True))
    return {"equations": EQUATIONS[model], "parameters": parameters, "initial": initial, "run": {"sigma": sigma}}


def enriched(capacity: float, sigma: float = 1) -> Document:
    """Its prey is at x = 1 in equilibrium, so the Hopf point is K = 3."""
    return document("rosenzweig-macarthur", [1.2, 0.9], sigma, r=1, K=capacity, a=1, b=1, e=1, m=0.5)


def test_relaxation_is_mittag_leffler_far_into_its_tail() -> None:
    system = System({"equations": {"x": "-x"}, "parameters": {}, "initial": {"x": 1}, "run": {"sigma": 0.5}})
    stretches = list(islice(caputo.stretches(system, 1e-5, 10_000), 35))
    assert len(stretches) == 35
    for stretch in stretches:
        assert np.exp(stretch.logs[:, 0]) == pytest.approx(erfcx(np.sqrt(stretch.t)), rel=1e-4, abs=0)


def test_the_hopf_point() -> None:
    assert [answer(enriched(capacity)).kind for capacity in (2.99, 3.01)] == ["steady", "cycle"]


def test_memory_moves_the_hopf_point_to_matignons_order() -> None:
    trace, determinant = 1 / 2 - 3 / (2 * 10), (1 - 1 / 10) / 4
    order = 2 / math.pi * math.acos(trace / (2 * math.sqrt(determinant)))
    assert [answer(enriched(10, order + change)).kind for change in (-0.005, 0.005)] == ["steady", "cycle"]


def test_unequal_orders_count_by_their_mean_in_a_rotation() -> None:
    jacobian = np.array([[0.1, -1.0], [1.0, 0.1]])  # The critical order is 0.937.
    assert is_stable(jacobian, np.array([0.9, 0.95]))
    assert not is_stable(jacobian, np.array([0.92, 0.97]))


def test_a_neutral_cycle_keeps_its_first_integral() -> None:
    found = answer(document("lotka-volterra", [3, 1], a=1, b=1, c=1, d=1))
    low = brentq(lambda x: x - math.log(x) - 3 + math.log(3), 0.01, 1)
    assert found.kind == "cycle"
    assert [*found.low.values(), *found.high.values()] == pytest.approx([low, low, 3, 3], rel=1e-4)


@pytest.mark.parametrize("sigma", [1, 0.9, 0.4])
def test_a_disease_persists_only_above_a_reproduction_number_of_one(sigma: float) -> None:
    below, above = (answer(document("sirs", [0.9, 0.05, 0.05], sigma, beta=b, gamma=1, w=0.1)) for b in (0.98, 1.02))
    assert (below.survivors, above.survivors) == (("S",), ("S", "I", "R"))
    assert above.high["S"] == pytest.approx(1 / 1.02, rel=1e-3)


def test_the_final_size_of_an_epidemic() -> None:
    spared = brentq(lambda s: math.log(s / 0.9) + 3 * (0.95 - s), 1e-3, 0.3)
    found = answer(document("sir", [0.9, 0.05, 0.05], beta=3, gamma=1))
    assert found.high == pytest.approx({"S": spared, "I": 0, "R": 1 - spared})


@pytest.mark.parametrize("sigma", [1, 0.8])
def test_a_quota_above_the_greatest_yield_ends_the_stock(sigma: float) -> None:
    found = [answer(document("logistic-quota", [90], sigma, r=1, K=100, H=quota)) for quota in (24.9, 25.1)]
    assert [each.survivors for each in found] == [("x",), ()]


def test_a_short_season_counts_by_its_mean_effort() -> None:
    critical = 1 / i0e(100)
    below, above = (answer(document("fishing-season", [50], r=1, K=100, E=f * critical, k=100)) for f in (0.97, 1.03))
    assert (below.kind, above.kind, above.survivors) == ("cycle", "steady", ())
    assert below.period == pytest.approx(1)


def test_a_seasonal_capacity_follows_bernoullis_solution() -> None:
    def level(t: float) -> float:
        return 1 / quad(lambda s: 2 * math.exp(-2 * s) / (1 + 0.5 * math.sin(2 * math.pi * (t - s))), 0, 12)[0]

    levels = [level(t) for t in np.linspace(0, 1, 200)]
    found = answer(document("seasonal-logistic", [1], r=2, K=1, s=0.5, E=0))
    assert (found.low["x"], found.high["x"]) == pytest.approx((min(levels), max(levels)), rel=1e-4)


def test_the_stored_answers_are_the_oracles() -> None:
    stored = cases()
    assert len(stored) == 1000
    assert sum(scenario["run"]["sigma"] != 1 for scenario, _ in stored) == 250
    for scenario, kept in stored[8 :: len(MODELS)][:8]:
        fresh = answer(scenario)
        assert not faults(scenario, kept, SimpleNamespace(**vars(fresh), mean=fresh.high))


def test_faults_are_found() -> None:
    true = Answer("cycle", ("x",), {"x": 1.0}, {"x": 10.0}, 5.0)
    for change in (
        {"kind": "steady"},
        {"survivors": ()},
        {"low": {"x": 1.3}},
        {"high": {"x": math.nan}},
        {"period": 10},
    ):
        assert faults(enriched(4), true, replace(true, **change))
    assert not faults(enriched(4, 0.9), true, replace(true, low={"x": 1.3}))
    assert not faults(enriched(4), true, replace(true, kind="undecided"))
