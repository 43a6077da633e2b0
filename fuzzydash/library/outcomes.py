"""What becomes of the populations in the long run, from one scenario or over a map of them."""

from collections.abc import Callable, Mapping, Sequence

from fuzzydash.equilibria.axes import resolve_map_axis
from fuzzydash.exports import plates, rows
from fuzzydash.library.result import Part, Result
from fuzzydash.outcomes import answer, maps
from fuzzydash.reports import summaries
from fuzzydash.scenario.core import Scenario


class Outcome(answer.Outcome, Result):
    """The long run at the modal values, and every outcome that is possible. Its plot is of the bands up to `t_end`."""

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {"bands": lambda: plates.outcome(self._scenario, self)}

    def _rows(self) -> rows.Rows:
        return rows.outcomes(self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_outcome(self._scenario, self)


class OutcomeMap(maps.OutcomeMap, Result):
    """`cells` and `uncertain` are indexed by y and then x. A cell holds an index into `outcomes`."""

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {"map": lambda: plates.outcome_map(self._scenario, self, self._asked("inputs"))}

    def _rows(self) -> rows.Rows:
        return rows.cells(self._scenario, self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_map(self._scenario, self, self._asked("inputs"))


def outcome(scenario: Scenario) -> Outcome:
    """What becomes of the run in the long run, and how sure that is.

    Args:
        scenario: The run starts from its own start, and is followed for as long as needed, whatever `t_end` is.

    Example:
        >>> rate = "x*(x/A - 1)*(1 - x/100)"
        >>> found = outcome(Scenario(equations={"x": rate}, parameters={"A": [10, 20, 40]}, initial={"x": 30}))
        >>> [(one.survivors, round(one.possibility, 1)) for one in found.possible]
        [(('x',), 1.0), ((), 0.5)]
    """
    return Outcome._of(answer.outcome(scenario), scenario)


def outcome_map(scenario: Scenario, x: maps.Axis, y: maps.Axis, *, size: int = 100) -> OutcomeMap:
    """The outcome over two inputs. Every cell is a run from the start.

    Args:
        scenario: It gives every other value.
        x: The axis across, as (name, start, stop). The name is a parameter, "sigma", or a state for its start.
        y: The axis up, likewise.
        size: The number of cells along each side.

    Example:
        >>> fished = Scenario(equations={"x": "r*x*(1 - x) - E*x"}, parameters={"r": 1, "E": 0}, initial={"x": 0.5})
        >>> found = outcome_map(fished, ("E", 0, 2), ("r", 0.9, 1.1), size=4)
        >>> [found.outcomes[cell].survivors for cell in found.cells[0]]
        [('x',), ('x',), (), ()]
    """
    found = maps.outcome_map(scenario, x, y, size=size)
    return OutcomeMap._of(found, scenario, inputs=[resolve_map_axis(scenario, *axis)[0] for axis in (x, y)])
