"""Panels one above another, which share what runs across."""

import math
from collections.abc import Iterable, Sequence

from fuzzydash.arrays import Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import symbol

Span = tuple[float, float]


def _columns(count: int, style: Style) -> int:
    return min(2, math.ceil(count / 6)) if style.is_narrow else min(3, math.ceil(count / 3))


def title_room(count: int, style: Style) -> int:
    """How many letters fit up the side of each of so many panels."""
    rows = math.ceil(count / _columns(count, style))
    return max(14, 30 // rows) if style.width else max(4, style.letters(26) // rows)


def titled_panels(titles: Sequence[str], style: Style, extents: Sequence[Span], across: str, span: Span) -> Json:
    """The titles are in Plotly's markup."""
    count, columns = len(titles), _columns(len(titles), style)
    ticks = 5 if style.width or math.ceil(count / columns) < style.letters(4) else 3
    pairs = []
    for index, (title, extent) in enumerate(zip(titles, extents, strict=True)):
        bottom = index >= count - columns
        x = parts.axis(style, across * bottom, range=list(span), showticklabels=bottom, tickangle=0)
        y = parts.axis(style, title, range=list(extent), nticks=ticks)
        pairs.append((x | ({"matches": "x"} if index else {}), y))
    gaps = 0.2 if columns == 2 else 0.16, 0.08 * max(1, style.scale) * min(1, 3 / math.ceil(count / columns))
    return parts.panels(pairs, columns, gaps) | {"margin": {"l": 66 * style.scale}}


def stacked_panels(
    scenario: Scenario, style: Style, extents: Sequence[Span], across: str, span: Span, definitions: Iterable[str] = ()
) -> Json:
    """Axes for one panel per state and per definition."""
    names = [*scenario.states, *definitions]
    return titled_panels(
        [title_among(scenario, name, len(names), style) for name in names], style, extents, across, span
    )


def title_among(scenario: Scenario, name: str, count: int, style: Style) -> str:
    room = title_room(count, style)
    return parts.title_of(scenario, name, room) if _columns(count, style) == 1 else parts.wrapped(symbol(name), room, 1)
