"""Points on the contours of the sum of squares, found by profiling a combination of the fitted values.

Each point is the best fit whose curve has moved a set distance one way. That distance is adjusted until the sum of
squares has risen as far as is wanted. Distances are in the curve, so the points follow a bent valley.
"""

from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.fitting.misfit import Misfit

MOST_SLOPES = 3e6  # observations × coordinates × points; a large table has a nearly straight valley, and needs few

_PULL = 2.0  # the weight of the wanted move, beside the observations
_LONGEST_STEP = 0.5  # of a coordinate's reach
_ROUNDING = 0.03  # the stiffness that every coordinate has, so that none is quite free
_FIRST_DAMPING = 1e-3
_DAMPING_FACTOR = 10
_DAMPING_AFTER_FAILURE = 3  # at the least
_LEAST_RISE = 1e-12
_PULL_FACTORS = (0.8, 1.25)  # the least and the greatest, in one round
_SETTLING_ROUNDS = 2  # the last ones, in which the pulls are left alone
_MOST_EXTRAPOLATION = 2.5  # from one contour to the next


def unit(rows: Array) -> Array:
    return np.asarray(rows / np.linalg.norm(rows, axis=-1, keepdims=True))


class Points(NamedTuple):
    offsets: Array  # from the best fit, in the moving coordinates
    radii: Array  # the square root of the rise in the sum of squares, as a share of that at the 95% limit
    pulls: Array  # the distances asked for
    curvatures: Array  # JᵀJ there
    moves: Array  # the distances reached


class Contours:
    """Residuals are scaled so that their sum of squares rises by 1 at the 95% limit.

    `reaches` are the coordinates' greatest offsets. One that is `loose` is held to that by a further residual.
    """

    def __init__(self, misfit: Misfit, best: Array, moving: Array, rise: float, reaches: Array, loose: Array) -> None:
        self._misfit, self._best, self._moving, self._reaches = misfit, best, moving, reaches
        self._unit = np.sqrt(rise)
        self._springs = np.diag(np.where(loose, 1, _ROUNDING) / reaches)
        self._gradient = np.zeros(1)
        (residuals,), (slopes,) = self._linearised(np.zeros((1, len(reaches))))
        self.tangents, sizes, axes = np.linalg.svd(slopes * reaches, full_matrices=False)
        # The longest axes come first, since the valley bends most along them.
        self.tangents, self.axes = self.tangents[:, ::-1], (axes * reaches / sizes[:, None])[::-1]
        # At a limit such as σ = 1 the best fit is not level. It is made so, which leaves the region a little wide.
        self._gradient = self.tangents @ (self.tangents.T @ residuals)
        self._at_best = residuals - self._gradient

    def candidates(self, offsets: Array) -> Array:
        whole = np.tile(self._best, (len(offsets), 1))
        whole[:, self._moving] += offsets
        return whole

    def _linearised(self, offsets: Array) -> tuple[Array, Array]:
        """Beyond a coordinate's wall, the residuals go on in a straight line."""
        misfit, wanted = self._misfit, self.candidates(offsets)
        inside = misfit.within_walls(wanted, self._moving, wanted)
        slopes = misfit.slopes(inside, np.broadcast_to(self._moving, inside.shape))[..., self._moving]
        residuals = misfit.residuals(inside) + np.einsum("bnp,bp->bn", slopes, (wanted - inside)[:, self._moving])
        springs = np.broadcast_to(self._springs, (len(offsets), *self._springs.shape))
        whole = np.hstack([residuals / self._unit, offsets @ self._springs]) - self._gradient
        return whole, np.concatenate([slopes / self._unit, springs], axis=1)

    def _rises_and_moves(self, ways: Array, residuals: Array) -> tuple[Array, Array]:
        """Since the best fit: how far the sum of squares has risen, and how far the curve has moved each way."""
        change = residuals - self._at_best
        return (change * (residuals + self._at_best)).sum(axis=1), (change * ways).sum(axis=1)

    def _steps(self, ways: Array, residuals: Array, slopes: Array, excess: Array, damping: Array) -> Array:
        """`excess` is how far each move has gone beyond the one asked for."""
        towards = np.einsum("bnp,bn->bp", slopes, ways)
        gradient = np.einsum("bnp,bn->bp", slopes, residuals) + _PULL**2 * excess[:, None] * towards
        curvature = slopes.swapaxes(1, 2) @ slopes + _PULL**2 * towards[:, :, None] * towards[:, None]
        curvature += damping[:, None, None] * np.diag(self._reaches**-2.0)
        steps = -np.linalg.solve(curvature, gradient[..., None])[..., 0]
        overshoot = np.abs(steps / self._reaches).max(axis=1, keepdims=True) / _LONGEST_STEP
        return np.asarray(steps / np.maximum(1, overshoot))

    def _push_together(self, ways: Array, offsets: Array, pulls: Array, radius: float, rounds: int) -> Points:
        """Levenberg-Marquardt on the residuals and one more, the shortfall in the move."""

        def costs(rises: Array, moves: Array) -> Array:
            return np.asarray(rises + (_PULL * (moves - pulls)) ** 2)

        offsets = offsets.copy()
        residuals, slopes = self._linearised(offsets)
        rises, moves = self._rises_and_moves(ways, residuals)
        damping = np.full(len(offsets), _FIRST_DAMPING)
        for number in range(rounds):
            steps = self._steps(ways, residuals, slopes, moves - pulls, damping)
            trial_residuals, trial_slopes = self._linearised(offsets + steps)
            better = costs(*self._rises_and_moves(ways, trial_residuals)) < costs(rises, moves)
            offsets[better] += steps[better]
            residuals[better] = trial_residuals[better]
            slopes[better] = trial_slopes[better]
            raised = np.maximum(_DAMPING_FACTOR * damping, _DAMPING_AFTER_FAILURE)
            damping = np.where(better, damping / _DAMPING_FACTOR, raised)

            rises, moves = self._rises_and_moves(ways, residuals)
            radii = np.sqrt(np.maximum(rises, _LEAST_RISE))
            if 0 < number < rounds - _SETTLING_ROUNDS:
                pulls = pulls * np.clip(radius / radii, *_PULL_FACTORS)
        return Points(offsets, radii, pulls, slopes.swapaxes(1, 2) @ slopes, moves)

    def push(self, ways: Array, start: Points | Array, radius: float, rounds: int) -> Points:
        """`ways` has a row of weights on the residuals for each point. `start` is earlier points, or offsets."""
        if isinstance(start, Points):
            offsets, pulls = start.offsets, start.pulls * radius / np.maximum(start.radii, radius / _MOST_EXTRAPOLATION)
        else:
            offsets, pulls = start, np.full(len(start), radius * (1 + _PULL**-2))
        parts = [
            self._push_together(ways[portion], offsets[portion], pulls[portion], radius, rounds)
            for portion in self._misfit.portions(offsets, runs_each=len(self._best))
        ]
        return Points(*map(np.concatenate, zip(*parts, strict=True)))
