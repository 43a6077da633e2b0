"""The pieces from which figures are put together."""

import base64
import html
import math
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.errors import Notice
from fuzzydash.figures.style import FONT, Style, faded
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import round_up, sentence, symbol

_LONGEST_LEGEND = 38  # letters
_FEW = 32  # values, which Python goes through sooner than NumPy starts


def finite_range(values: Any) -> tuple[float, float] | None:
    """The least and the greatest of the finite values, if there are any."""
    array = np.asarray(values, dtype=float)
    if array.size <= _FEW:
        finite = list(filter(math.isfinite, array.ravel().tolist()))
        return (min(finite), max(finite)) if finite else None
    low, high = float(np.fmin.reduce(array, None)), float(np.fmax.reduce(array, None))
    return (low, high) if math.isfinite(low) and math.isfinite(high) else finite_range(array[np.isfinite(array)])


def packed(values: Any) -> Json:
    """An array in Plotly's binary form, in single precision unless that would lose the picture."""
    array = np.asarray(values, dtype=float)
    low, high = finite_range(array) or (0.0, 0.0)
    size = max(-low, high)
    single = size == 0 or (1e-30 < size < 1e30 and not 0 < high - low < 1e-3 * size)
    dtype = "f4" if single else "f8"
    shape = {"shape": ", ".join(map(str, array.shape))} if array.ndim > 1 else {}
    return {"dtype": dtype, "bdata": base64.b64encode(array.astype(f"<{dtype}").tobytes()).decode(), **shape}


def unpacked(array: Json) -> Array:
    values = np.frombuffer(base64.b64decode(array["bdata"]), f"<{array['dtype']}").astype(float)
    return values.reshape([int(size) for size in array["shape"].split(",")]) if "shape" in array else values


def plain(text: str) -> str:
    """A user's text, kept from being read as Plotly's markup, templates or TeX."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def breakable(text: str, width: int) -> str:
    """A name that is too long for a line may break at its underscores."""
    return " ".join(word.replace("_", " ") if len(word) > width else word for word in text.split(" "))


@lru_cache(maxsize=512)
def wrapped(text: str, width: int, most: int = 2) -> str:
    """A user's text on at most so many lines."""
    lines = textwrap.wrap(breakable(text, width), width, break_on_hyphens=most > 1)
    return "<br>".join(map(plain, [*lines[: most - 1], cut_short(" ".join(lines[most - 1 :]), width)])).removesuffix(
        "<br>"
    )


