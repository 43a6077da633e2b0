"""`sweep`: branches of equilibria along a parameter or the order, and the bifurcations on them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import compress, pairwise

import numpy as np

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.equilibria.analysis import NOT_AUTONOMOUS, UNCOUNTED
from fuzzydash.equilibria.axes import approximation_along, problem_along, resolve_axis
from fuzzydash.equilibria.brackets import Bracket, changes_on, with_narrow_windows, with_points_between
from fuzzydash.equilibria.branches import Along, Curve, Sample, find_curves
from fuzzydash.equilibria.lagged import COUNTLESS
from fuzzydash.equilibria.stability import verdict_of
from fuzzydash.errors import Notice
from fuzzydash.inputs.problem import ORDER
from fuzzydash.scenario.core import Scenario

CROWDED = Notice(
    "crowded",
    "So many roots cross that not every Hopf point is listed. Those at which stability changes come first.",
)

# A state this much smaller than it is nearby is zero.
_VANISHING = 1e-5
# Events this close, as a share of the range, happen together.
_TOGETHER = 1e-7
# Two branches make a double root where they cross, so its value is known only to this share of itself.
_BLUR = 1e-6


@dataclass(frozen=True)
class Event:
    kind: str  # transcritical, fold, hopf, or switch where an equilibrium meets a switch's threshold
    value: float
    state: Mapping[str, float]
    feasible: bool
    already_unstable: bool = False  # of a Hopf point: other modes grow on both sides, so the verdict stays


@dataclass(frozen=True)
class Branch:
    """One equilibrium at each of the rising `values`."""

    values: Array
    states: Mapping[str, Array]
    feasible: Array
    verdicts: tuple[str, ...]
    critical_sigma: Array

    def to_dict(self) -> Json:
        return {
            "values": self.values.tolist(),
            "states": {state: nullable(values) for state, values in self.states.items()},
            "feasible": self.feasible.tolist(),
            "verdicts": list(self.verdicts),
            "critical_sigma": nullable(self.critical_sigma),
        }


@dataclass(frozen=True)
class Sweep:
    parameter: str
    branches: tuple[Branch, ...]
    events: tuple[Event, ...]  # in rising order, those of infeasible equilibria included
    warnings: tuple[Notice, ...]

    def to_dict(self) -> Json:
        """The result as `fuzzydash sweep --json` prints it."""
        return {
            "parameter": self.parameter,
            "branches": [branch.to_dict() for branch in self.branches],
            "events": [asdict(event) for event in self.events],
            "warnings": [asdict(notice) for notice in self.warnings],
        }


def _event(along: Along, kind: str, value: float, point: Array, nearby: Array) -> Event:
    """A state that is passing through zero here is zero."""
    point = np.where(np.abs(point) <= _VANISHING * np.abs(nearby).max(axis=0), 0.0, point)
    state = dict(zip(along.problem.system.states, point.tolist(), strict=True))
    return Event(kind, float(f"{value:.10g}"), state, bool((point >= 0).all()))


def _eigenvalue_vanishes(along: Along, value: float, point: Array, values: Array, points: Array) -> bool:
    """Whether an eigenvalue is far smaller here than nearby, at a point that is not running off to infinity."""
    eigenvalues = along.linearise(np.r_[value, values], np.vstack([point, points])).eigenvalues
    smallest = np.abs(eigenvalues).min(axis=1)
    return bool(smallest[0] <= 0.01 * smallest[1:].max() and np.abs(point).max() <= 100 * np.abs(points).max())


def _passing_zero(curve: Curve, cell: int, left: Sample, right: Sample) -> Array:
    """Which states change sign between two samples in a cell, or within rounding error of them."""
    slopes = (curve.points[cell + 1] - curve.points[cell]) / (curve.values[cell + 1] - curve.values[cell])
    within_blur = np.abs(left.point) <= _BLUR * np.abs(left.value * slopes)
    changes_sign = np.sign(left.point) != np.sign(right.point)
    return np.asarray(changes_sign | within_blur)


def _events_on(along: Along, curve: Curve, changes: Sequence[Bracket]) -> tuple[list[Event], list[float]]:
    """The bifurcations, and the values at which the branch passes through infinity."""
    events, breaks = [], []
    for cell, left, right, jump, fewest in changes:
        value, point = (left.value + right.value) / 2, left.point
        near = slice(max(0, cell - 1), cell + 3)
        if along.meets_threshold(left, right):
            events.append(_event(along, "switch", value, point, curve.points[near]))
        elif abs(jump) > COUNTLESS / 2 and fewest:
            continue  # Only the counting stops here.
        elif _eigenvalue_vanishes(along, value, point, curve.values[near], curve.points[near]):
            crossing = np.where(_passing_zero(curve, cell, left, right), 0.0, point)
            events.append(_event(along, "transcritical", value, crossing, curve.points[near]))
        elif jump % 2 == 0 and np.abs(point).max() <= 100 * np.abs(curve.points[near]).max():
            events.append(
                replace(_event(along, "hopf", value, point, curve.points[near]), already_unstable=bool(fewest > 0))
            )
        else:
            breaks.append(value)
    ends = [Sample(curve.values[at], curve.points[at]) for at in compress((0, -1), curve.cut_short)]
    # A branch can also turn back at a corner, where it runs into a switch's threshold.
    for value, point in (*curve.folds, *filter(along.grazes_threshold, ends)):
        nearest = np.argsort(np.abs(curve.values - value))[:5]
        events.append(_event(along, "fold", value, point, curve.points[nearest]))
    return events, breaks


def _branches(along: Along, curve: Curve, events: Sequence[Event], breaks: Sequence[float]) -> Iterator[Branch]:
    """The curve with its bifurcations as points of it, so that a drawing changes style in the right place."""
    crossings = [event for event in events if event.kind != "fold"]
    values = np.r_[curve.values, [event.value for event in crossings]]
    points = np.vstack([curve.points, *(list(event.state.values()) for event in crossings)])
    linear, rising = along.linearise(values, points), np.argsort(values, kind="stable")
    margins = np.where(np.arange(len(values)) < len(curve.values), linear.margin, 0)
    for rows in np.split(rising, np.searchsorted(values[rising], sorted(breaks))):
        if len(rows) > 1:
            states = dict(zip(along.problem.system.states, points[rows].T, strict=True))
            verdicts = tuple(map(verdict_of, margins[rows].tolist()))
            yield Branch(values[rows], states, points[rows].min(axis=1) >= 0, verdicts, linear.critical[rows])


def _distinct(events: Sequence[Event], span: float) -> tuple[Event, ...]:
    """Two branches meet at each fold or crossing. The side branches of a pitchfork end where the crossing is."""
    kept: list[Event] = []
    for event in sorted(events, key=lambda event: event.kind == "fold"):
        point = np.array(list(event.state.values()))
        if not any(
            abs(event.value - other.value) <= max(_TOGETHER * span, _BLUR * abs(event.value))
            and (event.kind == "hopf") == (other.kind == "hopf")
            and np.allclose(point, list(other.state.values()), rtol=0.01, atol=1e-3 * np.abs(point).max())
            for other in kept
        ):
            kept.append(event)
    return tuple(sorted(kept, key=lambda event: event.value))


def sweep(scenario: Scenario, parameter: str, start: float, stop: float) -> Sweep:
    """Follow every equilibrium of the system that `analyze` examines, as a parameter or "sigma" runs over a range."""
    name, low, high = resolve_axis(scenario, parameter, start, stop)
    along, shown = Along(problem_along(scenario, [name]), name), "sigma" if name == ORDER else name
    approximation = approximation_along(scenario, [(name, low, high)])
    if not along.problem.system.is_autonomous:
        return Sweep(shown, (), (), (NOT_AUTONOMOUS, *approximation))
    curves, warnings = find_curves(along, low, high)
    branches, events = list[Branch](), list[Event]()
    doubts = {CROWDED: False, UNCOUNTED: False}
    for traced in curves:
        curve = with_narrow_windows(along, traced) if along.problem.system.delays else traced
        changes, crowded = changes_on(along, curve)
        found, breaks = _events_on(along, curve, changes)
        if along.problem.system.delays:
            linear = along.linearise(curve.values, curve.points)
            doubts[CROWDED] |= crowded
            doubts[UNCOUNTED] |= bool((np.isnan(linear.margin) & ~np.isnan(linear.eigenvalues[:, 0])).any())
        hopf_points = [event.value for event in found if event.kind == "hopf"]
        branches += _branches(along, with_points_between(along, curve, hopf_points), found, breaks)
        # A rate of exactly zero at the end of the range is a degenerate model, not a bifurcation.
        events += [event for event in found if low * high != 0 or abs(event.value) > 1e-8 * (high - low)]
    warnings += tuple(compress(doubts, doubts.values()))
    return Sweep(shown, tuple(branches), _distinct(events, high - low), warnings + approximation)


def stretches(branch: Branch) -> Iterator[tuple[str, Array]]:
    """The verdict, or "infeasible", and the indices of each run of it. Neighbours share the point between them."""
    kinds = np.where(branch.feasible, branch.verdicts, "infeasible")
    # Between two points the kind is that of whichever is not a bifurcation.
    between = np.where((kinds[:-1] == "marginal") | (kinds[1:] == "infeasible"), kinds[1:], kinds[:-1])
    changes, shortest = np.flatnonzero(between[1:] != between[:-1]) + 1, 1e-8 * np.ptp(branch.values)
    for first, last in pairwise([0, *changes.tolist(), len(between)]):
        if branch.values[last] - branch.values[first] > shortest:
            yield str(between[first]), np.arange(first, last + 1)
