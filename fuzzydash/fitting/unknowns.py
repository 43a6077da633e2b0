"""What is being fitted, and the coordinates and ranges in which it is searched."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.counts.matching import Observations
from fuzzydash.errors import InputError, suggest
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.problem import ORDER, Problem, fuzzy_inputs, start_name
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.calculus import jacobian
from fuzzydash.model.expression import TIME, Expr
from fuzzydash.scenario.core import Scenario

MOST_FREE = 20
LOWEST_ORDER = 0.05

_SEARCH_FACTOR = 10
_WALL_FACTOR = 1000
_SIGNED_WALL = 100  # in widths of the search range, for a value that may pass through zero
_NEAR_THE_DATA = 3  # a start within this factor of the first count is left where it is
_RANK_TOLERANCE, _EXACT = 1e-10, 1e-8


@dataclass(frozen=True)
class Unknown:
    """Its coordinate is the logarithm of its size if it keeps its sign, and otherwise its value over a scale."""

    key: str  # the input of the problem
    sign: float  # 0 if the value may pass through zero
    scale: float
    guess: float  # these three are in coordinates
    search: tuple[float, float]
    walls: tuple[float, float]  # the polish and the profile may leave the search range, but not these

    def value(self, coordinate: Array | float) -> Array:
        return np.asarray(self.sign * np.exp(coordinate) if self.sign else self.scale * np.asarray(coordinate))

    def coordinate(self, value: Array) -> Array:
        return np.asarray(np.log(np.abs(value)) if self.sign else value / self.scale)


ORDER_UNKNOWN = Unknown(ORDER, 0, 1, 1, (LOWEST_ORDER, 1), (LOWEST_ORDER, 1))


def resolve_free(scenario: Scenario, free: Sequence[str]) -> dict[str, str]:
    """Each name's input. A state's name means its starting value."""
    known = {"sigma": ORDER, "σ": ORDER, ORDER: ORDER} | {name: name for name in scenario.parameters}
    known |= {name: start_name(state) for state in scenario.states for name in (state, start_name(state))}
    for name in free:
        if name not in known:
            choices = [*scenario.parameters, *scenario.states, "sigma"]
            raise InputError("free", f"There is no parameter or state '{name}'. {suggest(name, choices)}")
    keys = {key: name for name in free if (key := known[name])}
    if not 1 <= len(keys) <= MOST_FREE:
        raise InputError("free", f"Choose from 1 to {MOST_FREE} things to fit.")
    return {name: key for key, name in keys.items()}


def _in_the_datas_units(problem: Problem, movable: list[str], factors: Array) -> dict[str, float]:
    """The factor for each movable parameter that leaves the model the same when its states are multiplied by these.

    It solves  Σ ∂f/∂ln u · ln(factor) + Σ ∂f/∂ln p · δ = f · ln(factor)  at random points. If no δ does, nothing moves.
    """
    if not movable:
        return {}
    system, random = problem.system, np.random.default_rng(0)
    n, names = len(system.states), [*system.states, *movable]
    count = 3 * (len(movable) + 1)
    at = {
        name: problem.values.get(name, 1.0) * random.uniform(0.5, 2, count)
        for name in (*system.parameters, *system.states, TIME)
    }

    def sampled(formulas: Iterable[Expr]) -> Array:
        return np.array([np.broadcast_to(values, count) for values in calculate(formulas, at)])

    slopes = sampled(jacobian(system.rates, names)).reshape(n, len(names), count)
    log_slopes = slopes * np.array([at[name] for name in names])
    by_states, by_parameters = log_slopes[:, :n], log_slopes[:, n:]
    logs = np.log(factors)
    wanted = (sampled(system.rates) * logs[:, None] - np.einsum("ijk,j->ik", by_states, logs)).ravel()
    matrix = by_parameters.transpose(0, 2, 1).reshape(len(wanted), -1)
    if not np.isfinite(matrix.sum() + wanted.sum()):
        return {}
    shifts = np.linalg.lstsq(matrix, wanted, rcond=_RANK_TOLERANCE)[0]
    exact = np.allclose(matrix @ shifts, wanted, atol=_EXACT * np.abs(wanted).max())
    return dict(zip(movable, np.exp(shifts).tolist(), strict=True)) if exact else {}


def _centres(scenario: Scenario, problem: Problem, keys: Sequence[str], observed: Observations) -> dict[str, float]:
    """Values to search around. A free start is moved to the data if those are on quite another scale."""
    centres: dict[str, float] = {}
    inputs, factors = fuzzy_inputs(scenario), np.ones(len(scenario.states))
    for index, state in enumerate(scenario.states):
        key, series = start_name(state), observed.series.get(state)
        if key not in keys or series is None or not series.values.any():
            continue
        start, first_count = inputs[key], series.values[series.values != 0][0]
        low, high = start.cut(0)
        is_far_off = low > 0 and not low / _SEARCH_FACTOR <= first_count <= high * _SEARCH_FACTOR
        if not (start.is_crisp or is_far_off):
            continue
        ratio = first_count / start.modal if start.modal else 0
        if not 1 / _NEAR_THE_DATA < ratio < _NEAR_THE_DATA:
            centres[key] = float(first_count)
        if ratio > _SEARCH_FACTOR or 0 < ratio < 1 / _SEARCH_FACTOR:
            factors[index] = ratio
    # Fuzzy values are trusted to be in the data's units, unless a fuzzy start has shown that they are not.
    trusted = all(inputs[key].is_crisp for key in centres)
    movable = [key for key in keys if key in problem.system.parameters and (inputs[key].is_crisp or not trusted)]
    moves = _in_the_datas_units(problem, movable, factors) if (factors != 1).any() else {}
    return centres | {name: factor * inputs[name].modal for name, factor in moves.items()}


def _unknown(key: str, guess: float, given: FuzzyNumber) -> Unknown:
    low, high = given.cut(0)
    if low < high and guess != given.modal:
        ends = [low, high, low * guess / given.modal, high * guess / given.modal]
        low, high = min(ends), max(ends)
    if low == high:
        low, high = sorted((guess / _SEARCH_FACTOR, guess * _SEARCH_FACTOR)) if guess else (-1, 1)
    keeps_its_sign = low * high > 0 or (low == 0 and guess > 0)
    if keeps_its_sign:
        least, most = sorted(np.log(np.abs([low or high / _WALL_FACTOR, high])).tolist())
        reach = np.log(_WALL_FACTOR)
        return Unknown(key, np.sign(high), 1, np.log(abs(guess)), (least, most), (least - reach, most + reach))
    scale = high - low
    walls = (-_SIGNED_WALL if low else 0, _SIGNED_WALL)
    return Unknown(key, 0, scale, guess / scale, (low / scale, high / scale), walls)


def unknowns_for(scenario: Scenario, problem: Problem, free: dict[str, str], observed: Observations) -> list[Unknown]:
    """All but the order. A fuzzy value is searched over its support, and a crisp one a factor of ten either way."""
    keys = [key for key in free.values() if key != ORDER]
    inputs, centres = fuzzy_inputs(scenario), _centres(scenario, problem, keys, observed)
    return [_unknown(key, centres.get(key, inputs[key].modal), inputs[key]) for key in keys]
