import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from benchmarks.trust import faults
from benchmarks.trust.answers import cases
from fuzzydash import Scenario, analyze, example, outcome
from fuzzydash.outcomes.fate import modal_fate
from fuzzydash.outcomes.fates import GLANCE
from fuzzydash.outcomes.possibility import Possibilities
from fuzzydash.reports.headline import explain_difference, outcome_verdict
from tests.session import Session
from tests.truth import codes, model

SIR = {"S": "-b*S*I", "I": "b*S*I - I", "R": "I"}
RATIO = {"x": "x*(1 - x) - 2.4*x*y/(x + y)", "y": "-0.65*y + 0.8*x*y/(x + y)"}
ALLEE = {"x": "x*(x - 0.2)*(1 - x) - x*y", "y": "y*(x - m)"}


def enriched(capacity, **run):
    """The predator invades at a capacity of 1, and without memory there is a Hopf point at 3."""
    return model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 0.5)"}, 0.5, {"K": capacity}, **run)


def volterra(start, capacity=1e99, **run):
    return model({"x": "x*(1 - x/K) - x*y", "y": "y*(x - 1)"}, {"x": start, "y": 1}, {"K": capacity}, **run)


def fate(scenario):
    return outcome(scenario).modal


@pytest.mark.parametrize(
    ("scenario", "levels"),
    [
        pytest.param(enriched(2.997), {"x": 1, "y": 2 - 2 / 2.997}, id="just short of a Hopf point"),
        pytest.param(enriched(3), {"x": 1, "y": 4 / 3}, id="on a Hopf point"),
        pytest.param(volterra(3, 1e5), {"x": 1, "y": 1 - 1e-5}, id="a spiral of 100,000 laps"),
        pytest.param(volterra(3, sigma=0.99), {"x": 1, "y": 1}, id="a centre with a little memory"),
        pytest.param(enriched(6, sigma=0.05), {"x": 1, "y": 5 / 3}, id="a very slow tail"),
        pytest.param(enriched(2, sigma={"x": 1, "y": 0.5}), {"x": 1, "y": 1}, id="unequal orders"),
        pytest.param(enriched(1), {"x": 1}, id="on a threshold"),
        pytest.param(enriched(1, sigma=0.8), {"x": 1}, id="on a threshold with memory"),
        pytest.param(enriched(1.001, sigma=0.6), {"x": 1, "y": 2 - 2 / 1.001}, id="just past it"),
        pytest.param(model(RATIO, {"x": 0.5, "y": 0.3}), {}, id="0/0 at the origin"),
        pytest.param(model(ALLEE, {"x": 0.8, "y": 0.1}, {"m": 0.4}), {}, id="an unstable spiral with no cycle"),
        pytest.param(model("x*log(100/x) - 40*x", 10), {"x": 100 * math.exp(-40)}, id="a tiny Gompertz stock"),
        pytest.param(model("x*log(100/x) - 12*x", 10, sigma=0.8), {"x": 100 * math.exp(-12)}, id="and with memory"),
        pytest.param(model("1e-12 - x"), {"x": 1e-12}, id="a trickle of immigrants"),
        pytest.param(model("3*x*(1 - x) - 4*(1 - exp(-x))", 0.3), {}, id="Ivlev's response near zero"),
        pytest.param(model("3*x*(1 - x) - 4*(1 - 1/(1 + x))", 0.3), {}, id="terms that cancel"),
        pytest.param(model("-x^3", sigma=0.7), {}, id="a power-law decay"),
        pytest.param(model("1e-9*x*(1 - x)", 0.1), {"x": 1}, id="far slower than the time span"),
        pytest.param(model("1e-7*x*(1 - x)", 0.1, sigma=0.8), {"x": 1}, id="and with memory too"),
        pytest.param(model("x*(1 - x/1e15)"), {"x": 1e15}, id="in large units"),
        pytest.param(model("x*(x - 0.3)*(1 - x) - 50*x*exp(-((t - 700)/0.05)^2)", 0.9), {}, id="a late pulse"),
        pytest.param(model("x*(1 - x) - x*(1 + tanh(t - 5000))", 0.5, sigma=0.9), {}, id="a late shift"),
        pytest.param(model("x*(1 - x) - 1e-4*t*x", 0.5), {}, id="an effort that creeps up"),
        pytest.param(model("x*(sin(t) - 0.01 - x)", 0.5), {}, id="fading through the seasons"),
        pytest.param(model("(1 + sin(t)/2)*x*(1 - x)", 0.5, sigma=0.8), {"x": 1}, id="seasons with no hold"),
    ],
)
def test_steady_states(scenario, levels):
    found = fate(scenario)
    assert (found.kind, found.survivors) == ("steady", tuple(levels))
    assert found.mean == pytest.approx(dict.fromkeys(scenario.equations, 0) | levels, rel=1e-3, abs=0)
    assert (found.period, found.lyapunov, found.balanced) == (None, None, False)


