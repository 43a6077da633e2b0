"""The rightmost roots of a characteristic equation with delays, against the half-plane in which they grow."""

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.delayed import Delayed
from fuzzydash.figures import parts
from fuzzydash.figures.style import STABILITY_SYMBOLS, Style, faded
from fuzzydash.text import round_up

# A short delay's further roots are so far away that they would shrink the leading ones to a dot.
_FAR = 12


def _in_view(roots: Array) -> Array:
    leading = np.abs(roots[roots != 0][:2]).min(initial=np.inf)
    return np.asarray(roots[(np.abs(roots) <= _FAR * leading) | (roots.real >= 0)])


def _ticks(span: float) -> Json:
    return {"nticks": 5 if 0.01 < span < 1000 else 3, "tickangle": 0, "ticklabelstandoff": 3}


def roots_figure(delayed: Delayed, orders: Array, style: Style, cloud: Array | None = None) -> Json:
    """Only the side of the imaginary axis matters, so the two scales are free to differ."""
    cloud = np.empty(0, dtype=complex) if cloud is None else cloud[np.isfinite(cloud)]
    if not len(delayed.roots) and np.isnan(delayed.complete_to):
        return parts.message_figure(style, "The roots could not be found")
    roots, cloud = _in_view(delayed.roots), np.r_[cloud, cloud.conj()]
    seen = np.r_[roots, cloud[np.abs(cloud) <= np.quantile(np.abs(cloud), 0.98)] if len(cloud) else []]
    # With nothing to frame, the view is of the strip that is known to be empty.
    seen = seen if seen.any() else np.array([np.nan_to_num(delayed.complete_to / 2, nan=-1.0)])
    size = np.abs(seen).max()
    width = round_up(1.15 * max(np.abs(seen.real).max(), 0.1 * size))
    height = round_up(1.3 * np.abs(seen.imag).max()) or width
    left, right = (max(round_up(1.15 * side.max()), 0.6 * width) for side in (-seen.real, seen.real))
    far_right, far_up = 40 * width, 40 * height
    traces = [
        parts.area(
            [0, far_right, far_right, 0],
            [-far_up, -far_up, far_up, far_up],
            faded(style.danger, 0.1),
            name="unstable half-plane",
            meta="guide",
        ),
        parts.line([0, 0], [-far_up, far_up], style.danger, 1.2, "dash", name="its edge", meta="guide"),
    ]
    traces += (
        [parts.dots(cloud.real, cloud.imag, faded(style.accent, 0.4), 4, name="for other plausible values")]
        if len(cloud)
        else []
    )
    clear_of_edges = (np.abs(delayed.roots.imag) < 0.95 * height) & (delayed.roots.real > -0.95 * left)
    hover, every = "s = %{x:.6g} %{y:+.6g}i<extra></extra>", delayed.roots[clear_of_edges]
    for verdict, chosen in (("stable", every.real < 0), ("unstable", every.real > 0), ("marginal", every.real == 0)):
        if chosen.any():
            shape = STABILITY_SYMBOLS[verdict]
            traces.append(
                parts.dots(
                    every[chosen].real,
                    every[chosen].imag,
                    style.ink,
                    9,
                    shape,
                    name=f"{verdict} root",
                    hovertemplate=hover,
                )
            )
    corner = {"xref": "x domain", "yref": "y domain", "yanchor": "top"}
    notes = [parts.note(style, "unstable", 1, 1, colour=style.danger, xanchor="right", **corner)]
    if orders.min() < 1:
        # Memory adds a cut, and with it a slow decay that no root stands for.
        hover = "the branch cut of s^σ<extra></extra>"
        traces.insert(
            2,
            parts.line(
                [-far_right, 0],
                [0, 0],
                faded(style.muted, 0.5),
                4,
                name="branch cut, from memory",
                meta="guide",
                hovertemplate=hover,
            ),
        )
    if not len(delayed.roots) and not len(cloud):
        notes.append(parts.note(style, "no roots here", 0, 1, xanchor="left", **corner))
    return parts.figure(
        style,
        traces,
        "roots",
        xaxis=parts.axis(style, "Real part", range=[-left, right], **_ticks(width)),
        yaxis=parts.axis(style, "Imaginary part", range=[-height, height], zerolinecolor=style.muted, **_ticks(height)),
        annotations=notes,
    )
