"""A band at once: one block of runs, and a short search if that has plainly missed much."""

import numpy as np

from fuzzydash.approaches.coarsening import plan_from, suits_rough_steps
from fuzzydash.approaches.level import Budget, Level, solve_within
from fuzzydash.approaches.partings import with_notices
from fuzzydash.approaches.runs import Runs
from fuzzydash.approaches.search import Search
from fuzzydash.arrays import Array
from fuzzydash.kernels.envelope import envelope_of
from fuzzydash.solvers.control import ROUGH
from fuzzydash.solvers.scheme import Scheme

_TIMES_JUDGED = 100
_FEW_HOLDERS = 15
_LONE_SHARE = 0.03  # of a state's area
_SEARCH_SHARE = 0.1  # of the budget


def _has_missed_much(values: Array) -> bool:
    """Whether many runs take turns at the band's edges, and much of its area is due to one run alone.

    What one run added to the others is a fair guess at what more would add (Good, 1953).
    """
    sample = values[1 :: 1 + len(values) // _TIMES_JUDGED]
    if not np.isfinite(sample).all() or len(np.union1d(sample.argmin(axis=2), sample.argmax(axis=2))) <= _FEW_HOLDERS:
        return False
    least, next_least, next_greatest, greatest = np.sort(sample)[..., [0, 1, -2, -1]].sum(axis=0).T
    return bool((next_greatest - next_least < (1 - _LONE_SHARE) * (greatest - least)).any())


def draft(runs: Runs, pilot: Array, scheme: Scheme, budget: Budget) -> Level:
    """The search takes rough steps on trust, so only runs on the usual steps go into the band."""
    batch = runs.batch(pilot)
    paths, notices = solve_within(batch, scheme, budget)
    edges = envelope_of(paths.values)
    band = Level(edges[..., 0], edges[..., 1], notices, len(pilot))
    if not (suits_rough_steps(batch, scheme) and _has_missed_much(paths.values)):
        return band

    watched, work = runs.at_search_times(), _SEARCH_SHARE * budget.work
    planned, rough = plan_from(watched.batch(pilot), scheme, ROUGH, work / 4)
    if not planned:
        return band
    search = Search(watched, planned, work)
    search.score(pilot, [rough])
    found = search.glance()
    if not len(found):
        return band
    paths, notices = solve_within(runs.batch(found), scheme, budget, envelope=True)
    if paths.exhausted:
        return band
    lower, upper = np.minimum(band.lower, paths.values[..., 0]), np.maximum(band.upper, paths.values[..., 1])
    return with_notices(Level(lower, upper, band.notices, len(search.points)), *notices)
