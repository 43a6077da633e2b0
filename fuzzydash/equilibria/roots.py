"""Every equilibrium of an autonomous system, by Newton's method from starts at every scale and sign."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array, first_of_each_row
from fuzzydash.equilibria.near_zero import snap_to_zero
from fuzzydash.equilibria.newton import DISTANT, FREE, PLAIN, newton
from fuzzydash.equilibria.residuals import face_responses, residuals, responses
from fuzzydash.equilibria.sharpening import creeping
from fuzzydash.equilibria.starts import draw_round, faces
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.expression import walk
from fuzzydash.model.system import System

MOST_ROOTS = 4096

_SAME = 1e-6
_SINGULAR = 1e-6
_FAR = 1e12
# Keeps round numbers, whose logarithms would otherwise sit on the edge of a cell, inside one.
_CELL_OFFSET = 0.123456789

_MOST_ROUNDS, _QUIET_ROUNDS = 12, 2
_STARTS_PER_STATE, _QUICK_STARTS_PER_STATE, _MOST_STARTS = 384, 96, 4096  # in one round
_ITERATIONS, _QUICK_ITERATIONS = 160, 70
_LINEAR_STARTS = (1.0, -0.0037, 730.0)  # times the hint; the others are in case rounding stalls the first

_MOST_COMPARED = 300  # pair by pair
_BLURRED, _IDENTICAL = 2e-3, 1e-9  # relative gaps between two roots
_NO_RESIDUAL = 1e-13
_NUDGE, _STAYS_OFF = 5e-3, 2e-4  # of each state's scale


@dataclass(frozen=True)
class Roots:
    """A row for each equilibrium. A line or surface of them is represented by one point that is not `isolated`."""

    points: Array
    pins: Array
    isolated: Array
    complete: bool  # whether the search had stopped finding new ones


def _first_of_each(points: Array, tolerance: float) -> Array:
    """The indices of rows that differ by more than a relative tolerance; a few repeats may remain."""
    tiny = np.finfo(float).tiny
    heights = np.log(np.abs(points) + tiny) - np.log(tiny)  # never negative, so that the sign is the state's
    cells = np.sign(points) * np.floor((heights + _CELL_OFFSET) / tolerance)
    return first_of_each_row(cells)


def _merge(system: System, points: Array, parameters: Array) -> Array:
    """The indices of the different roots. A multiple root is known to fewer digits, so its copies lie further apart."""
    indices = _first_of_each(points, _SAME)
    points = points[indices]
    if len(points) > _MOST_COMPARED:
        return indices
    gaps = (np.abs(points[:, None] - points) / (np.abs(points[:, None]) + np.abs(points) + 1e-300)).max(axis=2)
    later, earlier = np.nonzero(gaps < _BLURRED)
    later, earlier = later[later > earlier], earlier[later > earlier]
    if len(later):
        # Copies of one root have a root between them too. Halfway, there might be a third by symmetry.
        between = 0.618 * points[later] + 0.382 * points[earlier]
        same = (gaps[later, earlier] < _IDENTICAL) | (residuals(system, between, parameters) < _NO_RESIDUAL)
        indices = np.delete(indices, later[same])
    return indices


def _scales(points: Array, typical: float) -> Array:
    """Each state's own size, or that of its companions if it is zero."""
    return np.where(points != 0, np.abs(points), np.maximum(typical, np.abs(points).max(axis=1, keepdims=True)))


def _singular(system: System, points: Array, pins: Array, parameters: Array, typical: float) -> Array:
    matrices = face_responses(system, points, pins, _scales(points, typical), parameters)
    return np.asarray(np.linalg.svd(matrices, compute_uv=False)[:, -1] < _SINGULAR)


def _on_a_continuum(system: System, points: Array, pins: Array, parameters: Array, typical: float) -> Array:
    """Whether the Jacobian is singular, on a face where Newton's method, started a little way off, stays off."""
    suspect = _singular(system, points, pins, parameters, typical)
    if suspect.any():
        points, pins = points[suspect], pins[suspect]
        scales = _scales(points, typical)
        uneven = 1 + np.sqrt(np.arange(points.shape[1]) + 2) % 1  # so that no symmetry cancels the nudge
        nudge = _NUDGE * scales * uneven
        ends = [newton(system, points + share * nudge, parameters, pins, PLAIN, 80) for share in (1, 0.4)]
        gaps = [np.abs((a - b) / scales).max(axis=1) for a, b in itertools.combinations([points, *ends], 2)]
        stays_off = np.min(gaps, axis=0) > _STAYS_OFF
        face = np.unique(pins, axis=0, return_inverse=True)[1].ravel()
        suspect[suspect] = np.isin(face, face[stays_off])
    return suspect


