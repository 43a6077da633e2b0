"""The public functions' examples, and results that plot, tabulate and show themselves."""

import dataclasses
import doctest
import inspect
import json
import pickle
import sys
import typing
from functools import cache

import numpy as np
import pandas as pd
import pytest

import fuzzydash
from fuzzydash import InputError, Scenario, analyze, fit, simulate
from fuzzydash.exports.writing import render
from tests.checks import assert_close, every

PUBLIC = {name: getattr(fuzzydash, name) for name in fuzzydash.__all__}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
MARKUP = "<img src=x> $a$"
FISHERY = Scenario(
    equations={"x": "r*x*(1 - x/100) - E*x"},
    parameters={"r": [0.8, 1, 1.2], "E": 0.5},
    initial={"x": 20},
    labels={"x": MARKUP},
    ranges={"E": [0, 1.5]},
    run={"t_end": 5, "points": 11, "alphas": [0, 0.5, 1]},
    harvest={"effort": "E", "catches": {"x": "E*x"}, "profit": "E*x - 20*E", "discount": "0.1"},
)
GROWTH = Scenario(equations={"x": "r*x"}, parameters={"r": 0.3}, initial={"x": 10}, labels={"x": MARKUP})
DAYS, COUNTS = [0, 1, 2, 3, 5, 6], [10, 21, 39, 83, 310, 660]
ASK = {
    "simulate": lambda: simulate(FISHERY),
    "analyze": lambda: analyze(FISHERY),
    "outcome": lambda: fuzzydash.outcome(FISHERY),
    "sweep": lambda: fuzzydash.sweep(FISHERY, "E", 0, 1.5),
    "outcome_map": lambda: fuzzydash.outcome_map(FISHERY, ("E", 0, 2), ("x", 1, 50), size=4),
    "harvest": lambda: fuzzydash.harvest(FISHERY, floor=10),
    "sensitivity": lambda: fuzzydash.sensitivity(FISHERY),
    "fuzzy_equilibrium": lambda: fuzzydash.fuzzy_equilibrium(FISHERY, analyze(FISHERY).equilibria[0]),
    "fit": lambda: fit(GROWTH, {"day": DAYS, "x": COUNTS}, ["r", "x"]),
}


@cache
def result_of(name):
    return ASK[name]()


@pytest.mark.parametrize("name", [*FUNCTIONS, "Scenario", "FuzzyNumber"])
def test_a_docstring_has_every_argument_and_an_example_that_holds(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(PUBLIC[name])
    arguments = inspect.signature(PUBLIC[name]).parameters if name in FUNCTIONS else ["Args"]
    assert every(f"{argument}:" in text for argument in arguments)
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, dict(PUBLIC), name, None, 0))
    assert (failed, tried > 0) == (0, True)


def test_every_type_that_a_result_exposes_is_importable():
    found, hints = set(), [inspect.signature(PUBLIC[name]).return_annotation for name in ASK]
    while hints:
        kind = hints.pop()
        hints += typing.get_args(kind)
        if isinstance(kind, type) and kind.__module__.startswith("fuzzydash") and kind not in {*found, Scenario}:
            found.add(kind)
            hints += [hint for name, hint in typing.get_type_hints(kind).items() if not name.startswith("_")]
    assert {fuzzydash.Course, fuzzydash.CriticalDelay} <= found
    assert {kind for kind in found if PUBLIC.get(kind.__name__) is not kind} == set()
    assert isinstance(result_of("analyze").equilibria[0].routh_hurwitz[0], fuzzydash.Condition)


@pytest.mark.parametrize("name", ASK)
def test_a_result_plots_tabulates_and_shows_itself(name):
    result = pickle.loads(pickle.dumps(result_of(name)))
    for view in (None, *result._views()):
        figure = result.plot(view)
        assert any(np.isfinite(np.asarray(trace.x, dtype=float)).any() for trace in figure.data)
        assert "<img" not in json.dumps(json.loads(figure.to_json()))
    frame, shown = result.to_frame(), result._repr_html_()
    assert (len(frame) > 0, frame.columns[-1], "<table" in shown, "<img" in shown) == (True, "warnings", True, False)
    assert dataclasses.asdict(result).keys() == {field.name for field in dataclasses.fields(result)}
    with pytest.raises(InputError, match="view: This result has no view 'pie'"):
        result.plot("pie")


def test_frames_and_figures_hold_the_exact_values():
    def logistic(r, t):
        level = 100 * (1 - 0.5 / r)
        return level / (1 + (level / 20 - 1) * np.exp((0.5 - r) * t))

    frame = result_of("simulate").to_frame()
    assert_close(frame.lower, logistic(0.8 + 0.2 * frame.alpha, frame.t), rtol=1e-3)
    assert_close(frame.upper, logistic(1.2 - 0.2 * frame.alpha, frame.t), rtol=1e-3)
    assert ",".join(frame.columns) == render(FISHERY, ".csv").splitlines()[0].lstrip("\ufeff")
    line = next(trace for trace in result_of("simulate").plot().data if trace.name == "most plausible")
    assert_close(line.y, logistic(1, line.x), rtol=1e-3)

    frame = result_of("fuzzy_equilibrium").to_frame()
    assert_close(frame.lower, 100 * (1 - 0.5 / (0.8 + 0.2 * frame.alpha)), rtol=1e-6)
    frame = result_of("outcome_map").to_frame()
    assert every((frame.survivors == "x") == (frame.x < 1))
    frame = result_of("harvest").to_frame()
    assert_close(frame.modal, 100 * frame.effort * np.maximum(0, 1 - frame.effort), atol=0.05)


