"""Results as tidy rows, the headings first: one observation to a row. They become CSV files and data frames."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from fuzzydash.approaches.bands import Simulation
from fuzzydash.approaches.sensitivity import Sensitivity
from fuzzydash.equilibria.analysis import Analysis, Equilibrium
from fuzzydash.equilibria.bifurcations import Sweep
from fuzzydash.equilibria.fuzzy_equilibrium import FuzzyEquilibrium
from fuzzydash.errors import Notice
from fuzzydash.fitting.result import Fit
from fuzzydash.harvesting.answer import Harvest
from fuzzydash.outcomes.answer import Outcome
from fuzzydash.outcomes.maps import OutcomeMap
from fuzzydash.progress import counted
from fuzzydash.reports.answers import region_name
from fuzzydash.reports.delays import critical_text
from fuzzydash.scenario.core import Scenario

Rows = Iterator[Sequence[object]]


def _codes(notices: Sequence[Notice], time: float = math.inf) -> str:
    return " ".join(notice.code for notice in notices if (notice.t or 0) <= time)


def bands(scenario: Scenario, result: Simulation) -> Rows:
    yield "state", "label", "alpha", "t", "lower", "upper", "warnings"
    times = [float(f"{t:.15g}") for t in result.t.tolist()]
    codes = [_codes(result.warnings, t) for t in result.t.tolist()]
    for state, (level, alpha) in counted("Writing", list(product(result.bands, enumerate(result.alphas.tolist())))):
        band, label = result.bands[state], scenario.labels.get(state)
        for row in zip(times, band.lower[level].tolist(), band.upper[level].tolist(), codes, strict=True):
            yield state, label, alpha, *row


def _delay_facts(found: Equilibrium) -> dict[str, float | str | None]:
    """Further columns for a model with delays."""
    if not found.delayed:
        return {}
    root = complex(found.delayed.roots[0]) if len(found.delayed.roots) else None
    facts: dict[str, float | str | None] = {
        "unstable_roots": found.delayed.unstable,
        "rightmost_real": None if root is None else root.real,
        "rightmost_imag": None if root is None else root.imag,
    }
    for one in found.delayed.critical:
        facts[f"critical_delay {one.delay}"] = critical_text(one) if one.value is None else one.value
    return facts


def equilibria(scenario: Scenario, result: Analysis) -> Rows:
    keys = ("feasible", "isolated", "kind", "verdict", "critical_sigma", "possibility", "necessity")
    delayed = [_delay_facts(found) for found in result.equilibria]
    yield "equilibrium", "state", "label", "value", *keys, *(delayed[0] if delayed else ()), "warnings"
    for number, found in enumerate(result.equilibria, 1):
        for state, value in found.state.items():
            facts = (*(getattr(found, key) for key in keys), *delayed[number - 1].values())
            yield number, state, scenario.labels.get(state), value, *facts, _codes(result.warnings)


def branches(result: Sweep) -> Rows:
    kinds = {event.value: event.kind for event in result.events}
    yield "branch", "parameter", "at", "state", "value", "feasible", "verdict", "event", "warnings"
    for number, branch in enumerate(result.branches, 1):
        for state, values in branch.states.items():
            for row, (at, verdict) in enumerate(zip(branch.values.tolist(), branch.verdicts, strict=True)):
                event = kinds.get(float(f"{at:.10g}")) if verdict == "marginal" or row in (0, len(values) - 1) else None
                facts = float(values[row]), bool(branch.feasible[row]), verdict, event, _codes(result.warnings)
                yield number, result.parameter, at, state, *facts


def yields(scenario: Scenario, result: Harvest) -> Rows:
    yield "state", "label", "alpha", "effort", "modal", "lower", "upper", "cycles", "lowest", "warnings"
    for state, modal in result.yields.modal.items():
        columns = (
            result.yields.efforts,
            modal,
            result.bands[state].lower,
            result.bands[state].upper,
            result.yields.cycles,
            result.yields.lowest[state],
        )
        for row in zip(*(column.tolist() for column in columns), strict=True):
            yield state, scenario.labels.get(state), scenario.run.alpha, *row, _codes(result.warnings)


def shares(result: Sensitivity) -> Rows:
    yield "input", "state", "alpha", "share", "warnings"
    for name, by_state in result.shares.items():
        for state, share in by_state.items():
            yield name, state, result.alpha, share, _codes(result.warnings)


def positions(scenario: Scenario, result: FuzzyEquilibrium) -> Rows:
    yield "state", "label", "alpha", "lower", "upper", "warnings"
    for state, band in result.state.items():
        for row in zip(result.alphas.tolist(), band.lower.tolist(), band.upper.tolist(), strict=True):
            yield state, scenario.labels.get(state), *row, _codes(result.warnings)


def outcomes(result: Outcome) -> Rows:
    yield "kind", "survivors", "possibility", "necessity", "warnings"
    for one in result.possible:
        yield one.kind, " ".join(one.survivors), one.possibility, one.necessity, _codes(result.warnings)


def cells(scenario: Scenario, result: OutcomeMap) -> Rows:
    yield "x", "y", "outcome", "kind", "survivors", "uncertain", "warnings"
    described = [
        (region_name(scenario, one), one.kind, None if one.survivors is None else " ".join(one.survivors))
        for one in result.outcomes
    ]
    codes = _codes(result.warnings)
    for (row, y), (column, x) in product(enumerate(result.y.tolist()), enumerate(result.x.tolist())):
        yield x, y, *described[result.cells[row, column]], bool(result.uncertain[row, column]), codes


def fitted_values(result: Fit) -> Rows:
    yield "name", "best", "lower_95", "lower_50", "upper_50", "upper_95", "determined", "warnings"
    for name, number in result.fuzzy.items():
        (lowest, highest), (low, high) = number.cut(0), number.cut(0.5)
        determined = name not in result.undetermined
        yield name, result.best[name], lowest, low, high, highest, determined, _codes(result.warnings)
