"""Checks on a run that has all but stopped. An implicit solver can come to rest where the model would not."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.characteristic import growing_modes
from fuzzydash.equilibria.unequal import unstable_zeros
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.model.calculus import magnitudes
from fuzzydash.model.expression import fold, substitute, variable, walk
from fuzzydash.model.forcing import is_forcing
from fuzzydash.model.system import System
from fuzzydash.model.tape import Tape
from fuzzydash.outcomes.by_run import ByRun

NOTHING = 1e-40  # a rate or slope this small comes from a population on its floor
_SINGULAR = 1e-9
_OSCILLATING = 1e-6  # the least share of an eigenvalue that is imaginary, in a mode that turns
_NEWTON_STEPS = 3
_RARER = 1e-20
_CLEAR_OF_ROUNDING = (1e-7, 1e-9)  # of the peak


@dataclass(frozen=True)
class Rest(ByRun):
    """The equilibrium among the survivors that is nearest to each run."""

    point: Array
    distance: Array  # from the run, relative to each state
    spirals_out: Array  # whether an oscillation grows there
    tips_over: Array  # whether only modes that do not oscillate grow
    angle: Array  # the least |arg λ| of an oscillation; π if there is none
    period: Array  # of the least stable oscillation
    direction: Array  # of that oscillation, relative to each state; its largest entry is 1


def _linearised(system: System, parameters: Array, points: Array, alive: Array, times: Array) -> tuple[Array, Array]:
    """The rates and the Jacobian among the survivors, both relative to the states."""
    n = len(system.states)
    table = evaluate(system.newton_tape, np.where(alive, points, FLOOR).T, parameters, times).T
    table = np.where(
        np.isfinite(table) & (np.abs(table) > NOTHING * np.abs(points).min(where=alive, initial=1)), table, 0
    )
    sizes = np.where(alive & (points != 0), np.abs(points), 1.0)
    jacobians = table[:, n:].reshape(-1, n, n) * (alive / sizes)[:, :, None] * (alive * sizes)[:, None, :]
    return table[:, :n] * alive / sizes, jacobians


def _polish(system: System, parameters: Array, points: Array, alive: Array, times: Array) -> tuple[Array, Array]:
    """Newton's method by least squares, so that a point on a line of equilibria stays where the run left it."""
    for _ in range(_NEWTON_STEPS):
        rates, jacobians = _linearised(system, parameters, points, alive, times)
        rows = np.abs(jacobians).max(axis=2) + np.abs(rates) + 1e-300
        inverses = np.linalg.pinv(jacobians / rows[:, :, None], rcond=_SINGULAR)
        change = np.clip(np.einsum("rij,rj->ri", inverses, rates / rows), -0.5, 0.5)
        points = points - change * np.abs(points)
        if np.abs(change).max(initial=0) < 1e-5:
            break
    return points, jacobians


def _delayed_modes(
    system: System, parameters: Array, orders: Array, points: Array, alive: Array, times: Array
) -> tuple[Array, Array]:
    """Among the survivors: how many roots of the characteristic equation grow, and the frequency of the first."""
    n, states = len(system.states), np.where(alive, points, FLOOR).T
    table = evaluate(system.lagged_jacobian_tape, states, parameters, times).T.reshape(len(points), -1, n, n)
    counted = np.isfinite(table) & (np.abs(table) > NOTHING) & (alive[:, :, None] & alive[:, None, :])[:, None]
    table = np.where(counted, table, 0)
    # An absent state is given a decaying mode, so that it does not count.
    decay = np.eye(n) * ~alive[:, :, None] * (np.abs(table).max(axis=(1, 2, 3))[:, None, None] + NOTHING)
    delays = np.nan_to_num(evaluate(system.delay_tape, states, parameters).T).clip(0)
    found = growing_modes(table[:, 0] - decay, table[:, 1:], delays, orders.T)
    return found.count, found.frequency