def test_a_warning_goes_wherever_the_result_does():
    result = simulate(Scenario(equations={"x": "x^2"}, initial={"x": 1}, run={"t_end": 2}))
    caption = result.plot().layout.annotations[-1].text
    assert ("diverges" in caption, "diverges" in result._repr_html_()) == (True, True)
    assert set(result.to_frame().query("t > 1.01").warnings) == {"diverged"}


def test_results_under_another_approach_say_what_they_are_about():
    edges = FISHERY.with_changes(run={"approach": "hukuhara"})
    titles = [axis.title.text for axis in fuzzydash.sweep(edges, "E", 0, 1.5).plot().select_yaxes()]
    assert titles == ["xₗ", "xᵤ"]
    assert every("approach" in codes for codes in fuzzydash.outcome(edges).to_frame().warnings)
    ranked = FISHERY.with_changes(parameters={"r": [0.8, 1, 2]}, run={"approach": "defuzzified"})
    with pytest.raises(InputError, match="extension"):
        fuzzydash.fuzzy_equilibrium(ranked, analyze(ranked).equilibria[0])


def test_a_scenario_shows_its_equations_and_values():
    shown = FISHERY.with_changes(title=MARKUP)._repr_html_()
    assert ("<math" in shown, "(0.8, 1, 1.2)" in shown, "<img" in shown) == (True, True, False)


def test_only_to_frame_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert result_of("simulate").plot().data
    with pytest.raises(ImportError, match="pip install pandas"):
        result_of("simulate").to_frame()


FRAME = pd.DataFrame({"day": DAYS, "x": COUNTS})
DATES = pd.Timestamp("2024-02-27") + pd.to_timedelta(DAYS, "D")
TABLES = {
    "a frame": FRAME,
    "arrays": {"x": np.array(COUNTS, dtype="f4"), "t": np.array(DAYS)},
    "records": FRAME.to_records(index=False),
    "a named index": FRAME.set_index("day"),
    "an index left by sorting": FRAME.sort_values("x", ascending=False),
    "an index of dates": pd.DataFrame({"x": COUNTS}, index=DATES),
    "a series": FRAME.set_index("day").x,
    "periods": pd.DataFrame({"x": COUNTS}, index=DATES.to_period("D")),
    "days across the top": pd.DataFrame([COUNTS], index=["x"], columns=[f"day {day}" for day in DAYS]),
    "a heading that pandas numbered": pd.DataFrame({"day": range(0, 12, 2), "z": COUNTS, "day.1": DAYS, "x": COUNTS}),
    "NumPy's dates": {"date": DATES.to_numpy(), "x": COUNTS},
    "a missing count": pd.DataFrame({"day": [*DAYS, 4], "x": pd.array([*COUNTS, None], dtype="Int64")}),
    "a masked count": {"day": [*DAYS, 4], "x": np.ma.masked_equal([*COUNTS, 1], 1)},
    "a long frame": pd.concat([FRAME.assign(species=name) for name in "xz"]).rename(columns={"x": "count"}),
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_frame_is_fitted_as_a_regression_on_logarithms_would(table):
    slope, intercept = np.polyfit(DAYS, np.log(COUNTS), 1)
    assert fit(GROWTH, table, ["r", "x"]).best == pytest.approx({"r": slope, "x": np.exp(intercept)}, rel=1e-3)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"day": DAYS, "x": COUNTS[1:]}, "'day' has 6 values, and 'x' has 5"),
        ({"day": DAYS, "x": np.ones((6, 2))}, "'x' must be a list or an array of one dimension"),
        ({"day": DAYS, "x": [*COUNTS[:2], "many", *COUNTS[3:]]}, "Row 3, column 'x'"),
        ({"day": DAYS, "x": [*COUNTS[:5], np.inf]}, "Row 6, column 'x'"),
        (np.ones((6, 2)), "a data frame, or a dict"),
        ({}, "no columns"),
        ({"day": FRAME.day, "x": FRAME.x[::-1]}, "different indexes"),
        (FRAME.assign(**{"x.1": DAYS}), "Say which"),
        (pd.DataFrame({"x": COUNTS}, index=range(2000, 2006)), "give the index a name"),
    ],
)
def test_a_bad_frame_is_refused_by_its_column(table, words):
    with pytest.raises(InputError, match=words):
        fit(GROWTH, table, ["r"])
