"""Long-run catches at the modal values: from the scenario's start, and on whatever else attracts."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import numpy as np

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.equilibria.landscape import landscape
from fuzzydash.equilibria.sliding import on_threshold
from fuzzydash.errors import Notice
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.inputs.problem import absent_states, start_name
from fuzzydash.outcomes.fate import named
from fuzzydash.outcomes.fates import CYCLE, IRREGULAR, STEADY, Fates
from fuzzydash.outcomes.long_runs import LongRuns
from fuzzydash.text import short, symbol

TOTAL = "all species"

_SEARCHES = 8
_MOST_EQUILIBRIA = 6  # to start beside, at one effort
_BESIDE = 0.01  # of a state: how far from an equilibrium a run starts
_SAME = 0.02  # means that differ by less than this share are on one attractor
_PIECES, _LOWER_EFFORTS = 20, 64
_MOST_ROUNDS = 8
_PRECISION, _PRECISION_BY_CYCLES = 2e-6, 1e-3  # of the best effort
_LEVEL = 1e-5  # catches that differ by less than this share differ only by the width of a ramp
_GIVING_OUT = 1e-4  # of the most that the species ever has


@dataclass(frozen=True)
class Peak:
    """The greatest long-run mean catch on anything that attracts, at the modal values."""

    effort: float
    catch: float
    costs: tuple[str, ...]  # the species that are gone there, and that less effort would save
    at_limit: bool  # whether the catch is still rising at the greatest effort examined
    reaches: bool  # whether the scenario's start leads there
    absent: tuple[str, ...]  # the species that are gone there, and at every lower effort too
    cycles: bool
    from_start: "Peak | None" = None  # the best that the scenario's start leads to, if it does not reach this

    def to_dict(self) -> Json:
        from_start = self.from_start and self.from_start.to_dict()
        return asdict(self) | {"costs": list(self.costs), "absent": list(self.absent), "from_start": from_start}


@dataclass(frozen=True)
class Yields:
    """For each of the `efforts`. A catch is NaN where the run is undecided or unbounded."""

    efforts: Array
    modal: Mapping[str, Array]  # the long-run mean catch from the scenario's start
    cycles: Array  # whether that run ends in cycles or irregular motion
    contested: Array  # whether other starts lead elsewhere
    peaks: Mapping[str, Peak]  # for each species that is caught, and for "all species" if there are several
    best: Mapping[str, Array]  # the greatest catch from any start
    lowest: Mapping[str, Array]  # for each state, its lowest point on the way from the scenario's start

    def warnings(self, effort: str) -> tuple[Notice, ...]:
        unknown = self.efforts[np.isnan(list(self.modal.values())).any(axis=0)]
        if not len(unknown):
            return ()
        where = short(unknown[0]) + (
            f" and {len(unknown) - 1} more efforts up to {short(unknown[-1])}" if unknown[1:].size else ""
        )
        return (
            Notice("undecided", f"At {symbol(effort)} = {where} the run is undecided or runs away, and has no yield."),
        )

    def to_dict(self) -> Json:
        tables = {key: getattr(self, key) for key in ("modal", "best", "lowest")}
        return {
            **{key: getattr(self, key).tolist() for key in ("efforts", "cycles", "contested")},
            **{key: {state: nullable(values) for state, values in table.items()} for key, table in tables.items()},
        }


@dataclass(frozen=True)
class _Trials:
    """A row for each run."""

    efforts: Array
    starts: Array
    fates: Fates

    @classmethod
    def run(cls, fishery: Fishery, runs: LongRuns, efforts: Array, starts: Array) -> "_Trials":
        changes = dict(zip(map(start_name, fishery.states), starts.T, strict=True))
        return cls(efforts, starts, runs(changes | {fishery.effort: efforts}))

    def catches(self, fishery: Fishery) -> Array:
        """Resting on an unstable equilibrium is no yield."""
        return np.where(self.fates.balanced[:, None], np.nan, fishery.catches(self.fates))


def _beside(points: Array, own: Array) -> Array:
    """A little way towards the scenario's own start, which brings in its species and keeps any conserved total."""
    gaps = np.abs(own - points) / np.where(points != 0, np.abs(points), np.inf)
    return np.asarray(points + (own - points) * _BESIDE / np.maximum(1, gaps.max(axis=1, keepdims=True)))


def _other_starts(fishery: Fishery, own: Array, unfished: Array) -> tuple[Array, Array]:
    """The index of an effort, and a start: the unfished stock, and beside each equilibrium that has anything in it."""
    if fishery.problem.ordinary:  # The Laplace form has the start in its equations, so another start is another model.
        return np.zeros(1, dtype=int), own[None]
    found = landscape(fishery.problem, {fishery.effort: fishery.efforts}, _SEARCHES)
    rows = np.lexsort((-np.count_nonzero(found.points, axis=1), ~found.stable, found.place))
    absent = np.isin(fishery.states, absent_states(fishery.scenario))
    rows = rows[found.points[rows].any(axis=1) & ~found.points[rows][:, absent].any(axis=1)]
    rank = np.arange(len(rows)) - np.searchsorted(found.place[rows], found.place[rows])
    rows, every = rows[rank < _MOST_EQUILIBRIA], np.arange(len(fishery.efforts))
    stock = np.tile(np.where(np.isfinite(unfished), unfished, own), (len(every), 1))
    return np.r_[every, found.place[rows]], _beside(np.vstack([stock, found.points[rows]]), own)


def _same_attractor(fates: Fates, others: Fates) -> Array:
    n = fates.alive.shape[1]
    gap, size = np.abs(fates.mean - others.mean)[:, :n], np.maximum(np.abs(fates.high), np.abs(others.high))
    return np.asarray((fates.labels == others.labels).all(axis=1) & ~(gap > _SAME * size).any(axis=1))


