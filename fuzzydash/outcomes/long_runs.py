"""The fate of many runs of one problem."""

from collections.abc import Sequence

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.sharpening import creeping, sharpened
from fuzzydash.equilibria.sliding import on_threshold
from fuzzydash.inputs.problem import Changes, Problem
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.model.expression import Expr
from fuzzydash.model.switches import FULL_SHARPNESS, SHARPNESS
from fuzzydash.outcomes.fates import STEADY, SURVEY, Care, Fates
from fuzzydash.outcomes.memory.follow import follow_with_memory
from fuzzydash.outcomes.ordinary.follow import follow_ordinary
from fuzzydash.outcomes.twins import find_twins
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.ramp_starts import clear_of_ramps
from fuzzydash.solvers.trapezoid import sharpness_at
from fuzzydash.solvers.watching import Tallies, tally_tape

_RUNS_AT_ONCE = 1024  # which bounds the memory that their returns take
_WORK_OF_A_SEARCH = 5e8  # in the solvers' units; some seconds
_NEAR = 0.05  # of a state: how far a rest may move when its ramp is made steeper
_CLOSE_ORDERS = 0.15  # in their logarithm
_COSTLY_STEP = 1000  # a larger model gets fewer steps, so that no answer takes minutes


def _groups(batch: Batch) -> list[Array]:
    """Runs that can be followed together. Orders set the horizon, so they must be close; equal ones are quickest."""
    orders, instant = batch.orders, (batch.delays == 0).all(axis=0)
    if (orders == orders[:, :1]).all() and (instant == instant[0]).all():
        return [np.arange(batch.size)]
    few = np.unique(orders, axis=1).shape[1] <= 1 + batch.size // WIDTH
    kinds = orders if few else np.vstack([orders == 1, np.log(orders.min(axis=0)) // _CLOSE_ORDERS])
    which = np.unique(np.vstack([kinds, instant]), axis=1, return_inverse=True)[1].ravel()
    return [np.flatnonzero(which == number) for number in range(which.max() + 1)]


class LongRuns:
    """Runs a problem for each set of changed values, and keeps count of the work, so that a search can stop.

    `span` is a typical time. The `formulas`, such as catches, are averaged along with the states.
    """

    def __init__(self, problem: Problem, span: float, care: Care = SURVEY, formulas: Sequence[Expr] = ()) -> None:
        self.problem, self._span, self._work = problem, span, 0.0
        n = len(problem.system.states)
        self._step_cost = 6 * len(problem.system.rate_tape.code) + 100 * n + n**3
        self._care = care.shortened(min(1, _COSTLY_STEP / self._step_cost))
        self._formulas = tuple(formulas)
        self._tally_names = tally_tape(problem.system.states, self._formulas)[1]

    def affordable(self) -> bool:
        return self._work < _WORK_OF_A_SEARCH

    def __call__(self, changes: Changes) -> Fates:
        problem, orders = self.problem, self.problem.orders(changes)
        sharply_tallied = problem.columns(self._tally_names, changes)
        if problem.system.ramps:
            with_memory = sharpness_at(self._care.refinement)
            changes = {**changes, SHARPNESS: np.where((orders < 1).any(axis=0), with_memory, FULL_SHARPNESS)}
        parameters, starts = problem.parameters(changes), problem.starts(changes)
        parameters = clear_of_ramps(problem.system, starts, parameters) if problem.system.ramps else parameters
        tallied = problem.columns(self._tally_names, changes)
        fates = Fates.undecided(starts.shape[1], len(starts), len(starts) + len(self._formulas))
        every = Batch(problem.system, parameters, starts, orders, np.array([0, self._span]), problem.zero_rule)
        for alike in _groups(every):
            for runs in np.split(alike, range(_RUNS_AT_ONCE, len(alike), _RUNS_AT_ONCE)):
                fates.put(runs, self._follow(every.take(runs), tallied[:, runs]))
        if problem.system.ramps and problem.system.is_autonomous:
            self._settle_on_thresholds(fates, parameters, sharply_tallied)
        return fates

    def _settle_on_thresholds(self, fates: Fates, parameters: Array, tallied: Array) -> None:
        """Take the ramps' width out of each rest. One that only their slope has picked from a line is undecided."""
        system, rows = self.problem.system, np.flatnonzero(fates.kind == STEADY)
        ends = fates.low[rows]
        points, sharp = sharpened(system, ends, parameters[:, rows], FULL_SHARPNESS)
        known = (np.abs(points - ends) <= _NEAR * np.abs(ends)).all(axis=1) & ~creeping(system, points, sharp)
        tape = tally_tape(system.states, self._formulas)[0]
        means = evaluate(tape, np.where(points == 0, FLOOR, points).T, tallied[:, rows])
        fates.decide(rows[known], STEADY, fates.alive[rows[known]], points[known], points[known], means.T[known])
        fates.reopen(rows[~known & on_threshold(system, ends, parameters[:, rows])])

    def _follow(self, batch: Batch, tallied: Array) -> Fates:
        twins, formulas = find_twins(batch), self._formulas
        if twins:
            batch, formulas = twins.merged(), twins.renamed(formulas)
        follow = follow_with_memory if batch.has_memory or batch.delays.any() else follow_ordinary
        # A window that never opened, or a lap that never closed, is NaN, and so fails every test.
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            fates = follow(batch, Tallies.of(batch.system, formulas, tallied), self._care)
            fates = twins.unmerged(fates) if twins else fates
        block_steps = max(fates.steps.max(), fates.steps.sum() / WIDTH)
        self._work += block_steps * self._step_cost
        return fates
