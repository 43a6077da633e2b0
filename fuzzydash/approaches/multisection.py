"""Multisection of a path through the box, wherever neighbouring runs along it part ways.

Solutions depend continuously on their inputs, so between two runs that part ways lie others that do everything in
between. Beside a separatrix they linger at a saddle and leave it late, and each further delay needs inputs that are
closer by a constant factor. No scatter of points finds them.

Such a run cannot be repeated on another step, which moves the separatrix by more than the run's distance from it. The
range of the runs can, since each is shadowed by a true solution from a little further along the path. So what is kept
is the range, and every bracket is run as one block, whose runs share their steps.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.extremes import NEGLIGIBLE_GAIN, extremes_of, gains, nothing_like, widths
from fuzzydash.arrays import Array
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.scheme import Scheme

_APART = 0.2  # of the band's width; a smooth peak between runs that are closer than this is missed by under 1%
_MOST_GAPS = 7  # in one bracket, so that each multisection narrows it at least nine times
_NARROWEST = 1e-13  # of the path; below this, rounding leaves too few different inputs for a block
_CHAOTIC_BRANCHING = 2  # brackets left for each one run; a lone separatrix leaves about one or fewer
_PATIENCE = 12  # lesser brackets in a row that may gain nothing


@dataclass(frozen=True)
class Bracket:
    """A stretch of a path, which runs from 0 to 1."""

    start: float = 0.0
    stop: float = 1.0
    depth: int = 0
    widest: bool = True  # whether it, and each bracket around it, held the widest parting of its block


@dataclass(frozen=True)
class Findings:
    """What one path gave."""

    path: Array
    reached: Array  # extremes
    suspected: Array  # also what runs that could not be told apart might reach
    calm: Array  # points whose runs stay beside their neighbours, and so can be repeated on any step
    depth: int  # how many times over a bracket was divided
    brackets: int  # how many were run
    left: int  # how many were not
    finished: bool  # false if work ran out, or a run ended, while brackets still paid

    @property
    def chaotic(self) -> bool:
        """Whether partings multiplied far faster than they were closed."""
        return self.left > _CHAOTIC_BRANCHING * self.brackets


def _points_along(path: Array, bracket: Bracket, count: int = WIDTH) -> Array:
    """Evenly spaced points. A path is the rows of its vertices, no two neighbours being equal."""
    lengths = np.r_[0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum()]
    positions = np.linspace(bracket.start, bracket.stop, count)
    return np.column_stack([np.interp(positions, lengths / lengths[-1], column) for column in path.T])


def _gaps(values: Array, extremes: Array) -> Array:
    """The distance from each run to the next at each time, as a share of the band's width."""
    gaps = np.diff(values, axis=2)
    gaps /= widths(extremes)[..., None]
    return np.asarray(np.abs(gaps, out=gaps).max(axis=1))


def _narrower(bracket: Bracket, gaps: Array) -> list[Bracket]:
    """Brackets around all the neighbours that part ways. The first holds the pair that stays furthest apart."""
    positions = np.linspace(bracket.start, bracket.stop, WIDTH)
    separation = np.where(gaps.max(axis=0) > _APART, gaps.sum(axis=0), 0)
    brackets: list[Bracket] = []
    while separation.any():
        lowest = max(0, int(separation.argmax()) - _MOST_GAPS // 2)
        apart = lowest + np.flatnonzero(separation[lowest : lowest + _MOST_GAPS])
        widest = bracket.widest and not brackets
        brackets.append(Bracket(positions[apart[0]], positions[apart[-1] + 1], bracket.depth + 1, widest))
        separation[apart] = 0
    return brackets


def _calm(gaps: Array) -> Array:
    """Which runs stay close to both their neighbours. The first and last always count, so that there are some."""
    close = gaps.max(axis=0) <= _APART
    return np.asarray(np.r_[True, close[:-1] & close[1:], True])


def _if_delayed(values: Array, gaps: Array, reached: Array) -> Array:
    """The extremes if all that these runs do once they have parted can also happen at any later time."""
    parting = int((gaps.max(axis=1) > _APART).argmax())
    delayed = reached.copy()
    delayed[parting:] = np.maximum.accumulate(extremes_of(values[parting:]))
    return delayed


class Multisection:
    """Follows paths on one scheme, within one budget, and widens `extremes` by what they reach."""

    def __init__(self, make_batch: Callable[[Array], Batch], scheme: Scheme, extremes: Array, work: float) -> None:
        self._make_batch, self._scheme, self._work_left = make_batch, scheme, work
        self.extremes = extremes
        self.runs = 0

    def _run(self, points: Array) -> Array | None:
        """The values at the times of `extremes`; None if the work runs out, or a run ends before the band does."""
        if self._work_left <= 0:
            return None
        paths = run(self._make_batch(points), self._scheme, self._work_left)
        self._work_left -= paths.work
        self.runs += len(points)
        values = paths.values[: len(self.extremes)]
        return values if np.isfinite(values).all() else None

    def worth_following(self, paths: list[Array]) -> list[Array]:
        """Those along which neighbours part ways. A glance is enough for that, so the paths share one block."""
        count = WIDTH // len(paths)
        values = self._run(np.concatenate([_points_along(path, Bracket(), count) for path in paths]))
        if values is None:
            return paths
        widest = _gaps(values, self.extremes).max(axis=0)
        return [path for at, path in enumerate(paths) if widest[at * count : (at + 1) * count - 1].max() > _APART]

    def follow(self, path: Array) -> Findings:
        """Divide the widest parting until it closes, and then the others for as long as they widen the band."""
        reached = suspected = nothing_like(self.extremes)
        pending, calm = deque([Bracket()]), path[[0, -1]]
        depth = brackets = fruitless = 0
        while pending and fruitless < _PATIENCE:
            points = _points_along(path, pending[0])
            values = self._run(points)
            if values is None:
                break
            bracket = pending.popleft()
            brackets += 1
            found = extremes_of(values)
            fruitful = gains(self.extremes, found).max() > NEGLIGIBLE_GAIN
            fruitless = 0 if fruitful or bracket.widest else fruitless + 1
            self.extremes, reached = np.maximum(self.extremes, found), np.maximum(reached, found)
            depth = max(depth, bracket.depth)
            gaps = _gaps(values, self.extremes)
            if not bracket.depth:
                calm = points[_calm(gaps)]
            narrower = _narrower(bracket, gaps)
            if narrower and bracket.stop - bracket.start < _NARROWEST:
                suspected = np.maximum(suspected, _if_delayed(values, gaps, reached))
            else:
                pending.extendleft(narrower[:1])
                pending.extend(narrower[1:])
        finished = not pending or fruitless == _PATIENCE
        return Findings(path, reached, np.maximum(suspected, reached), calm, depth, brackets, len(pending), finished)
