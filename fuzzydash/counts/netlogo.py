"""NetLogo's exports, which hold their table among settings → grids of just the table."""

from dataclasses import replace
from itertools import takewhile

from fuzzydash.counts.cells import Cell, is_value, is_words
from fuzzydash.counts.pacing import paced
from fuzzydash.counts.rows import Grid, Row
from fuzzydash.errors import InputError

_PEN = ["x", "y", "color", "pen down?"]
_FINAL_VALUES = ("[initial & final values]", "[final value]", "[final]")
_EVERY_STEP = "For a time series, measure runs at every step."


def _unquoted(cell: Cell) -> str:
    return str(cell).strip('"')


def _points_below(rows: list[Row], index: int) -> list[Row]:
    return list(takewhile(lambda row: not is_words(row.at(0)), paced(rows[index + 1 :])))


def _plot(grid: Grid, index: int) -> Grid:
    """Each pen has four columns, of which the first two are its own times and its values."""
    above, points = grid.rows[:index], _points_below(grid.rows, index)
    pens = [at for at in range(0, len(grid.rows[index].cells), len(_PEN)) if any(is_value(p.at(at)) for p in points)]
    heading = Row(above[-1].number, [text for at in pens for text in ("time", _unquoted(above[-1].at(at)))])
    body = [Row(row.number, [row.at(at + part) for at in pens for part in (0, 1)]) for row in paced(points)]
    titles = [title.at(0) for title, below in zip(above, above[1:], strict=False) if below.at(0) == "x min"]  # noqa: RUF007
    note = "This is a NetLogo plot, and each pen's x is read as its time."
    return replace(grid, sheet=_unquoted(titles[-1]) if titles else "", rows=[heading, *body], caution=note)


def _runs(grid: Grid, index: int) -> Grid:
    """BehaviorSpace's spreadsheet has a row for each step, which older versions do not number."""
    top, points = grid.rows[index], _points_below(grid.rows, index)
    if "[step]" in top.cells:
        return replace(grid, rows=[Row(row.number, row.cells[1:]) for row in (top, *points)])
    body = [Row(row.number, [str(step), *row.cells[1:]]) for step, row in enumerate(points)]
    note = "This is a BehaviorSpace spreadsheet, and each row is read as one step."
    return replace(grid, rows=[Row(top.number, ["step", *top.cells[1:]]), *body], caution=note)


def _steps(grid: Grid, index: int) -> Grid:
    """BehaviorSpace's table, without the world's size above it, which looks like headings and a row."""
    runs = [row.at(0) for row in grid.rows[index + 1 :]]
    note = f"Each row is the end of a different BehaviorSpace run. {_EVERY_STEP}"
    return replace(grid, rows=grid.rows[index:], caution=note if len(set(runs)) == len(runs) else grid.caution)


def netlogo_grids(grid: Grid) -> list[Grid]:
    """One for each plot or set of runs; none if this is no such export."""
    rows = list(enumerate(grid.rows))
    plots = [_plot(grid, index) for index, row in paced(rows[1:]) if row.cells[: len(_PEN)] == _PEN]
    runs = [_runs(grid, index) for index, row in rows if row.at(0) == "[all run data]"]
    tables = [index for index, row in rows if row.at(0) == "[run number]" and "[step]" in row.cells]
    if not runs and any(row.at(0) in _FINAL_VALUES for row in grid.rows):
        raise InputError("data", f"This BehaviorSpace spreadsheet holds only the end of each run. {_EVERY_STEP}")
    return plots or runs or [_steps(grid, index) for index in tables[:1]]
