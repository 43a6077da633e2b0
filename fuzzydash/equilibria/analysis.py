"""The equilibria of a crisp problem, each with its verdict and the numbers behind it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.equilibria.delayed import Delayed, examine, kind_with_delays
from fuzzydash.equilibria.hurwitz import Condition, characteristic_polynomial, hurwitz_conditions
from fuzzydash.equilibria.roots import Roots, find_roots
from fuzzydash.equilibria.sliding import on_threshold
from fuzzydash.equilibria.stability import kind_of, linearise, verdict_of
from fuzzydash.errors import Notice
from fuzzydash.inputs.problem import Problem
from fuzzydash.lazy import lazy

NOT_AUTONOMOUS = Notice("not-autonomous", "The equations change with the time t, so there are no equilibria to test.")
CONTINUUM = Notice(
    "continuum",
    "There is a whole line or surface of equilibria, and those listed are only samples of it. "
    "Where the populations settle on it depends on where they start.",
)
SLIDING = Notice(
    "sliding",
    "At an equilibrium on a switch's threshold, a vast eigenvalue stands for an infinite one.",
)
INCOMPLETE = Notice("incomplete", "The search was still finding equilibria when it stopped, so there may be more.")
UNCOUNTED = Notice(
    "uncounted",
    "The delay is so long beside the rates that the roots of the characteristic equation could not be counted. "
    "Such an equilibrium is undecided, and is marked as a borderline (marginal) one is.",
)

_MOST_EXAMINED = 16  # equilibria that get their rightmost roots and critical delays


@dataclass(frozen=True)
class Equilibrium:
    """With delays, the Jacobian, its eigenvalues and Routh-Hurwitz are those at zero delay, and decide nothing.

    The verdict and the kind then come from `delayed`, and there is no `critical_sigma`.
    """

    state: Mapping[str, float]
    feasible: bool
    isolated: bool  # False for a point that stands for a line or surface of equilibria
    jacobian: Array
    eigenvalues: Array
    kind: str
    verdict: str
    critical_sigma: float
    _pins: Array = field(repr=False)
    possibility: float | None = None  # that it is feasible and stable; None where that is not assessed
    necessity: float | None = None
    on_threshold: bool = False  # of a switch, where the rates on its two sides balance
    delayed: Delayed | None = None

    @property
    def point(self) -> Array:
        return np.array(list(self.state.values()))

    @property
    def is_undecided(self) -> bool:
        """Whether it is marginal only because its roots could not be counted."""
        uncounted = self.delayed is not None and self.delayed.unstable is None
        return uncounted and self.verdict == "marginal" and self.kind != "non-smooth"

    @property
    def polynomial(self) -> Array:
        """The coefficients of the characteristic polynomial, from the leading 1."""
        return characteristic_polynomial(self.eigenvalues)

    @lazy
    def routh_hurwitz(self) -> tuple[Condition, ...]:
        return hurwitz_conditions(self.eigenvalues) if np.isfinite(self.eigenvalues).all() else ()

    def to_dict(self) -> Json:
        smooth = np.isfinite(self.eigenvalues).all()
        return {
            "state": dict(self.state),
            "feasible": self.feasible,
            "isolated": self.isolated,
            "on_threshold": self.on_threshold,
            "eigenvalues": [[value.real + 0.0, value.imag + 0.0] for value in self.eigenvalues if smooth],
            "kind": self.kind,
            "verdict": self.verdict,
            "critical_sigma": nullable(self.critical_sigma),
            "possibility": self.possibility,
            "necessity": self.necessity,
            "jacobian": nullable(self.jacobian) if smooth else None,
            "polynomial": nullable(self.polynomial) if smooth else None,
            "routh_hurwitz": [
                {"name": test.name, "value": nullable(test.value), "holds": test.holds} for test in self.routh_hurwitz
            ],
            **(self.delayed.to_dict() if self.delayed else {}),
        }


@dataclass(frozen=True)
class Analysis:
    """Feasible equilibria come first, and among them those with most species present."""

    equilibria: tuple[Equilibrium, ...]
    orders: Array  # of the system analysed, one per state
    warnings: tuple[Notice, ...]

    def to_dict(self) -> Json:
        """The result as `fuzzydash analyze --json` prints it."""
        return {
            "equilibria": [equilibrium.to_dict() for equilibrium in self.equilibria],
            "orders": self.orders.tolist(),
            "warnings": [asdict(notice) for notice in self.warnings],
        }


def roots_of(problem: Problem, changes: Mapping[str, float], *, quick: bool = False) -> Roots:
    return find_roots(problem.system, problem.parameters(changes), problem.starts(changes)[:, 0], quick=quick)


def _precedence(found: Equilibrium) -> tuple[int, ...]:
    return (not found.feasible, -int(np.count_nonzero(found.point)), *(found.point == 0))


def analyze_problem(problem: Problem, *, quick: bool = False) -> Analysis:
    orders = problem.orders({})
    if not problem.system.is_autonomous:
        return Analysis((), orders[:, 0], (NOT_AUTONOMOUS,))
    roots = roots_of(problem, {}, quick=quick)
    linear = linearise(problem.system, roots.points, problem.parameters({}), orders, exact=True)
    sliding = on_threshold(problem.system, roots.points, problem.parameters({}))
    equilibria = [
        Equilibrium(
            state=dict(zip(problem.system.states, point.tolist(), strict=True)),
            feasible=bool((point >= 0).all()),
            isolated=bool(roots.isolated[row]),
            jacobian=linear.jacobians[row],
            eigenvalues=np.sort_complex(linear.eigenvalues[row])[::-1],
            kind=kind_of(linear.eigenvalues[row]),
            verdict=verdict_of(linear.margin[row]),
            critical_sigma=float(linear.critical[row]),
            _pins=roots.pins[row],
            on_threshold=bool(sliding[row]),
        )
        for row, point in enumerate(roots.points)
    ]
    rows = sorted(range(len(equilibria)), key=lambda row: _precedence(equilibria[row]))
    equilibria = [equilibria[row] for row in rows]
    for place, (row, found) in enumerate(zip(rows, equilibria, strict=True) if problem.system.delays else ()):
        in_full = place < _MOST_EXAMINED or (found.feasible and found.verdict == "stable")
        delayed = examine(problem, linear, row, found.point, found._pins, in_full=in_full, quick=quick)
        smooth = linear.equations is not None and np.isfinite(linear.equations.present[row]).all()
        kind = kind_with_delays(delayed, found.eigenvalues) if smooth else "non-smooth"
        equilibria[place] = replace(found, delayed=delayed, kind=kind)
    doubts = {
        CONTINUUM: any(found.feasible and not found.isolated for found in equilibria),
        SLIDING: any(found.feasible and found.on_threshold for found in equilibria),
        INCOMPLETE: not roots.complete,
        UNCOUNTED: any(found.is_undecided for found in equilibria),
    }
    warnings = tuple(notice for notice, applies in doubts.items() if applies)
    return Analysis(tuple(equilibria), orders[:, 0], warnings)
