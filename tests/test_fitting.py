import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from fuzzydash import InputError, fit, load
from fuzzydash.cli import main
from fuzzydash.fitting import synthetic
from tests.checks import assert_close
from tests.session import Session
from tests.truth import codes, model

REAL_COUNTS = Path(__file__).parents[2] / "shared" / "data"
LOTKA_VOLTERRA = model(
    {"hare": "a*hare - b*hare*lynx", "lynx": "d*hare*lynx - c*lynx"},
    {"hare": 30, "lynx": 4},
    {"a": 1, "b": 0.05, "c": 1, "d": 0.05},
)
T = np.array([0, 0.4, 1, 1.1, 2, 3, 3.5, 5])
NOISE = np.random.default_rng(3).normal(0, 0.1, len(T))


@pytest.fixture
def table(tmp_path):
    def write(values):
        (tmp_path / "counts.csv").write_text("t,x\n" + "".join(f"{t},{x}\n" for t, x in zip(T, values, strict=True)))
        return tmp_path / "counts.csv"

    return write


def regression_pentagon(values):
    line = stats.linregress(T, values)
    return line.slope + line.stderr * stats.t.ppf([0.025, 0.25, 0.5, 0.75, 0.975], len(T) - 2)


def test_a_log_fit_of_growth_is_a_linear_regression(table):
    logs = 1 + 0.7 * T + NOISE
    found = fit(model("r*x", 1, {"r": 0.2}), table(np.exp(logs)), ["r", "x"])
    assert found.fuzzy["r"].points == pytest.approx(regression_pentagon(logs), abs=1e-3)
    assert found.residuals["x"].residual == pytest.approx(logs - np.polyval(np.polyfit(T, logs, 1), T), abs=1e-4)
    assert found.memory.aicc_ordinary == pytest.approx(8 * np.log(found.rss / 8) + 6 + 24 / 4)
    assert found.scenario.parameters["r"].points == pytest.approx(found.fuzzy["r"].points, rel=2e-3)


def test_fuzzy_values_in_other_units_do_not_confine_the_fit(table):
    counts = 1e7 / (1 + 9 * np.exp(-T))
    scenario = model("x*(r - c*x)", [0.5, 1, 2], {"r": [0.5, 0.8, 2], "c": [0.05, 0.1, 0.2]})
    found = fit(scenario, table(counts), "r,c,x")
    assert found.best == pytest.approx({"r": 1, "c": 1e-7, "x": 1e6}, rel=1e-2)
    assert codes(found.warnings) == ["outside", "too-precise", "rough-region"]


def test_a_fit_at_a_held_order_says_so(table):
    scenario = model("r*x", 1, {"r": 0.2}).with_changes(run={"sigma": 0.7})
    (notice,) = fit(scenario, table(np.exp(1 + 0.7 * T + NOISE)), "r,x").warnings
    assert "held at σ = 0.7" in notice.message


def test_a_linear_fit_may_pass_through_zero(table):
    values = 2 - 0.7 * T + NOISE
    scenario = model("k", 1, {"k": [-2, 0, 2]})
    assert fit(scenario, table(values), "k,x", scale="linear").fuzzy["k"].points == pytest.approx(
        regression_pentagon(values), abs=1e-3
    )
    with pytest.raises(InputError, match="linear scale"):
        fit(scenario, table(values), "k,x")


def test_a_zero_is_a_count_below_detection(table):
    values = 100 * np.exp(-T)
    found = fit(model("-k*x", 50, {"k": 2}), table([*values[:-1], 0]), ["k", "x"])
    assert found.best == pytest.approx({"k": 1, "x": 100}, rel=1e-3)
    assert codes(found.warnings) == ["zeros", "too-precise", "rough-region"]


def test_what_the_data_cannot_determine_is_flagged(table):
    found = fit(
        model("a*b*x", 1, {"a": 1, "b": 1, "unused": 1}), table(np.exp(0.7 * T + NOISE)), ["a", "b", "unused", "x"]
    )
    assert found.undetermined == ("a", "b", "unused")
    assert found.best["a"] * found.best["b"] == pytest.approx(0.7, abs=0.05)