def _best_row(fishery: Fishery, trials: _Trials, totals: Array) -> Array:
    """Once a policy holds the stock on its threshold, more effort catches no more. The least such effort is best."""
    row, problem = totals.argmax(axis=0, keepdims=True), fishery.problem
    if on_threshold(problem.system, trials.fates.low[row], problem.parameters({fishery.effort: trials.efforts[row]})):
        row = np.where(totals >= totals[row] * (1 - _LEVEL), trials.efforts, np.inf).argmin(axis=0, keepdims=True)
    return np.asarray(row)


def _best_trial(fishery: Fishery, runs: LongRuns, grid: _Trials, weights: Array, roam: bool) -> tuple[_Trials, float]:
    """Close in on the best effort, from the scenario's start and, if it may `roam`, from where the best catch was.

    If no effort of the grid gives a catch, that closes in on zero, where a frail stock has its peak.
    """
    own, trials, spacing = grid.starts[0], grid, fishery.efforts[1]
    for _ in range(_MOST_ROUNDS):
        totals = np.nan_to_num(trials.catches(fishery) @ weights, nan=-np.inf)
        row = _best_row(fishery, trials, totals)
        best = _Trials(trials.efforts[row], trials.starts[row], trials.fates.take(row))
        if spacing < best.efforts[0] * (_PRECISION if best.fates.kind[0] == STEADY else _PRECISION_BY_CYCLES):
            break
        efforts = np.unique(np.clip(best.efforts + spacing * np.linspace(-1, 1, _PIECES + 1), 0, fishery.most))
        starts = np.vstack([own, best.starts, _beside(np.nan_to_num(best.fates.mean[:, : len(own)]), own)])
        starts = starts if roam else starts[:1]
        trials = _Trials.run(fishery, runs, np.tile(efforts, len(starts)), np.repeat(starts, len(efforts), axis=0))
        spacing *= 2 / _PIECES
    return best, max(float(totals.max()), 0.0)


def _peak(fishery: Fishery, runs: LongRuns, grid: _Trials, weights: Array, roam: bool) -> Peak:
    best, catch = _best_trial(fishery, runs, grid, weights, roam)
    effort, fate, n = float(best.efforts[0]), best.fates, len(fishery.states)
    reaches = not roam or bool(_same_attractor(runs({fishery.effort: effort}), fate)[0])
    # A peak often lies just where a species gives out, which costs that species too.
    plenty = np.abs(np.nan_to_num(grid.fates.mean[: len(fishery.efforts), :n])).max(axis=0)
    gone = fishery.is_species & (~fate.alive[0] | (np.abs(fate.high[0]) <= _GIVING_OUT * plenty))
    lower = np.linspace(0, effort, _LOWER_EFFORTS, endpoint=False)
    start = np.tile(grid.starts[0] if reaches else best.starts[0], (len(lower), 1))
    saved = _Trials.run(fishery, runs, lower, start).fates.alive.any(axis=0) if gone.any() else gone
    return Peak(
        effort=effort,
        catch=catch,
        costs=named(fishery.states, gone & saved),
        at_limit=effort >= fishery.most * (1 - 1e-6),
        reaches=reaches,
        absent=named(fishery.states, gone & ~saved),
        cycles=bool(fate.kind[0] in (CYCLE, IRREGULAR)),
    )


def _greatest(fishery: Fishery, runs: LongRuns, modal: _Trials, grid: _Trials, weights: Array) -> Peak:
    peak = _peak(fishery, runs, grid, weights, roam=not fishery.problem.ordinary)
    return peak if peak.reaches else replace(peak, from_start=_peak(fishery, runs, modal, weights, roam=False))


def find_yields(fishery: Fishery) -> Yields:
    runs, efforts, own = fishery.new_runs(), fishery.efforts, fishery.problem.starts({})[:, 0]
    modal = _Trials.run(fishery, runs, efforts, np.tile(own, (len(efforts), 1)))
    places, starts = _other_starts(fishery, own, modal.fates.mean[0, : len(own)])
    others = _Trials.run(fishery, runs, efforts[places], starts)
    grid = _Trials(
        np.r_[efforts, others.efforts], np.vstack([modal.starts, starts]), Fates.joined([modal.fates, others.fates])
    )
    elsewhere = ~_same_attractor(others.fates, modal.fates.take(places)) & ~others.fates.balanced
    elsewhere &= others.fates.decided & modal.fates.decided[places]
    best = fishery.catches(modal.fates)
    np.fmax.at(best, places[elsewhere], others.catches(fishery)[elsewhere])
    # At one effort the start may be an unstable equilibrium itself, which says nothing about other starts.
    elsewhere &= ~modal.fates.balanced[places] | (modal.fates.balanced.sum() > 1)
    weights = dict(zip(fishery.caught, np.eye(len(fishery.caught)), strict=True))
    weights |= {TOTAL: np.ones(len(weights))} if len(weights) > 1 else {}
    return Yields(
        efforts=efforts,
        modal=dict(zip(fishery.caught, fishery.catches(modal.fates).T, strict=True)),
        cycles=np.isin(modal.fates.kind, (CYCLE, IRREGULAR)),
        contested=np.isin(np.arange(len(efforts)), places[elsewhere]),
        peaks={name: _greatest(fishery, runs, modal, grid, weight) for name, weight in weights.items()},
        best=dict(zip(fishery.caught, best.T, strict=True)),
        lowest=dict(zip(fishery.states, modal.fates.least.T, strict=True)),
    )
