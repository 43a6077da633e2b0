"""Two tied inputs against each other: the combinations that fit, inside the box that their pentagons span."""

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style, faded
from fuzzydash.inputs.box import Box
from fuzzydash.inputs.problem import cut_of, fuzzy_inputs, printed_name
from fuzzydash.scenario.core import Scenario

_AROUND, _INSIDE, _SCATTERED = 160, 400, 100
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))  # which spreads points evenly over a disc
_NUDGE = 1e-3


def _shadow(box: Box, pair: tuple[str, str]) -> tuple[Array, Array]:
    """The disc of the ball that moves these two most, with its rim; and a scatter, for what a bend adds to that."""
    nudged = box.values(0.5 + _NUDGE * np.eye(box.dimension + 1, box.dimension, -1))
    plane = np.linalg.qr(np.array([nudged[name][1:] - nudged[name][0] for name in pair]).T)[0].T
    angles = np.r_[np.linspace(0, 2 * np.pi, _AROUND), _GOLDEN_ANGLE * np.arange(_INSIDE)]
    radii = np.r_[np.ones(_AROUND), np.sqrt(np.arange(_INSIDE) / _INSIDE)]
    ways = np.column_stack([np.cos(angles), np.sin(angles)]) @ plane
    disc = ways / np.abs(ways).max(axis=1, keepdims=True) * radii[:, None]
    scatter = np.random.default_rng(0).random((_SCATTERED, box.dimension))
    values = box.values(np.vstack([(1 + disc) / 2, scatter]))
    return values[pair[0]], values[pair[1]]


def pair_figure(scenario: Scenario, pair: tuple[str, str], style: Style) -> Json:
    across, up = (fuzzy_inputs(scenario)[name] for name in pair)
    (left, right), (bottom, top) = across.cut(0), up.cut(0)
    corners = [left, right, right, left, left], [bottom, bottom, top, top, bottom]
    traces = [parts.line(*corners, style.muted, 1, "dash", name="range if independent")]
    for alpha, opacity in ((0, 0.25), (scenario.run.alpha, 0.8)):
        if len((box := cut_of(scenario, alpha, pair)).names) == len(pair):
            traces.append(
                parts.dots(*_shadow(box, pair), faded(style.accent, opacity), 4, name=f"combinations at α = {alpha:g}")
            )
    traces.append(parts.dots([across.modal], [up.modal], style.ink, 9, "diamond", name="most plausible"))
    x_axis, y_axis = (
        parts.axis(
            style, parts.plain(printed_name(name)), range=[low - 0.05 * (high - low), high + 0.05 * (high - low)]
        )
        for name, (low, high) in zip(pair, (across.cut(0), up.cut(0)), strict=True)
    )
    return parts.figure(style, traces, f"pair {pair}", xaxis=x_axis, yaxis=y_axis)
