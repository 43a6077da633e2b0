"""Stability when the states have different orders: the zeros of P(s) = det(diag(s^σ) - J) with Re s ≥ 0.

They are counted by the argument principle, from the turning of P along the imaginary axis.
"""

import itertools

import numpy as np

from fuzzydash.arrays import Array

_SAMPLES_PER_STATE = 48
_BISECTIONS = 45
_ON_THE_AXIS = 1e-10
_SHARPEST_TURN = np.pi / 4  # an interval over which P turns further is bisected
_DOMINANCE = 8  # of one term over all the others together
_MOST_MINORS = 4096  # at a time; each Jacobian has 2^n


def _terms(jacobians: Array, orders: Array) -> tuple[Array, Array]:
    """P as a sum of c·s^e, by principal minors. A row of coefficients, and of exponents, for each Jacobian."""
    n = orders.shape[1]
    # States whose orders are equal in every row give equal exponents, so their terms are summed.
    kinds = np.unique(orders, axis=1, return_inverse=True)[1].ravel()
    terms: dict[tuple[int, ...], tuple[Array, Array]] = {}
    for taken in map(np.array, itertools.product((False, True), repeat=n)):
        minor = np.linalg.det(-jacobians[:, ~taken][:, :, ~taken])
        key = tuple(sorted(kinds[taken]))
        terms[key] = (minor + terms[key][0] if key in terms else minor, orders[:, taken].sum(axis=1))
    coefficients, exponents = zip(*sorted(terms.values(), key=lambda term: term[1][0]), strict=True)
    return np.stack(coefficients, axis=1), np.stack(exponents, axis=1)


def _on_axis(sizes: Array, exponents: Array, phases: Array, log_frequency: Array) -> Array:
    """P(iω) over its largest term, with a row of frequencies for each row of terms."""
    logs = sizes[:, None] + exponents[:, None] * log_frequency[:, :, None]
    return np.asarray(np.einsum("bfk,bk->bf", np.exp(logs - logs.max(axis=2, keepdims=True)), phases))


def _log_frequencies(sizes: Array, exponents: Array, count: int) -> Array:
    """From where the first term outweighs all the others to where the last one does."""
    spare = np.log(_DOMINANCE * sizes.shape[1])
    low = ((sizes[:, :1] - sizes[:, 1:] - spare) / exponents[:, 1:]).min(axis=1)
    high = ((sizes[:, :-1] + spare) / (exponents[:, -1:] - exponents[:, :-1])).max(axis=1)
    return np.linspace(low, high, count, axis=1)


def _turning(sizes: Array, exponents: Array, phases: Array, grid: Array) -> tuple[Array, Array]:
    """The change in arg P(iω) along each row of the grid, and the least |P| met, over its largest term."""
    values = _on_axis(sizes, exponents, phases, grid)
    turning = np.zeros(len(grid))
    closest = np.abs(values).min(axis=1)
    # For each interval: its row, its ends, and P at those.
    rows = np.repeat(np.arange(len(grid)), grid.shape[1] - 1)
    left, right = grid[:, :-1].ravel(), grid[:, 1:].ravel()
    before, after = values[:, :-1].ravel(), values[:, 1:].ravel()
    for _ in range(_BISECTIONS):
        turn = np.angle(after * before.conj())
        sharp = np.abs(turn) > _SHARPEST_TURN
        turning += np.bincount(rows[~sharp], turn[~sharp], len(grid))
        if not sharp.any():
            break
        rows, left, right, before, after = (part[sharp] for part in (rows, left, right, before, after))
        middle = (left + right) / 2
        between = _on_axis(sizes[rows], exponents[rows], phases[rows], middle[:, None])[:, 0]
        np.minimum.at(closest, rows, np.abs(between))
        rows = np.tile(rows, 2)
        left, right = np.r_[left, middle], np.r_[middle, right]
        before, after = np.r_[before, between], np.r_[between, after]
    return turning, closest


def _count(jacobians: Array, orders: Array) -> tuple[Array, Array]:
    """There are Σσ/2 − Δarg P/π zeros to the right, where Δarg P is the turning as ω goes from 0 to ∞."""
    coefficients, exponents = _terms(jacobians, orders)
    sizes = np.log(np.abs(coefficients) + 1e-300)
    phases = np.sign(coefficients) * np.exp(0.5j * np.pi * exponents)
    grid = _log_frequencies(sizes, exponents, _SAMPLES_PER_STATE * orders.shape[1])
    turning, closest = _turning(sizes, exponents, phases, grid)
    zeros = np.rint(exponents[:, -1] / 2 - turning / np.pi)
    at_origin = coefficients[:, 0] == 0
    closest[at_origin] = 0
    # A zero on the axis leaves half a turn uncounted, which adds one to the count.
    zeros[(closest <= _ON_THE_AXIS) & ~at_origin] -= 1
    return zeros, np.where(closest > _ON_THE_AXIS, closest, 0)


def unstable_zeros(jacobians: Array, orders: Array) -> tuple[Array, Array]:
    """For each Jacobian and row of orders: the number of zeros with Re s > 0, and how near P comes to 0 on the axis."""
    chunk = max(1, _MOST_MINORS // 2 ** orders.shape[1])
    parts = [_count(jacobians[at : at + chunk], orders[at : at + chunk]) for at in range(0, len(jacobians), chunk)]
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
