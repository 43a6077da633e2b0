"""One of the page's figures as a Plotly `Figure` that explains itself."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from plotly.graph_objects import Figure

from fuzzydash.arrays import Json
from fuzzydash.errors import Notice
from fuzzydash.exports.plates import Plate
from fuzzydash.figures import parts
from fuzzydash.figures.printing import key_entries
from fuzzydash.figures.style import LIGHT

# In pixels. The width is fixed, since Plotly does not wrap text.
_WIDTH = 760
_LEAST_HEIGHT = 360
_PANEL_HEIGHT = 130
_KEY_ROW_HEIGHT = 20
_LINE_HEIGHT = 15
_LETTER_WIDTH = 6.4
_SWATCH_WIDTH = 50


def _with_arrays(value: Any) -> Any:
    """So that a trace's `x` and `y` are numbers to compute with."""
    if not isinstance(value, dict):
        return value
    return parts.unpacked(value) if "bdata" in value else {key: _with_arrays(entry) for key, entry in value.items()}


def _key_height(entries: Sequence[Json], room: float) -> int:
    widest = max((len(entry["name"]) for entry in entries), default=0) * _LETTER_WIDTH + _SWATCH_WIDTH
    return _KEY_ROW_HEIGHT * math.ceil(len(entries) / max(1, room // widest))


def as_figure(plate: Plate, warnings: Sequence[Notice]) -> Figure:
    layout, entries = plate.figure["layout"], key_entries(plate.figure, LIGHT)
    margin = layout["margin"]
    room = _WIDTH - margin["l"] - margin["r"]
    cautions = dict.fromkeys(f"Warning: {one.message}" for one in warnings if one.message not in plate.caption)
    lines = [line for text in (plate.caption, *cautions) for line in textwrap.wrap(text, int(room / _LETTER_WIDTH))]
    place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top", "yshift": -margin["b"] - 4}
    notes = parts.note(LIGHT, "<br>".join(map(parts.plain, lines)), 0, 0, align="left", name="caption", **place)
    below = _LINE_HEIGHT * (len(lines) + 1)
    height = max(_LEAST_HEIGHT, _PANEL_HEIGHT * parts.panel_rows(layout)) + _key_height(entries, room) + below
    # Bars key themselves, since a blank one would take a place among them.
    traces = [trace | {"showlegend": trace["type"] == "bar"} for trace in plate.figure["data"]]
    traces += [entry for entry in entries if entry["type"] != "bar"]
    changes = {
        "width": _WIDTH,
        "height": height,
        "margin": margin | {"b": margin["b"] + below},
        "showlegend": bool(entries),
        # The key's entries stand for traces in several panels, and switch none of them.
        "legend": layout["legend"] | {"itemclick": False, "itemdoubleclick": False},
        "annotations": [*layout.get("annotations", ()), notes],
    }
    return Figure(list(map(_with_arrays, traces)), layout | changes)