def test_memory_is_recovered_from_the_example_table():
    assert synthetic.EXAMPLE_TABLE.read_text().startswith("# SYNTHETIC")
    shipped, made = (
        np.loadtxt(text.splitlines()[3:], delimiter=",")
        for text in (synthetic.EXAMPLE_TABLE.read_text(), synthetic.synthetic_table(0))
    )
    assert_close(shipped, made, rtol=2e-3)
    found = fit(synthetic.example_scenario(), synthetic.EXAMPLE_TABLE, list(synthetic.TRUTH))
    assert found.best["sigma"] == pytest.approx(0.85, abs=0.015)
    assert all(found.fuzzy[name].membership(true) > 0 for name, true in synthetic.TRUTH.items())
    assert found.memory.sentence.startswith("Memory fits better")


def test_counts_in_other_units_are_still_fitted(tmp_path):
    header, *rows = synthetic.synthetic_table(1).splitlines()[2:]
    fits = []
    for factor in (1, 1e4):
        np.savetxt(
            tmp_path / "counts.csv", np.loadtxt(rows, delimiter=",") * [1, factor, factor], delimiter=",", header=header
        )
        fits.append(fit(synthetic.example_scenario(), tmp_path / "counts.csv", list(synthetic.TRUTH)).best)
    assert (fits[1]["a"], fits[1]["b"] * 1e4) == pytest.approx((fits[0]["a"], fits[0]["b"]), rel=2e-3)


@pytest.mark.skipif(not REAL_COUNTS.is_dir(), reason="the real counts are not part of the project")
@pytest.mark.parametrize("name", ["lynx-hare.csv", "hare-lynx-counts.csv", "lynx-hares.xlsx"])
def test_the_pelt_records(name):
    found = fit(LOTKA_VOLTERRA, REAL_COUNTS / name, "a,b,c,d,hare,lynx")
    assert (found.best["a"], found.best["c"]) == pytest.approx((0.540159, 0.796387), rel=1e-4)
    assert found.memory.sentence.startswith("Memory does not fit better")


def test_the_command(table, tmp_path, capsys):
    (tmp_path / "in.toml").write_text('[equations]\nn = "r*n"\n[parameters]\nr = 1\n[initial]\nn = 1')
    command = ["fit", str(tmp_path / "in.toml"), str(table(np.exp(0.7 * T + NOISE))), "--free", "r,n"]
    assert main(command) == 2
    assert "--columns: No column is named after n" in capsys.readouterr().err
    assert main([*command, "--columns", "n=x", "--json", "--save", str(tmp_path / "out.toml")]) == 0
    assert len(json.loads(capsys.readouterr().out)["fuzzy"]["n"]) == 5
    assert load(tmp_path / "out.toml").parameters["r"].shape == "pentagonal"
    assert main([*command[:-1], "rr", "--columns", "n=x"]) == 2
    assert "Did you mean 'r'?" in capsys.readouterr().err


def test_a_table_and_its_fit_never_reach_the_cache_or_the_link(tmp_path, monkeypatch):
    session, stored = Session(tmp_path), []
    session.settle(("view.tab", "set", "data"), ("data.example", "synthetic", None))
    link, put = session.reply["link"], session.cache.put
    monkeypatch.setattr(session.cache, "put", lambda key, result: (stored.append(key), put(key, result)))
    session.settle(("data.fit", "fit", None))
    assert "Memory fits better" in session.words("fitted")
    assert (stored, session.reply["link"]) == ([], link)
    other = Session(tmp_path)
    other.scenario = session.scenario
    other.settle()
    assert other.figures["observed"]["data"] == []


@pytest.mark.parametrize(("step", "has_rival"), [(1.0, True), (0.25, False)])
def test_another_valley_that_fits_is_reported(tmp_path, step, has_rival):
    """x = exp(sin(w t)), counted at whole times, is the same for w and w + 2π."""
    t = np.arange(0, 12, step)
    logs = np.sin(t) + np.random.default_rng(0).normal(0, 0.05, len(t))
    # One more count sets the two curves apart, and lies midway between them.
    rows = [*zip(t, logs, strict=True), (0.05, (np.sin(0.05) + np.sin(0.05 * (1 + 2 * np.pi))) / 2)]
    (tmp_path / "counts.csv").write_text("t,x\n" + "".join(f"{at},{np.exp(log)}\n" for at, log in rows))
    found = fit(model("w*cos(w*t)*x", 1, {"w": 2}), tmp_path / "counts.csv", ["w"])
    rivals = [notice.message for notice in found.warnings if notice.code == "rival-fit"]
    assert bool(rivals) == has_rival
    if has_rival:
        other = float(rivals[0].split("w = ")[1].split(". ")[0])
        assert abs(other - found.best["w"]) == pytest.approx(2 * np.pi, abs=0.05)
