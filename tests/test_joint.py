"""Tied values, against the exact bands of linear regression and of an independent profile."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import odeint
from scipy.optimize import brentq, least_squares

from fuzzydash import InputError, Scenario, analyze, fit, harvest, outcome, sensitivity, simulate
from fuzzydash.inputs.problem import cut_of
from fuzzydash.notation.reading import read_model
from fuzzydash.reports.method import describe_bands
from fuzzydash.scenario.files import from_text, to_text
from fuzzydash.scenario.links import from_link, to_link
from fuzzydash.scenario.remodelling import with_equations
from tests.checks import assert_close, every
from tests.truth import codes, model, relaxation

TIMES = np.arange(13.0)
DESIGN = np.column_stack([np.ones(13), TIMES, TIMES**2 / 2])
COUNTS = DESIGN @ [20, 3, 0.5] + np.random.default_rng(0).normal(0, 1, 13)


def fitted(folder, scenario, times, counts, free, **options):
    rows = [",".join(map(str, row)) for row in np.column_stack([times, counts])]
    (folder / "counts.csv").write_text("\n".join([",".join(["t", *scenario.equations]), *rows]))
    return fit(scenario, folder / "counts.csv", free, **options)


def band(scenario, alpha=0, state="x"):
    found = simulate(scenario.with_changes(run={"alphas": [alpha], "points": 13, "t_end": 12})).states[state]
    return found.lower[0], found.upper[0]


def regression_band(design, level):
    """Its half-width, with the noise estimated from the whole parabola."""
    noise = np.sqrt(np.linalg.lstsq(DESIGN, COUNTS)[1][0] / 10)
    return stats.t.ppf((1 + level) / 2, 10) * noise * np.linalg.norm(np.linalg.qr(design)[0], axis=1)


@pytest.fixture(scope="module")
def parabola(tmp_path_factory):
    scenario = model("a + b*t", 10, {"a": 1, "b": 1}, t_end=12)
    return fitted(tmp_path_factory.mktemp("joint"), scenario, TIMES, COUNTS, ["a", "b", "x"], scale="linear").scenario


@pytest.mark.parametrize(("alpha", "level"), [(0, 0.95), (0.5, 0.5)])
def test_the_band_is_that_of_linear_regression(parabola, alpha, level):
    best, half = DESIGN @ np.linalg.lstsq(DESIGN, COUNTS)[0], regression_band(DESIGN, level)
    lower, upper = band(parabola, alpha)
    assert_close([(best - lower) / half, (upper - best) / half], 1, atol=0.08)


def test_the_pentagons_are_the_regions_shadows(parabola):
    box = cut_of(parabola, 0, ["a", "b"])
    drawn = box.values(np.random.default_rng(0).random((20_000, box.dimension)))
    assert drawn.keys() == {"a", "b"}
    for name, values in drawn.items():
        low, high = parabola.parameters[name].cut(0)
        assert (values.min(), values.max()) == pytest.approx((low, high), abs=0.02 * (high - low))


def test_untied_the_band_is_far_wider(parabola):
    assert np.ptp(band(parabola.with_changes(joint=None)), axis=0)[-1] > 5 * np.ptp(band(parabola), axis=0)[-1]


def test_a_value_that_is_known_narrows_the_others_as_in_regression(parabola):
    known = parabola.with_changes(parameters={"b": parabola.parameters["b"].modal})
    assert_close(np.ptp(band(known), axis=0) / 2, regression_band(DESIGN[:, :2], 0.95), rtol=0.05)
    assert every(0 < share["x"] < 0.5 for share in sensitivity(parabola).shares.values())


def test_moving_a_value_moves_the_band_and_says_so(parabola):
    moved = parabola.with_changes(initial={"x": [point + 5 for point in parabola.initial["x"].points]})
    assert_close(band(moved), np.add(band(parabola), 5), atol=0.03)
    assert "95% confidence band" in describe_bands(parabola, simulate(parabola))
    assert "no confidence band" in describe_bands(moved, simulate(moved))
    assert "untied" in codes(simulate(parabola.with_changes(run={"approach": "hukuhara"})).warnings)


def test_the_tie_is_saved_and_shared_and_goes_with_its_equations(parabola):
    assert from_text(to_text(parabola)) == from_link(to_link(parabola)) == parabola
    edited = with_equations(parabola, read_model("x' = a + b*t - x/100", parabola.parameters))
    assert edited.scenario.joint is None
    assert "the tie between the fitted values" in " ".join(edited.cautions)
    with pytest.warns(UserWarning, match="the tie between its fitted values was removed"):
        assert parabola.with_changes(equations={"x": "a - b*x"}).joint is None
    defined = with_equations(parabola, read_model("x' = a + b*t\nturn = -a/b", parabola.parameters)).scenario
    assert defined.joint == parabola.with_changes(definitions={"turn": "-a/b"}).joint == parabola.joint


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"terms": [[0]]}, "Each term needs a row"),
        ({"terms": [[0], [0]], "coefficients": [[1, 1, 1]] * 2}, "Give each term once"),
        ({"names": ["a", "b", "x"]}, r"Its start is written x\(0\)"),
    ],
)
def test_a_damaged_tie_is_refused(parabola, damage, message):
    with pytest.raises(InputError, match=f"joint.*{message}"):
        parabola.with_changes(joint=damage)


def test_a_fit_says_when_it_unties_or_holds_a_sign_or_is_too_precise(parabola, tmp_path):
    assert "untied" in codes(fitted(tmp_path, parabola, TIMES, COUNTS, ["a"], scale="linear").warnings)
    growth, falling = model("r*x", 10, {"r": 0.1}), 10 * np.exp(-0.1 * TIMES)
    assert not parabola.joint.too_narrow
    assert fitted(tmp_path, growth, TIMES, 20 + 10 * np.sin(TIMES / 2), "r,x").scenario.joint.too_narrow
    assert "sign-held" in codes(fitted(tmp_path, growth, TIMES, falling, ["r"]).warnings)
    assert {"too-precise", "rough-region"} <= set(codes(fitted(tmp_path, growth, TIMES, 1 / falling, "r,x").warnings))


def test_a_rough_region_is_owned_up_to_by_every_result():
    joint = {
        "names": ["r", "m"], "fitted": [[0.8, 0.9, 1, 1.1, 1.2], [0.7, 0.8, 0.9, 1, 1.1]], "halfway": 0.5,
        "logarithmic": [False, False], "terms": [[0], [1]], "coefficients": [[0.2, 0.2], [0.01, -0.01]],
        "widths": [0.9, 3], "too_narrow": True,
    }  # fmt: skip
    values = dict(zip("rm", joint["fitted"], strict=True)) | {"E": 0}
    fishery = {"effort": "E", "catches": {"x": "E*x"}}
    tied = model("x*(r - m - E - x)", 0.1, values).with_changes(joint=joint, harvest=fishery, ranges={"E": [0, 0.2]})
    results = simulate(tied), analyze(tied), outcome(tied), harvest(tied)
    assert [{"rough-region", "too-narrow"} <= set(codes(result.warnings)) for result in results] == [True] * 4
    # Tied, r − m stays within 0.1 ± 0.02. Untied it could be negative.
    assert (results[1].equilibria[0].necessity, results[2].possible[0].necessity) == (1, 1)
    threshold = results[3].thresholds[0].band
    assert (threshold.lower[0], threshold.upper[0]) == pytest.approx((0.08, 0.12), abs=1e-3)
    assert analyze(tied.with_changes(joint=None)).equilibria[0].necessity == pytest.approx(0.25, abs=0.01)


def test_a_cycles_band_is_that_of_an_independent_profile(tmp_path):
    def logs_of(values):
        a, b, c, d, *start = np.exp(values)
        path = odeint(lambda u, _: [a - b * np.exp(u[1]), d * np.exp(u[0]) - c], np.log(start), TIMES, rtol=1e-9)
        return path.ravel()

    truth = np.log([0.9, 0.05, 0.8, 0.02, 60, 8])
    seen = logs_of(truth) + np.random.default_rng(1).normal(0, 0.25, 26)
    best = least_squares(lambda values: logs_of(values) - seen, truth)
    limit = 2 * best.cost * (1 + stats.t.ppf(0.975, 20) ** 2 / 20)

    def end(row, side):
        def excess(level):
            def residuals(values):
                logs = logs_of(values)
                return np.r_[logs - seen, 100 * (logs[row] - level)]

            return 2 * least_squares(residuals, best.x, diff_step=1e-5, ftol=1e-5).cost - limit

        middle = logs_of(best.x)[row]
        return brentq(excess, middle, middle - 0.5 * side, xtol=2e-3)

    equations = {"x": "a*x - b*x*y", "y": "d*x*y - c*y"}
    scenario = model(equations, {"x": 50, "y": 10}, {"a": 1, "b": 0.04, "c": 1, "d": 0.03})
    found = fitted(tmp_path, scenario, TIMES, np.exp(seen).reshape(-1, 2), "a,b,c,d,x,y")
    assert "rough-region" not in codes(found.warnings)
    lower, upper = np.log(band(found.scenario))
    for time in (3, 12):
        low, high = end(2 * time, 1), end(2 * time, -1)
        assert (lower[time], upper[time]) == pytest.approx((low, high), abs=0.05 * (high - low))


def test_a_fitted_order_is_tied_too_and_stays_within_its_range(tmp_path):
    counts = 100 * relaxation(0.99, 0.2, TIMES) * np.random.default_rng(0).lognormal(0, 0.05, 13)
    scenario = fitted(tmp_path, model("-k*x", 90, {"k": 0.3}), TIMES, counts, ["k", "x", "sigma"]).scenario
    box = cut_of(scenario, 0, ["run.sigma"])
    orders = box.values(np.random.default_rng(0).random((2000, box.dimension)))["run.sigma"]
    assert (box.dimension, orders.max()) == (3, 1)
    assert orders.min() == pytest.approx(scenario.run.sigma.points[0], abs=0.01)
    assert np.ptp(np.log(band(scenario)), axis=0).max() < 0.2


def test_values_that_the_data_cannot_tell_apart_keep_a_narrow_band_with_a_warning(tmp_path):
    counts = 5 * np.exp(0.2 * TIMES) * np.random.default_rng(0).lognormal(0, 0.05, 13)
    found = fitted(tmp_path, model("a*b*x", 5, {"a": 1, "b": 1}), TIMES, counts, ["a", "b"])
    assert {"undetermined", "rough-region"} <= set(codes(found.warnings))
    assert np.ptp(np.log(band(found.scenario)), axis=0).max() < 0.2
    assert Scenario(**found.scenario.to_dict()) == found.scenario
