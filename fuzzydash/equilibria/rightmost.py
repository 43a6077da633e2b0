"""The rightmost roots of one characteristic equation, each polished by Newton's method and checked by a count."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.characteristic import Characteristic, count_beyond, guesses, polish
from fuzzydash.equilibria.crossings import multipliers

_MOST_PAIRS = 6
_PHASES = 2 * np.pi * (np.arange(_MOST_PAIRS + 2) + 0.237)  # ωτ, clear of any resonance at a round number
_CHAINS_PER_DELAY = 3
_SEEDS = 32
_PAIRS_WANTED = (_MOST_PAIRS, _MOST_PAIRS, _MOST_PAIRS, 3, 2, 1)  # at each attempt
_CLEARANCE = 0.1  # of the slowest rate, between the last root and a line behind them all
_SAME = 1e-6
_FAN = np.add.outer(-0.5 * np.arange(8), 0.4j * np.arange(4)).ravel()  # in log s: over the right half-plane


class Rightmost(NamedTuple):
    roots: Array  # from right to left, with conjugates and repeats
    complete_to: float  # no other root has a greater real part than this; NaN if that could not be confirmed


def _along_chains(equation: Characteristic) -> Array:
    """log s near the first roots of each delay's chain, on which exp(sτ) = μ(s) and Im s·τ goes up by 2π."""
    chains = [np.empty(0, dtype=complex)]
    for which in np.flatnonzero(equation.lagged[0].any(axis=(1, 2)) & (equation.delays[0] > 0)).tolist():
        delay = equation.delays[0, which]
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            logs = np.log(multipliers(equation, which, _PHASES / delay)[:, :_CHAINS_PER_DELAY])
            turns = np.rint((_PHASES[:, None] - logs.imag) / (2 * np.pi))
            chains.append(np.log((logs + 2j * np.pi * turns) / delay).ravel())
    return np.concatenate(chains)[None]


def _distinct(roots: Array, multiplicities: Array) -> tuple[Array, Array]:
    order = np.argsort(-roots.real)[: np.isfinite(roots).sum()]
    roots, multiplicities = roots[order], multiplicities[order]
    repeated = np.tril(np.abs(roots[:, None] - roots) <= _SAME * np.abs(roots), -1).any(axis=1)
    return roots[~repeated], multiplicities[~repeated]


def _line_behind(roots: Array, wanted: int, fallback: float) -> float:
    """A real part that is clear of the roots, with at least the first `wanted` of them to its right."""
    parts = roots.real
    gaps = np.flatnonzero(-np.diff(parts) > _SAME * np.abs(parts[1:]))
    gaps = gaps[gaps >= wanted - 1]
    if len(gaps):
        return float(0.6 * parts[gaps[0]] + 0.4 * parts[gaps[0] + 1])
    return float(min(parts.min(initial=0), 0) * 1.1 - fallback)


def _with_conjugates(roots: Array, multiplicities: Array) -> Array:
    repeated = np.repeat(roots, multiplicities.astype(int))
    return np.sort_complex(np.r_[repeated, repeated[repeated.imag > 0].conj()])[::-1]


def rightmost_roots(equation: Characteristic, zeros: int) -> Rightmost:
    """For a batch of one equation, which is known to have this many roots at zero.

    Roots are sought until as many are known to the right of a line as the argument principle counts there.
    If that fails, the line moves right.
    """
    _, zero, seeds = count_beyond(equation, np.zeros(1), _SEEDS)
    seeds = np.c_[seeds, guesses(equation), _along_chains(equation)]
    roots = np.zeros(1 if zeros else 0, dtype=complex)
    multiplicities = np.full(len(roots), zeros)
    has_cut = equation.orders.min() < 1
    longest = equation.delays.max()
    delay_rate = 1 / longest if longest else 1.0
    for wanted in _PAIRS_WANTED:
        (more,), (repeats,) = polish(equation, seeds, zero)
        roots, multiplicities = _distinct(np.r_[roots, more], np.r_[multiplicities, repeats])
        slowest = np.abs(roots[roots != 0]).min(initial=delay_rate)
        line = _line_behind(roots, wanted, _CLEARANCE * slowest)
        beyond = roots.real > line
        found = _with_conjugates(roots[beyond], multiplicities[beyond])
        (count,), _, seeds = count_beyond(equation, np.array([line]), _SEEDS)
        # The path of the count goes round the cut of s^σ.
        on_cut = np.count_nonzero((found.imag == 0) & (found.real <= 0)) if has_cut else 0
        if count == len(found) - on_cut:
            return Rightmost(found, line)
        if count < 0 and wanted == _MOST_PAIRS and line > 0:
            break
        halfway = (line + roots.real.max(initial=line)) / 2
        nearer = count_beyond(equation, np.array([halfway]), _SEEDS).seeds
        seeds = np.c_[seeds, nearer, guesses(equation)[:, -1:] + _FAN]
    return Rightmost(_with_conjugates(roots[:_MOST_PAIRS], multiplicities[:_MOST_PAIRS]), np.nan)
