"""The values of one delay at which roots cross the imaginary axis, with all else held.

Write Δ(iω) = R(iω) − B·exp(−iωτ). It is singular when an eigenvalue μ of R⁻¹B has μ·exp(−iωτ) = 1. So roots cross
only at the frequencies where |μ| = 1, at τ = (arg μ + 2πj)/ω, and to the right if |μ| is falling there. One sweep
of ω therefore answers for every τ.
"""

from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.characteristic import Characteristic
from fuzzydash.equilibria.near_misses import near_misses

_PER_DECADE = 24
_SLOWEST = 1e-7  # of the Jacobian's least eigenvalue
_PER_TURN = 16  # of another delay's exp(−iωτ)
_MOST_FREQUENCIES = 4000
_PIECES, _ROUNDS = 32, 3
_BESIDE_RESONANCE = 1 + np.array([-1e-2, -1e-4, 1e-8, 1e-4, 1e-2])
_WIDEST = 600  # in log ω


class Crossings(NamedTuple):
    frequencies: Array
    phases: Array  # ωτ at the first crossing, from 0 to 2π
    directions: Array  # 1 to the right, −1 to the left


def multipliers(equation: Characteristic, which: int, frequencies: Array) -> Array:
    """μ at each frequency, from the greatest modulus down."""
    (present,), (lagged,), (delays,), (orders,) = equation
    s, others = 1j * frequencies[:, None], np.arange(len(delays)) != which
    rest = (s**orders)[:, None] * np.eye(len(orders)) - present
    rest -= np.einsum("fk,kij->fij", np.exp(-s * delays[others]), lagged[others])
    lagging = lagged[which].any(axis=0)
    loop = np.linalg.solve(rest, lagged[which][None][:, :, lagging])[:, lagging]
    values = loop[:, 0] if lagging.sum() == 1 else np.linalg.eigvals(loop)
    return np.take_along_axis(values, np.argsort(-np.abs(values), axis=1), axis=1)


def _grid(equation: Characteristic, which: int) -> Array | None:
    """From far below the slowest rate to where s^σ outweighs the rest; None if too many points would be needed."""
    (present,), (lagged,), (delays,), (orders,) = equation
    sizes, jacobian = np.abs(present) + np.abs(lagged).sum(axis=0), present + lagged.sum(axis=0)
    bounds, rates, resonances = np.linalg.eigvals(np.array([sizes, jacobian, jacobian - lagged[which]]))
    low = (np.log(_SLOWEST * np.abs(rates).min()) / orders).min()
    high = (np.log(1.01 * np.abs(bounds).max()) / orders).max()
    if not -_WIDEST < low < high < _WIDEST:
        return None
    turns = np.exp(high) * np.delete(delays, which).max(initial=0) / (2 * np.pi)
    if turns * _PER_TURN > _MOST_FREQUENCIES:
        return None
    spread = np.exp(np.linspace(low, high, int(_PER_DECADE * orders.max() * (high - low) / np.log(10)) + 2))
    peaks = np.abs(resonances[resonances.imag > 0])[:, None] ** (1 / orders.mean()) * _BESIDE_RESONANCE
    return np.unique(np.r_[spread, peaks.ravel(), np.linspace(0, np.exp(high), int(turns * _PER_TURN) + 1)[1:]])


def _scan(equation: Characteristic, which: int, grid: Array) -> tuple[Array, Array]:
    """The grid, refined wherever |μ| comes near 1 without crossing it, and |μ| − 1 on it."""
    excess = np.abs(multipliers(equation, which, grid)) - 1
    for _ in range(_ROUNDS):
        doubtful = np.concatenate([near_misses(column) for column in excess.T])
        if not len(doubtful):
            break
        more = np.linspace(grid[doubtful - 1], grid[doubtful + 1], _PIECES)[1:-1].ravel()
        grid, kept = np.unique(np.r_[grid, more], return_index=True)
        excess = np.r_[excess, np.abs(multipliers(equation, which, more)) - 1][kept]
    return grid, excess


def _located(equation: Characteristic, which: int, low: Array, high: Array, ranks: Array, falling: Array) -> Crossings:
    """By multisection and then interpolation. In each bracket, the μ of that rank crosses the unit circle."""
    each = np.arange(len(low))
    for _ in range(_ROUNDS):
        finer = np.linspace(low, high, _PIECES + 1)
        every_rank = multipliers(equation, which, finer.ravel()).reshape(*finer.shape, -1)
        values = every_rank[:, each, ranks]
        has_crossed = (np.abs(values) > 1) != falling
        first = np.maximum(has_crossed.argmax(axis=0), 1)
        low, high = finer[first - 1, each], finer[first, each]
        before, after = values[first - 1, each], values[first, each]
    share = (1 - np.abs(before)) / (np.abs(after) - np.abs(before))
    phases = np.angle(before + share * (after - before)) % (2 * np.pi)
    return Crossings(low + share * (high - low), phases, np.where(falling, 1, -1))


def crossings(equation: Characteristic, which: int) -> Crossings | None:
    """For a batch of one equation, with no root at zero. None if the sweep would be too long."""
    none = Crossings(np.empty(0), np.empty(0), np.empty(0))
    if not equation.lagged[0, which].any():
        return none
    grid = _grid(equation, which)
    if grid is None:
        return None
    grid, excess = _scan(equation, which, grid)
    cells, ranks = np.nonzero(np.diff(excess > 0, axis=0))
    if not len(cells):
        return none
    return _located(equation, which, grid[cells], grid[cells + 1], ranks, falling=excess[cells, ranks] > 0)
