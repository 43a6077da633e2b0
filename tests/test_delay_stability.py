"""Local stability with delays and a fuzzy order, against exact results and a spectral discretisation."""

import json
from typing import Any

import numpy as np
import pytest
from scipy.special import lambertw

from fuzzydash import InputError, Scenario, analyze, fuzzy_equilibrium, simulate, sweep
from fuzzydash.arrays import Array
from fuzzydash.equilibria.axes import check_delays_along, page_axis, with_axes_cleared
from fuzzydash.equilibria.bifurcations import stretches
from fuzzydash.equilibria.characteristic import Characteristic, Modes, growing_modes
from fuzzydash.equilibria.rightmost import rightmost_roots
from fuzzydash.exports.latex.tables import table_to_latex
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.results import equilibrium_table, hurwitz_table
from fuzzydash.reports.verdict import summarise
from tests.checks import every

HUTCHINSON = {"x": "r*x*(1 - x(t - tau))"}
OSCILLATOR = {"x": "y", "y": "-x - 0.1*y - b*x(t - tau)"}


def model(equations: dict[str, str], sigma: Any = 1, **parameters: Any) -> Scenario:
    initial = dict.fromkeys(equations, 0.5)
    return Scenario(equations=equations, parameters=parameters, initial=initial, run={"sigma": sigma})


def oscillator_crossings(b: float, turns: int) -> list[float]:
    """Of s² + 0.1s + 1 + b·exp(−sτ), on which (1 − ω²)² + 0.01ω² = b²."""
    frequencies = np.sqrt(np.roots([1, -1.99, 1 - b**2]))
    phases = -np.angle(frequencies**2 - 1 - 0.1j * frequencies) % (2 * np.pi)
    return sorted(((phases + 2 * np.pi * np.arange(turns)[:, None]) / frequencies).ravel().tolist())


def scalar_modes(a: float, b: float, delay: float, order: float = 1.0) -> Modes:
    return growing_modes(
        np.full((1, 1, 1), a), np.full((1, 1, 1, 1), b), np.full((1, 1), delay), np.full((1, 1), order)
    )


def spectral_roots(present: Array, lagged: Array, delays: Array, degree: int = 30) -> Array:
    """The eigenvalues of the delay equation's generator, collocated at Chebyshev points."""
    n, nodes = len(present), np.cos(np.pi * np.arange(degree + 1) / degree)
    weights = np.r_[0.5, np.ones(degree - 1), 0.5] * (-1.0) ** np.arange(degree + 1)
    slopes = np.outer(1 / weights, weights) / (nodes[:, None] - nodes + np.eye(degree + 1))
    generator = np.kron((slopes - np.diag(slopes.sum(axis=1))) * 2 / delays.max(), np.eye(n))
    generator[:n] = np.kron(np.eye(1, degree + 1), present)
    for matrix, delay in zip(lagged, delays, strict=True):
        shares = weights / (1 - 2 * delay / delays.max() - nodes + 1e-300)
        generator[:n] += np.kron(shares / shares.sum(), matrix)
    return np.linalg.eigvals(generator)


def test_counts_agree_with_lambert_w_at_any_scale() -> None:
    random, rows = np.random.default_rng(1), 200
    a, b, delay = random.normal(size=rows) / 2, 2 * random.normal(size=rows), 10 ** random.uniform(-2, 2.3, rows)
    unit = 10 ** random.uniform(-8, 8, rows)
    exact = a[:, None] + lambertw((b * delay * np.exp(-a * delay))[:, None], np.arange(-250, 251)) / delay[:, None]
    modes = growing_modes(
        (a * unit)[:, None, None], (b * unit)[:, None, None, None], (delay / unit)[:, None], np.ones((rows, 1))
    )
    assert modes.count.tolist() == (exact.real > 0).sum(axis=1).tolist()
    assert modes.count.max() > 100
    assert (modes.rightmost.real / unit)[modes.grows] == pytest.approx(exact.real.max(axis=1)[modes.grows], rel=2e-3)


