"""A table, as named columns of cells."""

from dataclasses import dataclass, field

from fuzzydash.counts.cells import Cell, Uncalculated, number_readings, sole_convention
from fuzzydash.counts.pacing import paced
from fuzzydash.errors import InputError, Notice, suggest
from fuzzydash.lazy import lazy


@dataclass(frozen=True)
class Column:
    name: str  # unique within its sheet
    heading: str  # as written
    cells: list[Cell]


@dataclass(frozen=True)
class Part(Column):
    """One species' share of a long table's column of counts."""

    source: Column
    label: str
    rows: list[int]


def source_of(column: Column) -> Column:
    return column.source if isinstance(column, Part) else column


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: list[Column]
    row_numbers: list[int]
    separator: str
    notes: list[str]
    unknown_heading: Uncalculated | None = None
    whole: "Sheet | None" = None  # as it was before any rows or columns were set aside
    group: Column | None = None  # the column that names the species, in a long table
    parts: list[Part] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    @lazy
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.parts, *self.columns)}

    def named(self, name: str, field: str) -> Column:
        """`field` is the choice that names it, for the error."""
        columns = {one.name: one for one in (*(self.parts if field == "columns" else ()), *self.columns)}
        found = columns.get(name) or next(
            (one for one in columns.values() if one.name.casefold() == name.casefold()), None
        )
        if found is None:
            raise InputError(field, f"The table has no column '{name}'. {suggest(name, columns)}")
        return found

    @lazy
    def decimal_mark(self) -> str | None:
        """What the table as a whole shows it to be."""
        if self.whole:
            return self.whole.decimal_mark
        cells = (cell for column in self.columns for cell in paced(column.cells))
        return sole_convention(number_readings(cell) for cell in cells if isinstance(cell, str))
