"""How far the model is from the observations, for many candidate fits at once."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.counts.drivers import Series
from fuzzydash.counts.matching import Observations
from fuzzydash.errors import InputError
from fuzzydash.fitting.unknowns import ORDER_UNKNOWN, Unknown
from fuzzydash.inputs.problem import ORDER, Problem
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.model.expression import Expr, variable
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.control import Solution, solve
from fuzzydash.solvers.passes import run, run_blocks
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID

Scale = Literal["log", "linear"]

# In place of an order: the scenario's own, which may differ from state to state.
OWN_ORDER = -1.0

_WORST = 30.0  # the residual of a run that has failed, in logarithms or in sizes of the data
_NUDGE, _ORDER_NUDGE = 1e-5, 4e-3
_ROUGH_WORK, _FINE_WORK = 6e6, 4e7  # per block
_WORK_PER_TIME = 2e4  # since the solver must step onto each
_ACCURACY = 3e-4
_MOST_NUMBERS = 2_000_000  # in one array of residuals or slopes, unless a single block of runs gives more
_MOST_OUTPUTS = 65_536  # times × states in one pass of the solver, which stores them for all its lanes
_FEWEST_SAMPLED = 50  # of one species


def _by_method(candidates: Array) -> list[Array]:
    """The rows of order 1, of the scenario's own orders, and of any other."""
    kinds = np.where(np.isin(candidates[:, -1], (1, OWN_ORDER)), candidates[:, -1], 0)
    return [np.flatnonzero(kinds == kind) for kind in np.unique(kinds)]


def _check_logarithms(series: Series) -> None:
    if series.values.min() < 0 or not series.values.any():
        fault = "has negative values" if series.values.any() else "is all zeros"
        raise InputError("scale", f"'{series.column}' {fault}, which have no logarithm. Fit on the linear scale.")


def _without_zeros(values: Array) -> Array:
    """With half the smallest count in place of each zero."""
    smallest = values[values > 0].min(initial=np.inf)
    return np.where(values == 0, smallest / 2, values)


