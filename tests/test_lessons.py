"""What the page sends for each step of each lesson. `test_lesson_numbers` checks what the steps say."""

import re

import pytest

from fuzzydash.scenario import catalog
from fuzzydash.scenario.lessons import find_step, step_counts, step_scenario
from fuzzydash.scenario.links import to_link
from fuzzydash.web.page.presenting import plots_of
from fuzzydash.web.tabs import TABS
from tests.session import Session, unpacked

LESSONS = {
    name: [f"{name} {number}" for number in range(1, len(lesson["steps"]) + 1)]
    for name, lesson in catalog.lessons().items()
}
STEPS = [key for keys in LESSONS.values() for key in keys]
WITH_COUNTS = [key for key in STEPS if step_counts(key)]


def test_saved_links_still_find_their_steps():
    for name in ("alpha-cuts", "memory", "overharvesting", "enrichment", "methods"):
        assert all(find_step(f"{name} {number}") for number in range(1, 5))


@pytest.mark.parametrize("key", STEPS)
def test_a_step_is_small_enough_for_one_screen(key):
    step, view = find_step(key), step_scenario(key).view
    assert "?" in step.question
    assert len(step.question) <= 150
    assert len(step.notice) <= 190
    assert not re.search(r"\b(black|white|dark|true range|modal|crisp)\b", f"{step.question} {step.notice}")
    assert len(view.plots) in (1, 2)
    assert set(view.plots) <= set(plots_of(next(tab for tab in TABS if tab.name == view.tab)))
    assert len(view.controls) in (1, 2, 3)


def slider_ids(items):
    for item in items:
        yield from [item["id"]] if item["kind"] == "slider" else slider_ids(item.get("items", ()))


def axes_of(figure):
    """Each axis's range, by its title and scale. An axis with no title goes by its place."""
    axes = {name: axis for name, axis in figure["layout"].items() if re.fullmatch(r"[xy]axis\d*", name)}
    return {
        (name, axis.get("title", {}).get("text"), axis.get("type") == "log"): axis["range"]
        for name, axis in axes.items()
    }


def draw(session, plots):
    """A plot with a draft is refined. One without is final when it comes, so the tab's other work is not waited for."""
    session.send()
    has_drafts = all(figure_of(session, plot)["data"] for plot in plots)
    while session.reply["pending"] and (has_drafts or not all(figure_of(session, plot)["data"] for plot in plots)):
        session.send(refining=True)


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_step_draws_and_its_axes_hold_still(lesson, tmp_path):
    session, seen = Session(tmp_path), {}
    for key in LESSONS[lesson]:
        view = step_scenario(key).view
        session.scenario = step_scenario(key).with_changes(view={"present": True}).to_dict()
        draw(session, view.plots)
        assert set(slider_ids(session.updates["sidebar"]["items"])) == set(view.controls), key
        for plot in view.plots:
            figure = figure_of(session, plot)
            assert figure["data"], (key, plot)
            for axis, span in axes_of(figure).items():
                assert seen.setdefault((plot, axis), span) == pytest.approx(span), (key, plot, axis)
    assert len({step_scenario(key).run.t_end for key in LESSONS[lesson]}) == 1


def figure_of(session, name):
    """It comes as an update, or inside the components that were just mounted."""
    waiting = [session.updates.get("pane", {}).get("children")]
    while name not in session.figures and waiting:
        node = waiting.pop()
        if isinstance(node, list):
            waiting += node
        elif isinstance(node, dict):
            if node["props"].get("id") == name:
                return node["props"].get("figure", {"data": []})
            waiting.append(node["props"].get("children"))
    return session.figures[name]


def dots(session):
    traces = figure_of(session, "observed")["data"]
    return [len(unpacked(trace["x"])) for trace in traces if trace.get("name") == "observed"]


@pytest.mark.parametrize("key", WITH_COUNTS)
def test_a_link_to_a_step_shows_its_counts(key, tmp_path):
    session = Session(tmp_path)
    session.send(("link", "link", to_link(step_scenario(key))))
    assert dots(session) == [len(step_counts(key).splitlines()) - 1] * 2
    assert session.extras["private"] == {}


def test_a_lesson_leaves_the_users_table_and_fit_alone(tmp_path):
    session = Session(tmp_path)
    session.send(("example", "example", "logistic-effort"), ("view.tab", "set", "data"))
    table = "t,x\n0,900\n1,750\n2,700\n3,650\n4,645\n"
    session.settle(("data.paste", "paste", table), ("data.free", "private", ["r"]), ("data.fit", "fit", None))
    own, held = session.scenario, session.extras["private"]
    assert held["tried"]

    for key in WITH_COUNTS:
        session.send(("example", "example", key))
        assert len(dots(session)) == 2
        assert session.extras["private"] == held

    session.scenario = own
    session.send()
    assert dots(session) == [5]
    assert "out of date" not in session.words("fitted")
