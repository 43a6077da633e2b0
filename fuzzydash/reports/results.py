"""Simulations and analyses as tables."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydash.approaches.bands import Simulation
from fuzzydash.equilibria.analysis import Analysis, Equilibrium
from fuzzydash.equilibria.bifurcations import Sweep, stretches
from fuzzydash.reports.delays import critical_heading, critical_text, pairs_text, roots_text
from fuzzydash.reports.time_units import unit_caveat
from fuzzydash.reports.verdict import name_of, verdict_name
from fuzzydash.scenario.combinations import APPROACH_NAMES, SOLVER_NAMES
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.showing import value_text
from fuzzydash.tables import Cell, Table
from fuzzydash.text import short, symbol


def spaced_rows(count: int, most: int = 11) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, most).round().astype(int).tolist()))


def band_table(simulation: Simulation, level: int) -> Table:
    header = ["t", *(f"{state} {side}" for state in simulation.bands for side in ("lower", "upper"))]
    columns = [edge[level] for band in simulation.bands.values() for edge in (band.lower, band.upper)]
    rows = np.array([simulation.t, *columns]).T[spaced_rows(len(simulation.t))]
    return Table(f"Bands at α = {simulation.alphas[level]:g}", header, rows.tolist())


def eigenvalue_text(equilibrium: Equilibrium, digits: int = 4) -> str:
    return pairs_text(equilibrium.eigenvalues, digits)


def _critical_cells(found: Equilibrium) -> list[Cell]:
    return [*map(critical_text, found.delayed.critical)] if found.delayed else [found.critical_sigma]


def equilibrium_table(scenario: Scenario, analysis: Analysis, most: int | None = None) -> Table:
    shown = analysis.equilibria[:most]
    assessed = any(found.possibility is not None for found in shown)
    kind, critical, roots = "Type at σ = 1", ["Critical σ"], "Eigenvalues"
    if shown and (delayed := shown[0].delayed):
        kind, roots = "Type", "Rightmost roots"
        critical = [critical_heading(one, delayed) for one in delayed.critical]
    header = ["Equilibrium", *(shown[0].state if shown else ()), "Verdict", kind, *critical]
    header += ["Possibility", "Necessity", roots] if assessed else [roots]
    rows: list[list[Cell]] = [
        [
            name_of(scenario, found),
            *found.state.values(),
            verdict_name(found),
            found.kind,
            *_critical_cells(found),
            *([found.possibility, found.necessity] if assessed else []),
            roots_text(found.delayed) if found.delayed else eigenvalue_text(found),
        ]
        for found in shown
    ]
    left_out = (
        f" (the first {len(shown)} of {len(analysis.equilibria)})" if len(shown) < len(analysis.equilibria) else ""
    )
    return Table(f"Equilibria{left_out}", header, rows)


def hurwitz_table(equilibrium: Equilibrium, title: str = "Routh-Hurwitz conditions") -> Table:
    rows: list[list[Cell]] = [
        [f"{test.name} > 0", test.value, "✓ holds" if test.holds else "✗ fails"] for test in equilibrium.routh_hurwitz
    ]
    if equilibrium.delayed:
        return Table(f"{title}: the test at zero delay", ["At zero delay", "Value", "Result"], rows)
    return Table(title, ["Condition", "Value", "Result"], rows)


def _span_text(low: float, high: float) -> str:
    if np.isnan(low):
        return "diverged"
    return short(low, 4) if low == high else f"[{short(low, 4)}, {short(high, 4)}]"


def side_by_side_table(alpha: float, simulations: Mapping[str, Simulation]) -> Table:
    """Each method's first level, laid out like Khan's Tables 2 to 5."""
    header, columns = ["t"], list[Sequence[Cell]]()
    for name, simulation in simulations.items():
        rows = spaced_rows(len(simulation.t))
        columns = columns or [simulation.t[rows].tolist()]
        for state, band in simulation.states.items():
            header.append(f"{name}: {symbol(state)}")
            ends = zip(band.lower[0, rows], band.upper[0, rows], strict=True)
            columns.append([_span_text(low, high) for low, high in ends])
    return Table(f"Methods side by side at α = {alpha:g}", header, list(zip(*columns, strict=True)))


def event_table(swept: Sweep) -> Table:
    states = list(swept.events[0].state) if swept.events else []
    rows: list[list[Cell]] = [
        [
            event.kind,
            event.value,
            *event.state.values(),
            ("feasible" if event.feasible else "infeasible") + ", already unstable" * event.already_unstable,
        ]
        for event in swept.events
    ]
    return Table("Bifurcations", ["Kind", swept.parameter, *states, "Equilibrium"], rows)


def branch_table(swept: Sweep) -> Table:
    """A row for each stretch of a branch over which nothing changes."""
    rows: list[list[Cell]] = []
    for number, branch in enumerate(swept.branches, 1):
        for verdict, indices in stretches(branch):
            middle = [values[indices[len(indices) // 2]] for values in branch.states.values()]
            rows.append([str(number), *branch.values[indices[[0, -1]]].tolist(), verdict, *middle])
    states = [f"{state} midway" for state in swept.branches[0].states] if swept.branches else []
    return Table("Branches", ["Branch", f"{swept.parameter} from", "to", "Verdict", *states], rows)


def method_table(scenario: Scenario) -> Table:
    run = scenario.run
    details = run.system or (value_text(run.forms) if run.forms else "")
    caveat = unit_caveat(scenario)
    on_units: list[list[Cell]] = [["Unit of time", caveat]] if caveat else []
    rows: list[list[Cell]] = [
        ["Order σ", value_text(run.sigma)],
        *on_units,
        ["Approach", f"{APPROACH_NAMES[run.approach]} {details}".strip()],
        ["Solver", SOLVER_NAMES[run.solver]],
        ["Step", value_text(run.step) if run.step else "chosen to keep the error under 0.1% of each state's range"],
        ["Time span", value_text(run.t_end)],
        ["Levels α", value_text(run.alphas)],
    ]
    return Table("Method", ["Setting", "Value"], rows)
