"""The critical delay: the least value of a delay at which an equilibrium's stability is lost or gained.

The other delays are held. A delay that is a parameter changes wherever that parameter occurs, as in a survival
exp(−d·τ). Then the equilibrium moves with it, and only a range of values can be searched.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.equilibria.characteristic import Characteristic, count_beyond
from fuzzydash.equilibria.continuation import carry
from fuzzydash.equilibria.crossings import Crossings, crossings
from fuzzydash.equilibria.lagged import with_lags_as_states
from fuzzydash.equilibria.near_misses import near_misses
from fuzzydash.equilibria.stability import linearise
from fuzzydash.inputs.problem import Problem
from fuzzydash.model.expression import Expr, names_in
from fuzzydash.model.parser import NAME
from fuzzydash.model.system import System
from fuzzydash.model.typesetting import as_source
from fuzzydash.text import round_up, symbol

_MOST_SWITCHES = 12
_TURNS = 400  # crossings that are followed at each frequency
_AT_ZERO = 1e-7  # radians
_REACH_OF_DELAY, _REACH_OF_TIME_SCALE = 10, 30
_SCAN = np.unique(np.r_[np.linspace(0, 1, 201), np.geomspace(1e-4, 0.05, 30)])
_PIECES, _ROUNDS = 16, 5


def delay_symbol(source: str) -> str:
    """A delay as it is printed: `2*tau1` becomes 2·τ₁."""
    return NAME.sub(lambda name: symbol(name.group()), source).replace("*", "·").replace(" - ", " − ")


@dataclass(frozen=True)
class CriticalDelay:
    """What one delay does to stability. If `searched` is None, that could not be worked out."""

    delay: str  # as it is written
    present: float
    stable_at_first: bool = False  # just above the start of the range searched
    switches: tuple[float, ...] = ()  # the rising values at which stability is lost or gained, by turns
    searched: tuple[float, float] | None = None  # (0, ∞) if the answer is for every value

    @property
    def value(self) -> float | None:
        return self.switches[0] if self.switches else None

    def to_dict(self) -> Json:
        change = "lost" if self.stable_at_first else "gained"
        return {
            "delay": self.delay,
            "present": self.present,
            "value": self.value,
            "change": "unknown" if self.searched is None else change if self.switches else "none",
            "switches": list(self.switches),
            "searched": self.searched and nullable(self.searched),
        }


def _counts_at(equation: Characteristic, which: int, values: Array) -> Array:
    varied = equation.rows([0] * len(values))
    varied.delays[:, which] = values
    return count_beyond(varied, np.zeros(len(values))).roots


def _from_crossings(equation: Characteristic, which: int, found: Crossings, unknown: CriticalDelay) -> CriticalDelay:
    """The count of growing modes goes up or down by two at each crossing. Direct counts must bear that out."""
    # A pair that is on the axis at zero delay has left it for any other.
    phases = np.where(found.phases < _AT_ZERO, 2 * np.pi, found.phases)
    phases = np.where(phases > 2 * np.pi - _AT_ZERO, 2 * np.pi, phases)
    table = (phases[:, None] + 2 * np.pi * np.arange(_TURNS)) / found.frequencies[:, None]
    horizon = float(table[:, -1].min(initial=np.inf))
    values, repeats = np.unique(table[table <= horizon], return_inverse=True)
    changes = np.bincount(repeats, 2 * np.broadcast_to(found.directions[:, None], table.shape)[table <= horizon])
    between = (np.r_[0, values[:-1]] + values) / 2 if len(values) else np.array([unknown.present])
    counts = _counts_at(equation, which, between[:1])[0] + np.r_[0, np.cumsum(changes)]
    flips = np.flatnonzero(np.diff(counts == 0))
    checked = np.minimum(flips[:_MOST_SWITCHES] + 1, len(between) - 1)
    if counts.min() < 0 or (_counts_at(equation, which, between[checked]) != counts[checked]).any():
        return unknown
    # The count has a rising trend, from which each frequency can keep it by no more than one pair.
    end = math.inf if counts[-1] > 4 * len(phases) else horizon
    end = float(values[flips[_MOST_SWITCHES]]) if len(flips) > _MOST_SWITCHES else end
    switches = tuple(values[flips[:_MOST_SWITCHES]].tolist())
    return CriticalDelay(unknown.delay, unknown.present, bool(counts[0] == 0), switches, (0.0, end))


def _with_all_else_held(equation: Characteristic, which: int, unknown: CriticalDelay) -> CriticalDelay:
    if np.linalg.det(-equation.present[0] - equation.lagged[0].sum(axis=0)) < 0:
        # det Δ(0) < 0 whatever the delays, so there is always a positive real root.
        return CriticalDelay(unknown.delay, unknown.present, searched=(0.0, math.inf))
    with suppress(np.linalg.LinAlgError):
        if found := crossings(equation, which):
            return _from_crossings(equation, which, found, unknown)
    return unknown


def _by_scanning(problem: Problem, point: Array, pins: Array, end: float, unknown: CriticalDelay) -> CriticalDelay:
    """Over the stretch round the present value on which the equilibrium exists and can be judged."""

    def margins(values: Array) -> Array:
        changes = {unknown.delay: values}
        points = carry(problem, point, pins, changes)
        return linearise(problem.system, points, problem.parameters(changes), problem.orders(changes)).margin

    values = np.unique(np.r_[end * _SCAN, unknown.present])
    margin = margins(values)
    unjudged = np.flatnonzero(np.isnan(margin))
    here = np.searchsorted(values, unknown.present)
    gap_below = unjudged[unjudged <= here].max(initial=-1)
    gap_above = unjudged[unjudged >= here].min(initial=len(values))
    known = slice(gap_below + 1, gap_above)
    values, margin = values[known], margin[known]
    if len(values) < 3:
        return unknown
    searched = float(values[0]), float(values[-1])
    if margin[0] == 0:
        values, margin = values[1:], margin[1:]
    for _ in range(_ROUNDS):
        flips = np.flatnonzero(np.diff(margin > 0))[:_MOST_SWITCHES]
        doubtful = near_misses(margin)
        cells = np.r_[flips, doubtful - 1, doubtful]
        if not len(cells):
            break
        more = np.linspace(values[cells], values[cells + 1], _PIECES + 1)[1:-1].ravel()
        values, kept = np.unique(np.r_[values, more], return_index=True)
        margin = np.r_[margin, margins(more)][kept]
        values, margin = values[~np.isnan(margin)], margin[~np.isnan(margin)]
    flips = np.flatnonzero(np.diff(margin > 0))
    widths, falls = np.diff(values)[flips], -np.diff(margin)[flips]
    switches = (values[flips] + widths * margin[flips] / falls).tolist()
    if len(switches) > _MOST_SWITCHES:
        searched = (searched[0], switches[_MOST_SWITCHES])
    return CriticalDelay(
        unknown.delay, unknown.present, bool(margin[0] > 0), tuple(switches[:_MOST_SWITCHES]), searched
    )


def _occurs_elsewhere(system: System, delay: Expr) -> bool:
    others = names_in(other for other in system.delays if other is not delay)
    return delay.op == "name" and delay.name in (*with_lags_as_states(system).parameters, *others)


def unknown_delays(system: System, equation: Characteristic) -> tuple[CriticalDelay, ...]:
    return tuple(map(CriticalDelay, map(as_source, system.delays), equation.delays[0].tolist()))


def critical_delays(
    problem: Problem, point: Array, pins: Array, equation: Characteristic, *, quick: bool = False
) -> tuple[CriticalDelay, ...]:
    """One for each delay, at an equilibrium whose Jacobian is regular. `quick` leaves out those that need a scan."""
    found = list(unknown_delays(problem.system, equation))
    for which, delay in enumerate(problem.system.delays):
        if not _occurs_elsewhere(problem.system, delay):
            found[which] = _with_all_else_held(equation, which, found[which])
        elif not quick:
            rate = np.abs(np.linalg.eigvals(equation.present[0] + equation.lagged[0].sum(axis=0))).mean()
            time_scale = rate ** (-1 / equation.orders.mean())
            end = round_up(max(_REACH_OF_DELAY * found[which].present, _REACH_OF_TIME_SCALE * time_scale))
            found[which] = _by_scanning(problem, point, pins, end, found[which])
    return tuple(found)
