"""A table of parameters, in Markdown or LaTeX → statements such as r = 0.5, each character in its own place."""

import re

from fuzzydash.notation.source import Unreadable, blanked
from fuzzydash.text import listed

_TABLE = re.compile(
    r"\\begin\{(table\*?|tabular[x*]?|longtable)\}(?s:.*?)(?:\\end\{\1\}|\Z)|(?:^[ \t]*\|.*\|[ \t]*(?:\n|\Z)){3,}",
    re.MULTILINE,
)
_RULES = re.compile(r"\\(?:hline|toprule|midrule|bottomrule|textbf)\b|\\[()]|\*\*|\$")
_NAME_HEADINGS = (r"symbols?|notation", r"parameters?|variables?|names?")
_VALUE_HEADING = r"(?:\w+ )?values?(?: used)?"
_NAME = re.compile(r"\\?[^\W\d]\w*(?:\{[\w\\{},]+\})?(?:\(0\))?")
# No more than a number: in a table, 0.1-0.5 is a range and not a difference.
_NUMBER = re.compile(
    r"[-−]?[\d.]+(?:[eE][-+]?\d+|/[\d.]+|(?:\\times|\\cdot|×)10(?:\^\{?-?\d+\}?|⁻?[⁰¹²³⁴-⁹]+))?"
    r"|10\^\{?-?\d+\}?|\\[dt]?frac\{[\d.]+\}\{[\d.]+\}"
)


def without_tables(text: str) -> tuple[str, list[int]]:
    """The text, and where the rows start that gave no value. A table that has no column of values is left alone.

    One that has several is refused, since nothing says which is meant.
    """
    passed_over: list[int] = []

    def statements(table: re.Match[str]) -> str:
        is_latex = table[1] is not None
        plain = _RULES.sub(lambda match: blanked(match[0]), table[0])
        rows = re.split(r"(?<=\\\\)" if is_latex else r"(?<=\n)", plain)
        cells = [re.split(r"(?<!\\)&" if is_latex else r"\|", row) for row in rows]
        heading, columns = next(((at, found) for at, row in enumerate(cells) if (found := _columns(row))), (0, None))
        if columns is None:
            _refuse_several_values(rows, cells, table.start())
        if columns is None or re.search(r"\\multi(?:column|row)", plain):
            return table[0]
        lines, at = [], table.start()
        for index, (row, parts) in enumerate(zip(rows, cells, strict=True)):
            line = _statement(parts, *columns) if index > heading and len(parts) == len(cells[heading]) else None
            if line is None and index > heading and len(parts) > 1 and re.search(r"\w", row):
                passed_over.append(at + len(row) - len(row.lstrip()))
            lines.append(line or blanked(row))
            at += len(row)
        return "".join(lines)

    return _TABLE.sub(statements, text), passed_over


def _headings(cells: list[str]) -> list[str]:
    return [cell.strip(" \t\n\\{}").split("\n")[-1].strip(" \t{}") for cell in cells]


def _headed(cells: list[str]) -> tuple[list[int], list[int]]:
    """If this row were a heading: the columns of names, the likeliest first, and those of values."""
    words = [heading.lower() for heading in _headings(cells)]
    names = [at for heading in _NAME_HEADINGS for at, word in enumerate(words) if re.fullmatch(heading, word)]
    values = [at for at, word in enumerate(words) if "value" in word]
    return names, values


def _columns(cells: list[str]) -> tuple[int, int] | None:
    """Those of the names and of the values, if this row is a heading that leaves no doubt."""
    names, values = _headed(cells)
    if not names or len(values) != 1 or names[0] >= values[0]:
        return None
    is_plain = re.fullmatch(_VALUE_HEADING, _headings(cells)[values[0]].lower())
    return (names[0], values[0]) if is_plain else None


def _refuse_several_values(rows: list[str], cells: list[list[str]], start: int) -> None:
    """The refusal points at the second such heading."""
    for row, parts in zip(rows, cells, strict=True):
        names, values = _headed(parts)
        if names and len(values) > 1:
            headings = _headings(parts)
            quoted = listed([f"'{headings[at][:40]}'" for at in values])
            problem = f"This table has {len(values)} columns of values, {quoted}. Keep one, and head it Value."
            second_cell = sum(len(part) + 1 for part in parts[: values[1]])
            raise Unreadable(problem, start + row.index(headings[values[1]], second_cell))
        start += len(row)


def _statement(cells: list[str], name: int, value: int) -> str | None:
    number = cells[value].removesuffix("\\\\")
    if not (_NAME.fullmatch(cells[name].strip()) and _NUMBER.fullmatch("".join(number.split()))):
        return None
    kept = [cell if at in (name, value) else blanked(cell) for at, cell in enumerate(cells)]
    # The borders of the cells become the = and what ends the statement.
    return "".join({0: "", name + 1: "=", value + 1: ";"}.get(at, " ") + cell for at, cell in enumerate(kept))
