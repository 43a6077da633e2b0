"""Where a figure lets a curve leave its axes on purpose, a pointer says so."""

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style

_NAME = "off the scale"
_SLACK = 0.003  # of an axis: about a pixel
_NEAREST_POINTERS = 0.06  # of an axis
_POINTERS = {(0, 0): "triangle-left", (0, 1): "triangle-right", (1, 0): "triangle-down", (1, 1): "triangle-up"}


def _to_shares(values: Array, axis: Json) -> Array:
    low, high = axis["range"]
    positions = np.log10(np.maximum(values, np.finfo(float).tiny)) if axis.get("type") == "log" else values
    return (positions - low) / (high - low)


def _from_shares(shares: Array, axis: Json) -> Array:
    low, high = axis["range"]
    positions = low + shares * (high - low)
    return 10**positions if axis.get("type") == "log" else positions


def _crossings(shares: Array, side: int, end: int) -> Array:
    """Along one edge of the panel, where a curve passes through it. `shares` has a row for x and one for y."""
    past = (shares[side] - end) * (1 if end else -1) - _SLACK
    before = np.flatnonzero(past[:-1] * past[1:] < 0)
    weight = past[before] / (past[before] - past[before + 1])
    along = shares[1 - side, before] * (1 - weight) + shares[1 - side, before + 1] * weight
    return along[(along >= 0) & (along <= 1)]


def _spaced(places: Array) -> Array:
    kept: list[float] = []
    for place in np.sort(places):
        if not kept or place - kept[-1] > _NEAREST_POINTERS:
            kept.append(place)
    return np.array(kept)


def with_cropping_marked(figure: Json, style: Style) -> Json:
    """Adds a pointer wherever a trace leaves its panel, in place of any before. That trace's `meta` is "cropped"."""
    traces, layout = [trace for trace in figure["data"] if trace.get("name") != _NAME], figure["layout"]
    exits: dict[tuple[str, str, int, int], list[Array]] = {}
    for trace in traces:
        if trace["type"] != "scatter" or trace.get("meta") == "guide":
            continue
        names = trace.get("xaxis", "x"), trace.get("yaxis", "y")
        axes = [layout[parts.axis_key(name)] for name in names]
        shares = np.array(
            [_to_shares(parts.unpacked(trace[side]), axis) for side, axis in zip("xy", axes, strict=True)]
        )
        if (np.abs(shares - 0.5) > 0.5 + _SLACK).any():
            trace["meta"] = "cropped"
            for edge in _POINTERS if "lines" in trace["mode"] else ():
                exits.setdefault((*names, *edge), []).append(_crossings(shares, *edge))
    pointers: list[Json] = []
    for (across, up, side, end), found in exits.items():
        if (along := _spaced(np.concatenate(found))).size:
            at_end = np.full_like(along, end)
            shares = np.array([along, at_end] if side else [at_end, along])
            x, y = (
                _from_shares(row, layout[parts.axis_key(name)]) for row, name in zip(shares, (across, up), strict=True)
            )
            pointer = parts.dots(x, y, style.muted, 8 * style.scale, _POINTERS[side, end], name=_NAME, meta="guide")
            pointers.append(pointer | {"xaxis": across, "yaxis": up, "cliponaxis": False, "showlegend": not pointers})
    layout["showlegend"] |= bool(pointers)
    return figure | {"data": [*traces, *pointers]}
