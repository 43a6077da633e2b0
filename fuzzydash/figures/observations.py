"""Observed counts over other figures, and the residuals of a fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.counts.matching import Observations
from fuzzydash.figures import parts
from fuzzydash.figures.calendar import in_table_time
from fuzzydash.figures.cropping import with_cropping_marked
from fuzzydash.figures.stacks import stacked_panels, title_room
from fuzzydash.figures.style import Style, faded
from fuzzydash.fitting.result import Fit
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.modelling import model_of
from fuzzydash.text import short, symbol

# For each state, a fitted curve's values at evenly spaced times over the data.
Curves = Mapping[str, Array]


def _widen(axis: Json, values: Array) -> None:
    low, high = parts.extent(values)
    axis["range"] = [min(axis["range"][0], low), max(axis["range"][1], high)]


def _name_axis(axis: Json, name: str, observed: Observations, width: int) -> None:
    """By its column, since the model's own label may be another species'."""
    if series := observed.series.get(name):
        words = series.column if series.column.casefold() == name.casefold() else f"{series.column} ({symbol(name)})"
        axis["title"]["text"] = parts.wrapped(words, width)


def _panels(scenario: Scenario, observed: Observations) -> list[str]:
    return [*scenario.states, *(name for name in model_of(scenario).quantities if name in observed.series)]


def _name_panels(figure: Json, names: list[str], observed: Observations, style: Style) -> Json:
    for index, name in enumerate(names):
        axis = figure["layout"][parts.axis_key(parts.panel_axes(index)["yaxis"])]
        _name_axis(axis, name, observed, title_room(len(names), style))
    return in_table_time(figure, observed)


def _best_fit(x: Array, y: Array, style: Style, **more: Any) -> Json:
    return parts.line(x, y, style.accent, 2.2, name="best fit", **more)


def add_to_bands(figure: Json, scenario: Scenario, observed: Observations, fitted: Curves, style: Style) -> None:
    """The figure has a panel for each state, and then for each definition that was observed."""
    layout, names = figure["layout"], _panels(scenario, observed)
    for index, name in enumerate(names):
        panel, series, first = parts.panel_axes(index), observed.series.get(name), not layout["showlegend"]
        x_axis, y_axis = (layout[parts.axis_key(panel[side])] for side in ("xaxis", "yaxis"))
        x_axis["range"] = [0, max(x_axis["range"][1], 1.01 * observed.t_end)]
        if name in fitted:
            t, hover = np.linspace(0, observed.t_end, len(fitted[name])), "best fit: %{y:.5g}<extra></extra>"
            curve = _best_fit(t, fitted[name], style, showlegend=first and bool(series), hovertemplate=hover)
            figure["data"].append(curve | panel)
            _widen(y_axis, fitted[name])
        if series:
            hover = "observed: %{y:.6g}<extra></extra>"
            dots = parts.dots(
                series.t, series.values, style.ink, 5.5, name="observed", showlegend=first, hovertemplate=hover
            )
            figure["data"].append(dots | panel | {"cliponaxis": False})
            _widen(y_axis, series.values)
            layout["showlegend"] = True
    layout["uirevision"] = f"{layout['uirevision']} {observed.t_end}"
    if any(trace.get("meta") == "cropped" for trace in figure["data"]):  # The axes may have grown.
        figure |= with_cropping_marked(figure, style)
    _name_panels(figure, names, observed, style)


def _empty_panels(fit: Fit, extents: list[tuple[float, float]], style: Style) -> Json:
    definitions = _panels(fit.scenario, fit.observed)[len(fit.scenario.states) :]
    return stacked_panels(fit.scenario, style, extents, "t", (0, 1.01 * fit.observed.t_end), definitions)


def fit_figure(fit: Fit, style: Style) -> Json:
    """The counts and the best fit alone."""
    extents = [parts.extent(fit.curves[name]) for name in _panels(fit.scenario, fit.observed)]
    figure = parts.figure(style, [], "fit", **_empty_panels(fit, extents, style))
    add_to_bands(figure, fit.scenario, fit.observed, fit.curves, style)
    return figure


def paired(observed: Observations, across: str, up: str) -> Array:
    """Rows (x, y) at the times of x. If y was counted at other times, it is interpolated between them."""
    if across not in observed.series or up not in observed.series:
        return np.empty((0, 2))
    x, y = observed.series[across], observed.series[up]
    covered = (x.t >= y.t[0]) & (x.t <= y.t[-1])
    return np.column_stack([x.values, y.values if np.array_equal(x.t, y.t) else np.interp(x.t, y.t, y.values)])[covered]


def add_to_plane(figure: Json, points: Array, fitted: Array | None, style: Style) -> None:
    x, y = points.T
    figure["data"] += [_best_fit(fitted[:, 0], fitted[:, 1], style, showlegend=True)] if fitted is not None else []
    figure["data"] += [
        parts.line(x, y, faded(style.ink, 0.45), 1, "dot", name="order of the counts"),
        parts.dots(
            x,
            y,
            style.ink,
            5.5,
            name="observed",
            showlegend=True,
            hovertemplate="observed: %{x:.5g}, %{y:.5g}<extra></extra>",
        ),
    ]
    figure["layout"]["uirevision"] += f" {len(points)}"


def name_plane(figure: Json, observed: Observations, across: str, up: str) -> None:
    _name_axis(figure["layout"]["xaxis"], across, observed, 36)
    _name_axis(figure["layout"]["yaxis"], up, observed, 30)


def residual_figure(fit: Fit, style: Style) -> Json:
    """A panel for each series that was observed, in its colour among the bands."""
    names, traces, pairs = _panels(fit.scenario, fit.observed), [], []
    seen = [name for name in names if name in fit.residuals]
    columns = 1 if len(seen) <= 3 else 2
    for index, name in enumerate(seen):
        t, gaps, colour = fit.residuals[name].t, fit.residuals[name].residual, style.colour(names.index(name))
        stems = parts.line(
            parts.joined(np.array([t, t])), parts.joined(np.array([0 * gaps, gaps])), faded(colour, 0.5), 1
        )
        dots = parts.dots(
            t,
            gaps,
            colour,
            6,
            name="observed minus fitted",
            hovertemplate="%{y:.3g} at %{x:.6~g}<extra></extra>",
            cliponaxis=False,
        )
        traces += [trace | parts.panel_axes(index) for trace in (stems, dots)]
        reach, bottom = 1.15 * float(np.abs(gaps).max()) or 1.0, index >= len(seen) - columns
        x = parts.axis(style, "t" * bottom, range=[0, 1.01 * fit.observed.t_end], showticklabels=bottom)
        pairs.append((x | ({"matches": "x"} if index else {}), parts.axis(style, range=[-reach, reach], nticks=5)))
    axes = parts.panels(pairs, columns, (0.14, 0.06))
    figure = parts.figure(style, traces, "residuals", **axes, margin={"l": 66 * style.scale})
    return _name_panels(figure, seen, fit.observed, style)


def describe_residuals(fit: Fit) -> str:
    unit = "in natural logarithms: 0.1 is about 10%" if fit.scale == "log" else "in counts"
    spread = np.sqrt(fit.rss / sum(len(series.t) for series in fit.residuals.values()))
    return f"Observed minus fitted, {unit}. Their root mean square is {short(spread)}."
