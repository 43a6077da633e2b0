"""How hard the populations can be harvested, and what pays best."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from fuzzydash.exports import plates, rows
from fuzzydash.harvesting import answer
from fuzzydash.library.result import Part, Result
from fuzzydash.reports import summaries
from fuzzydash.scenario.core import Scenario, as_extension


class Harvest(answer.Harvest, Result):
    """Thresholds, yields and safe efforts.

    Its views are "yield" and "thresholds"; and, if the model declares a profit, "profit" and "path".
    """

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        about = self._scenario, self
        views = {
            "yield": partial(plates.yields, *about, self._asked("floor")),
            "thresholds": partial(plates.thresholds, *about),
        }
        money = {"profit": partial(plates.profit, *about), "path": partial(plates.best_path, *about)}
        return views | money if self.economics else views

    def _rows(self) -> rows.Rows:
        return rows.yields(self._scenario, self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_harvest(self._scenario, self, self._asked("floor"))


def harvest(scenario: Scenario, *, floor: float = 0.0) -> Harvest:
    """The efforts that lose a species, those that are safe, the greatest yield and, given a profit, what pays best.

    Args:
        scenario: One that declares a `harvest`. Efforts run from 0 to the top of the effort's entry in `ranges`,
            or else to about twice its value.
        floor: An effort is safe if it keeps every species above this in the long run, for every value in the cut
            at the scenario's `alpha`.

    Example:
        >>> fishery = Scenario(
        ...     equations={"x": "x*(1 - x/100) - E*x"},
        ...     parameters={"E": 0.6},
        ...     initial={"x": 100},
        ...     harvest={"effort": "E", "catches": {"x": "E*x"}},
        ... )
        >>> found = harvest(fishery, floor=20)
        >>> print(f"most: {found.peaks['x'].catch:.0f}; safe up to {found.safe_efforts[0][1]:.2f}")
        most: 25; safe up to 0.80
    """
    return Harvest._of(answer.harvest(scenario, floor=floor), as_extension(scenario), floor=floor)
