"""What every public result can do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Self

from fuzzydash import markup
from fuzzydash.errors import InputError, Notice, suggest
from fuzzydash.exports.plates import Plate
from fuzzydash.exports.rows import Rows
from fuzzydash.scenario.core import Scenario
from fuzzydash.tables import Table

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

Part = str | Table


class Result:
    """A computed answer, with the scenario that was asked about.

    What was asked is no field of the answer, so comparisons and `dataclasses.asdict` see only the numbers.
    """

    warnings: tuple[Notice, ...]

    @classmethod
    def _of(cls, answer: Any, scenario: Scenario, **asked: object) -> Self:
        result = cls(**{field.name: getattr(answer, field.name) for field in fields(answer)})
        vars(result)["_question"] = {"scenario": scenario, **asked}
        return result

    def _asked(self, name: str) -> Any:
        if "_question" not in vars(self):
            raise TypeError("Only a result that fuzzydash returned, unchanged, can plot, tabulate or show itself.")
        return vars(self)["_question"][name]

    @property
    def _scenario(self) -> Scenario:
        scenario: Scenario = self._asked("scenario")
        return scenario

    def _views(self) -> Mapping[str, Callable[[], Plate]]:
        """By name, with the usual one first."""
        raise NotImplementedError

    def _rows(self) -> Rows:
        raise NotImplementedError

    def _parts(self) -> Sequence[Part]:
        """Its sentences and tables, the answer first."""
        raise NotImplementedError

    def plot(self, view: str | None = None) -> "Figure":
        """The page's figure of this result, with a key, and with its caption and any warnings underneath.

        Args:
            view: Which figure, if the result has several. Its class lists them.
        """
        from fuzzydash.library.drawing import as_figure  # Plotly's classes take a while to import.

        views = self._views()
        if view is not None and view not in views:
            raise InputError("view", f"This result has no view '{view}'. {suggest(str(view), views)}")
        return as_figure(views[view or next(iter(views))](), self.warnings)

    def to_frame(self) -> "DataFrame":
        """A tidy pandas frame: one observation to a row, with the codes of any warnings in a column."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_frame() needs pandas. Install it with: pip install pandas") from error
        header, *rows = self._rows()
        return pandas.DataFrame(rows, columns=list(header))

    def _repr_html_(self) -> str | None:
        if "_question" not in vars(self):
            return None  # A notebook then shows the plain form.
        return markup.notebook(self._parts(), self.warnings)
