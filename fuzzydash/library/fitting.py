"""Fuzzy parameters from counts."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from fuzzydash.counts.choices import Choices
from fuzzydash.counts.frames import frame_grid
from fuzzydash.counts.grids import MAX_DATA_BYTES
from fuzzydash.counts.matching import observe
from fuzzydash.counts.sheets import find_sheets, pick_sheet, read_sheets
from fuzzydash.exports import plates, rows
from fuzzydash.fitting import result
from fuzzydash.fitting.fitter import Fitter
from fuzzydash.fitting.misfit import Scale
from fuzzydash.library.result import Part, Result
from fuzzydash.reports import summaries
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import read_limited
from fuzzydash.scenario.messages import explain

if TYPE_CHECKING:
    from pandas import DataFrame


class Fit(result.Fit, Result):
    """Each pentagon has the 95% limits at α = 0, the 50% limits at α = ½ and the best value at α = 1.

    Its views are "fit" and "residuals". For the confidence band, simulate its `scenario`.
    """

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {"fit": lambda: plates.fit(self), "residuals": lambda: plates.residuals(self)}

    def _rows(self) -> rows.Rows:
        return rows.fitted_values(self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_fit(self)


def fit(
    scenario: Scenario,
    data: "str | os.PathLike[str] | DataFrame | Mapping[str, Any]",
    free: Sequence[str],
    *,
    scale: Scale = "log",
    columns: Mapping[str, str] | None = None,
    time: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    where: Mapping[str, str | float | Sequence[str | float]] | None = None,
    group: str | None = None,
) -> Fit:
    """Fit values to a table of counts, and give each as a fuzzy number.

    The arguments after `scale` settle what the table leaves unclear; an `InputError` names the one that is needed.

    Args:
        scenario: The model. Its values are where the search starts.
        data: A file's path, a data frame, or a dict with an array for each column. A frame's index counts as a
            column if it has a name or holds anything but numbers.
        free: What to fit: parameters, states for their starting values, and "sigma".
        scale: "log" for errors in proportion to the counts, or "linear".
        columns: The column of a state or a definition, which is then observed, or of a parameter, which follows it.
        time: The column that holds the time.
        sheet: The sheet of a workbook, or the plot of a NetLogo export.
        decimal: "point" or "comma".
        dates: "day-first" or "month-first".
        where: Keeps the rows with a value, or one of several, in each column that it names.
        group: The column that names the species in a long table.

    Example:
        >>> growth = Scenario(equations={"x": "r*x"}, parameters={"r": 0.3}, initial={"x": 10})
        >>> counts = {"day": [0, 1, 2, 3, 4, 5], "x": [10, 21, 39, 83, 158, 324]}
        >>> print(f"{fit(growth, counts, ['r', 'x']).best['r']:.2f}")  # log(2)
        0.69
    """
    try:
        choices = Choices.model_validate(
            {"columns": columns or {}, "time": time, "sheet": sheet, "decimal": decimal, "dates": dates}
            | {"where": where or {}, "group": group}
        )
    except ValidationError as error:
        raise explain(error, Choices) from None
    if isinstance(data, str | os.PathLike):
        sheets = read_sheets(read_limited(data, MAX_DATA_BYTES, "data"))
    else:
        sheets = find_sheets([frame_grid(data)])
    names = [name.strip() for name in free.split(",") if name.strip()] if isinstance(free, str) else free
    observed = observe(pick_sheet(sheets, sheet), scenario, choices)
    return Fit._of(Fitter(scenario, observed, names, scale).run(), scenario)
