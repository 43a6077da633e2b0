"""Observed counts over other figures, and the residuals of a fit."""

from collections.abc import Mapping

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.counts.matching import Observations
from fuzzydash.figures import parts
from fuzzydash.figures.bands import stacked_panels
from fuzzydash.figures.style import Style, faded
from fuzzydash.fitting.result import Fit
from fuzzydash.scenario.core import Scenario

# For each state, a fitted curve's values at evenly spaced times over the data.
Curves = Mapping[str, Array]


def _widen(axis: Json, values: Array) -> None:
    low, high = parts.extent(values)
    axis["range"] = [min(axis["range"][0], low), max(axis["range"][1], high)]


def time_title(observed: Observations) -> str:
    return "Time t" if observed.origin == "0" else f"Time since {parts.plain(observed.origin)}"


def add_to_bands(figure: Json, scenario: Scenario, observed: Observations, fitted: Curves, style: Style) -> None:
    layout = figure["layout"]
    for index, state in enumerate(scenario.equations):
        panel, series, first = parts.panel_axes(index), observed.series.get(state), not layout["showlegend"]
        x_axis, y_axis = (layout[f"{letter}axis{panel['xaxis'][1:]}"] for letter in "xy")
        x_axis["range"] = [0, max(scenario.run.t_end, 1.01 * observed.t_end)]
        x_axis["title"]["text"] = x_axis["title"]["text"] and time_title(observed)
        if state in fitted:
            t, hover = np.linspace(0, observed.t_end, len(fitted[state])), "best fit: %{y:.5g}<extra></extra>"
            curve = parts.line(
                t,
                fitted[state],
                style.ink,
                1.3,
                name="best fit",
                showlegend=first and bool(series),
                hovertemplate=hover,
            )
            figure["data"].append(curve | panel)
            _widen(y_axis, fitted[state])
        if series:
            hover = "observed: %{y:.6g}<extra></extra>"
            dots = parts.dots(
                series.t, series.values, style.ink, 5.5, name="observed", showlegend=first, hovertemplate=hover
            )
            figure["data"].append(dots | panel | {"cliponaxis": False})
            _widen(y_axis, series.values)
            layout["showlegend"] = True
    layout["uirevision"] = f"{layout['uirevision']} {observed.t_end}"


def paired(observed: Observations, across: str, up: str) -> Array:
    """Rows (x, y) at the times of x. If y was counted at other times, it is interpolated between them."""
    if across not in observed.series or up not in observed.series:
        return np.empty((0, 2))
    x, y = observed.series[across], observed.series[up]
    covered = (x.t >= y.t[0]) & (x.t <= y.t[-1])
    return np.column_stack([x.values, y.values if np.array_equal(x.t, y.t) else np.interp(x.t, y.t, y.values)])[covered]


def add_to_plane(figure: Json, points: Array, fitted: Array | None, style: Style) -> None:
    x, y = points.T
    figure["data"] += (
        [parts.line(fitted[:, 0], fitted[:, 1], style.accent, 2.2, name="best fit", showlegend=True)]
        if fitted is not None
        else []
    )
    figure["data"] += [
        parts.line(x, y, faded(style.ink, 0.25), 1),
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


def residual_figure(fit: Fit, title: str, style: Style) -> Json:
    scenario, traces, extents = fit.scenario, [], []
    t_end = max(float(series.t[-1]) for series in fit.residuals.values())
    for index, state in enumerate(scenario.equations):
        series = fit.residuals.get(state)
        t, gaps = (series.t, series.residual) if series else (np.empty(0), np.empty(0))
        stems = parts.line(
            parts.joined(np.array([t, t])), parts.joined(np.array([0 * gaps, gaps])), faded(style.colour(index), 0.5), 1
        )
        dots = parts.dots(
            t, gaps, style.colour(index), 6, hovertemplate="%{y:.3g} at t = %{x:.5g}<extra></extra>", cliponaxis=False
        )
        traces += [trace | parts.panel_axes(index) for trace in (stems, dots)]
        reach = 1.15 * float(np.abs(gaps).max(initial=0)) or 1.0
        extents.append((-reach, reach))
    return parts.figure(
        style, traces, "residuals", **stacked_panels(scenario, style, extents, title, (0, 1.01 * t_end))
    )