def cut_short(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"


def superscript(power: int) -> str:
    return str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def title_of(scenario: Scenario, name: str, width: int = 36) -> str:
    """A state or parameter for an axis, on at most two lines. Its meaning gives way to its symbol and unit."""
    meaning = scenario.labels.get(name, "time" if name == "t" else "").strip()
    return _title(name, meaning, scenario.units.get(name), width)


@lru_cache(maxsize=512)
def _title(name: str, meaning: str, unit: str | None, width: int) -> str:
    ending = symbol(name) + (f" ({unit})" if unit else "")
    words = f"{sentence(meaning)} {ending}".strip()
    if meaning and len(meaning.split(maxsplit=1)[0]) > width:
        return wrapped(ending, width)
    if meaning and len(textwrap.wrap(words, width)) > 2:
        return f"{wrapped(sentence(meaning), width, 1)}<br>{wrapped(ending, width, 1)}"
    return wrapped(words, width)


def line(x: Any, y: Any, colour: str, width: float = 2, dash: str = "solid", **more: Any) -> Json:
    stroke = {"color": colour, "width": width, "dash": dash}
    return _trace(x, y, {"mode": "lines", "line": stroke, **more})


def area(x: Any, y: Any, fill: str, **more: Any) -> Json:
    return _trace(x, y, {"mode": "lines", "line": {"width": 0}, "fill": "toself", "fillcolor": fill, **more})


def dots(x: Any, y: Any, colour: str, size: float, shape: str = "circle", **more: Any) -> Json:
    marker = {"color": colour, "size": size, "symbol": shape, "line": {"width": 2 * shape.endswith("open")}}
    return _trace(x, y, {"mode": "markers", "marker": marker, **more})


def _trace(x: Any, y: Any, keys: Json) -> Json:
    silent = {} if "hovertemplate" in keys else {"hoverinfo": "skip"}
    return {"type": "scatter", "x": packed(x), "y": packed(y), "showlegend": False, **silent, **keys}


def ribbon(x: Array, lower: Array, upper: Array, fill: str, **more: Any) -> Json:
    """The area between two curves, wherever both exist."""
    exists = np.isfinite(lower) & np.isfinite(upper)
    if exists.all():
        return area(np.concatenate([x, x[::-1]]), np.concatenate([upper, lower[::-1]]), fill, **more)
    present = np.flatnonzero(exists)
    stretches = np.split(present, np.flatnonzero(np.diff(present) > 1) + 1)
    xs = [np.r_[x[rows], x[rows][::-1], np.nan] for rows in stretches]
    ys = [np.r_[upper[rows], lower[rows][::-1], np.nan] for rows in stretches]
    return area(np.concatenate(xs)[:-1], np.concatenate(ys)[:-1], fill, **more)


def joined(curves: Array) -> Array:
    """Columns as one line with gaps, since one trace draws far faster than many."""
    rows = np.full((curves.shape[1], len(curves) + 1), np.nan)
    rows[:, :-1] = curves.T
    return rows.ravel()


def _at_least(least: Sequence[float], reached: tuple[float, float]) -> tuple[float, float]:
    """The same range for any values within `least`. An end that they pass moves out by round steps."""
    low, high = least
    rim, step = 0.025 * (high - low), round_up((high - low) / 10)
    if reached[0] < low - rim / 2:  # The rim has room for the solver's error.
        low = step * math.floor(reached[0] / step)
    if reached[1] > high + rim / 2:
        high = step * math.ceil(reached[1] / step)
    rim = 0.025 * (high - low)
    return low - rim, high + rim


def extent(values: Any, least: Sequence[float] | None = None) -> tuple[float, float]:
    """A steady axis range that holds the values, and `least`, or else zero unless they lie far from it."""
    reached = finite_range(values)
    if least:
        return _at_least(least, reached or (least[0], least[1]))
    low, high = reached or (0.0, 1.0)
    if 0 < high - low < 0.2 * max(abs(low), abs(high)):
        return low - 0.1 * (high - low), high + 0.1 * (high - low)
    low, high = -round_up(-1.02 * low), round_up(1.02 * high)
    high = high if high - low > 1e-200 else 1.0
    return low - 0.025 * (high - low), high + 0.025 * (high - low) * (high == 0)


def padded(values: Any) -> list[float]:
    """A close axis range around the values, with ends on round numbers."""
    low, high = finite_range(values) or (0.0, 1.0)
    unit = round_up((high - low if high - low > 1e-9 * abs(high) else abs(high)) / 8) or 1.0
    return [unit * math.floor(low / unit - 0.3), unit * math.ceil(high / unit + 0.3)]


def axis(style: Style, title: str = "", **more: Any) -> Json:
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12 * style.scale, "color": style.ink}},
        "gridcolor": style.grid,
        "linecolor": style.grid,
        "zerolinecolor": style.grid,
        "exponentformat": "power",
        "automargin": style.scale != 1,
        **more,
    }


def axis_key(name: str) -> str:
    """The layout's key for an axis that a trace names: "y2" is "yaxis2"."""
    return f"{name[0]}axis{name[1:]}"


def panel_axes(index: int) -> Json:
    """The axes that a trace names in order to be drawn in this panel."""
    suffix = str(index + 1) if index else ""
    return {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}


def panels(axes: Sequence[tuple[Json, Json]], columns: int, gaps: tuple[float, float] = (0.09, 0.07)) -> Json:
    """Lay pairs of axes out in a grid, row after row."""
    rows, layout = math.ceil(len(axes) / columns), {}
    width, height = (1 - gaps[0] * (columns - 1)) / columns, (1 - gaps[1] * (rows - 1)) / rows
    for index, (x, y) in enumerate(axes):
        names = panel_axes(index)
        left, top = index % columns * (width + gaps[0]), 1 - index // columns * (height + gaps[1])
        layout[axis_key(names["xaxis"])] = {**x, "anchor": names["yaxis"], "domain": [left, min(1, left + width)]}
        layout[axis_key(names["yaxis"])] = {**y, "anchor": names["xaxis"], "domain": [max(0, top - height), top]}
    return layout


def panel_rows(layout: Json) -> int:
    return len({tuple(axis.get("domain", ())) for key, axis in layout.items() if key.startswith("yaxis")})


