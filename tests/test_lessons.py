import pytest

from fuzzydash import analyze, harvest, simulate, sweep
from fuzzydash.reports.verdict import principal
from fuzzydash.scenario import catalog
from fuzzydash.scenario.lessons import step_scenario
from tests.session import Session
from tests.truth import codes

STEPS = [
    f"{name} {number}" for name, lesson in catalog.lessons().items() for number in range(1, len(lesson["steps"]) + 1)
]


def main_point(key):
    return principal(analyze(step_scenario(key)))


@pytest.mark.parametrize("key", STEPS)
def test_every_step_draws(key, tmp_path):
    session = Session(tmp_path, step_scenario(key))
    session.settle()
    assert "?" in session.updates["lesson"]["items"][0]["question"]
    assert session.figures


def test_the_numbers_that_the_lessons_quote():
    assert len(catalog.lessons()) == 5
    assert main_point("memory 4").critical_sigma == pytest.approx(0.942, abs=5e-4)
    assert main_point("overharvesting 1").state["x"] == pytest.approx(403, abs=0.5)
    assert main_point("overharvesting 4").necessity == pytest.approx(0.4, abs=2e-3)
    fished = harvest(step_scenario("overharvesting 3"))
    assert (fished.thresholds[0].effort, fished.yields.peaks["x"].effort) == pytest.approx((0.079, 0.25), abs=5e-4)
    with_memory = step_scenario("enrichment 4").with_changes(run={"sigma": 0.95})
    assert sweep(with_memory, "K", 400, 2000).events[0].value == pytest.approx(1308, abs=0.5)
    assert simulate(step_scenario("methods 2")).states["x"].lower[0, -1] < 0
    assert codes(simulate(step_scenario("methods 3")).warnings) == ["not-fuzzy"]
