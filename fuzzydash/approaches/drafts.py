"""A band at once: one block of runs, and a short search if that has plainly missed much."""

import numpy as np

from fuzzydash.approaches.coarsening import in_haste, plan_from, suits_rough_steps
from fuzzydash.approaches.level import Budget, Level, band_of, solve_within
from fuzzydash.approaches.neighbours import neighbourhood_of
from fuzzydash.approaches.runs import Runs
from fuzzydash.approaches.search import Search, likely_extremes
from fuzzydash.arrays import Array
from fuzzydash.kernels.envelope import envelope_of
from fuzzydash.solvers.control import ROUGH
from fuzzydash.solvers.scheme import Scheme

_TIMES_JUDGED = 100
_LONE_SHARE = 0.03  # of a state's area
_CHEAP = 0.2  # of the budget: a block that takes more leaves no time for a search and a second block
_SEARCH_SHARE = 0.1  # of the budget


def _has_missed_much(values: Array) -> bool:
    """Whether much of the band's area is due, at each time, to one run alone.

    What one run added to the others is a fair guess at what more would add (Good, 1953).
    """
    sample = values[1 :: 1 + len(values) // _TIMES_JUDGED]
    if not np.isfinite(sample).all():
        return False
    least, next_least, next_greatest, greatest = np.sort(sample)[..., [0, 1, -2, -1]].sum(axis=0).T
    return bool((next_greatest - next_least < (1 - _LONE_SHARE) * (greatest - least)).any())


def _further_points(runs: Runs, pilot: Array, scheme: Scheme, work: float) -> Array:
    """From a short search. It takes rough steps on trust, so its own values are not shown."""
    planned, rough = plan_from(runs.batch(pilot), scheme, ROUGH, work / 4)
    if not planned:
        return pilot[:0]
    search = Search(runs, planned, work)
    search.score(pilot, [rough])
    return search.glance()


def draft(runs: Runs, scheme: Scheme, budget: Budget) -> Level:
    """Over a box with at least one dimension."""
    neighbourhood = neighbourhood_of(runs)
    if neighbourhood.points is None:
        neighbourhood.points = likely_extremes(runs, scheme, budget.work / 4)
    pilot = neighbourhood.points
    batch = runs.batch(pilot)
    if budget.hurried:
        return band_of(batch, in_haste(batch, scheme), budget)
    if neighbourhood.is_judged:
        return band_of(batch, scheme, budget)

    paths, notices = solve_within(batch, scheme, budget)
    is_worth_searching = suits_rough_steps(batch, scheme) and paths.work < _CHEAP * budget.work
    neighbourhood.is_judged = True
    if is_worth_searching and _has_missed_much(paths.values):
        further = _further_points(runs.at_search_times(), pilot, scheme, _SEARCH_SHARE * budget.work)
        if len(further):
            neighbourhood.points = points = np.concatenate([pilot, further])
            return band_of(runs.batch(points), scheme, budget)
    edges = envelope_of(paths.values)
    return Level(edges[..., 0], edges[..., 1], notices, len(pilot))
