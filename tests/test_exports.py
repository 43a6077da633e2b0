import csv
import json
import os
import runpy
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from fuzzydash import InputError, Scenario, example, export, simulate
from fuzzydash.cli import main
from fuzzydash.exports.latex.characters import escape
from fuzzydash.exports.spreadsheet import size_of_bands, to_csv
from fuzzydash.exports.writing import render
from fuzzydash.web.server.traffic import at_checkpoints
from tests.test_exchange import AWKWARD

HOSTILE = '=1+1;@x </script><img src=x onerror="alert(\'!\')"> """ \\input{a} $y$ %{z} &'
SCENARIO = example("opening").with_changes(
    title=HOSTILE,
    note=HOSTILE,
    labels={"x": HOSTILE, "r1": HOSTILE},
    units={"x": HOSTILE},
    run={"points": 5, "t_end": 4, "alphas": [0.5, 1]},
)
DECAY = Scenario(equations={"x": "-x"}, initial={"x": [1, 2, 3]}, run={"t_end": 1, "points": 3})


def rows_of(scenario, tmp_path, what=None):
    export(scenario, tmp_path / "out.csv", what=what)
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_bands_as_csv_are_exact_and_hold_no_formula(tmp_path):
    rows, band = rows_of(SCENARIO, tmp_path), simulate(SCENARIO).states["x"]
    assert [float(row["upper"]) for row in rows if row["state"] == "x"] == band.upper.ravel().tolist()
    assert rows[0]["label"].startswith("'=1+1;'@x")


def test_a_divergence_is_an_empty_cell_and_a_warning(tmp_path):
    last = rows_of(AWKWARD["blow-up"], tmp_path)[400]
    assert (last["lower"], last["warnings"]) == ("", "diverged")


@pytest.mark.parametrize(
    ("what", "column", "value"),
    [
        ("equilibria", "value", "-100.62"),
        ("sweep", "event", "transcritical"),
        ("harvest", "effort", "15.0"),
        ("sensitivity", "input", "x(0)"),
    ],
)
def test_analyses_as_csv(what, column, value, tmp_path):
    assert any(row[column].startswith(value) for row in rows_of(SCENARIO, tmp_path, what))


def test_the_script_reproduces_the_result(tmp_path, capsys):
    export(SCENARIO, tmp_path / "out.py")
    names = runpy.run_path(str(tmp_path / "out.py"))
    assert names["scenario"].title == HOSTILE
    assert names["bands"].to_dict() == simulate(SCENARIO).to_dict()
    assert "stable spiral" in capsys.readouterr().out


def test_the_report_keeps_text_as_text():
    class Reader(HTMLParser):
        def __init__(self):
            super().__init__()
            self.tags, self.texts = [], []

        def handle_starttag(self, tag, attributes):
            assert not any(name.startswith("on") or name == "src" for name, _ in attributes)
            self.tags.append(tag)

        def handle_data(self, data):
            self.texts.append(data)

    reader = Reader()
    reader.feed(render(SCENARIO, ".html"))
    assert (reader.tags.count("script"), reader.tags.count("math"), reader.tags.count("img")) == (3, 2, 0)
    assert reader.texts.count(HOSTILE) >= 4
    figures = json.loads(next(text for text in reader.texts if text.startswith('[{"data"')))
    assert "<img" not in json.dumps(figures)


def test_latex_keeps_text_as_text():
    assert "\\input" not in render(SCENARIO, ".tex")
    assert escape("50% of r₁ & α_2") == r"50\% of r$_1$ \& $\alpha$\_2"


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_models_export(name):
    assert "</html>" in render(AWKWARD[name], ".html")
    assert r"\end{table}" in render(AWKWARD[name], ".tex")


def test_the_script_runs_where_output_is_a_code_page(tmp_path):
    export(SCENARIO.with_changes(labels={"x": "κ₁ fish"}), tmp_path / "out.py")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0"}
    printed = subprocess.check_output([sys.executable, tmp_path / "out.py"], env=environment).decode("cp1252")
    assert r"\u03ba\u2081 fish" in printed
    assert "stable spiral" in printed


def test_the_report_adds_the_level_in_focus_to_the_most_that_there_may_be():
    scenario = DECAY.with_changes(run={"alphas": [level / 100 for level in range(101)], "alpha": 0.505})
    assert "Bands at α = 0.505" in render(scenario, ".html")


def test_a_long_csv_comes_in_pieces_with_a_checkpoint_before_each():
    scenario, passed = DECAY.with_changes(run={"points": 4001}), []
    pieces = to_csv(scenario, "bands")
    text = next(pieces)
    with at_checkpoints(lambda: passed.append(True)):
        rest = list(pieces)
    text += "".join(rest)
    assert len(passed) == len(rest) == 4
    assert (text.count("\n"), text.count("\ufeff")) == (1 + 5 * 4001, 1)
    assert size_of_bands(scenario) == pytest.approx(len(text), rel=0.25)


def test_bad_destinations_are_named(tmp_path, capsys):
    (tmp_path / "in.toml").write_text('model = "logistic-prey"')
    assert main(["export", str(tmp_path / "in.toml"), "--to", str(tmp_path / "out.docx")]) == 2
    assert ".csv, .html, .py, .tex or .toml" in capsys.readouterr().err
    with pytest.raises(InputError, match="Cannot write"):
        export(SCENARIO, tmp_path / "missing" / "out.py")
