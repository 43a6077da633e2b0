"""The warning that the Laplace form is not the Caputo model."""

import re

import numpy as np
import pytest
from scipy.special import erfcx

from fuzzydash import example, fit, sensitivity, simulate
from fuzzydash.approaches.approximation import laplace_notice
from fuzzydash.approaches.bands import compute_level
from fuzzydash.approaches.level import DRAFT, FULL
from fuzzydash.scenario.combinations import uses_laplace_form
from tests.session import Session
from tests.truth import codes, model

HALF = {"sigma": 0.5, "t_end": 4, "solver": "laplace"}
T = np.linspace(0, 4, 2001)
# D^½ x = -x from 1, and its Laplace form.
CAPUTO, LAPLACE = erfcx(np.sqrt(T)), 1 / 3 + 2 / 3 * np.exp(-3 * T)
GAP = np.abs(CAPUTO - LAPLACE).max()


def gap_in(notice):
    assert notice.code == "approximation"
    return float(re.search(r"(?:as much as|roughly) (\S+) in", notice.message)[1])


@pytest.mark.parametrize(
    ("solver", "sigma", "used"),
    [("laplace", 0.9, True), ("laplace", {"x": 1, "y": 0.9}, True), ("laplace", 1, False), ("auto", 0.9, False)],
)
def test_there_is_a_warning_only_when_the_form_is_in_use(solver, sigma, used):
    scenario = model({"x": "-x", "y": "x - y"}, solver=solver, sigma=sigma)
    assert uses_laplace_form(scenario) is used
    assert (laplace_notice(scenario) is not None) is used
    assert codes(simulate(scenario).warnings) == ["approximation"] * used


def test_the_gap_is_that_of_the_exact_solutions():
    assert laplace_notice(model("-x", points=2, step=1, **HALF)).message == (
        "The Laplace form only approximates the Caputo model: "
        f"up to t = 4 the two differ by as much as {GAP:.2g} in x, {GAP / np.ptp(CAPUTO):.0%} of its range."
    )


def test_a_draft_is_close():
    scenario = model("-x", **HALF)
    (notice,) = compute_level(scenario, 0, DRAFT).notices
    assert gap_in(notice) == gap_in(laplace_notice(scenario, DRAFT)) == pytest.approx(GAP, rel=0.06)


def test_bands_and_sensitivity_warn_once_of_the_widest_cut():
    """The gap is in proportion to the start."""
    scenario = model("-x", {"x": [0.5, 1, 5]}, alpha=0.5, **HALF)
    assert gap_in(laplace_notice(scenario)) == pytest.approx(GAP, rel=0.05)
    assert [gap_in(notice) for notice in simulate(scenario).warnings] == pytest.approx([5 * GAP], rel=0.05)
    assert [gap_in(notice) for notice in sensitivity(scenario).warnings] == pytest.approx([3 * GAP], rel=0.05)


@pytest.mark.parametrize(("alpha", "start"), [(0.5, 3), (1, 1)])
def test_an_edge_system_is_compared_at_its_level(alpha, start):
    systems = {"mine": {"equations": {"x_l": "-x_l", "x_u": "-x_u"}}}
    run = {"approach": "endpoint", "system": "mine", "alpha": alpha}
    scenario = model("-x", {"x": [0.5, 1, 5]}, **HALF).with_changes(systems=systems, run=run)
    assert gap_in(laplace_notice(scenario)) == pytest.approx(start * GAP, rel=0.05)


@pytest.mark.parametrize("budget", [FULL, DRAFT], ids=["full", "draft"])
@pytest.mark.parametrize(
    ("rate", "start", "t_end", "ending"),
    [
        ("x^2", 0.1, 30, r"\. The Caputo model diverges at t = [\d.]+\.$"),
        ("x^2", 1, 4, r"\. The Laplace form diverges at t = [\d.]+, and the Caputo model at t = 0\.17\d\.$"),
        ("x^2", 1, 1000, r"too soon to measure how closely\. The Laplace form diverges"),
        ("-x", 0, 4, r"the two happen to agree\.$"),
    ],
)
def test_runs_that_diverge_or_stand_still(rate, start, t_end, ending, budget):
    message = laplace_notice(model(rate, start, **HALF | {"t_end": t_end}), budget).message
    assert re.search(ending, message)
    assert not re.search(r"\b(nan|inf)\b", message)


def test_a_fit_warns_at_its_own_values_over_its_data(tmp_path):
    rows = [f"{t},{2 * x}" for t, x in zip(T[::100], LAPLACE[::100], strict=True)]
    (tmp_path / "counts.csv").write_text("\n".join(["t,x", *rows]))
    found = fit(model("-x", **HALF | {"t_end": 50}), tmp_path / "counts.csv", ["x"])
    (notice,) = (notice for notice in found.warnings if notice.code == "approximation")
    assert "up to t = 4 " in notice.message
    assert gap_in(notice) == pytest.approx(2 * GAP, rel=0.05)


def test_a_printed_table_carries_the_warning():
    assert codes(simulate(example("khan-table-2")).warnings) == ["approximation"]


def test_the_methods_tab_remarks_on_the_laplace_row_alone(tmp_path):
    view = {"tab": "methods", "approaches": ["extension"], "solvers": ["auto", "laplace"]}
    session = Session(tmp_path, model("-x", **HALF).with_changes(view=view))
    session.settle()
    assert session.words("distances").count("only approximates the Caputo model") == 1
