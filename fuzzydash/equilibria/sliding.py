"""Equilibria on a switch's threshold, which Filippov calls pseudo-equilibria.

A ramp is too narrow for Newton's method to find. So each gets an unknown of its own, which runs along the ramp's
graph: the flat part below, the rise, and the flat part above. The roots are the same, and no slope is steep.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.delays import without_delays
from fuzzydash.model.expression import ONE, ZERO, Expr, fold, node, number, variable
from fuzzydash.model.switches import SHARE, SHARPNESS
from fuzzydash.model.system import System

_FOOT = 2.0  # where the rise starts. It keeps the unknown positive, as cautious steps need.
HALFWAY_UP = _FOOT + 0.5
_AT_A_CORNER = 1e-5


@dataclass(frozen=True)
class Unfolded:
    system: System
    parameter_rows: list[int]  # of the system with ramps


@lru_cache(maxsize=64)
def unfolded(system: System) -> Unfolded:
    """The deflated rates, and then for each ramp(z): share·z = share·(height − 1) + the distance along the flat."""
    ramps = without_delays(system.ramps)
    own_places = [variable(f"place {index}") for index in range(len(ramps))]
    places = dict(zip(ramps[::-1], own_places[::-1], strict=True))
    conditions: dict[Expr, Expr] = {}

    def rule(expr: Expr, args: list[Expr]) -> Expr:
        if expr not in places:
            return expr.with_args(args)
        along = places[expr] - number(_FOOT)
        height = node("min", node("max", along, ZERO), ONE)
        conditions[expr] = SHARE * (args[0] - (height - ONE)) - (along - height)
        return height

    rests = fold([*(rest for _, rest in system.deflated), *ramps], rule)[: len(system.states)]
    # Ramps that differ only in a delay are one at an equilibrium.
    ties = [
        conditions[ramp] if places[ramp] is own else own - places[ramp]
        for ramp, own in zip(ramps, own_places, strict=True)
    ]
    wider = System((*system.states, *(place.name for place in own_places)), (*rests, *ties), factored=False)
    return Unfolded(wider, [system.parameters.index(name) for name in wider.parameters])


def _arguments(system: System, points: Array, parameters: Array) -> Array:
    return evaluate(system.ramp_tape, points.T, parameters).T


def places_of(system: System, points: Array, parameters: Array) -> Array:
    """By point and switch: the unknown that goes with the point."""
    arguments, share = _arguments(system, points, parameters), 10 ** -parameters[system.parameters.index(SHARPNESS)]
    heights = np.clip(1 + arguments, 0, 1)
    return np.asarray(_FOOT + heights + share[:, None] * (arguments - (heights - 1)))


def regimes(system: System, points: Array, parameters: Array) -> Array:
    """By point and switch: −1 if it is off, 1 if it is on, and 0 if the point is on its threshold."""
    arguments = _arguments(system, points, parameters) if system.ramps else np.empty((len(points), 0))
    return np.where(arguments >= 0, 1, np.where(arguments > -1, 0, -1))


def on_threshold(system: System, points: Array, parameters: Array) -> Array:
    if not system.ramps:
        return np.zeros(len(points), dtype=bool)
    return np.asarray((regimes(system, points, parameters) == 0).any(axis=1))


def grazing(system: System, points: Array, parameters: Array) -> Array:
    """Whether each point has only just come onto a threshold, with the switch still fully off or on."""
    places = places_of(system, points, parameters) if system.ramps else np.empty((len(points), 0))
    return np.asarray((np.abs(np.abs(places - HALFWAY_UP) - 0.5) < _AT_A_CORNER).any(axis=1))
