"""Tidy CSV: one observation to a row, at full precision."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from fuzzydash.approaches.bands import plotted_definitions, simulate
from fuzzydash.approaches.sensitivity import sensitivity
from fuzzydash.equilibria.axes import page_axis
from fuzzydash.equilibria.bifurcations import sweep
from fuzzydash.equilibria.possibility import analyze
from fuzzydash.exports import rows
from fuzzydash.exports.economics import optimum_rows, path_rows, profit_rows
from fuzzydash.harvesting.answer import harvest_limits
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.scenario.core import Scenario
from fuzzydash.solvers.batch import checkpoint

_ROWS_AT_ONCE = 5000
_NUMBER_BYTES = 56  # of a row of bands: its four numbers and its punctuation

# A spreadsheet set up for semicolons or tabs starts a new cell after one, even inside quotes.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def size_of_bands(scenario: Scenario) -> int:
    """About how many bytes their file has, known before any work."""
    names = [*scenario.states, *plotted_definitions(scenario)]
    row_bytes = sum(_NUMBER_BYTES + len(f"{name}{scenario.labels.get(name, '')}".encode()) for name in names)
    return len(scenario.run.alphas) * scenario.run.points * row_bytes


CONTENTS: dict[str, Callable[[Scenario], rows.Rows]] = {
    "bands": lambda scenario: rows.bands(scenario, simulate(scenario)),
    "equilibria": lambda scenario: rows.equilibria(scenario, analyze(scenario)),
    "sweep": lambda scenario: rows.branches(sweep(scenario, *page_axis(scenario, scenario.view.sweep))),
    "harvest": lambda scenario: rows.yields(scenario, harvest_limits(Fishery(scenario), 0.0)),
    "profit": profit_rows,
    "optima": optimum_rows,
    "path": path_rows,
    "sensitivity": lambda scenario: rows.shares(sensitivity(scenario)),
}


@lru_cache(maxsize=256)
def _as_text(text: str) -> str:
    return _FORMULA.sub(r"\1'", text)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return _as_text(value) if isinstance(value, str) else value


def to_csv(scenario: Scenario, what: str) -> Iterator[str]:
    """The file in pieces. It starts with a byte-order mark, without which Excel garbles Greek letters."""
    unwritten, mark = CONTENTS[what](scenario), "\ufeff"
    while some := list(islice(unwritten, _ROWS_AT_ONCE)):
        checkpoint.get()()
        text = io.StringIO()
        csv.writer(text).writerows(map(_cell, row) for row in some)
        yield mark + text.getvalue()
        mark = ""