@pytest.mark.parametrize(("n", "k", "conserved"), [(2, 1, False), (3, 2, True), (4, 4, False)])
def test_counts_agree_with_a_spectral_method_in_any_units(n: int, k: int, conserved: bool) -> None:
    random, rows = np.random.default_rng(n), 12
    present = random.normal(size=(rows, n, n)) - np.sqrt(n) * np.eye(n)
    lagged, delays = random.normal(size=(rows, k, n, n)) / np.sqrt(k), random.uniform(0, 3, (rows, k))
    if conserved:
        present[:, -1], lagged[:, :, -1] = -present[:, :-1].sum(axis=1), -lagged[:, :, :-1].sum(axis=2)
    units = 10 ** random.uniform(-5, 5, n)
    modes = growing_modes(present * units / units[:, None], lagged * units / units[:, None], delays, np.ones((rows, n)))
    exact = [(spectral_roots(*row).real > 1e-8).sum() for row in zip(present, lagged, delays, strict=True)]
    assert modes.count.tolist() == exact
    assert 0 in exact
    assert max(exact) > 0


@pytest.mark.parametrize("order", [0.05, 0.5, 0.8, 1])
def test_the_count_changes_at_the_exact_critical_delay(order: float) -> None:
    frequency = 2 ** (1 / order)
    critical = (np.pi - order * np.pi / 2) / frequency
    below, on, above = (scalar_modes(0, -2, share * critical, order) for share in (1 - 1e-6, 1, 1 + 1e-6))
    assert [below.count[0], on.count[0], above.count[0]] == [0, 0, 2]
    assert above.frequency[0] == pytest.approx(frequency, rel=1e-4)


def test_stiff_terms_and_undefined_equations() -> None:
    assert scalar_modes(-1e6, 0.99e6, 1).count[0] == 0
    too_many, undefined = scalar_modes(0, -1e6, 1), scalar_modes(-1, 0.5, -1)
    assert (too_many.count[0], too_many.grows[0]) == (-1, True)
    assert (undefined.count[0], undefined.grows[0]) == (-1, False)


def test_the_rightmost_roots_are_those_of_a_spectral_method() -> None:
    random = np.random.default_rng(7)
    for n, k in ((1, 2), (2, 1), (3, 3), (2, 2)):
        present, lagged = random.normal(size=(n, n)) - np.eye(n), random.normal(size=(k, n, n))
        delays = random.uniform(0.5, 2, k)
        found = rightmost_roots(Characteristic(present[None], lagged[None], delays[None], np.ones((1, n))), 0)
        exact = spectral_roots(present, lagged, delays, 40)
        exact = exact[exact.real > found.complete_to]
        assert len(found.roots) == len(exact) >= 6
        assert np.abs(exact[:, None] - found.roots).min(axis=1).max() < 1e-6


def test_roots_with_unequal_orders_solve_the_equation() -> None:
    present, lagged, orders = np.array([[0.1, -1], [0, -0.2]]), np.array([[0, 0], [2.0, 0]]), np.array([0.7, 1])
    found = rightmost_roots(Characteristic(present[None], lagged[None, None], np.full((1, 1), 2.0), orders[None]), 0)
    assert found.roots[0].real > 0 > found.complete_to
    assert every(abs(np.linalg.det(np.diag(s**orders) - present - lagged * np.exp(-2 * s))) < 1e-8 for s in found.roots)


@pytest.mark.parametrize("sigma", [1, 0.6])
def test_the_critical_delay_and_hopf_point_are_exact(sigma: float) -> None:
    scenario, exact = model(HUTCHINSON, sigma, r=2, tau=1), (np.pi - sigma * np.pi / 2) / 2 ** (1 / sigma)
    found, extinction = json.loads(json.dumps(analyze(scenario).to_dict(), allow_nan=False))["equilibria"]
    assert (found["verdict"], found["kind"], found["unstable_roots"]) == ("unstable", "spiral", 2)
    assert (found["critical_delay"], found["critical_sigma"]) == (pytest.approx(exact), None)
    assert [one["critical_delays"][0]["change"] for one in (found, extinction)] == ["lost", "none"]
    events = sweep(scenario, "tau", 0, 2).events
    assert [(event.kind, event.value) for event in events] == [("hopf", pytest.approx(exact))]


def test_no_sentence_takes_the_test_at_zero_delay_for_the_verdict() -> None:
    scenario = model(HUTCHINSON, r=2, tau=1)
    analysis = analyze(scenario)
    found = analysis.equilibria[0]
    assert every(condition.holds for condition in found.routh_hurwitz)
    assert "zero delay" in hurwitz_table(found).title
    assert explain_tests(scenario, found, [1]).endswith(
        "right of the imaginary axis. It is stable only for τ below 0.7854."
    )
    assert "swing away" in summarise(scenario, analysis).sentence
    assert "0.7854 (lost)" in table_to_latex(equilibrium_table(scenario, analysis))


