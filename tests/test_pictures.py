"""Figures as they are sent to be saved."""

import numpy as np
import pytest

from fuzzydash import Scenario, example
from fuzzydash.scenario.lessons import step_scenario
from tests.session import Session, unpacked


def picture(session, name, columns=1):
    session.extras["download"] = {"ending": ".svg", "what": name, "columns": columns}
    session.settle()
    return session.reply["file"]["figure"]


@pytest.mark.parametrize("name", ["bands", "phase", "membership", "eigenvalues"])
def test_the_key_names_all_that_is_drawn(tmp_path, name):
    session = Session(tmp_path, example("lotka-volterra").with_changes(view={"starts": [{"x": 2, "y": 2}]}))
    saved = picture(session, name)
    keyed = {entry["name"] for entry in saved["key"]["data"]}
    assert {trace.get("name") for trace in saved["plot"]["data"]} == keyed
    assert "click" not in saved["notes"].lower()
    points_per_pixel = 85 / 25.4 * 72 / saved["plot"]["layout"]["width"]
    assert saved["plot"]["layout"]["font"]["size"] * points_per_pixel >= 7


def test_a_fast_circle_is_round_in_print_and_the_scenario_is_unchanged(tmp_path):
    circling = Scenario(equations={"x": "-y", "y": "x"}, parameters={}, initial={"x": 1, "y": 0}, run={"t_end": 300})
    session = Session(tmp_path, circling)

    def sag(figure):
        [path] = [trace for trace in figure["data"] if trace.get("name") == "most plausible path"]
        points = unpacked(path["x"]) + 1j * unpacked(path["y"])
        return np.nanmax(1 - np.abs(points[1:] + points[:-1]) / 2)

    assert sag(picture(session, "phase", 2)["plot"]) < 1e-3 < 1e-2 < sag(session.figures["phase"])
    assert session.scenario == circling.to_dict()


def test_a_picture_carries_its_caveats(tmp_path):
    notes = picture(Session(tmp_path, example("opening").with_changes(run={"approach": "hukuhara"})), "bands")["notes"]
    assert "not the true range" in notes
    assert "diverges at t = " in notes


def test_a_picture_of_tied_values_carries_the_doubts_about_their_fit(tmp_path):
    fitted = step_scenario("forecast 3")
    doubted = fitted.with_changes(joint={"widths": [0.2, 3], "too_narrow": True}, view=None, run={"alphas": [0, 1]})
    notes = picture(Session(tmp_path, doubted), "bands")["notes"]
    assert ("too narrow" in notes, "only roughly follow" in notes) == (True, True)
