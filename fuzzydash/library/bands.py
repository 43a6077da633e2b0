"""Bands over time, and what they owe to each input."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fuzzydash.approaches import bands
from fuzzydash.approaches import sensitivity as shares
from fuzzydash.exports import plates, rows
from fuzzydash.library.result import Part, Result
from fuzzydash.reports import summaries
from fuzzydash.scenario.core import Scenario


class Simulation(bands.Simulation, Result):
    """The α-bands of each state over time. Its views are "bands" and "phase"."""

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {
            "bands": lambda: plates.bands(self._scenario, self),
            "phase": lambda: plates.phase(self._scenario, self),
        }

    def _rows(self) -> rows.Rows:
        return rows.bands(self._scenario, self)

    def _parts(self) -> Sequence[Part]:
        focus = int(np.abs(self.alphas - self._scenario.run.alpha).argmin())
        return summaries.of_bands(self._scenario, self, [focus])


class Sensitivity(shares.Sensitivity, Result):
    """For each input, the greatest first: the share of each state's band that knowing it exactly would remove."""

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {"ranking": lambda: plates.ranking(self._scenario, self)}

    def _rows(self) -> rows.Rows:
        return rows.shares(self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_sensitivity(self._scenario, self)


def simulate(scenario: Scenario, *, definitions: Sequence[str] | None = None) -> Simulation:
    """Fully refined bands at the scenario's `alphas`. One scenario always gives one answer.

    Args:
        scenario: The model, its values, and how to run it.
        definitions: The definitions to give bands for as well. By default, those in `view.plotted`.

    Example:
        >>> decay = Scenario(equations={"x": "-k*x"}, parameters={"k": [1, 2, 3]}, initial={"x": 1}, run={"t_end": 1})
        >>> band = simulate(decay).states["x"]
        >>> print(f"{band.lower[0, -1]:.2f} to {band.upper[0, -1]:.2f}")  # exp(-3) to exp(-1)
        0.05 to 0.37
    """
    return Simulation._of(bands.simulate(scenario, definitions=definitions), scenario)


def sensitivity(scenario: Scenario) -> Sensitivity:
    """Which input to measure next: how much of each band, at the scenario's `alpha`, is owed to each.

    Args:
        scenario: A scenario with fuzzy values. The extension principle is used, whatever its approach.

    Example:
        >>> decay = Scenario(equations={"x": "-k*x"}, parameters={"k": [1, 2, 3]}, initial={"x": [0.99, 1, 1.01]})
        >>> list(sensitivity(decay).shares)
        ['k', 'x(0)']
    """
    return Sensitivity._of(shares.sensitivity(scenario), scenario)
