"""The phase view in three dimensions."""

import math

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.figures import parts
from fuzzydash.figures.phase import Portrait, equilibrium_marks
from fuzzydash.figures.style import DASHES, Style, faded
from fuzzydash.text import round_up, symbol


def _curves(runs: Array, colour: str, width: float, name: str, dash: str = "solid") -> Json:
    x, y, z = (parts.joined(runs[:, state]) for state in range(3))
    return parts.line(
        x,
        y,
        colour,
        width,
        dash,
        name=name,
        z=parts.packed(z),
        hovertemplate="%{x:.5g}, %{y:.5g}, %{z:.5g}<extra></extra>",
    )


def _ticks(low: float, high: float) -> list[float]:
    """Clear of the ends, where they would meet those of the next axis."""
    step, rim = round_up((high - low) / 4), 0.1 * (high - low)
    return [
        float(f"{step * at:.12g}") for at in range(math.ceil((low + rim) / step), math.floor((high - rim) / step) + 1)
    ]


def space_figure(portrait: Portrait, style: Style) -> Json:
    """The first three states. Anything outside the box is left out, since a scene does not clip it."""
    names = portrait.scenario.states[:3]
    window = np.array([portrait.extent(state) for state in range(3)])

    def inside(runs: Array) -> Array:
        return np.where((runs[:, :3] >= window[:, :1]) & (runs[:, :3] <= window[:, 1:]), runs[:, :3], np.nan)

    traces = (
        [
            _curves(
                inside(portrait.spread[:: 1 if style.width else 2]), faded(style.accent, 0.45), 1.5, portrait.names[1]
            )
        ]
        if portrait.spread.size
        else []
    )
    for index, run in enumerate(portrait.overlays, 1):
        edges = np.stack(np.broadcast_arrays(*map(run.edges, names)), axis=1)
        traces.append(
            _curves(inside(edges), faded(style.muted, 0.8), 2, parts.plain(run.name), DASHES[index % len(DASHES)])
        )
    if portrait.paths.shape[2] > 1:
        traces.append(_curves(inside(portrait.paths[..., 1:]), style.ink, 2, "from other starts"))
    traces.append(_curves(inside(portrait.paths[..., :1]), style.ink, 4, portrait.names[0]))
    x, y, z = portrait.paths[0, :3]
    traces.append(parts.dots(x, y, style.ink, 3, "square", name="start", z=parts.packed(z)))
    marked = [found for found in portrait.feasible if np.isfinite(inside(found.point[None, :, None])).all()]
    for mark in equilibrium_marks(marked, np.array([found.point[:3] for found in marked]), style):
        traces.append(mark | {"marker": mark["marker"] | {"size": 6}})
    scene = {
        f"{axis}axis": {
            "title": {
                "text": parts.wrapped(symbol(name), 12, 1),
                "font": {"color": style.colour(index), "size": 15 * style.scale},
            },
            "range": window[index].tolist(),
            "gridcolor": faded(style.muted, 0.35),
            "zerolinecolor": style.muted,
            "tickvals": _ticks(*window[index]),
            "tickfont": {"size": (12.5 if style.width else 11) * style.scale},  # Distance shrinks it.
            "showspikes": False,
        }
        for index, (axis, name) in enumerate(zip("xyz", names, strict=True))
    }
    away = 1.7 if style.is_narrow else 1.45  # or the upright axis's title is cut off
    camera = {"eye": {"x": away, "y": -away, "z": 0.55}, "center": {"x": 0, "y": 0, "z": -0.22}}
    return parts.figure(
        style,
        [trace | {"type": "scatter3d"} for trace in traces],
        f"{names} space",
        scene={**scene, "aspectmode": "manual", "aspectratio": {"x": 1.15, "y": 1.15, "z": 0.8}, "camera": camera},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )
