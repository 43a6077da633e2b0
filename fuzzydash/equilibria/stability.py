"""Local stability from the Jacobian, or with delays from the characteristic equation, for many equilibria at once."""

from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.characteristic import Characteristic, Modes, growing_modes
from fuzzydash.equilibria.lagged import COUNTLESS, characteristic_at, made_singular, margins, modes_for_verdicts
from fuzzydash.equilibria.one_sided import one_sided_slopes
from fuzzydash.equilibria.sharpening import creeping
from fuzzydash.equilibria.sliding import on_threshold
from fuzzydash.equilibria.unequal import unstable_zeros
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.switches import FULL_SHARPNESS
from fuzzydash.model.system import System

_ROUNDING = 1e-13
_EQUAL_ORDER = 1e-9
_LARGEST_SLOPE = 1e150  # beyond this, a product of two would overflow
_IMAGINARY = 1e-12  # a real part under this share of the imaginary part is zero
_LEAST_MARGIN = 1e-12
# A double root is known to half the digits, so its Jacobian is singular only to about this.
_SINGULAR = 1e-6
_RAMP_DISCOUNT = 10**-FULL_SHARPNESS
# An infinite slope has no distance from the edge of stability, so only the sign of this means anything.
_REPELLED_MARGIN = -1.0


@dataclass(frozen=True)
class Linearisation:
    """A row for each point. Where the Jacobian does not exist, the eigenvalues are NaN.

    So is the margin there, unless an infinite slope proves the point unstable. With delays the Jacobian and its
    eigenvalues are those at zero delay, and the margin is also NaN where the roots could not be counted.
    """

    jacobians: Array
    eigenvalues: Array
    critical: Array  # the critical order, (2/π) min |arg λ|; NaN with delays
    unstable: Array  # how many modes grow; with delays, it may be COUNTLESS, or −1 if it is not known
    margin: Array  # positive when stable, zero when marginal, and continuous in the parameters
    equations: Characteristic | None = None  # with delays
    modes: Modes | None = None


def _eigenvalues(jacobians: Array) -> Array:
    if jacobians.shape[1] != 2:
        return np.linalg.eigvals(jacobians).astype(complex)
    # The closed form is ten times quicker than LAPACK, which maps and clouds need.
    (a, b), (c, d) = jacobians.transpose(1, 2, 0)
    root = np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
    larger = (a + d) / 2 + np.where(a + d < 0, -root, root)
    smaller = np.where(root.imag != 0, larger.conj(), (a * d - b * c) / np.where(larger == 0, 1, larger))
    return np.stack([larger, smaller], axis=1)


def _zero_what_is_singular(eigenvalues: Array, jacobians: Array, sizes: Array) -> None:
    """ρ(|J⁻¹|·sizes) says how near J is to singular, in any units (Rohn, 1989)."""
    singular = np.asarray(np.linalg.det(jacobians) == 0)
    inverses = np.abs(np.linalg.inv(np.where(singular[:, None, None], np.eye(jacobians.shape[1]), jacobians)))
    singular |= np.abs(np.linalg.eigvals(np.nan_to_num(inverses @ sizes))).max(axis=1) > 1 / _SINGULAR
    moduli = np.abs(eigenvalues)
    eigenvalues[singular[:, None] & (moduli <= 1.001 * moduli.min(axis=1, keepdims=True) + 1e-300)] = 0
    eigenvalues[singular[:, None] & (moduli <= 1e-12 * moduli.max(axis=1, keepdims=True))] = 0


def _jacobians(system: System, points: Array, parameters: Array) -> tuple[Array, Array, Array]:
    """The Jacobians, the magnitudes of their entries, and whether an infinite slope repels from each point."""
    n = len(system.states)
    jacobians, sizes = evaluate(system.jacobian_tape, points.T, parameters).T.reshape(-1, 2, n, n).swapaxes(0, 1)
    repelled = np.zeros(len(points), dtype=bool)
    if np.isfinite(jacobians).all():
        return jacobians, sizes, repelled
    indeterminate = np.asarray(~np.isfinite(jacobians).all(axis=2) & np.isfinite(points).all(axis=1, keepdims=True))
    columns = np.broadcast_to(parameters, (len(parameters), len(points)))
    for state in np.flatnonzero(indeterminate.any(axis=0)).tolist():
        rows = indeterminate[:, state]
        slopes, repels = one_sided_slopes(system, state, points[rows], columns[:, rows])
        jacobians[rows, state], sizes[rows, state] = slopes, np.abs(slopes)
        repelled[rows] |= repels
    return jacobians, sizes, repelled


