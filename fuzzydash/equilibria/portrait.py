"""The geometry of a phase plane: the direction of flow and the nullclines, in a slice through two states."""

from dataclasses import dataclass

import contourpy
import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import Problem
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.lazy import lazy
from fuzzydash.model.tape import Tape

Window = tuple[tuple[float, float], tuple[float, float]]

_GAP = np.full((1, 2), np.nan)


@dataclass(frozen=True)
class Slice:
    """The plane of two states, with any others held at the values of `through`."""

    problem: Problem
    axes: tuple[int, int]
    through: Array

    def values(self, tape: Tape, points: Array) -> Array:
        """A tape's outputs, with a column for each row (x, y) of `points`."""
        states = np.empty((len(self.through), len(points)))
        states[:] = self.through[:, None]
        states[self.axes[0]], states[self.axes[1]] = points.T
        return evaluate(tape, states, self._parameters)

    @lazy
    def _parameters(self) -> Array:
        return self.problem.parameters({})


def _mesh(xs: Array, ys: Array) -> Array:
    """Rows (x, y), with x running fastest. Each column is contiguous, as tapes and contours read them."""
    mesh = np.empty((2, len(ys), len(xs)))
    mesh[0], mesh[1] = xs, ys[:, None]
    return mesh.reshape(2, -1).T


def flow(plane: Slice, window: Window, counts: tuple[int, int] = (14, 9)) -> tuple[Array, Array]:
    """Points spread over the window, and the two rates at each."""
    centres = [low + (high - low) * (np.arange(n) + 0.5) / n for (low, high), n in zip(window, counts, strict=True)]
    points = _mesh(*centres)
    return points, plane.values(plane.problem.system.rate_tape, points)[list(plane.axes)].T


def _grid_line(near: tuple[float, float], far: tuple[float, float]) -> Array:
    """Fine across the window and coarser beyond it. The odd offset keeps nodes off round-numbered poles."""
    inside = np.linspace(*near, 61) + 1.37e-7 * (near[1] - near[0])
    below = np.linspace(far[0], near[0], 12, endpoint=False)
    above = np.linspace(far[1], near[1], 24, endpoint=False)
    return np.unique(np.concatenate([below, inside, above]))


def _without_poles(line: Array, on_line: Array, xs: Array, ys: Array, grid: Array, may_jump: bool) -> Array:
    """A rate also changes sign at a pole. There it is larger on the contour than at the nodes on either side.

    At a switch's threshold, which does hold a state steady, it is about as large as at one of them.
    """
    x, y = line.T
    before = np.searchsorted(ys, y, "right") - 1, np.searchsorted(xs, x, "right") - 1
    after = np.searchsorted(ys, y), np.searchsorted(xs, x)
    sides = [np.abs(grid.ravel()[np.ravel_multi_index(node, grid.shape, "clip")]) for node in (before, after)]
    allowed = 2 * np.maximum(*sides) if may_jump else np.minimum(*sides)
    if (np.abs(on_line) <= allowed).all():
        return line
    noise = 1e-9 * np.nanmedian(np.abs(grid))
    return np.where((np.abs(on_line) <= allowed + noise)[:, None], line, np.nan)


def nullclines(plane: Slice, window: Window, reach: Window) -> list[Array]:
    """For each of the two states, every branch on which its rate is zero, as rows (x, y) with NaN between branches.

    They extend over `reach`, so that they are there when the user zooms out of the window.
    """
    system = plane.problem.system
    xs, ys = (_grid_line(near, far) for near, far in zip(window, reach, strict=True))
    mesh = _mesh(xs, ys)
    grids, (across, up) = plane.values(system.factored_tape, mesh), mesh.T.reshape(2, len(ys), len(xs))
    axis_lines = (np.array([[0, ys[0]], [0, ys[-1]]]), np.array([[xs[0], 0], [xs[-1], 0]]))
    found = []
    for state in plane.axes:
        grid = grids[state].reshape(len(ys), len(xs))
        branches = [line for axis, line in zip(plane.axes, axis_lines, strict=True) if axis in system.factors[state][0]]
        for contour in contourpy.contour_generator(across, up, grid).lines(0.0):
            line = np.asarray(contour)
            on_line = plane.values(system.factored_tape, line)[state]
            branches.append(_without_poles(line, on_line, xs, ys, grid, bool(system.ramps)))
        found.append(np.concatenate([part for branch in branches for part in (branch, _GAP)] or [_GAP]))
    return found