@pytest.mark.parametrize("b", [0.12, 0.099876])
def test_stability_switches_are_found_however_narrow(b: float) -> None:
    scenario, exact = model(OSCILLATOR, b=b, tau=2), oscillator_crossings(b, 2)
    (found,) = analyze(scenario).equilibria
    assert found.delayed.critical[0].switches[:4] == pytest.approx(exact, rel=1e-6)
    swept = sweep(scenario, "tau", 0, 12)
    assert [event.value for event in swept.events] == pytest.approx(exact, rel=1e-6)
    assert [verdict for verdict, _ in stretches(swept.branches[0])] == ["stable", "unstable"] * 2 + ["stable"]


def test_a_delay_that_also_sets_survival_moves_the_equilibrium() -> None:
    scenario = model({"x": "40*exp(-0.2*tau)*x(t - tau)*exp(-x(t - tau)) - x"}, tau=3)
    critical = analyze(scenario).equilibria[0].delayed.critical[0]
    lost, regained, vanished = critical.switches
    for delay in (lost, regained):
        slope = 1 - np.log(40) + 0.2 * delay
        assert delay == pytest.approx(np.arccos(1 / slope) / np.sqrt(slope**2 - 1), rel=1e-6)
    assert vanished == pytest.approx(5 * np.log(40), rel=1e-6)
    assert critical.searched[1] < np.inf


@pytest.mark.parametrize(("share", "verdict"), [(0.8, "stable"), (1.25, "unstable")])
def test_runs_bear_out_the_critical_delay_of_a_predator_with_memory(share: float, verdict: str) -> None:
    equations = {"x": "x*(1 - 0.5*x - y)", "y": "2*x(t - tau)*y(t - tau) - y"}
    scenario = model(equations, {"x": 0.85, "y": 1}, tau=1)
    critical = analyze(scenario).equilibria[0].delayed.critical[0].value
    scenario = scenario.with_changes(parameters={"tau": share * critical})
    found = analyze(scenario).equilibria[0]
    near = {state: 1.01 * value for state, value in found.state.items()}
    x = simulate(scenario.with_changes(initial=near, run={"t_end": 150, "alphas": [1]})).states["x"].lower[0]
    assert found.verdict == verdict
    assert np.ptp(x[-100:]) / np.ptp(x[100:200]) == pytest.approx(np.exp(75 * found.delayed.roots[0].real), rel=0.25)


def test_slopes_that_read_zero_times_infinity_are_told_apart_by_delay() -> None:
    at_zero = analyze(model({"x": "x*sqrt(x) + x(t - 2)*(sqrt(x(t - 2)) - 1)"})).equilibria[-1]
    assert (at_zero.state["x"], at_zero.verdict) == (0, "unstable")
    assert at_zero.delayed.critical[0].value == pytest.approx(np.pi / 2)


def test_a_zero_root_is_marginal_and_uncounted_roots_are_never_stable() -> None:
    (fold,) = analyze(model({"x": "x*(1 - x(t - 0.5)) - 0.25"})).equilibria
    assert (fold.verdict, fold.delayed.unstable, fold.delayed.roots[0]) == ("marginal", 0, 0)
    # Stable for every delay, but only through a cancellation that the count cannot use.
    analysis = analyze(model({"x": "-x + 0.6*(x(t - 1e6) + y(t - 1e6))", "y": "-y + 0.6*(y(t - 1e6) - x(t - 1e6))"}))
    (found,) = analysis.equilibria
    assert (found.verdict, found.possibility, found.is_undecided) == ("marginal", None, True)
    assert [notice.code for notice in analysis.warnings] == ["uncounted"]


def test_an_axis_that_makes_a_delay_negative_is_refused_by_name() -> None:
    scenario = model({"x": "-x(t - (T - lead))"}, T=2, lead=1)
    with pytest.raises(InputError, match=r"delay T - lead is -1 at T = 0"):
        sweep(scenario, "T", 0, 3)
    with pytest.raises(InputError, match=r"T = 1 and lead = 2"):
        check_delays_along(scenario, [("T", 1, 3), ("lead", 0, 2)])
    assert page_axis(scenario, "T")[1] == pytest.approx(1, abs=0.03)
    assert with_axes_cleared(scenario, ["T"]) == with_axes_cleared(scenario.with_changes(parameters={"T": 3}), ["T"])


