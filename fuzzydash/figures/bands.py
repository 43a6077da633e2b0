"""α-bands over time, with a panel for each species."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzydash.approaches.bands import Band, Simulation
from fuzzydash.arrays import Array, Json
from fuzzydash.errors import Notice
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style, faded
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import symbol

_MOST_STACKED = 3


def shade(levels: int) -> float:
    """The opacity of one band. They pile up, so the colour deepens as α rises."""
    return 1 - 0.5 ** (1 / max(levels, 2))


def trusted_extent(t: Array, curves: Array, notices: Sequence[Notice]) -> tuple[float, float]:
    """An axis range for rows of values over time, which the run-up to a divergence does not ruin."""
    end = min((notice.t for notice in notices if notice.code == "diverged" and notice.t is not None), default=np.inf)
    early = np.abs(curves[..., t <= 0.6 * end])
    bound = 4 * np.nanmax(early, initial=0) if np.isfinite(end) else np.inf
    return parts.extent(np.clip(curves, -bound, bound) if bound else curves)


def time_panels(scenario: Scenario, style: Style, extents: Sequence[tuple[float, float]], t_end: float) -> Json:
    """Axes for one panel per state, which share their time."""
    count = len(extents)
    columns = 1 if count <= _MOST_STACKED else 2 if count <= 6 else 3
    pairs = []
    for index, (state, extent) in enumerate(zip(scenario.equations, extents, strict=True)):
        bottom = index >= count - columns
        x = parts.axis(style, parts.title_of(scenario, "t") * bottom, range=[0, t_end], showticklabels=bottom)
        name = parts.title_of(scenario, state, 24 // count + 2) if columns == 1 else parts.plain(symbol(state))
        pairs.append((x | ({"matches": "x"} if index else {}), parts.axis(style, name, range=list(extent), nticks=5)))
    return parts.panels(pairs, columns, (0.14, 0.06))


def trouble_marks(style: Style, notices: Sequence[Notice], count: int, t_end: float) -> tuple[list[Json], list[Json]]:
    """Rules and captions at the times from which a result cannot be trusted."""
    troubles = parts.trouble_times(notices)
    rules = [parts.upright(t, style.danger, "dash", panel, 1.5) for t, _ in troubles for panel in range(count)]
    captions = [
        parts.note(
            style, words, t, 1, yref="paper", yanchor="top", yshift=-15 * row * style.scale, colour=style.danger,
            xanchor="left" if t < 0.65 * t_end else "right", bgcolor=faded(style.paper, 0.8),
        )
        for row, (t, words) in enumerate(troubles)
    ]  # fmt: skip
    return rules, captions


def _species_traces(simulation: Simulation, band: Band, alpha: float, colour: str) -> list[Json]:
    t, levels = simulation.t, np.argsort(simulation.alphas)
    fill = faded(colour, shade(len(levels)))
    wide = [level for level in levels if not np.array_equal(band.lower[level], band.upper[level], equal_nan=True)]
    traces = [parts.ribbon(t, band.lower[level], band.upper[level], fill) for level in wide]
    top, focus = levels[-1], int(np.abs(simulation.alphas - alpha).argmin())
    if top not in wide:
        name = f"α = {simulation.alphas[top]:g}" if wide else "value"
        traces.append(parts.line(t, band.lower[top], colour, 2.2, hovertemplate=f"{name}: %{{y:.6g}}<extra></extra>"))
    for side, edge in (("upper", band.upper), ("lower", band.lower)) if focus in wide else ():
        hover = f"α = {simulation.alphas[focus]:g}, {side}: %{{y:.6g}}<extra></extra>"
        traces.append(parts.line(t, edge[focus], colour, 1.3, "4px,2px", hovertemplate=hover))
    return traces


def thinned(simulation: Simulation, most: int) -> Simulation:
    """The same bands at fewer times, which are quicker to send and to draw."""
    kept = np.unique(np.linspace(0, len(simulation.t) - 1, most).round().astype(int))
    states = {state: Band(band.lower[:, kept], band.upper[:, kept]) for state, band in simulation.states.items()}
    return replace(simulation, t=simulation.t[kept], states=states)


def bands_figure(scenario: Scenario, simulation: Simulation, style: Style, cursor: float | None = None) -> Json:
    """The chosen α is outlined, and `cursor` marks a time."""
    t, count = simulation.t, len(simulation.states)
    traces, extents = [], []
    for index, band in enumerate(simulation.states.values()):
        drawn = _species_traces(simulation, band, scenario.run.alpha, style.colour(index))
        traces += [trace | parts.panel_axes(index) for trace in drawn]
        extents.append(trusted_extent(t, np.array([band.lower, band.upper]), simulation.warnings))
    rules, captions = trouble_marks(style, simulation.warnings, count, t[-1])
    rules += [parts.upright(cursor, style.muted, "dot", panel) for panel in range(count) if cursor is not None]
    axes = time_panels(scenario, style, extents, t[-1])
    view = f"{list(scenario.equations.items())} {t[-1]}"
    return parts.figure(style, traces, view, **axes, shapes=rules, annotations=captions, hovermode="x unified")
