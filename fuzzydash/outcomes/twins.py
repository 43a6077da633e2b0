"""States that start equal and have equal rates, as in a symmetric model of two competitors.

They stay equal for ever, even on the way to a saddle. Rounding error would prise them apart, and so pick a winner.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.expression import Expr, substitute, variable
from fuzzydash.model.system import System
from fuzzydash.outcomes.fates import STEADY, Fates
from fuzzydash.outcomes.resting import examine_rest
from fuzzydash.solvers.batch import Batch

_PROBES = 8  # at least, and one for each run


def _first_alike(rows: Array) -> Array:
    """For each row, the index of the first that equals it to rounding error."""
    return np.asarray((np.abs(rows[:, None] - rows) <= 1e-13 * np.abs(rows)).all(axis=2).argmax(axis=1))


def _renamed(system: System, leaders: Sequence[int], formulas: Sequence[Expr]) -> tuple[Expr, ...]:
    names = {state: variable(system.states[at]) for state, at in zip(system.states, leaders, strict=True)}
    return tuple(substitute(formulas, names))


@lru_cache(maxsize=32)
def _leaders_alone(system: System, leaders: tuple[int, ...]) -> System:
    kept = sorted(set(leaders))
    return System(tuple(system.states[at] for at in kept), _renamed(system, leaders, [system.rates[at] for at in kept]))


@dataclass(frozen=True)
class Twins:
    """Those of a batch, which are twins in every one of its runs."""

    batch: Batch
    leaders: tuple[int, ...]  # for each state, the first of its twins

    def merged(self) -> Batch:
        batch, kept = self.batch, sorted(set(self.leaders))
        system = _leaders_alone(batch.system, self.leaders)
        parameters = batch.parameters[[batch.system.parameters.index(name) for name in system.parameters]]
        return replace(
            batch, system=system, parameters=parameters, starts=batch.starts[kept], orders=batch.orders[kept]
        )

    def renamed(self, formulas: Sequence[Expr]) -> tuple[Expr, ...]:
        return _renamed(self.batch.system, self.leaders, formulas)

    def unmerged(self, fates: Fates) -> Fates:
        """The merged runs' fates, for every state. Only now can a rest be seen to be a saddle."""
        batch, places = self.batch, np.unique(self.leaders, return_inverse=True)[1]
        by_state = {
            key: getattr(fates, key)[:, places] for key in ("alive", "low", "high", "least", "latest_low", "at_zero")
        }
        whole = replace(fates, **by_state, mean=np.hstack([fates.mean[:, places], fates.mean[:, places.max() + 1 :]]))
        rows = np.flatnonzero(whole.kind == STEADY)
        ends = whole.low[rows], whole.alive[rows], whole.time[rows]
        rest = examine_rest(batch.system, batch.parameters[:, rows], batch.orders[:, rows], *ends)
        whole.balanced[rows] = rest.tips_over | rest.spirals_out
        return whole


@lru_cache(maxsize=32)
def _probe_factors(states: int, probes: int) -> Array:
    return 10 ** np.random.default_rng(0).uniform(-2, 2, (states, probes))


def find_twins(batch: Batch) -> Twins | None:
    """A forced system has none, since a pulse could tell them apart at a moment that no probe sees."""
    stopping = [state in batch.zero_rule.stopping for state in batch.system.states]
    leaders = _first_alike(np.column_stack([batch.starts, batch.orders, stopping]))
    runs = np.arange(max(_PROBES, batch.size)) % batch.size
    while batch.system.is_autonomous and len(set(leaders)) < len(leaders):
        sizes = np.where(batch.starts != 0, batch.starts, 1.0)[:, runs] * _probe_factors(len(leaders), len(runs))
        rates = evaluate(batch.system.probe_tape, sizes[leaders], batch.parameters[:, runs])
        if not np.isfinite(rates).all():
            break
        closer = _first_alike(np.column_stack([leaders, rates]))
        if (closer == leaders).all():
            return Twins(batch, tuple(leaders.tolist()))
        leaders = closer
    return None
