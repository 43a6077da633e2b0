"""Long runs with a delay, against exact results and the method of steps."""

import numpy as np
import pytest

from fuzzydash import analyze, example, harvest, outcome, outcome_map
from fuzzydash.outcomes.fate import modal_fate
from fuzzydash.outcomes.fates import SURVEY, THOROUGH
from tests.delay_truth import method_of_steps
from tests.prose import doc, note, quoted
from tests.truth import model


def hutchinson(delay, **run):
    return model("x*(1 - x(t - tau))", 0.5, {"tau": delay}, **run)


def last_lap(path, t_end):
    """The period, and the lows and highs, from the last two rises of the first state through its middle."""
    times = np.linspace(t_end / 2, t_end, 5000)
    states = np.array([path(t) for t in times])
    height = states[:, 0] - (states[:, 0].min() + states[:, 0].max()) / 2
    first, last = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))[-2:]
    return times[last] - times[first], states[first:last].min(axis=0), states[first:last].max(axis=0)


@pytest.mark.parametrize("delay", [0, 1e-4, 0.3, 1.2, 1.55])
def test_below_the_critical_delay_the_run_settles(delay):
    fate = modal_fate(hutchinson(delay), SURVEY)
    assert (fate.kind, fate.mean) == ("steady", pytest.approx({"x": 1}))


@pytest.mark.parametrize("delay", [1.7, 3])
def test_above_it_the_cycle_is_that_of_the_method_of_steps(delay):
    period, low, high = last_lap(method_of_steps(lambda t, x, at: x * (1 - at(t - delay)), [0.5], delay, 200), 200)
    fate = modal_fate(hutchinson(delay), THOROUGH)
    assert fate.kind == "cycle"
    assert (fate.period, fate.low["x"], fate.high["x"]) == pytest.approx((period, *low, *high), rel=0.01)
    assert fate.mean["x"] == pytest.approx(1, rel=1e-3)


def test_a_trough_below_the_smallest_number_is_neither_a_loss_nor_a_cycle_of_known_period():
    assert modal_fate(hutchinson(7), SURVEY).kind == "undecided"


@pytest.mark.parametrize(("share", "kind"), [(0.9, "steady"), (1.15, "cycle")])
def test_memory_moves_the_critical_delay(share, kind):
    assert modal_fate(hutchinson(share * np.pi * (1 - 0.8 / 2), sigma=0.8), THOROUGH).kind == kind


@pytest.mark.parametrize(("gain", "kind"), [(1.2, "steady"), (2, "unbounded")])
def test_an_oscillator_dies_away_or_swings_ever_wider(gain, kind):
    fate = modal_fate(model(f"-{gain}*x(t - 1)", populations=[]), SURVEY)
    assert (fate.kind, fate.low["x"], fate.high["x"]) == (kind, *((0, 0) if gain < np.pi / 2 else (-np.inf, np.inf)))


@pytest.mark.parametrize(("capacity", "survivors"), [(0.9, ("x",)), (1.05, ("x", "y"))])
def test_a_predator_with_a_gestation_time_needs_enough_prey(capacity, survivors):
    scenario = example("gestation-delay").with_changes(parameters={"K": capacity}, initial={"y": 8})
    fate = modal_fate(scenario, SURVEY)
    assert (fate.kind, fate.survivors) == ("steady", survivors)
    assert fate.mean["x"] == pytest.approx(min(capacity, 1))


def test_a_species_dies_out_beside_one_that_cycles():
    fate = modal_fate(model({"x": "x*(1 - x(t - 2))", "y": "y*(0.8*x - 1)"}, 0.5), SURVEY)
    assert (fate.kind, fate.survivors) == ("cycle", ("x",))


def test_mackey_and_glass_has_its_known_exponent():
    """Farmer (1982) finds about 0.005 to 0.007 at this delay."""
    fate = modal_fate(model("0.2*x(t - 17)/(1 + x(t - 17)^10) - 0.1*x", 1.2, t_end=500), THOROUGH)
    assert fate.kind == "irregular"
    assert 0.004 < fate.lyapunov < 0.007


def test_the_examples_are_as_their_notes_say():
    steady, cycle = outcome(example("hutchinson")).possible
    assert (steady.kind, cycle.kind) == ("steady", "cycle")
    assert cycle.possibility == pytest.approx((1.25 - np.pi / 2 / 1.4) / 0.25, abs=0.03)
    past_onset = modal_fate(example("hutchinson").with_changes(parameters={"tau": 1.25}), SURVEY)
    assert 1 < past_onset.period / 1.25 / quoted(note("hutchinson"), "a little over #τ") < 1.1

    gestation, onset = example("gestation-delay"), quoted(note("gestation-delay"), "above τ = #")
    assert onset == quoted(doc("models"), "starts cycles at τ = #")
    balance = analyze(gestation.with_changes(parameters={"e": 0.5, "tau": 1})).equilibria[0]
    assert balance.to_dict()["critical_delay"] == onset.rounded
    kinds = [modal_fate(gestation.with_changes(parameters={"tau": onset + gap}), SURVEY).kind for gap in (-0.04, 0.04)]
    assert kinds == ["steady", "cycle"]


def test_a_map_divides_at_the_critical_delay():
    found = outcome_map(model("r*x*(1 - x(t - tau))", 0.5, {"r": 1, "tau": 1}), ("tau", 0, 2), ("r", 0, 2), size=6)
    kinds = np.array([one.kind for one in found.outcomes])[found.cells]
    assert np.array_equal(kinds, np.where(np.outer(found.y, found.x) < np.pi / 2, "steady", "cycle"))


def test_a_delayed_catch_is_averaged_as_it_is_written():
    scenario = model("x*(1 - x) - E*x(t - 0.5)", 0.6, {"E": 0.2})
    found = harvest(
        scenario.with_changes(harvest={"effort": "E", "catches": {"x": "E*x(t - 0.5)"}}, ranges={"E": [0, 0.8]})
    )
    assert (found.peaks["x"].effort, found.peaks["x"].catch) == pytest.approx((0.5, 0.25), rel=1e-3)