def _vanishes_by_underflow(system: System, point: Array, pins: Array, parameters: Array) -> bool:
    """exp(-x) is zero in floating point for a large x, but that is no equilibrium."""
    values = dict(zip(system.states + system.parameters, [*point, *parameters[:, 0]], strict=True))
    for (_, rest), pin in zip(system.factors, pins, strict=True):
        try:
            calculate([rest] if pin == FREE else [], values, raise_underflow=True)
        except FloatingPointError:
            if calculate([rest], values)[0] == 0:
                return True
    return False


def _at_infinity(system: System, points: Array, pins: Array, parameters: Array) -> Array:
    """Whether a state is so large that the rates have all but stopped responding to it."""
    sizes = np.abs(points)
    effects = np.where((pins == FREE)[:, :, None], np.abs(responses(system, points, sizes, parameters)), 0).max(axis=1)
    fading = (effects > 0) & (effects < 1 / _FAR) & (sizes > _FAR)
    faded = (effects < _SINGULAR) & (sizes > DISTANT)
    return np.asarray((fading | faded).any(axis=1))


def _genuine(system: System, points: Array, pins: Array, parameters: Array) -> Array:
    """Leave out points where a rate is undefined, and roots at infinity, where it only tends to zero."""
    rates = evaluate(system.rate_tape, points.T, parameters).T
    # A pin supposes that 0^θ is zero, which is false for θ = 0.
    keep = np.asarray(np.where(pins == FREE, np.isfinite(rates), rates == 0).all(axis=1))
    sizes = evaluate(system.root_tape, points.T, parameters)[-len(system.states) :].T
    suspect = keep & ((sizes == 0) & (pins == FREE)).any(axis=1) & points.any(axis=1)
    if suspect.any() and any(expr.op in ("exp", "^") for expr in walk(system.rates)):
        for row in np.flatnonzero(suspect):
            keep[row] = not _vanishes_by_underflow(system, points[row], pins[row], parameters)
    far = keep & (np.abs(points) > _FAR).any(axis=1)
    if far.any():
        keep[far] = ~_at_infinity(system, points[far], pins[far], parameters)
    return keep


def _search(system: System, starts: Array, parameters: Array, pins: Array, styles: Array, most: int) -> Array:
    """The root reached from each start. A start that reaches none is tried again in logarithms, where that can help."""
    found = newton(system, starts, parameters, pins, styles, most)
    if system.ramps:  # A rest on a threshold that repels is reached only from that threshold.
        held = newton(system, starts, parameters, pins, styles, most, on_thresholds=True)
        taken = ~np.isnan(held[:, 0]) & (np.isnan(found[:, 0]) | (np.arange(len(found)) % 2 == 1))
        found[taken] = held[taken]
    if any(system.logarithmic):
        failed = np.isnan(found[:, 0])
        positive = np.where(system.logarithmic, np.abs(starts), starts)
        found[failed] = newton(system, positive[failed], parameters, pins[failed], PLAIN, most, in_logarithms=True)
    return found


def _none_yet(system: System) -> Roots:
    n = len(system.states)
    return Roots(np.empty((0, n)), np.empty((0, n), dtype=np.int64), np.empty(0, dtype=bool), complete=False)


def _linear_roots(system: System, parameters: Array, start: Array, typical: float) -> Roots | None:
    """Linear equations have at most one root on a face, which any start reaches. None if a root is singular."""
    all_pins = faces(system)
    pins = np.tile(all_pins, (len(_LINEAR_STARTS), 1))
    starts = np.repeat(np.outer(_LINEAR_STARTS, start), len(all_pins), axis=0)
    found = newton(system, starts, parameters, pins, PLAIN, _QUICK_ITERATIONS)
    rows = _new_rows(_none_yet(system), found, pins)
    found, pins = found[rows], pins[rows]
    if not len(rows) or _singular(system, found, pins, parameters, typical).any():
        return None
    rows = np.flatnonzero(_genuine(system, found, pins, parameters))
    rows = rows[_merge(system, found[rows], parameters)]
    return Roots(found[rows], pins[rows], np.ones(len(rows), dtype=bool), complete=True)


