"""Each measure takes a scenario and what a paper printed for it, and computes the same thing now."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzydash.approaches.bands import simulate
from fuzzydash.approaches.posing import analysed_problem
from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.analysis import Equilibrium, analyze_problem
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.parser import parse
from fuzzydash.reports.results import eigenvalue_text
from fuzzydash.reproduction.known import Fact, Facts
from fuzzydash.scenario.core import Scenario, with_approach
from fuzzydash.text import listed, short, short_complex


@dataclass(frozen=True)
class Comparison:
    """Words agree when they are equal, and then `difference` is None. The `facts` are what `computed` shows."""

    label: str
    printed: str
    computed: str
    difference: float | None
    facts: Facts
    same_words: bool = False


def _show(values: Sequence[complex] | Array, digits: int) -> str:
    texts = [short_complex(complex(value), digits) for value in values]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def _numbers(label: str, printed: Any, computed: Any, compared: Any = None) -> Comparison:
    printed, computed = np.atleast_1d(printed), np.atleast_1d(computed)
    difference = np.abs(printed - (computed if compared is None else compared)).max()
    difference = math.inf if np.isnan(difference) else float(difference)
    facts = {"value": computed.real.tolist()} | ({"imaginary": computed.imag.tolist()} if computed.imag.any() else {})
    return Comparison(label, _show(printed, 7), _show(computed, 6), difference, facts)


def _words(label: str, printed: str, computed: str, detail: str, **numbers: Fact) -> Comparison:
    shown = f"{computed}: {detail}" if detail else computed
    return Comparison(label, printed, shown, None, {"words": computed, **numbers}, printed == computed)


def _equilibria(scenario: Scenario) -> Sequence[Equilibrium]:
    return analyze_problem(analysed_problem(scenario)).equilibria


def _nearest(found: Sequence[Equilibrium], point: Sequence[float], floor: float = -np.inf) -> Equilibrium:
    return min(found, key=lambda equilibrium: np.abs(np.maximum(equilibrium.point, floor) - point).max())


def _meant(scenario: Scenario, case: Json) -> Equilibrium:
    """The equilibrium `near` a given point, or else the one with most species."""
    found = _equilibria(scenario)
    return _nearest(found, case["near"]) if "near" in case else found[0]


def band_table(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """Rows of a time and then each state's two edges, at the scenario's α."""
    result = simulate(scenario.with_changes(run={"alphas": [scenario.run.alpha]}))
    edges = np.array([edge[0] for band in result.states.values() for edge in (band.lower, band.upper)])
    for time, *printed in case["printed"]:
        yield _numbers(f"t = {time:g}", printed, edges[:, np.abs(result.t - time).argmin()])


def equilibria(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """Each printed point against the nearest equilibrium, whose components are first raised to any `floor`."""
    found, floor = _equilibria(scenario), case.get("floor", -np.inf)
    for printed in case["printed"]:
        point = _nearest(found, printed, floor).point
        yield _numbers("", printed, point, np.maximum(point, floor))


def feasibility(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    found = _equilibria(scenario)
    for printed in case["printed"]:
        match = _nearest(found, printed, 0)
        sign = "feasible" if match.feasible else "negative"
        yield _words(_show(printed, 4), "feasible", sign, _show(match.point, 3), point=match.point.tolist())


def component(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    found = _meant(scenario, case)
    for state, printed in case["printed"].items():
        yield _numbers(state, printed, found.state[state])


def feasible_count(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    yield _numbers("", case["printed"], sum(found.feasible for found in _equilibria(scenario)))


def verdict(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    found = _meant(scenario, case)
    detail = f"at {_show(found.point, 4)}, critical order {short(found.critical_sigma, 5)}"
    words = found.verdict if found.feasible else "infeasible"
    yield _words("", case["printed"], words, detail, point=found.point.tolist(), critical_order=found.critical_sigma)


def kind(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    found = _meant(scenario, case)
    words, determinant = f"{found.verdict} {found.kind}", float(np.linalg.det(found.jacobian))
    detail = f"λ = {eigenvalue_text(found, 5)}, determinant {short(determinant)}"
    real, imaginary = found.eigenvalues.real.tolist(), found.eigenvalues.imag.tolist()
    yield _words("", case["printed"], words, detail, real=real, imaginary=imaginary, determinant=determinant)


def hurwitz(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    found = _meant(scenario, case)
    failing = [f"{test.name} = {short(test.value)}" for test in found.routh_hurwitz if not test.holds]
    detail = f"only {listed(failing)} fails" if failing else ""
    yield _words("", case["printed"], found.verdict, detail, conditions=[test.value for test in found.routh_hurwitz])


def eigenvalues(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """Pairs [re, im]; or [re], to compare the real part alone."""
    found = _meant(scenario, case).eigenvalues
    for parts in case["printed"]:
        candidates, printed = found if len(parts) == 2 else found.real, complex(*parts)
        yield _numbers("", printed, candidates[np.abs(candidates - printed).argmin()])


def linear_figures(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    found = _meant(scenario, case)
    known = {
        "trace": np.trace(found.jacobian),
        "4 × determinant": 4 * np.linalg.det(found.jacobian),
        "critical order": found.critical_sigma,
    }
    for name, printed in case["printed"].items():
        yield _numbers(name, printed, known[name])


def rates(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """The rates `at` a point, which are all zero if it is an equilibrium."""
    problem = analysed_problem(scenario)
    found = evaluate(problem.system.rate_tape, np.array([case["at"]], dtype=float).T, problem.parameters({}))[:, 0]
    yield _numbers(f"rates at {_show(case['at'], 4)}", case["printed"], found.round(12))


def convergence_order(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """From the change in the modal path's end as the scenario's step is halved, twice."""
    ends = []
    for halvings in range(3):
        run = {"alphas": [1], "points": 2, "step": (scenario.run.step or 0) / 2**halvings}
        ends.append([band.lower[0, -1] for band in simulate(scenario.with_changes(run=run)).states.values()])
    coarse, fine = np.abs(np.diff(ends, axis=0)).max(axis=1)
    yield _numbers("", case["printed"], round(math.log2(coarse / fine), 2))


def band_trend(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """Whether the first state's band narrows over the second half of the time, and its ends beside extension's."""
    at_alpha = scenario.with_changes(run={"alphas": [scenario.run.alpha]})
    bands = [next(iter(simulate(run).states.values())) for run in (at_alpha, with_approach(at_alpha, "extension"))]
    widths = (bands[0].upper - bands[0].lower)[0]
    trend = "narrows" if widths[-1] < widths[len(widths) // 2] else "widens"
    ends = [(float(band.lower[0, -1]), float(band.upper[0, -1])) for band in bands]
    spans = [f"[{lower:.0f}, {upper:.0f}]" for lower, upper in ends]
    detail = f"{spans[0]} at t = {scenario.run.t_end:g}, where the extension band is {spans[1]}"
    yield _words("", case["printed"], trend, detail, band=ends[0], extension=ends[1])


def upper_cut(scenario: Scenario, case: Json) -> Iterator[Comparison]:
    """A printed formula in alpha and the points b1 to b5, against the upper end of a parameter's cut."""
    number = scenario.parameters[case["parameter"]]
    points = {f"b{index}": point for index, point in enumerate(number.points, 1)}
    for alpha in case["alphas"]:
        printed = calculate([parse(case["printed"])], {**points, "alpha": alpha})[0]
        yield _numbers(f"α = {alpha:g}", printed, number.cut(alpha)[1])


MEASURES: dict[str, Callable[[Scenario, Json], Iterator[Comparison]]] = {
    measure.__name__: measure
    for measure in (
        band_table, equilibria, feasibility, component, feasible_count, verdict, kind, hurwitz, eigenvalues,
        linear_figures, rates, convergence_order, band_trend, upper_cut,
    )
}  # fmt: skip
