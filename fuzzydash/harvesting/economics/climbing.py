"""Following many branches of steady states at once, each for as long as it pays.

Bisection on a sign needs no smoothness, so it also finds an optimum at a kink, a fold or an end of the range.
"""

from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.harvesting.economics.steady import Appraisal, SteadyStates
from fuzzydash.outcomes.by_run import ByRun

# Why a climb stopped. An EDGE is a fold, or the point at which a stock gives out.
TURNED, AT_LIMIT, EDGE, LOST = range(4)

_LONGEST_STEP = 1 / 24  # of the range of efforts
_LONGEST_MOVE = 0.25  # of a state's size; beyond this, Newton's method may have changed branch
_GROWTH = 1.3
_MOST_STEPS = 200
_FORGETTING = 8  # the steepest power of the effort whose pole is forgotten
_SMALL_EFFORT = 1e-3  # of the range: below this, the precision is no longer relative
_ROUNDING = 1e-9
_FOLD_BLUR = 3  # times the square root of the precision: towards a fold, a state moves as that of the effort


@dataclass(frozen=True)
class Stops(ByRun):
    """A row for each climb."""

    effort: Array
    point: Array
    value: Array
    heading: Array
    cause: Array
    sign: Array  # of the incentive, on the way
    faded: Array  # whether the incentive had all but vanished there
    borderline: Array  # whether a species is lost just there, in which case `point` is without it
    undiscounted: Array


def _lost_at_stop(states: SteadyStates, points: Array, beyond: Array, cause: Array, blur: float) -> Array:
    """The species that give out at an edge, or that are absent on just one side of a turn."""
    giving_out = (cause == EDGE)[:, None] & (np.abs(points) < blur * states.sizes) & (points != 0)
    changing = (cause == TURNED)[:, None] & ((points == 0) != (beyond == 0))
    return np.asarray((giving_out | changing) & states.fishery.is_species)


def climb(
    states: SteadyStates,
    points: Array,
    found_at: Array,
    inputs: Array,
    limits: tuple[float, float],
    precision: float,
    *,
    entry: bool,
) -> Stops:
    """From each point, move along its branch while the incentive keeps its sign.

    That is the gain in present value; or with `entry`, the profit itself, which draws effort in until it is gone.
    Where the incentive is exactly zero, as when nothing is left to catch, the least effort is sought.
    """

    def incentive(appraisal: Appraisal) -> Array:
        return appraisal.value if entry else appraisal.gain

    inputs = inputs.copy()
    effort = inputs[0]  # a view, so that the inputs follow it
    points, first = states.follow(points, found_at, inputs)
    value, heading = first.value.copy(), first.heading
    latest = incentive(first).copy()
    sign, strongest = np.sign(latest), np.abs(latest)
    way = np.where(sign == 0, -1, sign * heading)
    limit = np.where(way > 0, limits[1], limits[0])
    longest_step, small_effort = _LONGEST_STEP * states.fishery.most, _SMALL_EFFORT * states.fishery.most
    step = np.full(len(points), longest_step)
    # The nearest place known at which the incentive has turned: how far off it is, and the steady state there.
    to_turn, beyond = np.full(len(points), np.inf), np.full_like(points, np.nan)
    cause = np.full(len(points), LOST)
    going = np.flatnonzero(~np.isnan(points[:, 0]))
    for _ in range(_MOST_STEPS):
        reach = np.minimum(step[going], to_turn[going] / 2)
        finest = precision * np.maximum(effort[going], small_effort)
        cause[going[reach < finest]] = EDGE
        cause[going[to_turn[going] / 2 < finest]] = TURNED
        cause[going[effort[going] == limit[going]]] = AT_LIMIT
        unstopped = cause[going] == LOST
        going, reach = going[unstopped], reach[unstopped]
        if not len(going):
            break

        tried = inputs[:, going].copy()
        tried[0] = np.clip(effort[going] + way[going] * reach, *limits)
        reach = np.abs(tried[0] - effort[going])
        moved, there = states.follow(points[going], inputs[:, going], tried)
        near = np.abs(moved - points[going]) <= _LONGEST_MOVE * np.maximum(states.sizes, np.abs(points[going]))
        on_branch = near.all(axis=1) & (there.heading == heading[going])
        pays = np.sign(incentive(there)) == sign[going]
        if not entry:  # A profit that drops at a jump has no slope to give that away.
            pays &= ~(there.undiscounted & (there.value < value[going] - _ROUNDING * np.abs(value[going])))
        onward, turned = on_branch & pays, on_branch & ~pays

        # The slope of log(catch) has no bound at little effort, and beside that any later incentive would look faded.
        rising = onward & (way[going] > 0)
        strongest[going[rising]] *= (effort[going[rising]] / tried[0, rising]) ** _FORGETTING
        rows = going[onward]
        effort[rows] = tried[0, onward]
        points[rows] = moved[onward]
        value[rows] = there.value[onward]
        latest[rows] = incentive(there)[onward]
        strongest[rows] = np.maximum(strongest[rows], np.abs(latest[rows]))
        to_turn[rows] -= reach[onward]
        to_turn[going[turned]] = reach[turned]
        beyond[going[turned]] = moved[turned]
        step[going] = np.where(on_branch, np.minimum(_GROWTH * step[going], longest_step), reach / 2)

    blur = _FOLD_BLUR * np.sqrt(precision)
    gone = _lost_at_stop(states, points, beyond, cause, blur)
    return Stops(
        effort=effort,
        point=np.where(gone, 0, points),
        value=value,
        heading=heading,
        cause=cause,
        sign=sign,
        faded=np.abs(latest) <= blur * strongest,
        borderline=np.asarray(gone.any(axis=1)),
        undiscounted=first.undiscounted,
    )