def _searched_roots(system: System, parameters: Array, hint: Array, start: Array, typical: float, quick: bool) -> Roots:
    """Rounds of starts go on until two in a row find nothing new. A `quick` search makes two small rounds."""
    count = min(_MOST_STARTS, len(system.states) * (_QUICK_STARTS_PER_STATE if quick else _STARTS_PER_STATE))
    iterations = _QUICK_ITERATIONS if quick else _ITERATIONS
    known, quiet, hint_counts = _none_yet(system), 0, []
    for attempt in range(_QUIET_ROUNDS if quick else _MOST_ROUNDS):
        hints = np.vstack([hint, known.points[known.isolated]])
        hint_counts.append(len(hints))
        drawn = draw_round(system, count, tuple(hint_counts))
        starts = drawn.starts(hints)
        if attempt == 0:
            starts[: len(faces(system))], starts[-2:] = start, 0.0
        found = _search(system, starts, parameters, drawn.pins, drawn.styles, iterations)
        count_before = len(known.points)
        known = _add(system, known, found, drawn.pins, parameters, typical)
        quiet = quiet + 1 if len(known.points) == count_before else 0
        if quiet == _QUIET_ROUNDS or len(known.points) > MOST_ROOTS:
            break
    return replace(known, complete=quick or quiet == _QUIET_ROUNDS)


def find_roots(system: System, parameters: Array, hint: Array, *, quick: bool = False) -> Roots:
    """The equilibria at one column of parameters. `hint` is a state of a typical size."""
    start, typical = np.where(hint != 0, hint, 1.0), np.abs(hint).max() or 1.0
    known = _linear_roots(system, parameters, start, typical) if system.has_linear_faces else None
    known = known or _searched_roots(system, parameters, hint, start, typical, quick)
    nearest = np.argsort(np.abs(known.points).max(axis=1), kind="stable")[:MOST_ROOTS]
    points = known.points[nearest] + 0.0  # with no negative zero
    return Roots(points, known.pins[nearest], known.isolated[nearest], known.complete)


def _one_for_each_continuum(points: Array, pins: Array, isolated: Array, typical: float) -> Array:
    """Which points to keep. A line is best shown by a feasible point of about the usual size."""
    keep = isolated.copy()
    for face in () if isolated.all() else np.unique(pins[~isolated], axis=0):
        members = np.flatnonzero((pins == face).all(axis=1) & ~isolated)
        infeasible = (points[members] < 0).any(axis=1)
        oddness = np.abs(np.log(np.abs(points[members]).sum(axis=1) / typical + 1e-300))
        best = np.lexsort((oddness, infeasible))[0]
        keep[members[best]] = True
    return keep


def _new_rows(known: Roots, found: Array, pins: Array) -> Array:
    converged = np.flatnonzero(~np.isnan(found[:, 0]))
    # Of the faces that share a root, the one with most pins describes it best.
    converged = converged[np.argsort((pins[converged] == FREE).sum(axis=1), kind="stable")]
    fresh = _first_of_each(np.concatenate([known.points, found[converged]]), _SAME) - len(known.points)
    return np.asarray(converged[fresh[fresh >= 0]])


def _add(system: System, known: Roots, found: Array, pins: Array, parameters: Array, typical: float) -> Roots:
    rows = _new_rows(known, found, pins)
    if not len(rows):
        return known
    found, pins = found[rows], pins[rows]
    # Only a singular root can be blurred or lie on a line, and most models have none.
    singular = _singular(system, found, pins, parameters, typical).any()
    if singular:
        largest = np.abs([typical, *parameters[:, 0], *system.constants]).max()
        found, pins = snap_to_zero(system, found, pins, parameters, largest)
    keep = _genuine(system, found, pins, parameters)
    found, pins = found[keep], pins[keep]
    on_line = _on_a_continuum(system, found, pins, parameters, typical) if singular else np.zeros(len(found), bool)
    isolated = np.concatenate([known.isolated, ~(on_line | creeping(system, found, parameters))])
    points, pins = np.concatenate([known.points, found]), np.concatenate([known.pins, pins])
    keep = _one_for_each_continuum(points, pins, isolated, typical)
    points, pins, isolated = points[keep], pins[keep], isolated[keep]
    different = _merge(system, points, parameters)
    return Roots(points[different], pins[different], isolated[different], complete=False)
