"""The numbers in the notes of the papers' examples and the economic ones. The classics have their own tests."""

import numpy as np
import pytest

from fuzzydash import example, simulate
from fuzzydash.approaches.posing import analysed_problem
from fuzzydash.equilibria.analysis import analyze_problem
from fuzzydash.harvesting.economics.accounts import Accounts
from fuzzydash.harvesting.economics.answer import find_landmarks
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.scenario import catalog
from tests.prose import doc, note, quoted, rounded


def stable_point(name):
    """Of the stable equilibria, the one with most species."""
    found = analyze_problem(analysed_problem(example(name))).equilibria
    return next(one for one in found if one.feasible and one.verdict == "stable")


def at_its_level(scenario):
    return simulate(scenario.with_changes(run={"alphas": [scenario.run.alpha]}))


@pytest.mark.parametrize(
    ("name", "states"), [("de-case-1", ["x_l", "x_u"]), ("de-case-2", ["y_l", "y_u"]), ("vinothini-set-1", ["x", "y"])]
)
def test_where_an_example_settles(name, states):
    assert tuple(map(stable_point(name).state.get, states)) == rounded(note(name), "at # and #")


def test_harvest_lowers_the_prey():
    levels = tuple(stable_point(name).state["x"] for name in ("sukarsih-1ii", "sukarsih-2i"))
    assert levels == rounded(note("sukarsih-2i"), "from # to #")


def test_the_order_below_which_memory_stabilises():
    critical = stable_point("amirian-figure-3").critical_sigma
    assert critical == rounded(note("amirian-figure-3"), "σ below #")
    assert critical == rounded(doc("models"), "stable only for σ < #")


def test_the_settings_that_amirians_notes_quote():
    assert example("amirian-figure-2").parameters["psi"].modal == quoted(note("amirian-figure-2"), "fits #")
    assert catalog.examples()["amirian-figure-5"]["overlays"] == [{"sigma": quoted(note("amirian-figure-5"), "σ = #")}]


@pytest.mark.parametrize(("table", "widens"), [(2, [False, True]), (3, [False, False]), (4, [True, False])])
def test_which_bands_of_khans_tables_widen(table, widens):
    scenario = example(f"khan-table-{table}")
    assert scenario.run.alpha == quoted(scenario.note, "α = #")
    widths = [(band.upper - band.lower)[0] for band in at_its_level(scenario).states.values()]
    assert np.sign([width[-1] - width[0] for width in widths]).tolist() == [1 if grows else -1 for grows in widens]


def ends_by_effort(name):
    """The upper edges at the end, at each effort shown at which they are still finite."""
    scenario = example(name)
    overlaid = [overlay["parameters"]["E"] for overlay in catalog.examples()[name]["overlays"]]
    efforts = [scenario.parameters["E"].modal, *overlaid]
    runs = {effort: at_its_level(scenario.with_changes(parameters={"E": effort})) for effort in efforts}
    ends = {effort: [band.upper[0, -1] for band in run.states.values()] for effort, run in runs.items()}
    return {effort: edges for effort, edges in ends.items() if np.isfinite(edges).all()}


def test_the_efforts_at_which_khans_edges_vanish_or_stay_finite():
    equal, predator = "khan-figures-2-5-equal", "khan-figures-2-5-predator"
    vanishing = tuple(effort for effort, edges in ends_by_effort(equal).items() if max(edges) < 0.01)
    assert vanishing == quoted(note(equal), "At E = # and #")
    assert (*ends_by_effort(predator), example(predator).run.t_end) == quoted(note(predator), "E = #…t = #")


def test_the_boats_of_free_entry_and_of_most_profit():
    found = find_landmarks(Accounts(Fishery(example("logistic-profit"))))
    efforts = found["open_access"].effort, found["most_profit"].effort
    assert efforts == pytest.approx(quoted(note("logistic-profit"), "ends at # boats…and # boats"))