def examine_rest(system: System, parameters: Array, orders: Array, ends: Array, alive: Array, times: Array) -> Rest:
    """`parameters` and `orders` have a column for each row of `ends`."""
    points, jacobians = _polish(system, parameters, ends * alive, alive, times)
    distance = np.abs((points - ends) / np.where(ends != 0, ends, 1)).max(axis=1, where=alive, initial=0)
    values, vectors = np.linalg.eig(jacobians)
    moduli, angles = np.abs(values), np.abs(np.angle(values))
    order = orders.mean(axis=0)
    significant = moduli > _SINGULAR * moduli.max(axis=1, keepdims=True)
    turning = np.abs(values.imag) > _OSCILLATING * moduli
    # Matignon: a mode grows if its eigenvalue is within σπ/2 of the positive axis.
    room = np.where(significant, angles - order[:, None] * np.pi / 2, np.inf)
    swing_room = np.where(turning, room, np.inf)
    spirals_out = swing_room.min(axis=1) < -_SINGULAR
    unstable = room.min(axis=1) < -_SINGULAR
    if np.ptp(orders, axis=0).any():
        # A state that is absent, or on a line of equilibria, is given a decaying mode so that it does not count.
        idle = np.eye(len(orders)) * (np.abs(jacobians).max(axis=2, keepdims=True) == 0)
        growing = unstable_zeros(jacobians - idle, orders.T)[0]
        spirals_out, unstable = growing >= 2, growing >= 1
    runs, mode = np.arange(len(points)), swing_room.argmin(axis=1)
    # An eigenvalue λ goes with exp(λ^(1/σ)·t).
    frequency = moduli[runs, mode] ** (1 / order)
    period = 2 * np.pi / np.where(frequency > 0, frequency, np.nan)
    direction = vectors[runs, :, mode].real
    direction = direction / (np.abs(direction).max(axis=1, keepdims=True) + 1e-300)
    angle = angles.min(axis=1, where=turning, initial=np.pi)
    if system.lags and alive.any():
        rows = np.flatnonzero(alive.any(axis=1))
        growing, frequency = _delayed_modes(
            system, parameters[:, rows], orders[:, rows], points[rows], alive[rows], times[rows]
        )
        # A count that is not known must not pass for a stable rest.
        spirals_out[rows] = (growing >= 2) | (growing < 0)
        unstable[rows] = growing != 0
        period[rows] = 2 * np.pi / frequency
    return Rest(points, distance, spirals_out, unstable & ~spirals_out, angle, period, direction)


@lru_cache(maxsize=64)
def _balance_tape(system: System) -> Tape:
    """A term in t counts at its value. Its rounding error, which `magnitudes` would count, grows with the time."""
    forcing = {
        term: variable(f"term {number}") for number, term in enumerate(walk(system.rates)) if is_forcing(system, term)
    }
    rates = fold(system.rates, lambda expr, args: forcing.get(expr) or expr.with_args(args))
    sizes = substitute(magnitudes(rates), {stand_in.name: term for term, stand_in in forcing.items()})
    return system.compile([*system.rates, *sizes])


def balance(system: System, parameters: Array, points: Array, times: Array) -> list[Array]:
    """The rates, and the sums of the gains and losses in each."""
    return np.split(evaluate(_balance_tape(system), points.T, parameters, times).T, 2, axis=1)


def dies_exponentially(
    system: System, parameters: Array, points: Array, rare: Array, peaks: Array, times: Array
) -> Array:
    """Whether the `rare` states shrink at a constant rate per head, tried at two sizes that rounding does not spoil."""
    per_head = []
    for share in _CLEAR_OF_ROUNDING:
        sizes = np.where(rare, share * peaks, np.maximum(points, FLOOR))
        per_head.append(evaluate(system.rate_tape, sizes.T, parameters, times).T / sizes)
    inflow = evaluate(system.rate_tape, np.where(rare, FLOOR, np.maximum(points, FLOOR)).T, parameters, times).T
    return np.asarray((per_head[0] < 0) & np.isclose(per_head[0], per_head[1], rtol=1e-3, atol=0) & (inflow < NOTHING))


def growth_when_rare(system: System, parameters: Array, points: Array, rare: Array, times: Array) -> Array:
    """Each state's rate if the `rare` ones were far rarer still, as a share of its gains and losses: -1 to 1.

    They shrink together, so that a rate which depends on their ratio is unchanged.
    """
    thinned = np.where(rare, np.maximum(points * _RARER, FLOOR), points)
    rates, sizes = balance(system, parameters, thinned, times)
    with np.errstate(all="ignore"):
        return np.asarray(rates / sizes)