def _lanes(groups: int, size: int) -> Array:
    """A row of neighbouring lanes for each group, so that none is split between two blocks."""
    block, place = np.divmod(np.arange(groups), WIDTH // size)
    first = block * WIDTH + place * size
    return np.asarray(first[:, None] + np.arange(size))


class Misfit:
    """A candidate is a row of coordinates, one for each unknown and last the order."""

    def __init__(
        self,
        problem: Problem,
        unknowns: Sequence[Unknown],
        observed: Observations,
        scale: Scale,
        definitions: Mapping[str, Expr] | None = None,
    ) -> None:
        """`definitions` holds the formula of each observed series that is not a state."""
        # The solver's outputs, in order. `states` gives the place in these of each observation.
        self.names = (*problem.system.states, *(definitions or ()))
        if definitions:
            outputs = (*map(variable, problem.system.states), *definitions.values())
            problem = replace(problem, system=replace(problem.system, observed=outputs))
        self.problem, self.unknowns, self.scale = problem, [*unknowns, ORDER_UNKNOWN], scale
        self.walls = np.array([unknown.walls for unknown in self.unknowns]).T
        series = observed.series
        self.t = np.concatenate([one.t for one in series.values()])
        self.values = np.concatenate([one.values for one in series.values()])
        self.states = np.concatenate([np.full(len(one.t), self.names.index(name)) for name, one in series.items()])
        self._index_times()
        self.size = float(np.abs(self.values).max()) or 1.0
        self.refinement: int | None = None  # None while searching, when speed matters most
        self.stiff = False
        if scale == "log":
            for one in series.values():
                _check_logarithms(one)
        self._compared = np.concatenate([_without_zeros(one.values) for one in series.values()])

    def _index_times(self) -> None:
        self.times, rows = np.unique(np.r_[0, self.t], return_inverse=True)
        self._rows = rows[1:]

    def sampled(self, most: int) -> "Misfit":
        """The misfit to about this many of the observations; itself if there are no more."""
        if len(self.t) <= most:
            return self
        # A regular stride could fall in step with a cycle. One draw for each time lets species share their times.
        random = np.random.default_rng(0)
        luck = np.r_[0, random.random(len(self.times) - 2), 0][self._rows]
        chosen = []
        for state in np.unique(self.states):
            own = random.permutation(np.flatnonzero(self.states == state))
            count = max(_FEWEST_SAMPLED, most * len(own) // len(self.t))
            # Each time gives one observation before any gives a replicate.
            is_replicate = np.ones(len(own), dtype=bool)
            is_replicate[np.unique(self._rows[own], return_index=True)[1]] = False
            chosen.append(own[np.lexsort((np.where(is_replicate, 0, luck[own]), is_replicate))[:count]])
        kept, sample = np.sort(np.concatenate(chosen)), copy.copy(self)
        sample.t, sample.values, sample.states = self.t[kept], self.values[kept], self.states[kept]
        sample._compared = self._compared[kept]
        sample._index_times()
        return sample

    def portions(self, candidates: Array, runs_each: int = 1) -> Iterator[slice]:
        """As many candidates at a time as memory has room for, in whole blocks of the solver."""
        size = max(1, _MOST_NUMBERS // (WIDTH * len(self.t))) * (WIDTH // runs_each)
        return (slice(first, first + size) for first in range(0, len(candidates), size))

    def within_walls(self, candidates: Array, moving: Array, held: Array) -> Array:
        """With each moving coordinate brought inside its walls, and each other as it is in `held`."""
        return np.where(moving, np.clip(candidates, *self.walls), held)

    def batch(self, candidates: Array, times: Array) -> Batch:
        """Either all the candidates or none must have the scenario's own orders."""
        changes = {
            unknown.key: unknown.value(column) for unknown, column in zip(self.unknowns, candidates.T, strict=True)
        }
        changes |= {"": candidates[:, 0]}  # Sets the number of runs, even if the order is all there is.
        if candidates[0, -1] == OWN_ORDER:
            del changes[ORDER]
        return self.problem.batch(times, changes)

    def _scheme(self, batch: Batch) -> Scheme:
        method = TRAPEZOID if batch.has_memory or self.stiff or batch.system.ramps else RUNGE_KUTTA
        if self.refinement is None:
            # A wild candidate is dropped, rather than being allowed to use up the work of its whole block.
            return Scheme(method, shortest=1 / (1000 + 10 * len(self.times)))
        return Scheme(method, self.refinement)

    def _passes(self, count: int) -> Iterator[tuple[Array, Array, Array]]:
        """The first `count` times, dealt out among as few passes of the solver as memory allows.

        Each has its times, the observations made at them, and the place of each observation's time.
        The first pass reaches the last time.
        """
        passes = math.ceil((count - 1) * len(self.names) / _MOST_OUTPUTS)
        place, turn = np.divmod(self._rows - 1, passes)
        for first in np.roll(np.arange(passes), 2 - count):
            seen = np.flatnonzero((turn == first) & (self._rows < count))
            yield np.r_[0, self.times[1 + first : count : passes]], seen, place[seen] + 1

    def _modelled(self, candidates: Array, count: int, work: float) -> Array:
        """The model's value for each candidate and observation, as far as the first `count` times."""
        model = np.ones((len(candidates), len(self.t)))
        for rows in _by_method(candidates):
            for times, seen, places in self._passes(count):
                batch = self.batch(candidates[rows], times)
                for index, paths in enumerate(
                    run_blocks(batch, self._scheme(batch), work + _WORK_PER_TIME * len(times))
                ):
                    lanes = rows[index * WIDTH : (index + 1) * WIDTH]
                    model[np.ix_(lanes, seen)] = paths.values[places, self.states[seen]].T
                del paths  # Or its arrays would outlive the making of the next pass's.
        return model

    def fitted(self, candidate: Array) -> Array:
        """The model's value at each observation, with all the work that `calibrate` may have needed."""
        return np.asarray(self._modelled(candidate[None], len(self.times), 4 * _FINE_WORK)[0])

    def _into_residuals(self, model: Array) -> Array:
        """In place. A zero count means "under half the smallest count", so any model value under that fits it."""
        with np.errstate(all="ignore"):
            if self.scale == "linear":
                np.divide(np.subtract(self.values, model, out=model), self.size, out=model)
            else:
                np.log(np.divide(self._compared, np.maximum(model, 1e-300, out=model), out=model), out=model)
                np.minimum(model, np.where(self.values == 0, 0, np.inf), out=model)
        np.clip(model, -_WORST, _WORST, out=model)
        model[np.isnan(model)] = _WORST
        return model

    def residuals(self, candidates: Array, until: float = np.inf) -> Array:
        """Observed minus modelled, with a row for each candidate. Observations after `until` count as zero.

        Many candidates must be given in `portions`, here and to `slopes`.
        """
        count = max(2, int(np.searchsorted(self.times, until, "right")))
        work = _ROUGH_WORK if self.refinement is None else _FINE_WORK
        gaps = self._into_residuals(self._modelled(candidates, count, work))
        gaps[:, self._rows >= count] = 0
        return gaps

    def costs(self, candidates: Array, horizons: Sequence[float] = (np.inf,)) -> Array:
        """Sums of squares of any number of candidates, with a row for the observations up to each horizon."""
        costs = np.empty((len(horizons), len(candidates)))
        for portion in self.portions(candidates):
            squares = self.residuals(candidates[portion]) ** 2
            costs[:, portion] = [squares[:, self.t <= horizon].sum(axis=1) for horizon in horizons]
        return costs

    def slopes(self, candidates: Array, moving: Array, until: float = np.inf) -> Array:
        """Derivatives of the residuals, indexed by candidate, observation and coordinate; zero unless `moving`."""
        count, width = candidates.shape
        slopes = np.zeros((count, len(self.t), width))
        for rows in _by_method(candidates):
            groups = candidates[rows, None] + _NUDGE * np.eye(width, k=-1)
            # A candidate and its neighbours share a block, and so its steps, which makes their differences clean.
            lanes = _lanes(len(rows), width)
            padded = np.repeat(candidates[rows[:1]], lanes.max() + 1, axis=0)
            padded[lanes] = groups
            table = self.residuals(padded, until)[lanes]
            for coordinate in range(width - 1):
                slopes[rows, :, coordinate] = (table[:, coordinate + 1] - table[:, 0]) / _NUDGE
            centres = table[:, 0].copy()
            del table
            if moving[rows, -1].any():
                padded[:, -1] -= _ORDER_NUDGE
                slopes[rows, :, -1] = (centres - self.residuals(padded, until)[lanes[:, 0]]) / _ORDER_NUDGE
        slopes *= moving[:, None, :]
        return slopes

    def calibrate(self, candidate: Array) -> Solution:
        """Choose steps fine enough for fits near this one."""
        batch = self.batch(candidate[None], next(self._passes(len(self.times)))[0])
        self.refinement, self.stiff = 0, False
        self.stiff = run(batch, self._scheme(batch), _FINE_WORK / 4).exhausted
        solution = solve(batch, self._scheme(batch), 2 * _FINE_WORK, 3 * _ACCURACY)
        self.refinement = solution.scheme.refinement
        return solution

    def be_rough(self) -> None:
        """Trade accuracy for speed, keeping only whether the model is stiff near the scenario's values."""
        self.calibrate(np.array([*(unknown.guess for unknown in self.unknowns[:-1]), 1.0]))
        self.refinement = None

    def noise_floor(self) -> float:
        """A sum of squares below this is the solver's error, and says nothing about the data."""
        return len(self.t) * _ACCURACY**2
