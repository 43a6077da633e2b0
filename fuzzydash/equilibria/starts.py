"""Where the search for equilibria starts from: random points at every scale and sign, on every face."""

import copy
import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.equilibria.newton import CAUTIOUS, FREE, PLAIN
from fuzzydash.model.system import System

_MOST_FACES = 4096
_DECADES = (-8, 12)
_MOST_DOUBLINGS = 4  # of a face's share of the starts, one for each free state
_CAUTIOUS_SHARE = 0.3
_NEAR_HINTS, _NEAR_OR_ONE_SCALE = 0.6, 0.85  # cumulative shares of the starts
_SPREADS = (0.1, 0.5, 1.5, 1.5)  # in decades, about a hint
_SIGNED_STARTS, _NEGATIVE_STATES = 0.55, 0.6  # shares of the starts, and of the states in those


@lru_cache(maxsize=64)
def faces(system: System) -> Array:
    """The ways of making each rate zero, as rows of pins."""
    choices = [(FREE, *zeroing) for zeroing, _ in system.deflated]
    if math.prod(map(len, choices)) <= _MOST_FACES:
        return np.array(list(itertools.product(*choices)))
    random = np.random.default_rng(0)
    sampled = np.stack([random.choice(options, _MOST_FACES) for options in choices], axis=1)
    return np.unique(np.concatenate([sampled, np.full((1, len(choices)), FREE)]), axis=0)


@dataclass(frozen=True)
class Round:
    """The random part of one round of starts, which no value bears on. The arrays have a row for each start."""

    pins: Array
    styles: Array
    hint_rows: Array  # for each state, the hint that it is taken from
    near: Array  # whether the start is near the hints
    factors: Array  # of the hints if it is, and otherwise the start itself
    random: np.random.Generator  # as this round left it

    def starts(self, hints: Array) -> Array:
        mixed = np.abs(hints)[self.hint_rows, np.arange(hints.shape[1])]
        centres = np.where(mixed > 0, mixed, np.abs(hints).max() or 1.0)
        return np.where(self.near, centres * self.factors, self.factors)


def _random_faces(all_pins: Array, count: int, random: np.random.Generator) -> Array:
    """A face with more free states can hold more roots, so it is drawn more often."""
    open_faces = all_pins[(all_pins == FREE).any(axis=1)]
    weights = 2.0 ** np.minimum(_MOST_DOUBLINGS, (open_faces == FREE).sum(axis=1))
    return np.asarray(open_faces[random.choice(len(open_faces), count, p=weights / weights.sum())])


def _random_factors(count: int, states: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Which points are near the hints, and the factors. The others have one scale for all states, or one for each."""
    shape = (count, states)
    about_hints = 10 ** (random.normal(size=shape) * random.choice(_SPREADS, (count, 1)))
    at_one_scale = 10 ** (random.uniform(*_DECADES, (count, 1)) + random.normal(size=shape))
    draw = random.random((count, 1))
    at_own_scales = 10 ** random.uniform(*_DECADES, shape)
    sizes = np.select([draw < _NEAR_HINTS, draw < _NEAR_OR_ONE_SCALE], [about_hints, at_one_scale], at_own_scales)
    signed = random.random((count, 1)) < _SIGNED_STARTS
    negative = signed & (random.random(shape) < _NEGATIVE_STATES)
    return draw < _NEAR_HINTS, np.where(negative, -sizes, sizes)


@lru_cache(maxsize=32)
def draw_round(system: System, count: int, hint_counts: tuple[int, ...]) -> Round:
    """`hint_counts` has an entry for each round so far, and then for this one.

    The first round begins with every face, and ends with two rows for the origin. That is tried with all pins and
    with none, since a deflated rate may be undefined there.
    """
    all_pins, earlier = faces(system), hint_counts[:-1]
    random = copy.deepcopy(draw_round(system, count, earlier).random) if earlier else np.random.default_rng(0)
    pins = _random_faces(all_pins, count, random)
    if not earlier:
        pins = np.concatenate([all_pins, pins])
        pins[-2], pins[-1] = all_pins[-1], FREE
    hint_rows = random.integers(0, hint_counts[-1], pins.shape)
    near, factors = _random_factors(len(pins), len(system.states), random)
    styles = np.where(random.random(len(pins)) < _CAUTIOUS_SHARE, CAUTIOUS, PLAIN)
    styles[: len(all_pins)] = PLAIN
    return Round(pins, styles, hint_rows, near, factors, random)
