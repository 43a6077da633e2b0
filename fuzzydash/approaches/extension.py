"""Zadeh's extension principle: the band is the range of the crisp solutions over the α-cut.

The range is found by search, so it is an inner estimate. The search runs on a coarse step. Only the runs that
hold an extreme, and the paths along which runs part ways, are then solved to the full tolerance.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.approaches.coarsening import coarse_scheme, planned_scheme
from fuzzydash.approaches.drafts import draft
from fuzzydash.approaches.level import Budget, Level, band_of
from fuzzydash.approaches.multisection import Findings, Multisection
from fuzzydash.approaches.partings import widened, with_notices
from fuzzydash.approaches.posing import single_problem
from fuzzydash.approaches.promises import Promise
from fuzzydash.approaches.runs import Runs
from fuzzydash.approaches.search import NO_RECORD, Search, likely_extremes
from fuzzydash.approaches.separatrices import find_partings
from fuzzydash.approaches.unsettled import OUT_OF_WORK, too_sensitive
from fuzzydash.arrays import Array
from fuzzydash.inputs.box import Box, fixed_scatter
from fuzzydash.inputs.problem import Problem, cut_of, output_times
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.scenario.core import Scenario
from fuzzydash.solvers.control import choose_scheme
from fuzzydash.solvers.scheme import Scheme

_NEAR_BLOW_UP = 0.98  # of the time to a divergence; after this, all runs part ways


@dataclass(frozen=True)
class _Leads:
    """What is worth solving to the full tolerance."""

    points: Array
    runs: int  # how many it took to find them
    settled: bool = True
    partings: Sequence[Findings] = ()
    horizon: float = math.inf  # how long the partings were followed for
    promise: Promise | None = None
    was_planned: bool = False


def input_box(scenario: Scenario, problem: Problem, alpha: float) -> Box:
    return cut_of(scenario, alpha, problem.inputs)


def _searched(runs: Runs, pilot: Array, scheme: Scheme, work: float, may_plan: bool) -> tuple[Search, Scheme, bool]:
    """The search, the scheme that it ran on, and whether it settled."""

    def search_on(steps: Scheme) -> tuple[Search, Scheme, bool]:
        search = Search(runs, steps, work)
        search.enter(pilot)
        return search, steps, search.refine()

    batch = runs.batch(pilot)
    if may_plan and (planned := planned_scheme(batch, scheme, work / 50)):
        found = search_on(planned)
        if found[0].ending == math.inf:  # An early end shortens the span, and the plan would no longer fit it.
            return found
    return search_on(coarse_scheme(batch, scheme, work / 50))


def _search(runs: Runs, scheme: Scheme, work: float, may_plan: bool) -> _Leads:
    pilot = likely_extremes(runs, scheme, work / 2)
    runs = runs if scheme.step else runs.at_search_times()
    search, scheme, settled = _searched(runs, pilot, scheme, work, may_plan)

    horizon = _NEAR_BLOW_UP * search.ending
    extremes, holders = search.records(horizon)
    if len(extremes) < 2 or (extremes == NO_RECORD).any():  # A definition may have no value at some time.
        return _Leads(search.record_holders(), len(search.points), settled)
    multisection = Multisection(runs.first_times(len(extremes)).batch, scheme, extremes, work / 4)
    partings = find_partings(multisection, holders)
    if partings.matched.any():
        search.concede(partings.matched, np.max([found.reached for found in partings.chosen], axis=0))
        # The points may have been unsettled only because they were creeping up on a separatrix.
        settled = settled or (partings.settled and search.refine())
    points = np.concatenate([search.record_holders(), *(found.path[[0, -1]] for found in partings.chosen)])
    tried = len(search.points) + multisection.runs
    promise = Promise(runs.times[: len(extremes)], extremes)
    return _Leads(points, tried, settled and partings.settled, partings.chosen, horizon, promise, bool(scheme.plan))


def _solved(runs: Runs, leads: _Leads, scheme: Scheme, budget: Budget) -> Level:
    band = replace(band_of(runs.batch(leads.points), scheme, budget), runs=leads.runs)
    if leads.partings:
        followed = replace(runs, times=runs.times[runs.times < leads.horizon])
        band = widened(band, followed, leads.partings, scheme, budget.work / 4)
    return band if leads.settled else with_notices(band, OUT_OF_WORK)


def _refined(runs: Runs, scheme: Scheme, budget: Budget, *, may_plan: bool = True) -> Level:
    """Long steps move a separatrix, so a run that reached far beside it may do nothing of note when solved again."""
    leads = _search(runs, scheme, budget.work / 2, may_plan)
    band = _solved(runs, leads, scheme, budget)
    broken_at = leads.promise.broken_at(runs.times, band) if leads.promise else None
    if broken_at is None:
        return band
    if leads.was_planned:
        return _refined(runs, scheme, budget, may_plan=False)
    # A definition can be all but zero at every time, and then its width on long steps is only their error.
    return band if runs.problem.system.observed else with_notices(band, too_sensitive(broken_at))


def envelope(scenario: Scenario, problem: Problem, box: Box, budget: Budget) -> Level:
    """The range of the problem's solutions over a box, which may be a single point."""
    runs = Runs(problem, box, output_times(scenario))
    points = fixed_scatter(box.dimension, WIDTH) if box.dimension else np.empty((1, 0))
    scheme = choose_scheme(runs.batch(points), scenario.run.solver, scenario.run.step, budget.work)
    if not box.dimension:
        return band_of(runs.batch(points), scheme, budget)
    return draft(runs, scheme, budget) if budget.draft else _refined(runs, scheme, budget)


def level(scenario: Scenario, alpha: float, budget: Budget) -> Level:
    problem = single_problem(scenario)
    return envelope(scenario, problem, input_box(scenario, problem, alpha), budget)