def _with_delays(
    equations: Characteristic, jacobians: Array, eigenvalues: Array, repelled: Array, counted: bool
) -> Linearisation:
    modes = growing_modes(*equations) if counted else modes_for_verdicts(equations, eigenvalues)
    unstable = np.where(modes.grows & (modes.count < 0), COUNTLESS, modes.count)
    margin = margins(modes, eigenvalues, equations.orders)
    unstable[repelled], margin[repelled] = 1, _REPELLED_MARGIN
    return Linearisation(jacobians, eigenvalues, np.full(len(margin), np.nan), unstable, margin, equations, modes)


def _matignon(eigenvalues: Array, order: Array) -> tuple[Array, Array, Array]:
    """For a column of orders that all states share: the critical order, how many modes grow, and the margin."""
    critical = 2 / np.pi * np.abs(np.angle(eigenvalues + 0.0))
    room = critical - order
    room[(eigenvalues == 0) | (np.abs(room) <= _EQUAL_ORDER)] = 0
    # An eigenvalue's distance from the edge of the unstable sector, which passes smoothly through zero.
    distances = np.abs(eigenvalues) * np.sin(np.pi / 2 * np.minimum(room, 1))
    return critical.min(axis=1), (room < 0).sum(axis=1), distances.min(axis=1)


def linearise(
    system: System, points: Array, parameters: Array, orders: Array, *, exact: bool = False, counted: bool = True
) -> Linearisation:
    """Matignon's test: stable when every eigenvalue has |arg λ| > σπ/2. With delays, see `characteristic`.

    `parameters` and `orders` have a column per point, or one. With `exact`, a zero eigenvalue is told
    from a small one, at some cost. Without `counted`, delays cost less, but an unstable point may be COUNTLESS
    and its margin that of any growing root.
    """
    n = len(system.states)
    jacobians, sizes, repelled = _jacobians(system, points, parameters)
    with np.errstate(all="ignore"):
        defined = np.asarray((np.abs(jacobians) < _LARGEST_SLOPE).all(axis=(1, 2)) & ~np.isnan(points).any(axis=1))
        cancelled = np.abs(jacobians) <= _ROUNDING * sizes
        jacobians = np.where(defined[:, None, None] & ~cancelled, jacobians, 0.0)
        eigenvalues = _eigenvalues(jacobians)
        noise = _ROUNDING * np.nan_to_num(sizes, posinf=0) if system.delays else None
        if exact and len(points):
            # Beside a ramp's slope, every other eigenvalue would pass for zero.
            sizes[on_threshold(system, points, parameters)] *= _RAMP_DISCOUNT
            _zero_what_is_singular(eigenvalues, jacobians, np.nan_to_num(sizes, posinf=0))
            on_line = np.flatnonzero(creeping(system, points, parameters))
            eigenvalues[on_line, np.abs(eigenvalues[on_line]).argmin(axis=1)] = 0
    eigenvalues.real[np.abs(eigenvalues.real) <= _IMAGINARY * np.abs(eigenvalues.imag)] = 0
    eigenvalues[~defined] = np.nan
    orders = np.broadcast_to(orders.T, (len(points), n))
    if noise is not None:
        equations = characteristic_at(system, points, parameters, orders, noise)
        equations.present[~defined] = np.nan
        return _with_delays(made_singular(equations, eigenvalues), jacobians, eigenvalues, repelled, counted)
    critical, unstable, margin = _matignon(eigenvalues, orders[:, :1])
    mixed = defined & (orders != orders[:, :1]).any(axis=1)
    if mixed.any():
        unstable[mixed], distance = unstable_zeros(jacobians[mixed], orders[mixed])
        distance[(eigenvalues[mixed] == 0).any(axis=1)] = 0
        margin[mixed] = np.where(unstable[mixed] > 0, -distance - _LEAST_MARGIN, distance)
    unstable[repelled], margin[repelled] = 1, _REPELLED_MARGIN
    return Linearisation(jacobians, eigenvalues, critical, unstable, margin)


def verdict_of(margin: float) -> str:
    """Without a Jacobian the linear test decides nothing, which is what marginal means."""
    return "stable" if margin > 0 else "unstable" if margin < 0 else "marginal"


def kind_of(eigenvalues: Array) -> str:
    """The geometric type, which is that of the ordinary system."""
    real, turning = eigenvalues.real, (np.abs(eigenvalues.imag) > 1e-7 * np.abs(eigenvalues)).any()
    if np.isnan(real).any():
        return "non-smooth"
    if (real > 0).any() and (real < 0).any():
        return "spiral saddle" if turning else "saddle"
    if (eigenvalues == 0).any():
        return "degenerate"
    if (real == 0).any():
        return "centre"
    return "spiral" if turning else "node"
