import numpy as np
import pytest

from fuzzydash import InputError, Scenario, analyze, example, harvest, outcome, outcome_map, sweep
from fuzzydash.outcomes.along import runs_along
from fuzzydash.outcomes.grids import fill_sheets
from tests.checks import assert_close
from tests.session import Session
from tests.truth import codes, model


def grid_of(found, read):
    return np.array([read(one) for one in found.outcomes])[found.cells]


def test_the_map_and_its_uncertain_region():
    scenario = example("holling").with_changes(parameters={"c": [0.12, 0.125, 0.13]}, run={"alpha": 0, "sigma": 1})
    found = outcome_map(scenario, ("K", 100, 2000), ("d", 0.3, 0.35), size=24)

    def regime(conversion):
        invades = 500 * conversion / (found.y[:, None] - conversion)
        return (found.x > invades).astype(int) + (found.x > 500 + 2 * invades)

    assert (grid_of(found, lambda one: len(one.survivors) - 1 + one.cycles) == regime(0.125)).all()
    assert (found.uncertain == (regime(0.12) != regime(0.13))).all()


def test_memory_moves_the_border_of_the_cycles():
    """The eigenvalues at the centre are m ± i."""
    rates = {"x": "x*(m - x^2 - y^2) - y", "y": "y*(m - x^2 - y^2) + x"}
    found = outcome_map(model(rates, 0.3, {"m": 0}), ("m", 0, 1), ("sigma", 0.6, 1), size=6)
    assert (grid_of(found, lambda one: one.cycles) == (found.x > 1 / np.tan(found.y[:, None] * np.pi / 2))).all()


def test_starts_on_the_axes_give_basins():
    found = outcome_map(
        model({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"}), ("x", 0, 1), ("y(0)", 0, 0.93), size=15
    )
    assert (grid_of(found, lambda one: one.survivors[0]) == np.where(found.x > found.y[:, None], "x", "y")).all()


def test_basins_tell_two_levels_of_the_same_species_apart():
    found = outcome_map(model({"x": "(1 - x)*(x - 2)*(x - 4)", "y": "1 - y"}), ("x", 0, 5), ("y", 0, 2), size=10)
    assert_close(grid_of(found, lambda one: one.mean["x"]), np.tile(np.where(found.x < 2, 1, 4), (10, 1)))


def test_seasons_and_conserved_totals_are_mapped():
    seasonal = outcome_map(model("x*(a + b*sin(t) - x)", 1, {"a": 1, "b": 1}), ("a", -1, 1), ("b", 0, 1), size=4)
    assert grid_of(seasonal, lambda one: one.kind)[0].tolist() == ["steady", "steady", "cycle", "cycle"]
    sirs = model({"S": "R - b*S*I", "I": "b*S*I - I", "R": "I - R"}, {"S": 1, "I": 0.5, "R": 0}, {"b": 1})
    found = outcome_map(sirs, ("b", 0, 2), ("S", 0, 2), size=6)
    assert (grid_of(found, lambda one: "I" in one.survivors) == (found.x * (found.y[:, None] + 0.5) > 1)).all()


@pytest.mark.parametrize(
    ("x", "field"),
    [(("Q", 0, 1), "parameter"), (("x", -1, 1), "from, to"), (("y", 1, 1), "from, to"), (("E", 1, 2), "y")],
)
def test_a_bad_axis_is_refused(x, field):
    with pytest.raises(InputError) as caught:
        outcome_map(example("opening"), x, ("E", 0, 1))
    assert caught.value.field == field


def test_filling_a_grid_runs_few_cells_and_gets_them_all():
    truth = np.array([np.hypot(*np.indices((61, 61)) - 30) < radius for radius in (14, 21)])[..., None]
    asked = []

    def label(sheets, rows, columns):
        asked.append(len(sheets))
        return truth[sheets, rows, columns]

    assert (fill_sheets(label, 2, truth[0]) == truth).all()
    assert sum(asked) < truth.size / 3


def test_the_diagram_shows_a_cycle_growing():
    rates = {"x": "x*(m - x^2 - y^2) - y", "y": "y*(m - x^2 - y^2) + x"}
    along = runs_along(model(rates, 0.3, {"m": 0}), "m", -1, 1)
    assert_close(along.fates.high[:, 0], np.sqrt(np.maximum(along.values, 0)), atol=2e-3)


def test_the_page_shows_a_coarse_map_first(tmp_path):
    session = Session(tmp_path, model("x*(a - x)", 1, {"a": 1}).with_changes(view={"tab": "stability"}))
    session.send(refining=True)
    assert "coarse first look" in session.words("map-caption")
    assert "persistence" in session.words("map-summary")
    session.settle()
    assert "coarse" not in session.words("map-caption")


def test_every_answer_in_the_laplace_form_warns():
    scenario = model("x*(1 - x) - h*x", 0.2, {"h": 0.2}, sigma=0.8, solver="laplace")
    scenario = scenario.with_changes(harvest={"effort": "h", "catches": {"x": "h*x"}})
    ordinary = scenario.with_changes(run={"sigma": 1})
    results = [analyze(scenario), outcome(scenario), harvest(scenario), sweep(scenario, "h", 0, 1)]
    results += [sweep(ordinary, "sigma", 0.5, 1), outcome_map(ordinary, ("h", 0, 1), ("sigma", 0.5, 1), size=2)]
    assert [codes(result.warnings) for result in results] == [["approximation"]] * len(results)
    assert not outcome(ordinary).warnings


def test_the_order_may_run_across():
    scenario = model("x*(a - b - x)", 1, {"a": 1, "b": [0.4, 0.5, 0.8]}, alpha=0)
    found = outcome_map(scenario, ("sigma", 0.5, 1), ("a", 0, 1), size=6)
    assert (grid_of(found, lambda one: len(one.survivors)) == (found.y[:, None] > 0.5)).all()
    assert (found.uncertain == ((found.y > 0.4) & (found.y < 0.8))[:, None]).all()


def test_a_blow_up_at_a_low_order_is_a_runaway():
    found = outcome_map(model("x*(1 - x) - h", 0.5, {"h": 1}), ("h", 0.3, 1), ("sigma", 0.1, 1), size=5)
    assert {one.kind for one in found.outcomes} == {"unbounded"}


def test_other_equilibria_are_the_same_when_they_are_sought_a_few_cells_at_a_time(monkeypatch):
    scenario = Scenario(equations={"x": "x*(1 - x) - h"}, parameters={"h": 0.1}, initial={"x": 0.2})
    scenario = scenario.with_changes(run={"populations": ["x"]})
    monkeypatch.setattr("fuzzydash.equilibria.landscape._JACOBIAN_ENTRIES_AT_ONCE", 7)
    found = outcome_map(scenario, ("h", 0, 0.4), ("x", 0, 0.5), size=8)
    h, start = np.meshgrid(found.x, found.y)
    others = np.array([outcome.alternative == ("x",) for outcome in found.outcomes])[found.cells]
    assert (others == ((h < 0.25) & (start * (1 - start) < h))).all()
