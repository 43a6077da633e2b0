"""Each classic's note, against the textbook's formulas or SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

import fuzzydash
from fuzzydash import Scenario, example
from fuzzydash.outcomes.fate import modal_fate
from fuzzydash.outcomes.fates import SURVEY
from fuzzydash.reports.headline import outcome_verdict, possibility_table
from fuzzydash.scenario import catalog
from tests.prose import doc, note, quoted

DOC = doc("models")


def crisp(name, **values):
    """A classic at its modal values, with some parameters or starts changed."""
    scenario = example(name)
    tables = {"parameters": scenario.parameters, "initial": scenario.initial}
    return scenario.with_changes(
        **{key: {name: values.get(name, value.modal) for name, value in table.items()} for key, table in tables.items()}
    )


def fate(name, **values):
    return modal_fate(crisp(name, **values), SURVEY)


def run(name, **values):
    simulation = fuzzydash.simulate(crisp(name, **values))
    return simulation.t, {state: band.lower[0] for state, band in simulation.states.items()}


def widths(name):
    band = fuzzydash.simulate(example(name).with_changes(run={"alphas": [0]})).states["x"]
    return band.upper[0] - band.lower[0]


@pytest.mark.parametrize("name", catalog.classics())
def test_a_classic_is_fuzzy_labelled_and_without_memory(name):
    scenario = example(name)
    inputs = {**scenario.parameters, **scenario.initial}
    assert scenario.run.sigma == 1
    assert not all(value.is_crisp for value in inputs.values())
    assert inputs.keys() <= scenario.labels.keys() & scenario.ranges.keys()


def test_lotka_volterra_has_a_cycle_for_each_start():
    small, large = fate("lotka-volterra", x=33.5, y=19.6), fate("lotka-volterra")
    assert small.period == pytest.approx(2 * np.pi / np.sqrt(0.55 * 0.8), rel=1e-3)
    assert large.period > 1.1 * small.period
    assert large.mean == pytest.approx({"x": 0.8 / 0.024, "y": 0.55 / 0.028}, rel=1e-3)

    t, path = run("lotka-volterra")
    hares, lynx = (t[path[state][t < large.period].argmax()] for state in "xy")
    assert 0 < lynx - hares < large.period / 4
    first, second, third = (lap.max() for lap in np.array_split(widths("lotka-volterra"), 3))
    assert first < second < third


def test_enrichment_starts_cycles_at_the_hopf_point():
    events = fuzzydash.sweep(crisp("rosenzweig-macarthur"), "K", 2, 6).events
    # The prey's level m/(a(e − mh)) = 1 meets the top of its nullcline, (K − 1/(ah))/2.
    hopf = quoted(note("rosenzweig-macarthur"), "below K = #")
    assert hopf == quoted(DOC, "Hopf bifurcation at K = #") == 2 * 1 + 1
    assert [(event.kind, event.value) for event in events if event.feasible] == [("hopf", pytest.approx(hopf))]
    poor, *rich = (fate("rosenzweig-macarthur", K=K) for K in (2.8, 3.2, 5, 8))
    assert (poor.kind, poor.mean) == ("steady", pytest.approx({"x": 1, "y": 2 * (1 - 1 / 2.8)}))
    assert {one.kind for one in rich} == {"cycle"}
    assert all(rich[0].low[state] > rich[1].low[state] > rich[2].low[state] > 0 for state in "xy")


def test_effort_has_a_greatest_yield_and_a_limit():
    found = fuzzydash.harvest(crisp("logistic-effort"))
    catch, best, limit = quoted(note("logistic-effort"), "rK/4 = #…at E = #…from E = #")
    assert (catch, best, limit) == quoted(DOC, "rK/4 = #, at E = r/2q = #…r/q = #")
    assert (catch, best, limit) == pytest.approx((0.8 * 1000 / 4, 0.8 / 0.02, 0.8 / 0.01))
    assert (found.peaks["x"].effort, found.peaks["x"].catch) == pytest.approx((best, catch), rel=1e-4)
    assert [threshold.effort for threshold in found.thresholds] == pytest.approx([limit], rel=1e-3)


def test_a_quota_collapses_the_stock_from_half_its_capacity():
    fold = quoted(note("logistic-quota"), "H = rK/4 = #")
    assert fold == quoted(DOC, "H = rK/4 = #")
    assert fate("logistic-quota", H=fold - 1).mean["x"] == pytest.approx(500 * (1 + np.sqrt(1 / fold)))
    collapsed = fate("logistic-quota", H=fold + 1)
    assert (collapsed.kind, collapsed.survivors) == ("steady", ())


def test_a_shorter_and_harder_season_keeps_the_mean():
    long, short = fate("seasonal-fishery"), fate("seasonal-fishery", s=0.2, E=150)
    mean = 1000 * (1 - 0.01 * 75 * 0.4 / 0.8)
    assert (long.period, long.mean["x"], short.mean["x"]) == pytest.approx((1, mean, mean), rel=1e-3)
    assert short.high["x"] - short.low["x"] > 1.2 * (long.high["x"] - long.low["x"])
    t, path = run("seasonal-fishery")
    in_season = (t[:-1] + t[1:]) / 2 % 1 < 0.4
    assert np.array_equal(np.sign(np.diff(path["x"])), np.where(in_season, -1, 1))


def test_competitors_coexist_or_exclude_each_other():
    assert fate("competition").mean == pytest.approx({"x": 30 / 0.65, "y": 50 / 0.65})
    a12, a21 = quoted(note("competition"), "a₁₂ above #…a₂₁ above #")
    assert fate("competition", a12=0.9 * a12).survivors == fate("competition", a21=0.9 * a21).survivors == ("x", "y")
    assert fate("competition", a12=1.1 * a12).survivors == ("y",)
    assert fate("competition", a12=1.3 * a12, a21=1.3 * a21, x=30).survivors == ("x",)
    assert fate("competition", a12=1.3 * a12, a21=1.3 * a21, y=30).survivors == ("y",)


def test_the_allee_threshold_parts_the_plausible_starts():
    assert (fate("allee", x=19.9).mean["x"], fate("allee", x=20.1).mean["x"]) == pytest.approx((0, 100))
    possibility = {one.survivors: one.possibility for one in fuzzydash.outcome(example("allee")).possible}
    # The lowest start, 18 + 9α, meets the highest threshold, 24 − 4α.
    assert possibility == pytest.approx({("x",): 1, (): 6 / 13}, abs=2e-3)
    assert widths("allee")[-1] == pytest.approx(110, abs=1)


def test_the_food_chain_is_chaotic():
    def rates(_, state):
        x, y, z = state
        grazed, hunted = 5 * x * y / (1 + 3 * x), 0.1 * y * z / (1 + 2 * y)
        return x * (1 - x) - grazed, grazed - hunted - 0.4 * y, hunted - 0.01 * z

    t, path = run("hastings-powell")
    expected = solve_ivp(rates, (0, 500), [0.775, 0.16, 9.9], "DOP853", t, rtol=1e-11, atol=1e-13).y
    assert np.array(list(path.values())) == pytest.approx(expected, abs=5e-3)
    assert widths("hastings-powell").max() > 0.5

    chaotic = fuzzydash.outcome(crisp("hastings-powell")).modal
    assert chaotic.kind == "irregular"
    assert (chaotic.low["z"], chaotic.high["z"]) == pytest.approx((7.5, 10.5), abs=0.1)  # the paper's Figure 2
    scenario = example("hastings-powell")
    apart, regular = quoted(scenario.note, "only # apart…b₁ to #")
    assert np.ptp(scenario.initial["x"].cut(0)) == pytest.approx(apart)
    assert (scenario.parameters["b1"].modal, regular) == quoted(DOC, "Chaos at b1 = #…cycle at #")
    assert fate("hastings-powell", b1=regular).kind == "cycle"


def test_an_epidemic_peaks_at_its_threshold_and_spares_a_fifth():
    _, path = run("sir")
    r0, threshold = quoted(note("sir"), "at R₀ = #, a fifth…Below R₀ = #")
    assert r0 == quoted(DOC, "At R₀ = #, a fifth")
    assert path["S"][path["I"].argmax()] == pytest.approx(1000 / r0, rel=0.01)
    final_size = -lambertw(-r0 * 0.995 * np.exp(-r0)).real / r0
    assert fate("sir").mean["S"] / 1000 == pytest.approx(final_size, rel=1e-4) == pytest.approx(1 / 5, abs=0.002)
    below, above = (np.diff(run("sir", beta=0.25 * threshold * share)[1]["I"]) for share in (0.96, 1.04))
    assert below.max() < 0 < above[0]


def test_the_end_of_an_epidemic_is_no_lost_species():
    scenario = crisp("sir")
    verdict = outcome_verdict(scenario, fate("sir"))
    assert verdict.sentence == "Susceptible and immune settle at 201 and 799, with no infected left."
    assert (verdict.badge, verdict.tone) == ("Steady", "none")


def test_any_model_with_a_fixed_total_has_compartments():
    rates = {"S": "I - b*S*I", "I": "b*S*I - I"}
    endemic = Scenario(equations=rates, parameters={"b": [0.5, 2, 3]}, initial={"S": 0.9, "I": 0.1})
    found = fuzzydash.outcome(endemic)
    assert found.sentence == "S and I settle at 0.5 and 0.5. Ending without I is possible up to α = 0.33."
    outcomes = [row[0] for row in possibility_table(endemic, found.possible).rows]
    assert outcomes == ["With no compartment empty", "Without I"]

    leaking = endemic.with_changes(equations={"I": "b*S*I - 1.001*I"}, parameters={"b": 0.5})
    assert outcome_verdict(leaking, modal_fate(leaking, SURVEY)).badge == "Species lost"
