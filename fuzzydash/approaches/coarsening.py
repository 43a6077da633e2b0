"""Steps that are good enough to search on.

A search only compares runs, and its winners are solved again. So an error does no harm if it changes smoothly from
run to run, as it does when all take the same steps. Those can then be several times longer than accuracy would allow.
"""

from dataclasses import replace
from itertools import compress

import numpy as np

from fuzzydash.approaches.extremes import extremes_of, widths
from fuzzydash.arrays import Array
from fuzzydash.kernels.zero import PASSES, STOPS
from fuzzydash.model.features import may_have_narrow_features
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.control import ROUGH, solve
from fuzzydash.solvers.passes import Paths, run, steps_taken
from fuzzydash.solvers.scheme import Scheme

_SEARCH_TOLERANCE = 1e-2
_LOOSENESSES = (ROUGH, 6, 2)
_HASTE = 4  # a looseness that halves the work
_MOST_DISTORTION = 0.1  # of the band's width
_WORTHWHILE = 0.7  # of the work on ordinary steps
_GUARD = 3  # how many times the pilot's error a planned step may make in other runs, before it is shortened


def suits_rough_steps(batch: Batch, scheme: Scheme) -> bool:
    """A ramp is only as wide as the usual error, and a rough step would leap over it."""
    return scheme.adapts and not batch.system.ramps


def _is_safe_on_rough_steps(batch: Batch, scheme: Scheme) -> bool:
    """Whether they also cannot pass over a narrow feature that the usual steps would meet."""
    system = batch.system
    negative = np.concatenate([batch.behaviours == PASSES, batch.parameters.min(axis=1) < 0])
    signed = frozenset(compress(system.states + system.parameters, negative))
    return suits_rough_steps(batch, scheme) and not may_have_narrow_features(system.rates, system.states, signed)


def in_haste(batch: Batch, scheme: Scheme) -> Scheme:
    """For the band of a hurried draft. The error of a single run would show, since it has no width to hide in."""
    return scheme.interpolating(_HASTE) if _is_safe_on_rough_steps(batch, scheme) else scheme


def plan_from(pilot: Batch, scheme: Scheme, looseness: float, work: float) -> tuple[Scheme | None, Paths]:
    """Run one block at a looser tolerance. Gives a scheme with its steps, if it got to the end, and its paths."""
    plan, paths = steps_taken(pilot, scheme.interpolating(looseness), work)
    is_whole = plan[-1:] == (1,) and np.isfinite(paths.values).all()
    return replace(scheme, plan=plan, looseness=_GUARD * looseness) if is_whole else None, paths


def _keeps_shape(values: Array, truth: Array) -> bool:
    """Whether, at every time, the error differs little from run to run, beside the band's width."""
    spread = extremes_of(values - truth).sum(axis=2)
    return bool((spread <= _MOST_DISTORTION * widths(extremes_of(truth))).all())


def planned_scheme(pilot: Batch, scheme: Scheme, work: float) -> Scheme | None:
    """The longest steps on which one block of runs keeps its shape; None if they would save little.

    Runs that end, die out or cross a switch each need short steps at a time of their own, so no plan suits them.
    Nor can one block show that no other run meets a narrow feature, which the plan would step over.
    """
    if not _is_safe_on_rough_steps(pilot, scheme):
        return None
    usual = run(pilot, scheme, work)
    if not np.isfinite(usual.values).all() or np.isfinite(usual.at_zero[pilot.behaviours == STOPS]).any():
        return None
    for looseness in _LOOSENESSES:
        planned, paths = plan_from(pilot, scheme, looseness, _WORTHWHILE * usual.work)
        if planned and _keeps_shape(paths.values, usual.values):
            return planned
    return None


def coarse_scheme(pilot: Batch, scheme: Scheme, work: float) -> Scheme:
    """Where no plan suits: steps that land on the outputs, and hold the band to a loose tolerance."""
    if scheme.step:
        return scheme
    enough = solve(pilot, scheme, work, _SEARCH_TOLERANCE, envelope=True).scheme
    return enough.refined(-1 if enough.refinement else 0)
