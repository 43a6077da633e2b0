import numpy as np
import plotly.graph_objects as go
import pytest

from fuzzydash import example, simulate
from fuzzydash.scenario import catalog
from fuzzydash.web.tabs import TABS
from tests.checks import assert_close
from tests.session import Session, unpacked
from tests.truth import model

AWKWARD = {
    "opening": example("opening").with_changes(run={"alphas": [0, 1], "t_end": 5}),
    "one state": model("x*(1 - x) - h", 0.5, {"h": [0.1, 0.2, 0.3]}, t_end=4),
    "forced": model({"x": "sin(t) - x", "y": "x - y"}),
    "blow-up": model({"x": "x^2", "y": "-y"}, {"x": [1, 2], "y": 1}, t_end=3),
    "undefined from the start": model({"x": "log(-x)", "y": "1"}),
    "continuum": model({"S": "-S*I", "I": "S*I - I", "R": "I"}, {"S": [2, 3], "I": 0.1, "R": 0}),
    "unequal orders": model({"x": "y", "y": "-x"}, sigma={"x": 1, "y": 0.7}),
    "still": model({"x": "0*x", "y": "0"}, 0),
    "twelve states": model({f"x{i}": f"1 - k*x{i} - x{(i + 1) % 12}/2" for i in range(12)}, 1, {"k": [1, 2]}, t_end=2),
}


@pytest.mark.parametrize("tab", [tab.name for tab in TABS if tab.name != "papers"])  # It does not read the scenario.
@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.usefixtures("coarse_maps")
def test_every_tab_draws_valid_figures_for_awkward_models(name, tab, tmp_path):
    session = Session(tmp_path, AWKWARD[name])
    assert not any(session.settle(("view.tab", "set", tab)).values())
    assert session.reply["tab"] == tab
    assert session.figures or tab not in ("explore", "methods")
    for figure in session.figures.values():
        go.Figure(figure)


@pytest.mark.parametrize("name", catalog.examples())
def test_every_example_has_a_draft(name, tmp_path):
    session = Session(tmp_path, example(name).with_changes(view={"tab": "explore"}))
    assert not any(session.send()["errors"].values())
    assert np.isfinite(unpacked(session.figures["bands"]["data"][-1]["y"])).any()


def test_a_draft_comes_first_and_then_the_numbers_of_the_library(tmp_path):
    session = Session(tmp_path, AWKWARD["opening"].with_changes(run={"alpha": 0}))
    assert session.send()["pending"]
    assert "Draft" in session.words("status")
    session.settle()
    assert "Refined" in session.words("status")
    upper = next(trace for trace in session.figures["bands"]["data"] if "upper" in trace.get("hovertemplate", ""))
    assert_close(unpacked(upper["y"]), simulate(AWKWARD["opening"]).states["x"].upper[0], rtol=1e-6)
    assert not Session(tmp_path, AWKWARD["opening"].with_changes(run={"alpha": 0})).send()["pending"]


@pytest.mark.parametrize(
    ("edit", "name"),
    [
        (("parameters.r1", "type", ["3", "2.6", "2.7"]), "r₁ "),
        (("run.sigma", "type", ["1,5"]), "σ "),
        (("parameters.E", "type", ["-"]), "E "),
        (("run.points", "type", ["1e9"]), "Output times, under Method: "),
        (("parameters.E", "no such action", 1), "E "),
        (("parameters.E", "type", None), "E "),
    ],
)
def test_a_bad_edit_is_named_and_changes_nothing(edit, name, tmp_path):
    session = Session(tmp_path)
    before = session.send()
    after = session.send(edit)
    assert after["errors"][edit[0]].startswith(name)
    assert (after["scenario"], after["updates"]["bands"]) == (before["scenario"], before["updates"]["bands"])
