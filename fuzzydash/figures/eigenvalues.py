"""Eigenvalues on the complex plane, against the sector in which they are unstable."""

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.figures import parts
from fuzzydash.figures.roots import roots_figure
from fuzzydash.figures.style import STABILITY_SYMBOLS, Style, faded
from fuzzydash.text import round_up

_VAST = 1e-2  # of the largest
_PLACES = {"stable": "outside", "unstable": "inside", "marginal": "on the edge of"}


def _sector(order: float, radius: float, style: Style, name: str) -> list[Json]:
    corners = 40 * radius * np.exp(0.5j * np.pi * order * np.array([1, 0.5, 0, -0.5, -1]))
    outline, edges = np.array([0, *corners]), np.array([corners[0], 0, corners[-1]])
    return [
        parts.area(outline.real, outline.imag, faded(style.danger, 0.1), name=name, meta="guide"),
        parts.line(edges.real, edges.imag, style.danger, 1.2, "dash", name=f"its edge at σ = {order:g}", meta="guide"),
    ]


def _edge_range(low: float, high: float, radius: float, style: Style) -> list[Json]:
    """The wedges that the sector's two edges sweep as the order runs from `low` to `high`."""
    upper = np.r_[0, 40 * radius * np.exp(0.5j * np.pi * np.linspace(low, high, 3)), 0]
    wedges = np.r_[upper, upper.conj()]
    return [
        parts.line(
            wedges.real,
            wedges.imag,
            style.danger,
            1,
            "dot",
            name="that edge as σ varies",
            meta="guide",
            fill="toself",
            fillcolor=faded(style.danger, 0.12),
        )
    ]


def eigenvalue_figure(
    equilibrium: Equilibrium, orders: Array, style: Style, cloud: Array | None = None, order_cuts: Array | None = None
) -> Json:
    """With unequal orders no sector decides, so those of the least and the greatest are drawn as a guide.

    `order_cuts` has the ends of each fuzzy order. With delays, the figure and the `cloud` are of roots instead.
    """
    values = equilibrium.eigenvalues
    if equilibrium.kind == "non-smooth":
        return parts.message_figure(style, "No Jacobian exists here")
    if equilibrium.delayed:
        return roots_figure(equilibrium.delayed, orders, style, cloud)
    cloud = None if cloud is None else cloud[np.isfinite(cloud)]
    # On a threshold the vast eigenvalues stand for infinite ones, and would shrink the others to a dot.
    vast = _VAST * np.abs(values).max() if equilibrium.on_threshold else np.inf
    vast = vast if np.abs(values).min() < vast else np.inf
    off_scale, values = np.count_nonzero(np.abs(values) >= vast), values[np.abs(values) < vast]
    cloud = None if cloud is None else cloud[np.abs(cloud) < vast]
    most_of_cloud = 0.0 if cloud is None else np.quantile(np.abs(np.r_[values, cloud]), 0.98)
    radius = round_up(1.15 * max(np.abs(values).max(), most_of_cloud)) or 1.0
    ends = sorted({orders.min(), orders.max()})
    decides = len(ends) == 1
    sector = "unstable sector" if decides else "sector, a guide only"
    traces = [trace for order in ends for trace in _sector(order, radius, style, sector)]
    traces += [] if order_cuts is None else _edge_range(order_cuts.min(), order_cuts.max(), radius, style)
    if cloud is not None:
        traces.append(
            parts.dots(cloud.real, cloud.imag, faded(style.accent, 0.4), 4, name="for other plausible values")
        )
    room = np.abs(np.angle(values)) - ends[-1] * np.pi / 2
    hover = "λ = %{x:.6g} %{y:+.6g}i<extra></extra>"
    for verdict, chosen in (("stable", room > 1e-9), ("unstable", room < -1e-9), ("marginal", np.abs(room) <= 1e-9)):
        chosen = chosen | (values == 0) if verdict == "marginal" else chosen & (values != 0)
        shape = STABILITY_SYMBOLS[verdict]
        if chosen.any():
            traces.append(
                parts.dots(
                    values[chosen].real,
                    values[chosen].imag,
                    style.ink,
                    10,
                    shape,
                    name=f"eigenvalue {_PLACES[verdict]} the sector",
                    hovertemplate=hover,
                )
            )
    # Equal scales, or the angles that decide stability would be drawn wrongly.
    shared = {
        "range": [-radius, radius],
        "zerolinecolor": style.muted,
        "nticks": 5 if 0.01 < radius < 1000 else 3,
        "tickangle": 0,
        "ticklabelstandoff": 3,  # or the two axes' labels touch in the corner
    }
    words = "unstable" if decides else "a guide only"
    caption = parts.note(style, words, 1, 0.5, xref="x domain", yref="y domain", yanchor="bottom", colour=style.danger)
    notes = [caption | {"xanchor": "right"}]
    if off_scale:
        remark = parts.note(style, f"and {off_scale} at infinity", 0, 0, xref="x domain", yref="y domain")
        notes.append(remark | {"xanchor": "left", "yanchor": "bottom"})
    return parts.figure(
        style,
        traces,
        "eigenvalues",
        xaxis=parts.axis(style, "Real part", **shared),
        yaxis=parts.axis(style, "Imaginary part", **shared, scaleanchor="x"),
        annotations=notes,
    )