def upright(x: float, colour: str, dash: str = "dot", panel: int = 0, width: float = 1) -> Json:
    """A vertical rule across one panel."""
    names = panel_axes(panel)
    place = {"xref": names["xaxis"], "yref": f"{names['yaxis']} domain", "x0": x, "x1": x, "y0": 0, "y1": 1}
    return {"type": "line", **place, "line": {"color": colour, "width": width, "dash": dash}}


def note(style: Style, text: str, x: float, y: float, **more: Any) -> Json:
    font = {"size": 11 * style.scale, "color": more.pop("colour", style.muted)}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **more}


def trouble_times(notices: Sequence[Notice]) -> list[tuple[float, str]]:
    words = {"diverged": "diverges", "not-fuzzy": "not a fuzzy number", "inaccurate": "not computed"}
    return [
        (notice.t, words[notice.code])
        for notice in notices
        if notice.code in words and notice.t is not None and (notice.t > 0 or notice.code != "inaccurate")
    ]


def _left_margin(y: Json) -> float:
    """Room for an axis's title and longest tick, since Plotly's own measuring takes a second layout."""
    low, high = y.get("range", (0, 1))
    decimals = max(0, -math.floor(math.log10((high - low) / 4))) if 0 < high - low < math.inf else 0
    ticks = y.get("ticktext") or [f"{end:.{decimals}f}" for end in (low + 0.05 * (high - low), high)]
    return float(max(54, 26 + 15 * ("<br>" in y.get("title", {}).get("text", "")) + 7 * min(9, max(map(len, ticks)))))


def _legend_name(name: str, style: Style) -> str:
    """It keeps to a line, and loses its middle, since names often differ only at their ends."""
    half = style.letters(_LONGEST_LEGEND) // 2
    return plain(name if len(name) <= 2 * half else f"{name[:half]}…{name[1 - half :]}")


def figure(style: Style, traces: Sequence[Json], view: str, **layout: Any) -> Json:
    """A whole figure. The user's zoom survives a redraw for as long as `view` stays the same."""
    scale = style.scale
    has_legend = any(trace.get("showlegend") for trace in traces)
    sides = [axis for key, axis in layout.items() if key.startswith("yaxis")]
    below = [axis.get("title", {}).get("text", "") for key, axis in layout.items() if key.startswith("xaxis")]
    left = max([layout.get("margin", {}).get("l", 0), *(_left_margin(y) * scale for y in sides)])
    bottom = 40 + 15 * any("<br>" in title for title in below)
    margin = {"r": 14 if style.width else 26, "t": 8 * scale, "b": bottom * scale}
    for trace in traces:
        if trace.get("showlegend") and not style.width:
            trace["name"] = _legend_name(html.unescape(trace["name"]), style)
    for trace in traces if scale != 1 else ():
        for part, key in (("line", "width"), ("marker", "size")):
            if key in trace.get(part, {}):
                trace[part][key] *= scale
    return {
        "data": list(traces),
        "layout": {
            "template": {},
            "font": {"family": FONT, "size": 11 * scale, "color": style.muted},
            "paper_bgcolor": style.paper,
            "plot_bgcolor": style.paper,
            "margin": margin | layout.pop("margin", {}) | {"l": left},
            "showlegend": has_legend,
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1,
                "yref": "container",  # One tied to the axes can be left behind when the plot is resized.
                "yanchor": "top",
                "itemwidth": 30,
                "maxheight": 0.4,  # of the figure; a longer one scrolls
                "traceorder": "normal",
                "bgcolor": faded(style.paper, 0),
            },
            "hoverlabel": {"bgcolor": style.paper, "bordercolor": style.muted, "font": {"color": style.ink}},
            "modebar": {
                "orientation": "v",
                "bgcolor": faded(style.paper, 0),
                "color": style.muted,
                "activecolor": style.ink,
            },
            "hovermode": "closest",
            "uirevision": view,
            **layout,
        },
    }


def message_figure(style: Style, text: str) -> Json:
    """Stands where a figure would, when there is nothing to draw."""
    hidden = {"visible": False, "fixedrange": True}
    words = note(
        style, "<br>".join(map(plain, textwrap.wrap(text, style.letters(44)))), 0.5, 0.5, xref="paper", yref="paper"
    )
    words["font"]["size"] = 13 * style.scale
    return figure(style, [], text, xaxis=hidden, yaxis=hidden, annotations=[words])