@pytest.mark.parametrize("infectivity", [3, 18])
def test_an_epidemic_keeps_its_total_and_has_its_final_size(infectivity):
    found = fate(model(SIR, {"S": 0.99, "I": 0.01, "R": 0}, {"b": infectivity}))
    spared = brentq(lambda s: s - 0.99 * math.exp(-infectivity * (1 - s)), 0, 0.3, xtol=1e-20)
    assert found.mean == pytest.approx({"S": spared, "I": 0, "R": 1 - spared}, rel=1e-4, abs=0)


@pytest.mark.parametrize("start", [1.01, 3, 300])
def test_a_neutral_cycle_keeps_its_invariant_however_deep_its_trough(start):
    found = fate(volterra(start))
    trough = brentq(lambda u: math.exp(u) - u - start + math.log(start), -1000, 0)
    assert (found.kind, found.survivors) == ("cycle", ("x", "y"))
    assert (math.log(found.low["x"]), found.high["y"]) == pytest.approx((trough, start), rel=1e-3)
    assert found.mean == pytest.approx({"x": 1, "y": 1}, rel=2e-3)


def test_a_trough_below_the_smallest_float():
    found = outcome(enriched(2000))
    assert (found.modal.kind, found.modal.survivors) == ("cycle", ("x", "y"))
    assert "x (almost 0 to 2000)" in found.sentence


@pytest.mark.parametrize("growth", [1, 1e-3, -1e-3])
def test_a_weakly_attracting_circle(growth):
    rates = {"x": "m*x*(1 - x^2 - y^2) - 2*y", "y": "m*y*(1 - x^2 - y^2) + 2*x"}
    found = fate(model(rates, 0.1, {"m": growth}))
    if growth > 0:
        assert (found.period, found.low["x"], found.high["y"]) == pytest.approx((math.pi, -1, 1), rel=2e-3)
    assert (found.kind, found.survivors) == (("cycle", ("x", "y")) if growth > 0 else ("steady", ()))


@pytest.mark.parametrize(("death", "survivors"), [(0.5001, ("x", "y")), (0.4999, ("x", "z"))])
def test_of_two_near_equal_predators_one_fades_on_the_cycle(death, survivors):
    rival = {"x": "x*(1 - x/K) - x*(y + z)/(1 + x)", "z": f"z*(x/(1 + x) - {death})"}
    found = fate(enriched(6).with_changes(equations=rival, initial={"z": 0.5}))
    assert (found.kind, found.survivors) == ("cycle", survivors)
    assert found.period == pytest.approx(fate(enriched(6)).period, rel=1e-3)


def test_a_seasonal_rhythm():
    found = fate(model("x*(1 + sin(2*t) - x)", 0.5))
    # 1/x obeys a linear equation.
    levels = [
        1 / quad(lambda s, t=t: math.exp(-s + (math.cos(2 * t) - math.cos(2 * (t - s))) / 2), 0, 40, limit=200)[0]
        for t in np.linspace(0, math.pi, 100)
    ]
    wanted = (math.pi, min(levels), max(levels), 1)
    assert (found.period, found.low["x"], found.high["x"], found.mean["x"]) == pytest.approx(wanted, rel=1e-3)


def test_a_seasonal_rhythm_with_memory():
    found = fate(model("3 + sin(t) - x", sigma=0.6))
    swing = 1 / abs(1j**0.6 + 1)
    assert (found.period, found.low["x"], found.high["x"]) == pytest.approx(
        (2 * math.pi, 3 - swing, 3 + swing), rel=3e-3
    )


def test_seasons_that_are_switched_off_leave_the_models_own_cycle():
    idle = enriched(6).with_changes(equations={"x": "x*(1 + A*sin(t) - x/K) - x*y/(1 + x)"}, parameters={"A": 0})
    assert fate(idle).period == pytest.approx(fate(enriched(6)).period, rel=1e-4)


def test_two_seasons_with_no_common_period_make_no_cycle():
    found = fate(model("3 + sin(t) + sin(sqrt(2)*t) - x"))
    assert (found.kind, found.lyapunov) == ("irregular", pytest.approx(-1, abs=0.02))


