"""The map of outcomes over two inputs."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import ndimage

from fuzzydash.arrays import Array, Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style, faded
from fuzzydash.outcomes.maps import MapOutcome, OutcomeMap
from fuzzydash.scenario.core import Scenario

_PLOT_LETTERS = np.array([70, 42])  # the width and height of a typical plot, in the widths of a letter
_SMALLEST_LETTERS, _MARGIN_LETTERS = np.array([54, 46]), 12
_LINE_HEIGHT = 2.4
_DEPTHS = {"undecided": 0.06, "steady": 0.3, "unbounded": 0.3, "cycle": 0.55, "irregular": 0.8}


def _colours(scenario: Scenario, outcomes: Sequence[MapOutcome], style: Style, strength: float) -> list[str]:
    """A species alone keeps its own colour. Motion is deeper, and so is each further level with the same survivors."""
    states, colours = list(scenario.states), []
    groups = list(dict.fromkeys(one.survivors for one in outcomes if 1 < len(one.survivors or ()) < len(states)))
    for index, outcome in enumerate(outcomes):
        survivors = outcome.survivors or ()
        if outcome.kind == "unbounded":
            hue = style.danger
        elif not survivors:
            hue = style.muted
        elif len(survivors) == 1:
            hue = style.colour(states.index(survivors[0]))
        else:
            hue = style.accent if len(survivors) == len(states) else style.colour(len(states) + groups.index(survivors))
        repeats = sum((one.kind, one.survivors) == (outcome.kind, outcome.survivors) for one in outcomes[:index])
        colours.append(faded(hue, strength * min(0.95, _DEPTHS[outcome.kind] + 0.2 * repeats * bool(outcome.mean))))
    return colours


def _region(found: OutcomeMap, index: int, colour: str, name: str | None) -> Json:
    """It answers the pointer only if it has a name."""
    hover = (
        {"hovertemplate": f"{parts.plain(name)}<br>%{{x:.4g}}, %{{y:.4g}}<extra></extra>"}
        if name
        else {"hoverinfo": "skip"}
    )
    return {
        "type": "heatmap",
        "x": parts.packed(found.x),
        "y": parts.packed(found.y),
        "z": parts.packed(np.where(found.cells == index, 1, np.nan)),
        "colorscale": [[0, colour], [1, colour]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "hoverongaps": False,
        **hover,
    }


def _key(colour: str, name: str) -> Json:
    if name == "undecided":  # Its region is all but blank.
        return parts.dots([np.nan], [np.nan], "grey", 9, "square-open", name=name, showlegend=True)
    return parts.dots([np.nan], [np.nan], colour, 11, "square", name=parts.plain(name), showlegend=True)


def basin_traces(scenario: Scenario, found: OutcomeMap, names: Sequence[str], style: Style) -> list[Json]:
    """A map over two starts, pale enough to lie under a phase plane."""
    colours = _colours(scenario, found.outcomes, style, 0.55)
    return [_region(found, index, colour, None) for index, colour in enumerate(colours)] + list(
        map(_key, colours, names)
    )


def _room(line: Array, at: int) -> float:
    """How much of a row or column of the region is unbroken on both sides of a cell, as a share of its length."""
    outside = np.flatnonzero(np.concatenate([[True], ~line, [True]])) - 1
    return float(2 * np.abs(outside - at).min() / len(line))


@lru_cache(maxsize=64)
def _deepest_cell(cells: bytes, shape: tuple[int, ...]) -> tuple[int, int]:
    """The row and column, in a region given as its bytes. A map stays the same while its own sliders move."""
    region = np.frombuffer(cells, dtype=bool).reshape(shape)
    depth = ndimage.gaussian_filter(ndimage.distance_transform_edt(np.pad(region, 1)), 2)[1:-1, 1:-1] * region
    rows, columns = np.nonzero(depth >= 0.99 * depth.max())
    return int(rows[len(rows) // 2]), int(columns[len(rows) // 2])


def _label(style: Style, found: OutcomeMap, region: Array, name: str, taken: list[Array]) -> Json | None:
    """At the place deepest inside the region, turned upright if only that fits; None if neither way does.

    In the smallest plot it may overhang its region, but not the plot or the boxes that are `taken`, which it joins.
    """
    row, column = _deepest_cell(region.tobytes(), region.shape)
    room = np.array([_room(region[row], column), _room(region[:, column], row)]) * _PLOT_LETTERS / style.scale
    lines = name.replace(", ", ",\n").split("\n")
    level = room[0] >= max(map(len, lines)) and room[1] >= _LINE_HEIGHT * len(lines)
    if not level and not (room[0] >= _LINE_HEIGHT and room[1] >= len(name)):
        return None
    size = np.array([max(map(len, lines)), _LINE_HEIGHT * len(lines)] if level else [_LINE_HEIGHT, len(name)])
    middle = (np.array([column, row]) + 0.5) / region.shape[::-1]
    box = middle + np.array([[-0.5], [0.5]]) * size / (_SMALLEST_LETTERS / style.scale - _MARGIN_LETTERS)
    if box.min() < 0 or box.max() > 1 or any(((box[0] < other[1]) & (other[0] < box[1])).all() for other in taken):
        return None
    taken.append(box)
    words = "<br>".join(map(parts.plain, lines)) if level else parts.plain(name)
    place = {"textangle": 0 if level else -90, "xanchor": "center", "yanchor": "middle"}
    return parts.note(style, words, float(found.x[column]), float(found.y[row]), colour=style.ink, **place)


def map_figure(
    scenario: Scenario,
    found: OutcomeMap,
    names: Sequence[str],
    titles: Sequence[str],
    now: Sequence[float],
    style: Style,
) -> Json:
    """`names` has one for each outcome. `now` is where the sliders are."""
    traces, labels, taken = [], [], list[Array]()
    for index, (colour, name) in enumerate(zip(_colours(scenario, found.outcomes, style, 1), names, strict=True)):
        region = found.cells == index
        traces.append(_region(found, index, colour, name))
        if label := _label(style, found, region, name, taken):
            labels.append(label)
        if name not in names[:index]:
            traces.append(_key(colour, name) | {"showlegend": not label})
    if found.uncertain.any():
        rows, columns = np.nonzero(found.uncertain)
        hatched = (rows + columns) % 3 == 0
        half = np.array([-0.5, 0.5, np.nan])
        x = (found.x[columns[hatched], None] + half * (found.x[1] - found.x[0])).ravel()
        y = (found.y[rows[hatched], None] - half * (found.y[1] - found.y[0])).ravel()
        name = f"hatched: uncertain at α = {scenario.run.alpha:g}"
        traces.append(parts.line(x, y, faded(style.ink, 0.45), 1, name=name, showlegend=True))
    if np.isfinite(now).all():
        marker = parts.dots(now[:1], now[1:], style.ink, 11, "circle-open", name="present values", showlegend=True)
        traces.append(marker | {"cliponaxis": False})
    ends = [[1.5 * line[0] - 0.5 * line[1], 1.5 * line[-1] - 0.5 * line[-2]] for line in (found.x, found.y)]
    x_axis, y_axis = (
        parts.axis(style, title, range=span, showgrid=False, zeroline=False)
        for title, span in zip(titles, ends, strict=True)
    )
    return parts.figure(style, traces, str(titles), xaxis=x_axis, yaxis=y_axis, annotations=labels)
