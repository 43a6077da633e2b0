"""A table of results, before it is given a format."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzydash.text import short

Cell = str | float | None


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def cell_text(cell: Cell, digits: int = 5) -> str:
    if isinstance(cell, str):
        return cell
    return "–" if cell is None or cell != cell else short(cell, digits)


def as_text(table: Table) -> str:
    """Aligned columns for a terminal: words to the left, numbers to the right."""
    lines = [list(table.header), *([cell_text(cell, 6) for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    wordy = [any(isinstance(row[column], str) for row in table.rows) for column in range(len(widths))]
    aligned = (
        "  ".join(
            text.ljust(width) if left else text.rjust(width)
            for text, width, left in zip(line, widths, wordy, strict=True)
        ).rstrip()
        for line in lines
    )
    return "\n".join([table.title, *aligned])
