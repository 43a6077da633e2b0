"""The search of a box for the runs that reach the highest and lowest value of each state at each time.

Every run competes for every time at once, so a step towards one extreme often finds its neighbours
too. Corners are not enough: a swing that peaks at a given time needs inputs from inside the box.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzydash.approaches.extremes import NEGLIGIBLE_GAIN, SIDES, gains
from fuzzydash.arrays import Array
from fuzzydash.inputs.box import Box, distinct, fixed_scatter, random_ranks, scatter
from fuzzydash.kernels.compiling import kernel
from fuzzydash.kernels.lanes import WIDTH, choose, greatest, load
from fuzzydash.solvers.batch import Batch, Scheme, run, run_blocks

NO_RECORD = -1e300

_QUIET_ROUNDS = 2
_MOST_ROUNDS = 60
_MOST_BLOCKS = 16  # in one round
_NUDGE = 0.01  # of the box, for the slopes at its centre

_NEIGHBOURHOODS = 150  # in the time span: the scale of the Cauchy distance to a neighbouring record
_TOWARDS_NEIGHBOUR = (-1.5, 1)  # of the way to its holder
_JUMP_DECADES = (-1.3, 0.4)  # of the box
_WITH_NEIGHBOUR, _WITHOUT_JUMP = 0.5, 0.3  # shares of the moves

_KEPT_INTEREST, _LEAST_INTEREST = 0.5, 0.3  # beside that of the latest gains, whose mean is 1


@kernel
def _update_extremes(values: Array, live: Array, first_run: int, best: Array, holder: Array) -> None:
    """Move each extreme that a run of this block goes beyond, and note which run now holds it."""
    for row in range(len(best)):
        for side in range(2):
            scores = SIDES[side] * load(values, row)
            top = greatest(choose(load(live, 0), choose(scores - best[row, side], scores, NO_RECORD), NO_RECORD))
            if top > best[row, side]:
                lane = 0
                while SIDES[side] * values[row, lane] != top:
                    lane += 1
                best[row, side], holder[row, side] = top, first_run + lane


def likely_extremes(make_batch: Callable[[Array], Batch], box: Box, scheme: Scheme, work: float) -> Array:
    """One block of points: those that the slopes at the centre point to, and then a scatter."""
    dimension, filler = box.dimension, fixed_scatter(box.dimension, WIDTH)
    if 2**dimension <= WIDTH // 2 and not box.tie:
        return filler
    centre_and_neighbours = 0.5 + _NUDGE * np.eye(dimension + 1, dimension, -1)
    values = run(make_batch(centre_and_neighbours), scheme, work).values[1:]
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

    def __init__(self, make_batch: Callable[[Array], Batch], dimension: int, scheme: Scheme, work: float) -> None:
        self._make_batch, self._scheme, self._most_work = make_batch, scheme, work
        self._random = np.random.default_rng(0)
        layout = make_batch(np.full((1, dimension), 0.5))
        self._times = layout.times
        self.best = np.full((len(layout.times), layout.reported, 2), NO_RECORD)
        self._holder = np.zeros(self.best.shape, dtype=np.int64)
        self._conceded = np.full(self.best.shape, -np.inf)
        self.points = np.empty((0, dimension))
        self.work = 0.0
        self._first_to_end: tuple[float, int] | None = None

    def record_holders(self) -> Array:
        """The points that hold a record which has not been conceded, and the one whose run ends first."""
        count = len(self._times)
        holders = self._holder[:count][self.best[:count] > self._conceded[:count]]
        ending = [self._first_to_end[1]] if self._first_to_end else []
        return self.points[np.unique(np.concatenate([holders, ending]).astype(int))]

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
        count, offset = len(self._times), len(self.points)
        self.points = np.concatenate([self.points, points])
        best, holder = self.best[:count].reshape(-1, 2), self._holder[:count].reshape(-1, 2)
        for index, paths in enumerate(run_blocks(batch, self._scheme, self._most_work / 4)):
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

    def _nearby_times(self, times: Array) -> Array:
        last = len(self._times) - 1
        shifts = self._random.standard_cauchy(len(times)) * (1 + last / _NEIGHBOURHOODS)
        return np.asarray(np.clip(times + shifts.round(), 0, last).astype(int))

    def _jumps(self, origins: Array) -> Array:
        """In one or two inputs of each point, and more likely towards the further side of the box."""
        random = self._random
        count, dimension = origins.shape
        signs = np.where(random.random(origins.shape) > origins, 1.0, -1.0)
        chosen = random_ranks(count, dimension, random) <= random.integers(0, 2, (count, 1))
        return np.asarray(signs * chosen * 10 ** random.uniform(*_JUMP_DECADES, origins.shape))

    def _mutate(self, targets: Array) -> Array:
        """Moves from the holders of these records: towards or away from a neighbour, by a jump, or both."""
        time, state, side = np.unravel_index(targets, self.best.shape)
        origins = self.points[self._holder[time, state, side]]
        neighbours = self.points[self._holder[self._nearby_times(time), state, side]]
        along = (neighbours - origins) * self._random.uniform(*_TOWARDS_NEIGHBOUR, (len(targets), 1))
        jumps = self._jumps(origins)
        draw = self._random.random((len(targets), 1))
        goes_along = draw < _WITH_NEIGHBOUR
        jumps_too = (draw > _WITHOUT_JUMP) | ~along.any(axis=1, keepdims=True)
        return np.asarray(origins + along * goes_along + jumps * jumps_too)

    def _targets(self, interest: Array, count: int) -> Array:
        weights = interest[: len(self._times)].ravel()
        return self._random.choice(len(weights), count, p=weights / weights.sum())

    def refine(self) -> bool:
        """Search until the records stop moving, and say whether they did within the budget."""
        dimension = self.points.shape[1]
        size = WIDTH * min(_MOST_BLOCKS, dimension + 1)
        self.enter(scatter(dimension, size, self._random))
        interest, quiet = np.ones(self.best.shape), 0
        for _ in range(_MOST_ROUNDS):
            if quiet == _QUIET_ROUNDS or self.work > self._most_work:
                break
            before = self.best.copy()
            targets = self._targets(interest, size + WIDTH // 2)
            moves = distinct(np.clip(self._mutate(targets), 0, 1))
            in_whole_blocks = len(moves) // WIDTH * WIDTH
            self.enter(moves[:in_whole_blocks] if in_whole_blocks else moves)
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
