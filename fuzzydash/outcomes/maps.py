"""`outcome_map`: what becomes of the run, over any two parameters, starts or the order."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.axes import approximation_along, check_delays_along, is_start, problem_along, resolve_map_axis
from fuzzydash.equilibria.landscape import landscapes
from fuzzydash.errors import InputError, Notice
from fuzzydash.inputs.problem import ORDER, cut_of, order_name
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.outcomes.fate import named
from fuzzydash.outcomes.fates import KINDS, STEADY, UNBOUNDED, UNDECIDED, Fates
from fuzzydash.outcomes.grids import fill_sheets
from fuzzydash.outcomes.leads import leading_corners
from fuzzydash.outcomes.long_runs import LongRuns
from fuzzydash.progress import counted
from fuzzydash.scenario.core import Scenario, as_extension

Axis = tuple[str, float, float]

MOST_PROBES = 16

_CELLS_PER_STRIP = 10 * WIDTH
_BORDER_CELLS = 24
_SMALLEST_SIZE, _LARGEST_SIZE = 2, 500
_SAME_LEVEL = 0.05  # two attractors whose means differ by less than this share are one
_MOST_LEVELS = 5  # more than this are a continuum, and are not told apart


@dataclass(frozen=True)
class MapOutcome:
    kind: str
    survivors: tuple[str, ...] | None  # None where it is undecided
    alternative: tuple[str, ...] | None = None  # who is there in another stable equilibrium, which other starts reach
    mean: Mapping[str, float] | None = None  # where basins lead to the same survivors at different levels

    @property
    def cycles(self) -> bool:
        return self.kind in ("cycle", "irregular")


@dataclass(frozen=True)
class OutcomeMap:
    """`cells` and `uncertain` are indexed by y and then x. A cell holds an index into `outcomes`."""

    x: Array
    y: Array
    cells: Array
    outcomes: tuple[MapOutcome, ...]
    uncertain: Array  # where some values in the cut at the scenario's `alpha` give another outcome
    warnings: tuple[Notice, ...]

    def to_dict(self) -> Json:
        """The result as `fuzzydash map --json` prints it."""
        return {
            **{key: getattr(self, key).tolist() for key in ("x", "y", "cells", "uncertain")},
            "outcomes": [asdict(outcome) | {"survivors": list(outcome.survivors or ())} for outcome in self.outcomes],
            "warnings": [asdict(notice) for notice in self.warnings],
        }


@dataclass(frozen=True)
class Cells:
    """Indexed by row and column, and then by entry of the label or by state."""

    labels: Array
    means: Array

    @classmethod
    def stacked(cls, strips: Sequence["Cells"]) -> "Cells":
        return cls(np.concatenate([one.labels for one in strips]), np.concatenate([one.means for one in strips]))


def _are_alike(means: Array, others: Array) -> Array:
    return np.asarray((np.abs(means - others) <= _SAME_LEVEL * np.maximum(np.abs(means), np.abs(others))).all(axis=-1))


def _levels(means: Array) -> Array:
    """For runs with one kind and the same survivors, which attractor each is on."""
    levels = np.full(len(means), -1)
    for level in range(_MOST_LEVELS):
        waiting = np.flatnonzero(levels < 0)
        if len(waiting):
            levels[waiting[_are_alike(means[waiting], means[waiting[0]])]] = level
    return levels if (levels >= 0).all() else np.zeros_like(levels)


def _basins(labels: Array, means: Array) -> tuple[Array, Array]:
    """For each cell: its attractor, among those with its label, and whether there are several of those."""
    levels, told_apart = np.zeros(len(labels), dtype=int), np.zeros(len(labels), dtype=bool)
    for label in np.unique(labels, axis=0):
        if label[0] not in (UNDECIDED, UNBOUNDED):
            members = (labels == label).all(axis=1)
            levels[members] = _levels(means[members])
            told_apart[members] = levels[members].any()
    return levels, told_apart


def _border(labels: Array) -> Array:
    """The cells whose outcome differs from that of the cell before, in either direction."""
    border = np.zeros(labels.shape[:2], dtype=bool)
    border[1:] |= (labels[1:] != labels[:-1]).any(axis=2)
    border[:, 1:] |= (labels[:, 1:] != labels[:, :-1]).any(axis=2)
    return border


class Survey:
    """A map in stages: strips of the modal map, and then the cells that some values in the α-cut would change."""

    def __init__(self, scenario: Scenario, x: Axis, y: Axis, size: int) -> None:
        scenario = as_extension(scenario)
        axes = [resolve_map_axis(scenario, *axis) for axis in (x, y)]
        if axes[0][0] == axes[1][0]:
            raise InputError("y", "Choose two different parameters.")
        check_delays_along(scenario, axes)
        if not _SMALLEST_SIZE <= size <= _LARGEST_SIZE:
            raise InputError("size", f"Use from {_SMALLEST_SIZE} to {_LARGEST_SIZE} cells a side, not {size}.")
        # Runs of one order are quickest together, so the order is always made the axis of the rows.
        self._turned = axes[0][0] == ORDER
        self.axes = axes = axes[::-1] if self._turned else axes
        self._names, self._size = [name for name, _, _ in axes], size
        self._problem = problem_along(scenario, self._names)
        self._runs = LongRuns(self._problem, scenario.run.t_end)
        # The middles of cells, so that an end such as K = 0 is never evaluated.
        self._lines = [low + (high - low) * (np.arange(size) + 0.5) / size for _, low, high in axes]
        self._states = self._problem.system.states
        orders = map(order_name, self._states) if ORDER in self._names else ()
        used = self._problem.inputs.difference(self._names, orders)
        self._box = cut_of(scenario, scenario.run.alpha, used)
        self._shows_basins = all(is_start(scenario, name) for name in self._names)

    def _at(self, rows: Array, columns: Array) -> dict[str, Array]:
        return {self._names[0]: self._lines[0][columns], self._names[1]: self._lines[1][rows]}

    @property
    def strips(self) -> list[range]:
        height = max(1, _CELLS_PER_STRIP // self._size)
        return [range(first, min(first + height, self._size)) for first in range(0, self._size, height)]

    def strip(self, rows: range) -> Cells:
        grid = np.meshgrid(np.array(rows), np.arange(self._size), indexing="ij")
        fates: Fates = self._runs(self._at(grid[0].ravel(), grid[1].ravel()))
        shape = (len(rows), self._size, -1)
        return Cells(fates.labels.astype(np.int8).reshape(shape), fates.mean.reshape(shape))

    def probes(self, cells: Cells) -> list[Array]:
        """The corners of the cut that push the map's borders furthest, in groups that each make one stage."""
        if not self._box.dimension:
            return []
        border = _border(cells.labels)
        rows, columns = np.nonzero(border if border.any() else ~border)
        chosen = np.random.default_rng(0).choice(len(rows), _BORDER_CELLS)
        corners = leading_corners(self._runs, self._box, self._at(rows[chosen], columns[chosen]), MOST_PROBES)
        if (cells.labels[..., 0] == STEADY).all():  # Steady runs are quick, and fill their blocks better together.
            return [corners]
        return np.split(corners, range(2, len(corners), 2))

    def differs(self, cells: Cells, probes: Array) -> Array:
        """Where the outcome at any of these points of the cut is not the modal one."""

        def label(sheets: Array, rows: Array, columns: Array) -> Array:
            return self._runs(self._box.values(probes[sheets]) | self._at(rows, columns)).labels

        found = fill_sheets(label, len(probes), cells.labels)
        return np.asarray((found != cells.labels).any(axis=(0, 3)))

    def _alternatives(self, labels: Array, means: Array) -> Array:
        """For each cell: whether there is a stable equilibrium that the run did not reach, and who is there."""
        rows, columns = np.indices((self._size, self._size)).reshape(2, -1)
        table = np.zeros(labels.shape, dtype=int)
        for found in landscapes(self._problem, self._at(rows, columns), 4):
            reached = (labels[found.place, 0] == STEADY) & _are_alike(found.points, means[found.place])
            others = found.stable & ~reached & (labels[found.place, 0] != UNDECIDED)
            table[found.place[others]] = np.column_stack([found.stable, found.points > 0])[others]
        return table

    def _outcome(self, label: Array, alternative: Array, mean: Array | None) -> MapOutcome:
        kind, alive = label[0], label[1:]
        has_alternative, alive_there = alternative[0], alternative[1:]
        return MapOutcome(
            kind=KINDS[kind],
            survivors=None if kind == UNDECIDED else named(self._states, alive),
            alternative=named(self._states, alive_there) if has_alternative else None,
            mean=None if mean is None else dict(zip(self._states, mean.tolist(), strict=True)),
        )

    def assemble(self, cells: Cells, differences: Sequence[Array] = (), *, alternatives: bool = False) -> OutcomeMap:
        n, shape = len(self._states), (self._size, self._size)
        labels, means = cells.labels.reshape(-1, 1 + n), cells.means.reshape(-1, n)
        others = np.zeros_like(labels)
        levels, told_apart = np.zeros(len(labels), dtype=int), np.zeros(len(labels), dtype=bool)
        if self._shows_basins:
            levels, told_apart = _basins(labels, means)
        elif alternatives:
            others = self._alternatives(labels, means)
        keys = np.column_stack([labels, others, levels])
        _, firsts, indices = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        outcomes = tuple(
            self._outcome(labels[cell], others[cell], means[cell] if told_apart[cell] else None) for cell in firsts
        )
        uncertain = np.any([np.zeros(shape, dtype=bool), *differences], axis=0)
        if self._turned:
            return OutcomeMap(self._lines[1], self._lines[0], indices.reshape(shape).T, outcomes, uncertain.T, ())
        return OutcomeMap(self._lines[0], self._lines[1], indices.reshape(shape), outcomes, uncertain, ())

    def magnified(self, cells: Cells) -> Cells:
        """A coarser survey's cells, at this one's size."""
        lines = (2 * np.arange(self._size) + 1) * len(cells.labels) // (2 * self._size)
        return Cells(cells.labels[np.ix_(lines, lines)], cells.means[np.ix_(lines, lines)])


def outcome_map(scenario: Scenario, x: Axis, y: Axis, *, size: int = 100) -> OutcomeMap:
    """Each axis is (a parameter, a state's start or "sigma", start, stop). Every cell is a run from the start."""
    survey = Survey(scenario, x, y, size)
    cells = Cells.stacked([survey.strip(rows) for rows in counted("Mapping", survey.strips)])
    differences = [survey.differs(cells, group) for group in counted("Trying other values", survey.probes(cells))]
    found = survey.assemble(cells, differences, alternatives=True)
    return replace(found, warnings=approximation_along(as_extension(scenario), survey.axes))