def test_lorenz_has_its_known_exponent():
    found = fate(model({"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8/3*z"}))
    assert (found.kind, found.lyapunov) == ("irregular", pytest.approx(0.906, abs=0.05))


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (model("0.1*x"), "x grows without limit."),
        (model("1", sigma=0.5), "x grows without limit."),
        (model("x^2", sigma=0.8), "x grows without limit."),
        (model({"x": "y", "y": "y/10 - x"}), "x and y swing without limit."),
        (model({"x": "x - x*y", "y": "x*y - y - 2"}, populations=["x", "y"]), "x grows without limit. y dies out by"),
        (enriched(6).with_changes(equations={"C": "x"}, initial={"C": 0}), "C grows without limit."),
    ],
)
def test_escapes(scenario, words):
    found = outcome(scenario)
    assert (found.modal.kind, found.sentence[: len(words)]) == ("unbounded", words)


@pytest.mark.parametrize(
    ("scenario", "words"), [(model("-1 + 0*log(x)"), "beyond t = 1, where"), (model("exp(-x)"), "is undecided")]
)
def test_what_cannot_be_told_is_undecided(scenario, words):
    found = outcome(scenario)
    assert (found.modal.kind, found.possible) == ("undecided", ())
    assert words in found.sentence


@pytest.mark.parametrize("sigma", [1, 0.8])
def test_a_symmetric_start_stays_on_its_saddle_and_says_so(sigma):
    found = outcome(model({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"}, 0.2, sigma=sigma))
    assert (found.modal.mean, found.modal.balanced) == (pytest.approx({"x": 1 / 3, "y": 1 / 3}), True)
    assert "the least disturbance" in found.sentence


def test_the_time_span_plays_no_part():
    assert len({outcome(enriched(6, t_end=span)).sentence for span in (1e-3, 20, 1e5)}) == 1


def test_the_time_of_a_loss_and_the_lowest_point():
    found = outcome(model("x*(1 - x/100) - 23", 30, populations=["x"]))
    assert (codes(found.warnings), found.warnings[0].t) == (["lost"], pytest.approx(4.1762, abs=2e-3))
    assert fate(model("x*(t - 12)/(1 + t)*(1 - x)", 1e-3)).lowest["x"] == pytest.approx(
        1e-3 * math.exp(12) / 13**13, rel=0.01
    )


def sureness(scenario):
    return [
        (one.kind, one.survivors, pytest.approx((one.possibility, one.necessity), abs=3e-3))
        for one in outcome(scenario).possible
    ]


def test_a_collapse_that_no_equilibrium_foretells():
    scenario = model("r*x*(1 - x/100) - 9.5", 30, {"r": [0.4, 0.5, 0.6]}, populations=["x"])
    assert sureness(scenario) == [("steady", ("x",), (1, 10 / 21)), ("steady", (), (11 / 21, 0))]


def test_a_fuzzy_start_counts():
    scenario = model("x*(x - 0.3)*(1 - x)", {"x": [0, 0.1, 0.2, 0.4, 0.5]}, sigma=1)
    assert sureness(scenario) == [("steady", (), (1, 0.25)), ("steady", ("x",), (0.75, 0))]


def test_three_outcomes_along_one_input():
    assert sureness(enriched([0.5, 2, 4])) == [
        ("steady", ("x", "y"), (1, 0.5)),
        ("cycle", ("x", "y"), (0.5, 0)),
        ("steady", ("x",), (1 / 3, 0)),
    ]


@pytest.mark.parametrize("sigma", [1, 0.7])
def test_the_one_dangerous_corner_among_a_million(sigma):
    parameters = {f"k{index}": [-1, 0, 1] for index in range(20)}
    rate = "".join(f"{'+-'[index % 2]} k{index} " for index in range(20))
    assert sureness(model(f"x*(17 {rate} - x)", 1, parameters, sigma=sigma))[1] == ("steady", (), (0.15, 0))


def test_under_an_edge_approach_the_headline_is_the_edge_systems():
    scenario = model("a - x/2 - x/2", 1, {"a": [1, 2, 5]}, approach="hukuhara", alpha=0.5, populations=[])
    assert outcome(scenario).sentence.startswith("At α = 0.5 the band edges run away")
    settled = outcome(scenario.with_changes(run={"forms": {"x": "ii"}}))
    assert (
        settled.sentence
        == "At α = 0.5 the band edges settle at x = [3.5, 1.5], where a lower edge lies above its upper one."
    )
    assert settled.possible[0].survivors == ("x",)


@pytest.mark.parametrize(
    ("scenario", "badge", "contrast"),
    [
        (example("opening"), ("Steady", "stable"), ""),
        (example("opening").with_changes(parameters={"E": 14}), ("Extinction", "unstable"), ""),
        (example("opening").with_changes(parameters={"E": 4}), ("Species lost", "unstable"), ""),
        (
            example("opening").with_changes(initial={"x": 0}, parameters={"E": 4.68}),
            ("Steady", "none"),
            "This one goes elsewhere",
        ),
        (model("x*(1 - x/100) - 23", 30, populations=["x"]), ("Extinction", "unstable"), "This one goes elsewhere"),
        (model("x*(1 - x/100) - 30", 30, populations=["x"]), ("Extinction", "unstable"), "stops at zero"),
        (model(RATIO, {"x": 0.5, "y": 0.3}), ("Extinction", "unstable"), "This one goes elsewhere"),
        (model(ALLEE, {"x": 0.8, "y": 0.1}, {"m": 0.7}), ("Steady", "stable"), "extinction is stable too"),
        (model({"x": "y", "y": "-x"}), ("Below zero", "marginal"), ""),
    ],
)
def test_the_badge_and_the_contrast_with_the_local_test(scenario, badge, contrast):
    found = modal_fate(scenario, GLANCE)
    verdict, said = (
        outcome_verdict(scenario, found, Possibilities((), ())),
        explain_difference(scenario, found, analyze(scenario)),
    )
    assert (verdict.badge, verdict.tone) == badge
    assert contrast in said if contrast else not said


def test_the_headline_follows_a_drag_and_is_the_commands(tmp_path):
    session = Session(tmp_path, enriched([5, 6, 7]))
    session.send(("parameters.K", "drag", [0.5, 0.8, 1.3]), dragging=True)
    assert session.updates["verdict"]["children"] == "Only x survives, at 0.8. y dies out in the long run."
    session.settle()
    assert session.updates["verdict"]["children"] == outcome(Scenario(**session.scenario)).sentence
    assert "Survival of y is possible up to α = 0.6" in session.words("verdict")


@pytest.mark.parametrize("tab", ["stability", "harvest"])
def test_the_laplace_form_is_not_called_the_model_itself(tab, tmp_path):
    session = Session(tmp_path, example("khan-table-2").with_changes(view={"tab": tab}))
    session.send()
    assert "the model itself" not in session.words("notices")
    assert "only approximates the Caputo model" in session.words("notices")


def test_a_slice_of_the_benchmark_of_trust():
    judged = [(document, answer, fate(Scenario(**document))) for document, answer in cases()[::7]]
    assert [
        (document["title"], *faults(document, *rest)) for document, *rest in judged if faults(document, *rest)
    ] == []
    assert sum(found.kind == "undecided" for _, _, found in judged) <= 0.02 * len(judged)


@pytest.mark.parametrize(
    ("scenario", "state", "mean"),
    [
        (model("0.01*(1.5 + sin(t)) - x", sigma=0.5), "x", 0.015),
        (model({"x": "x*(1 + sin(2*pi*t)/2 - x)", "z": "z*(0.1 - z)"}, sigma=0.7), "z", 0.1),
    ],
)
def test_with_memory_a_long_fall_can_end_above_zero(scenario, state, mean):
    found = fate(scenario)
    assert (found.survivors, found.mean[state]) == (tuple(scenario.equations), pytest.approx(mean, rel=0.02))


@pytest.mark.parametrize(
    "rates", [{"x": "0.001*(1.5 + sin(t)) - x"}, {"x": "x*(1 + sin(2*pi*t)/2 - x - y)", "y": "y*(x - 0.001)"}]
)
def test_a_level_too_low_to_be_reached_in_time_is_not_called_extinction(rates):
    found = fate(model(rates, sigma=0.5))
    assert found.kind == "undecided" or found.survivors == tuple(rates)


def test_a_stock_that_is_at_zero_for_most_of_the_year_has_the_whole_year_as_its_period():
    found = fate(model("sin(t) - 0.9", populations=["x"]))
    rise = 2 * math.sqrt(1 - 0.81) - 0.9 * 2 * math.acos(0.9)
    assert (found.period, found.low["x"], found.high["x"]) == pytest.approx((2 * math.pi, 0, rise), rel=2e-3)


def test_green_waits_for_the_other_plausible_values(tmp_path):
    session = Session(tmp_path, model("x*(1 - x/100) - H", 30, {"H": [18, 20.5, 23]}, populations=["x"]))
    session.send()
    assert session.updates["verdict-badge"] == {"children": "Steady", "className": "badge none"}
    session.settle()
    assert session.updates["verdict-badge"] == {"children": "Steady, at risk", "className": "badge marginal"}


def test_the_words_suit_the_labels_and_the_model():
    plural = enriched(0.5).with_changes(labels={"x": "rabbits", "y": "foxes"})
    assert outcome(plural).sentence == "Only rabbits survive, at 0.5. Foxes die out in the long run."
    assert outcome(model({"x": "y", "y": "-x - 3*y"}, populations=[])).sentence == "Everything settles at zero."
