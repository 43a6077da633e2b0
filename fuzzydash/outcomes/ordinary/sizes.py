"""From a solver's coordinates to populations, and to a scale on which changes of different states compare."""

from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.logarithms import FLOOR
from fuzzydash.lazy import lazy
from fuzzydash.solvers.rosenbrock import NEAR_ZERO

_LARGEST_EXPONENT = 700.0


@dataclass(frozen=True)
class Sizes:
    """For one leg. Arrays passed in have the run first and the state last."""

    logarithmic: Array  # for each state, whether its coordinate is a logarithm
    signed: Array  # and whether it may be negative
    unit: Array  # by run and state: the size of a signed state

    @classmethod
    def of(cls, logarithmic: Array, signed: Array, low: Array, high: Array, least: Array, most: Array) -> "Sizes":
        recent, peak = np.fmax(np.abs(low), np.abs(high)), np.maximum(np.abs(least), np.abs(most))
        return cls(logarithmic, signed, np.fmax(recent, NEAR_ZERO * peak) + 1e-300)

    def take(self, runs: Array) -> "Sizes":
        return Sizes(self.logarithmic, self.signed, self.unit[runs])

    @lazy
    def _are_all_logarithms(self) -> bool:
        """The usual case, in which there is nothing to choose state by state."""
        return bool(self.logarithmic.all() and not self.signed.any())

    def natural(self, coordinates: Array) -> Array:
        exponentials: Array = np.exp(np.minimum(coordinates, _LARGEST_EXPONENT))
        if self._are_all_logarithms:
            return exponentials
        values = np.where(self.logarithmic, exponentials, coordinates)
        return np.where(~self.logarithmic & (np.abs(values) <= FLOOR), 0.0, values)

    def relative(self, coordinates: Array) -> Array:
        """Differences of these are relative changes: the logarithm of a population, or a signed state over its size."""
        if self._are_all_logarithms:
            return coordinates.copy()
        unit = self.unit if coordinates.ndim == 2 else self.unit[:, None]
        logarithms = np.where(self.logarithmic, coordinates, np.log(np.maximum(coordinates, FLOOR)))
        return np.where(self.signed, coordinates / np.where(self.signed, unit, 1), logarithms)

    def shifted(self, coordinates: Array, change: Array) -> Array:
        """The coordinates after a relative change."""
        scaled = np.maximum(coordinates * np.exp(np.clip(change, -_LARGEST_EXPONENT / 2, 100)), FLOOR)
        return np.where(
            self.logarithmic, coordinates + change, np.where(self.signed, coordinates + change * self.unit, scaled)
        )
