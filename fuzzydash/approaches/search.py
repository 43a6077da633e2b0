"""The search of a box for the runs that reach the highest and lowest value of each state at each time.

Every run competes for every time at once, so a step towards one extreme often finds its neighbours
too. Corners are not enough: a swing that peaks at a given time needs inputs from inside the box.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fuzzydash.approaches.coarsening import suits_rough_steps
from fuzzydash.approaches.extremes import NEGLIGIBLE_GAIN, SIDES, gains, widths
from fuzzydash.approaches.moves import chips, fine_moves, moves, promise_of_area
from fuzzydash.approaches.runs import Runs
from fuzzydash.arrays import Array
from fuzzydash.inputs.box import distinct, fixed_scatter, scatter
from fuzzydash.kernels.compiling import kernel
from fuzzydash.kernels.lanes import WIDTH, choose, greatest, larger, load
from fuzzydash.solvers.control import ROUGH
from fuzzydash.solvers.passes import Paths, run, run_blocks
from fuzzydash.solvers.scheme import Scheme

NO_RECORD = -1e300

_QUIET_ROUNDS = 2
_MOST_ROUNDS = 60
_MOST_BLOCKS = 16  # in one round
_RUNS_PER_CHIP = 32
_NUDGE = 0.01  # of the box, for the slopes at its centre

_GLANCE, _MOST_GLANCES = 2 * WIDTH, 8
_LARGE_GAIN, _SLIGHT_GAIN = 0.03, 0.01  # of a state's area

_KEPT_INTEREST, _LEAST_INTEREST = 0.5, 0.3  # beside that of the latest gains, whose mean is 1


@kernel
def _update_extremes(values: Array, live: Array, first_run: int, best: Array, holder: Array) -> None:
    """Move each extreme that a run of this block goes beyond, and note which run now holds it."""
    for row in range(len(best)):
        beyond = larger(load(values, row) - best[row, 1], 0.0 - load(values, row) - best[row, 0])
        if greatest(choose(beyond, 1.0, 0.0)) == 0:  # as it nearly always is
            continue
        for side in range(2):
            scores = SIDES[side] * load(values, row)
            top = greatest(choose(load(live, 0), choose(scores - best[row, side], scores, NO_RECORD), NO_RECORD))
            if top > best[row, side]:
                lane = 0
                while SIDES[side] * values[row, lane] != top:
                    lane += 1
                best[row, side], holder[row, side] = top, first_run + lane


def likely_extremes(runs: Runs, scheme: Scheme, work: float) -> Array:
    """One block of points: those that the slopes at the centre point to, and then a scatter."""
    box = runs.box
    dimension, filler = box.dimension, fixed_scatter(box.dimension, WIDTH)
    if 2**dimension <= WIDTH // 2 and not box.tie:
        return filler
    centre_and_neighbours = runs.batch(0.5 + _NUDGE * np.eye(dimension + 1, dimension, -1))
    rough = scheme.interpolating(ROUGH) if suits_rough_steps(centre_and_neighbours, scheme) else scheme
    values = run(centre_and_neighbours, rough, work).values[1:]
    slopes = np.nan_to_num(values[..., 1:] - values[..., :1], posinf=0, neginf=0).reshape(-1, dimension)
    rising = (slopes > 0).astype(float)
    if box.tie:  # A ball has no corners: its furthest point lies straight along the slope.
        on_axes = slopes[:, len(box.independent) :]
        direction = on_axes / (np.abs(on_axes).max(axis=1, keepdims=True) + 1e-300)
        rising[:, len(box.independent) :] = (1 + direction) / 2
    rising = distinct(rising)
    rising = rising[np.unique(np.linspace(0, len(rising) - 1, WIDTH // 2).astype(int))]
    return distinct(np.concatenate([rising, 1 - rising, filler]))[:WIDTH]


class Search:
    """The records so far, indexed by time, state and side, and the points that hold them."""

    def __init__(self, runs: Runs, scheme: Scheme, work: float) -> None:
        self._make_batch, self._scheme, self._most_work = runs.batch, scheme, work
        self._random = np.random.default_rng(0)
        self._times = runs.times
        self.best = np.full((len(runs.times), runs.problem.system.reported, 2), NO_RECORD)
        self._holder = np.zeros(self.best.shape, dtype=np.int64)
        self._conceded = np.full(self.best.shape, -np.inf)
        self.points = np.empty((0, runs.box.dimension))
        self.work = 0.0
        self._first_to_end: tuple[float, int] | None = None

    def record_holders(self) -> Array:
        """The points that hold a record which has not been conceded, and the one whose run ends first."""
        count = len(self._times)
        held = self.best[:count] > self._conceded[:count]
        # Along one edge after another. Neighbours there are alike, and so need short steps at the same times.
        holders = np.moveaxis(self._holder[:count], 0, -1)[np.moveaxis(held, 0, -1)].tolist()
        ending = [self._first_to_end[1]] if self._first_to_end else []
        return self.points[list(dict.fromkeys(holders + ending))]

    @property
    def ending(self) -> float:
        """When the first run to end early does so; infinite if none does."""
        return self._first_to_end[0] if self._first_to_end else np.inf

    def records(self, horizon: float) -> tuple[Array, Array]:
        """The extremes before this time, and the point that holds each."""
        count = int(np.searchsorted(self._times, horizon))
        return self.best[:count].copy(), self.points[self._holder[:count]]

    def concede(self, which: Array, extremes: Array) -> None:
        """Leave these records to runs made elsewhere, which reach `extremes`. Only a better run takes one back."""
        count = len(extremes)
        self.best[:count] = np.where(which, np.maximum(self.best[:count], extremes), self.best[:count])
        self._conceded[:count] = np.where(which, self.best[:count], -np.inf)

    def enter(self, points: Array) -> None:
        """Run the points against the records."""
        batch = replace(self._make_batch(points), times=self._times)
        self.score(points, run_blocks(batch, self._scheme, self._most_work / 4))

    def score(self, points: Array, blocks: Iterable[Paths]) -> None:
        """Set the points' runs against the records."""
        count, offset = len(self._times), len(self.points)
        self.points = np.concatenate([self.points, points])
        best, holder = self.best[:count].reshape(-1, 2), self._holder[:count].reshape(-1, 2)
        for index, paths in enumerate(blocks):
            used, first = len(paths.ended), offset + index * WIDTH
            values = paths.values if used == WIDTH else np.pad(paths.values, ((0, 0), (0, 0), (0, WIDTH - used)))
            _update_extremes(values.reshape(-1, WIDTH), used - 1.0 - np.arange(WIDTH), first, best, holder)
            self._note_ending(float(paths.ended.min()), first + int(paths.ended.argmin()))
            self.work += paths.work
            if self.work > self._most_work:
                break

    def _note_ending(self, time: float, run: int) -> None:
        """The band ends with its first run, so later times need no more search."""
        if time < self.ending:
            self._first_to_end = (time, run)
            self._times = self._times[: max(2, int(np.searchsorted(self._times, time)) + 1)]

    def _play_round(self, weights: Array, size: int) -> None:
        """`weights` say which records to aim at. Some moves repeat each other, so more are drawn than are run."""
        holder = self._holder[: len(weights)]
        fresh = distinct(moves(self.points, holder, weights, size + WIDTH // 2, self._random))
        self.enter(fresh[: len(fresh) // WIDTH * WIDTH or None])

    def _mend_chips(self) -> None:
        count = len(self._times) - bool(self._first_to_end)
        weights = chips(self.best[:count], self._holder[:count])
        if blocks := min(_MOST_BLOCKS, math.ceil(np.count_nonzero(weights) * _RUNS_PER_CHIP / WIDTH)):
            self.enter(fine_moves(self.points, self._holder[:count], weights, blocks * WIDTH, self._random))

    def _is_over(self) -> bool:
        return self.work > self._most_work or bool(self._scheme.plan and self._first_to_end)

    def glance(self) -> Array:
        """A few small rounds, while they add much to the band's area. Gives a block of the new points that add most."""
        known, first = len(self.points), self.best.copy()
        for _ in range(_MOST_GLANCES):
            before = widths(self.best).sum(axis=0)
            self._play_round(promise_of_area(self.best), _GLANCE)
            if self._is_over() or (widths(self.best).sum(axis=0) / before).max() < 1 + _LARGE_GAIN:
                break
        gained = (self.best - first) / widths(self.best).sum(axis=0)[:, None]
        added = np.bincount(self._holder.ravel(), gained.ravel())[known:]
        count = min(WIDTH, np.count_nonzero(added)) if added.sum() > _SLIGHT_GAIN else 0
        return self.points[known + np.argsort(-added, kind="stable")[:count]]

    def refine(self) -> bool:
        """Search until the records stop moving, and say whether they did within the budget."""
        dimension = self.points.shape[1]
        size = WIDTH * min(_MOST_BLOCKS, dimension + 1)
        self.enter(scatter(dimension, size, self._random))
        interest, quiet = np.ones(self.best.shape), 0
        for _ in range(_MOST_ROUNDS):
            if quiet == _QUIET_ROUNDS or self._is_over():
                break
            before = self.best.copy()
            self._play_round(interest[: len(self._times)], size)
            moved = self._gains(before)
            if moved.max() < NEGLIGIBLE_GAIN and not self._is_over():
                self._mend_chips()
                moved = self._gains(before)
            quiet = quiet + 1 if moved.max() < NEGLIGIBLE_GAIN else 0
            # Where records still move, and just beside that, is where the next runs should go.
            moving = np.maximum(moved, np.maximum(np.roll(moved, 2, axis=0), np.roll(moved, -2, axis=0)))
            interest = _KEPT_INTEREST * interest / interest.mean() + moving / (moving.mean() + 1e-12) + _LEAST_INTEREST
        return quiet == _QUIET_ROUNDS

    def _gains(self, before: Array) -> Array:
        """How far each record has moved, as a share of the band's width."""
        count = len(self._times) - bool(self._first_to_end)
        moved = np.zeros(self.best.shape)
        moved[:count] = gains(before[:count], self.best[:count])
        return moved
