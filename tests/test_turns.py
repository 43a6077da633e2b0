"""Who goes first among refinements."""

import contextlib
import threading

import pytest

from fuzzydash.solvers.batch import checkpoint
from fuzzydash.web.server import traffic, turns
from fuzzydash.web.server.cache import ResultCache
from fuzzydash.web.server.interruptions import Abandoned, Busy
from fuzzydash.web.server.stages import Stages
from fuzzydash.web.server.turns import Caller, Turns
from tests.session import Session
from tests.truth import model


class Line:
    """Refinements by name, which keep their place even when they are put off."""

    def __init__(self, at_once=1):
        self.order, self._exits, self.turns, self.gone = Turns(at_once), {}, {}, set()

    def add(self, name, subject=None, *, first=False, was_put_off=False):
        self._exits[name] = contextlib.ExitStack()
        self.turns[name] = self._exits[name].enter_context(self.order.joined(Caller(lambda: name in self.gone)))
        with contextlib.suppress(Busy):
            self.turns[name].take(subject or name, first=first, was_put_off=was_put_off)

    def finish(self, name):
        del self.turns[name]
        self._exits[name].close()

    @property
    def called(self):
        return [name for name, turn in self.turns.items() if turn.called.is_set() and not turn.is_dismissed]

    def served(self):
        order = []
        while self.called:
            order += self.called
            self.finish(order[-1])
        return order


@pytest.fixture(autouse=True)
def _no_patience(monkeypatch):
    monkeypatch.setattr(turns, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(turns, "_LONGEST_WAIT_SECONDS", 0)


def test_first_stages_go_first_and_the_newest_of_them_and_waiting_counts():
    line = Line()
    line.add("in hand", first=True)
    line.add("later, put off", was_put_off=True)
    line.add("later, put off since", was_put_off=True)
    line.add("old", first=True)
    line.add("new", first=True)
    line.add("later")
    assert line.served() == ["in hand", "later, put off", "later, put off since", "new", "old", "later"]


def test_later_stages_pause_for_first_ones_but_not_for_ever():
    line = Line()
    line.add("later")
    line.add("first", first=True)
    assert line.called == ["first"]
    line.turns["later"].keep()
    assert line.called == ["later"]


def test_a_long_turn_gives_way(monkeypatch):
    monkeypatch.setattr(turns, "_TURN_SECONDS", -1)
    line = Line()
    line.add("heavy", first=True)
    line.turns["heavy"].keep()
    line.add("later")
    assert line.served() == ["later", "heavy"]


def test_only_a_crowd_of_first_stages_of_different_scenarios_keeps_newcomers_away():
    line = Line()
    for user in range(turns._CROWD):
        line.add(f"later {user}")
        line.add(f"same {user}", "opening", first=True)
    assert not line.order.seconds_to_stay_away()
    for user in range(turns._CROWD):
        line.add(f"own {user}", first=True)
    assert line.order.seconds_to_stay_away()


def test_spare_cores_are_used():
    line = Line(at_once=2)
    for name in "abc":
        line.add(name)
    assert line.called == ["a", "b"]


def test_work_that_was_left_stops_as_soon_as_it_holds_anyone_up():
    line = Line()
    line.add("left", "opening")
    line.add("never started")
    line.gone |= {"left", "never started"}
    line.add("another view", "opening")
    line.turns["left"].keep()
    assert (line.called, line.turns["never started"].is_dismissed) == (["left"], True)
    line.add("someone else")
    with pytest.raises(Abandoned):
        line.turns["left"].keep()
    assert line.called == ["someone else"]


def test_work_that_was_left_stops_for_a_draft_of_another_scenario():
    line = Line()
    line.add("left", "opening")
    line.gone.add("left")
    line.order.make_way("opening")
    assert line.called == ["left"]
    line.order.make_way("moved")
    assert line.called == []


def test_a_stage_that_was_left_is_kept_and_ends_the_request(tmp_path):
    line, cache = Line(), ResultCache(tmp_path, 0)
    line.add("user")
    with pytest.raises(Abandoned):
        Stages(cache, working=True, after_each=line.turns["user"].stop_if_left).get(
            "bands", lambda: line.gone.add("user") or 1
        )
    assert cache.get("bands") == 1


def test_a_waiting_refinement_starts_when_the_one_in_hand_ends(monkeypatch):
    monkeypatch.setattr(turns, "_PATIENCE_SECONDS", 60)
    line = Line()
    line.add("in hand")
    waiter = threading.Thread(target=line.add, args=["next"])
    waiter.start()
    line.finish("in hand")
    waiter.join()
    assert line.turns["next"].has_started


def test_a_full_queue_leaves_room_for_requests_that_cannot_queue():
    road, patient = traffic.Traffic(30), Caller(may_queue=True)
    with contextlib.ExitStack() as stack:
        for _ in range(traffic.MOST_QUEUED):
            stack.enter_context(road.refining(patient))
        with pytest.raises(Busy):
            stack.enter_context(road.refining(patient))
        stack.enter_context(road.refining())


def test_the_level_in_focus_comes_first_and_the_reply_says_so(tmp_path):
    session = Session(tmp_path)
    assert not session.send(("run.alpha", "set", 0.75))["focus_refined"]
    assert session.send(refining=True)["focus_refined"]
    assert "Draft: 1 of" in session.words("status")
    assert session.send()["focus_refined"]
    assert not session.send(("run.alpha", "set", 0.25))["focus_refined"]


def test_a_draft_hurries_only_with_a_backlog(monkeypatch):
    monkeypatch.setattr(traffic, "_TURN_SECONDS", 0)
    road, backlogs = traffic.Traffic(30), []
    with contextlib.ExitStack() as stack:
        for _ in range(5):
            stack.enter_context(road.drafting())
            backlogs.append(road.has_backlog)
    assert [*backlogs, road.has_backlog] == [False] * 4 + [True, False]


def test_a_hurried_draft_claims_no_outcome_and_loses_nothing_that_is_refined(tmp_path, monkeypatch):
    session = Session(tmp_path, model("r*x*(1 - x)", 0.1, {"r": [1, 2, 3]}))
    monkeypatch.setattr(traffic.Traffic, "has_backlog", True)
    assert session.send()["pending"]
    assert "busy" in session.words("verdict")
    assert session.figures["bands"]["data"]
    session.settle()
    refined = session.updates
    assert "busy" not in session.words("verdict")
    assert session.send()["updates"] == refined


@pytest.mark.parametrize(("was_put_off", "waits"), [(False, True), (True, False)])
def test_in_a_rush_of_drafts_only_a_user_who_keeps_still_is_served(monkeypatch, was_put_off, waits):
    monkeypatch.setattr(turns, "_PATIENCE_SECONDS", 60)
    monkeypatch.setattr(traffic, "_RUSH", 1)
    monkeypatch.setattr(traffic, "_RUSH_SECONDS", 60)
    monkeypatch.setattr(traffic, "_TURN_SECONDS", 0)
    road, pauses = traffic.Traffic(30), []

    def pause(seconds):
        pauses.append(seconds)
        monkeypatch.setattr(traffic, "_RUSH_SECONDS", 0)

    monkeypatch.setattr(traffic.time, "sleep", pause)
    with road.drafting(), road.drafting():
        pass
    with road.refining() as turn:
        turn.take("a scenario", first=True, was_put_off=was_put_off)
        checkpoint.get()()
    assert bool(pauses) == waits
