"""Which of the lines above a table's body holds its headings."""

import re

from fuzzydash.counts.cells import is_value, is_words
from fuzzydash.counts.headings import is_time_heading, words_of
from fuzzydash.counts.rows import Row
from fuzzydash.errors import InputError, Notice

_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/#%].*|(days|years|weeks|months|hours|thousands?|counts?|individuals|k?g|yr|[dhs-])",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"[#\s]*(col(?:umn)?\.? ?)?\(?(\d{1,3})[\s.:=)-]+([^\W\d].*)", re.IGNORECASE)
_NEAREST = 3  # lines above the body


def _text(row: Row) -> str:
    return " ".join(map(str, row.cells)).strip()


def _comment_as_heading(row: Row, width: int) -> Row | None:
    """A comment is often spaced otherwise than the rows. It must then name a time, or it may be only prose."""
    text = re.sub(r"(?i)^[#\s]*(columns?|fields|variables|header) ?: *", "", "\t".join(map(str, row.cells)))
    for gap in (r"\t", r"[\t,;|]", r"\t|\s{2,}", r"\s+(?![(\[])"):
        names = [name.strip() for name in re.split(gap, text)]
        if len(names) == width and any(map(is_time_heading, names)):
            return Row(row.number, list(names))
    return row if len(row.cells) == width else None


def _numbered_list(comments: list[Row], width: int) -> Row | None:
    """As in "Column 1: year", with a line for each. Bare numbers may be those of notes, unless they fit the table."""
    found = [(row, match) for row in comments if (match := _NUMBERED.fullmatch(_text(row)))]
    names = {int(match[2]): match[3] for _, match in found}
    if len(names) != len(found) or len(found) < 2:
        return None
    fits = list(names) == list(range(1, width + 1)) and any(map(is_time_heading, names.values()))
    if not (fits or all(match[1] for _, match in found)):
        return None
    return Row(found[-1][0].number, [names.get(at + 1, "") for at in range(width)])


def _bare_list(comments: list[Row], width: int) -> Row | None:
    """Just as many short comments as there are columns, with the time first."""
    names = list(map(_text, comments))
    are_names = all(0 < len(words_of(name)) < min(width, 3) for name in names)
    fits = len(names) == width and are_names and [name for name in names if is_time_heading(name)] == names[:1]
    return Row(comments[-1].number, list(names)) if fits else None


def _names(row: Row, columns: list[int]) -> dict[int, str]:
    texts = {at: str(row.at(at)) for at in columns if row.at(at) != "" and not is_value(row.at(at))}
    return {at: text for at, text in texts.items() if not _UNIT.fullmatch(text)}


def _merit(row: Row, columns: list[int]) -> tuple[bool, int, bool]:
    """Whether it could be the headings, how many things it names, and whether one is a time."""
    filled = sum(row.at(at) != "" and not is_value(row.at(at)) for at in columns)
    names = set(_names(row, columns).values())
    has_time = any(map(is_time_heading, names))
    # A long table has few columns of numbers, so the headings over its labels count too.
    labels = {cell for at, cell in enumerate(row.cells[: columns[-1]]) if at not in columns and is_words(cell)}
    return 2 * filled > len(columns) or (has_time and len(names) > 1), len(names | labels), has_time


def _best_of(rows: list[Row], columns: list[int]) -> tuple[Row, list[Notice]]:
    """The one that names things rather than their units or groups. Two that swap names cannot both be right."""

    def places(row: Row) -> dict[str, int]:
        return {name.casefold(): at for at, name in _names(row, columns).items()}

    best, doubts = max(rows, key=lambda row: _merit(row, columns)), []
    own = places(best)
    for row in rows:
        if row.number == best.number or _merit(row, columns) != _merit(best, columns) or (other := places(row)) == own:
            continue
        problem = f"Rows {best.number} and {row.number} could each be the headings"
        if moved := [name for name in own if other.get(name, own[name]) != own[name]]:
            raise InputError("data", f"{problem}, and they put '{moved[0]}' in different columns. Delete one.")
        doubts.append(Notice("two-headings", f"{problem}. Row {best.number} is used; delete it if that is wrong."))
    return best, doubts[:1]


def heading_row(above: list[Row], columns: list[int], width: int) -> tuple[Row | None, list[Notice]]:
    """A plain row; or else a comment, or a list of them. `columns` are those that hold numbers."""
    plain, comments = [row for row in above if not row.commented][-_NEAREST:], [row for row in above if row.commented]
    listed = _numbered_list(comments, width) or _bare_list(comments, width)
    near = [row for row in above[-_NEAREST:] if row.commented and row.number > (listed.number if listed else 0)]
    spaced = [one for row in near for count in {width, columns[-1] + 1} if (one := _comment_as_heading(row, count))]
    for rows in (plain, spaced):
        if any(_merit(row, columns)[0] for row in rows):
            return _best_of(rows, columns)
    return listed, []
