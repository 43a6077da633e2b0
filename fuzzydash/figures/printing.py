"""A figure as a saved picture: its size on paper, and a key to everything that has a name."""

import html
import re
from collections.abc import Sequence

import numpy as np

from fuzzydash.arrays import Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style

_FONT = "Arial, Helvetica, sans-serif"  # which journals ask for
_LOOKS = ("mode", "line", "marker", "fill", "fillcolor")
_COLOUR = re.compile(r"#\w{6}|rgba\(\d+,\d+,\d+,([^)]+)\)")
_LONGEST_LINE = 48  # letters, in a key
_ROW_HEIGHT = 100  # in pixels, of each row of panels when there are several


def _greyed(look: Json) -> Json:
    """The same dashes, marks and opacities, in black."""

    def grey(value: object) -> object:
        if isinstance(value, str) and (found := _COLOUR.fullmatch(value)):
            return f"rgba(0,0,0,{found[1] or 1})"
        return _greyed(value) if isinstance(value, dict) else value

    return {key: grey(value) for key, value in look.items()}


def _look(trace: Json) -> Json:
    """A shade that is seen through others says in `customdata` how they look together."""
    seen = {"fillcolor": trace["customdata"][0]} if "customdata" in trace else {}
    return {key: trace[key] for key in _LOOKS if key in trace} | seen


def _entry(name: str, traces: Sequence[Json], style: Style) -> Json:
    """What is drawn in each species' colour is keyed once, in grey."""
    looks = [_look(trace) for trace in traces]
    alike = [look for look in looks if _greyed(look) == _greyed(looks[0])]
    look = looks[0] if all(look == looks[0] for look in alike) else _greyed(looks[0])
    if "fill" in look and not look["line"]["width"]:  # Plotly would key it with half a swatch.
        look = {"mode": "markers", "marker": {"symbol": "square", "size": 12, "color": look["fillcolor"]}}
    blank = {"type": "bar", "x": [0], "y": [0]} if traces[0]["type"] == "bar" else parts.line([0], [np.nan], style.ink)
    return blank | look | {"name": parts.wrapped(html.unescape(name), _LONGEST_LINE, 4), "showlegend": True}


def key_entries(figure: Json, style: Style) -> list[Json]:
    """A blank trace for each name in the figure."""
    named: dict[str, list[Json]] = {}
    for trace in figure["data"]:
        if trace.get("name"):
            named.setdefault(trace["name"], []).append(trace)
    return [_entry(name, traces, style) for name, traces in named.items()]


def for_print(figure: Json, style: Style, notes: str) -> Json:
    """The browser, which can measure type, sets the `key`'s entries and the `notes` under the `plot`."""
    key = parts.figure(style, key_entries(figure, style), "key")
    layout = figure["layout"]
    shape = 0.68 if "scene" in layout else 0.75 if style.is_narrow else 0.5
    height = round(max(min(shape * style.width, 420), 50 + _ROW_HEIGHT * parts.panel_rows(layout)))
    shared = {"width": style.width, "font": layout["font"] | {"family": _FONT}}
    return {
        "plot": figure | {"layout": layout | shared | {"height": height, "showlegend": False}},
        "key": key | {"layout": key["layout"] | shared},
        "notes": notes,
    }