def test_necessity_ranges_over_a_delay_and_over_the_order_with_it() -> None:
    scenario = model(HUTCHINSON, r=1.4, tau=[0.8, 1, 1.2])
    found = analyze(scenario).equilibria[0]
    assert found.necessity == pytest.approx((np.pi / 2.8 - 1) / 0.2, abs=2e-3)
    growth = fuzzy_equilibrium(scenario, found).roots.real
    assert growth.max() == pytest.approx(lambertw(-1.4 * 1.1).real / 1.1)
    # At r = 1 the critical delay is π − σπ/2.
    found = analyze(model(HUTCHINSON, [0.6, 0.7, 0.9], r=1, tau=0.6 * np.pi)).equilibria[0]
    assert found.necessity == pytest.approx(0.5, abs=2e-3)


def test_possibility_ranges_over_a_fuzzy_order() -> None:
    spiral, critical = {"x": "x - 2*y", "y": "2*x + y"}, 2 / np.pi * np.arctan(2)
    scenario = model(spiral, [0.6, 0.8, 0.9])
    analysis = analyze(scenario)
    assert analysis.equilibria[0].possibility == pytest.approx((critical - 0.6) / 0.2, abs=2e-3)
    assert "α up to 0.52" in summarise(scenario, analysis).sentence
    assert "σ = 0.7 and 0.85" in explain_tests(scenario, analysis.equilibria[0], [0.8, 0.8])
    assert [event.value for event in sweep(scenario, "sigma", 0.1, 1).events] == pytest.approx([critical])


def test_necessity_ranges_over_the_order_of_one_state() -> None:
    spiral = {"x": "x - 2*y", "y": "2*x + y"}
    necessity = analyze(model(spiral, {"x": 0.6, "y": [0.5, 0.6, 1]})).equilibria[0].necessity
    edge = 0.6 + 0.4 * necessity
    verdicts = [analyze(model(spiral, {"x": 0.6, "y": edge + step})).equilibria[0].verdict for step in (-2e-3, 2e-3)]
    assert verdicts == ["stable", "unstable"]


def test_the_laplace_form_takes_a_fuzzy_order_as_a_parameter() -> None:
    # σx′ = 0.25x + 1 − (1 − σ)(x − 0.5), which is stable for σ below 0.75.
    scenario = model({"x": "0.25*x + 1"}, [0.5, 0.6, 0.9]).with_changes(run={"solver": "laplace", "alpha": 0.9})
    (found,) = analyze(scenario).equilibria
    assert found.necessity == pytest.approx(0.5, abs=2e-3)
    band = fuzzy_equilibrium(scenario, found).state["x"]
    assert (band.lower[-2], band.lower[-1]) == pytest.approx((1.205 / 0.16, 1.2 / 0.15))


def test_hopf_points_that_leave_the_verdict_alone_are_told_apart() -> None:
    swept = sweep(model(HUTCHINSON, r=1, tau=1), "tau", 0, 100)
    assert [event.value for event in swept.events] == pytest.approx(np.pi / 2 + 2 * np.pi * np.arange(9))
    assert [event.already_unstable for event in swept.events] == [False] + [True] * 8
    assert [notice.code for notice in swept.warnings] == ["crowded"]


@pytest.mark.parametrize("rate", ["0.5*x*(1 - x(t - 2)/100)", "x*(1 - x(t - a)/2 - x(t - b)/2)"])
def test_a_gain_of_exactly_one_has_its_lambert_roots(rate):
    found = analyze(Scenario(equations={"x": rate}, parameters={"a": 1, "b": 1}, initial={"x": 0.5})).equilibria[0]
    delay = 2 if "100" in rate else 1
    assert found.delayed.roots[0] == pytest.approx(lambertw(-1) / delay)


def test_a_real_root_far_to_the_right_of_the_others_is_found():
    equations = {
        "x": "-2*y + (y(t - 0.5) + y(t - 1))/2",
        "y": "-x/2 - z + (x(t - 0.5) + z(t - 1))/2",
        "z": "x - y + z - (x(t - 2) + z(t - 1))/2",
    }
    (found,) = analyze(model(equations)).equilibria
    assert (found.delayed.roots[0], found.delayed.unstable) == (pytest.approx(1.964926), 1)
    assert found.kind == "saddle"
