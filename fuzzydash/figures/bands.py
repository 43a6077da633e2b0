"""α-bands over time, with a panel for each species."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydash.approaches.bands import Band, Simulation
from fuzzydash.arrays import Array, Json
from fuzzydash.errors import Notice
from fuzzydash.figures import overlays, parts
from fuzzydash.figures.cropping import with_cropping_marked
from fuzzydash.figures.log_scale import LogAxis, log_axis, resolved_shares
from fuzzydash.figures.stacks import stacked_panels
from fuzzydash.figures.style import Style, faded
from fuzzydash.scenario.core import Scenario

_MOST_SQUEEZED = 6
_MOST_KEYED = 6


def shade(levels: int) -> float:
    """The opacity of one band. They pile up, so the colour deepens as α rises."""
    return 1 - 0.5 ** (1 / max(levels, 2))


def ceilings(scenario: Scenario, modal: Array, notices: Sequence[Notice]) -> Array:
    """For each state, the size beyond which runaway edges leave the plot. `modal` is indexed by time and state."""
    runaway = scenario.run.has_edges or any(notice.code == "diverged" for notice in notices)
    if not runaway:
        return np.full(modal.shape[1], np.inf)
    typical = np.fmax.reduce(np.abs(modal), axis=0, initial=0)
    return np.where(typical > 0, _MOST_SQUEEZED * typical, np.inf)


def trusted_extent(
    t: Array, curves: Array, notices: Sequence[Notice], ceiling: float = np.inf, least: Sequence[float] | None = None
) -> tuple[float, float]:
    """An axis range for rows of values over time, which the run-up to a divergence does not ruin."""
    end = min((notice.t for notice in notices if notice.code == "diverged" and notice.t is not None), default=np.inf)
    if end == ceiling == np.inf:
        return parts.extent(curves, least)
    rows = curves.reshape(-1, len(t))
    sizes = np.fmax.reduce(np.abs(rows), axis=0, initial=0)
    bound = depth = max(ceiling, sizes[0])
    if np.isfinite(end):
        # Curves that reach the end are not runaways, and stay in view.
        whole = rows[np.isfinite(rows[:, -1])]
        early = max(3 * sizes[t <= 0.5 * end].max(), np.quantile(sizes[t <= end], 0.7))
        bound = depth = min(bound, max(early, np.abs(whole).max(initial=0)))
        if (rows[:, 0] > 0).all():
            depth = min(bound, max(0.25 * min(bound, np.nanmax(rows, initial=0)), -whole.min(initial=0)))
    return parts.extent(np.clip(curves, -depth, bound) if bound else curves, least)


def trouble_marks(style: Style, notices: Sequence[Notice], count: int, t_end: float) -> tuple[list[Json], list[Json]]:
    """Rules and captions at the times from which a result cannot be trusted."""
    troubles = parts.trouble_times(notices)
    rules = [parts.upright(t, style.danger, "dash", panel, 1.5) for t, _ in troubles for panel in range(count)]
    captions = [
        parts.note(
            style, words, t, 1, yref="paper", yanchor="top", yshift=-18 * row * style.scale, colour=style.danger,
            xanchor="left" if t < 0.5 * t_end else "right", bgcolor=faded(style.paper, 0.8),
        )
        for row, (t, words) in enumerate(troubles)
    ]  # fmt: skip
    return rules, captions


def _rows_differ(first: Array, second: Array) -> Array:
    """Here one NaN equals another."""
    return np.asarray(((first != second) & ((first == first) | (second == second))).any(axis=1))


def _species_traces(simulation: Simulation, band: Band, alpha: float, colour: str) -> list[Json]:
    t, levels = simulation.t, np.argsort(simulation.alphas)
    fill = faded(colour, shade(len(levels)))
    wide = levels[_rows_differ(band.lower, band.upper)[levels]].tolist()
    widths = band.upper[wide] - band.lower[wide]
    # A level that the next one covers has no shade of its own.
    shows = [*_rows_differ(widths[:-1], widths[1:]), True]
    traces, keyed = [], {round(step * (len(wide) - 1) / (_MOST_KEYED - 1)) for step in range(_MOST_KEYED)}
    for depth, level in enumerate(wide):
        seen = faded(colour, 1 - (1 - shade(len(levels))) ** (depth + 1))
        key: Json = (
            {"name": f"range at α = {simulation.alphas[level]:g}", "customdata": [seen]}
            if depth in keyed and shows[depth]
            else {}
        )
        traces.append(parts.ribbon(t, band.lower[level], band.upper[level], fill, **key))
    top, focus = levels[-1], int(np.abs(simulation.alphas - alpha).argmin())
    if top not in wide:
        name = f"α = {simulation.alphas[top]:g}" if wide else "value"
        name = "most plausible" if name == "α = 1" else name
        hover = f"{name}: %{{y:.6g}}<extra></extra>"
        traces.append(
            parts.line(t, band.lower[top], colour, 2.2, name=name if wide else "the model", hovertemplate=hover)
        )
    for side, edge in (("upper", band.upper), ("lower", band.lower)) if focus in wide else ():
        hover = f"α = {simulation.alphas[focus]:g}, {side}: %{{y:.6g}}<extra></extra>"
        name = f"edges at α = {simulation.alphas[focus]:g}"
        traces.append(parts.line(t, edge[focus], colour, 1.3, "4px,2px", name=name, hovertemplate=hover))
    return traces


def thinned(simulation: Simulation, most: int) -> Simulation:
    """The same bands at fewer times, which are quicker to send and to draw."""
    if len(simulation.t) <= most:
        return simulation
    return simulation.picked(times=np.linspace(0, len(simulation.t) - 1, most).round().astype(int))


def _common_extent(
    scenario: Scenario, simulations: Sequence[Simulation], state: str, ceiling: float = np.inf
) -> tuple[float, float]:
    """A range for all the runs, except those that would flatten the first."""
    least = scenario.view.axes.get(state)
    extents = [
        trusted_extent(run.t, np.array([run.bands[state].lower, run.bands[state].upper]), run.warnings, ceiling, least)
        for run in simulations
    ]
    sizes = [max(-low, high) for low, high in extents]
    kept = [end for ends, size in zip(extents, sizes, strict=True) if size <= _MOST_SQUEEZED * sizes[0] for end in ends]
    return min(kept), max(kept)


def log_axes(
    scenario: Scenario, simulation: Simulation, others: Sequence[overlays.Overlaid] = ()
) -> dict[str, LogAxis | None]:
    """For each state, if the view asks for a log scale."""
    if not scenario.view.log:
        return {}
    axes = {}
    for (state, band), share in zip(simulation.states.items(), resolved_shares(scenario, simulation), strict=True):
        ceiling = _common_extent(scenario, [simulation, *(run.simulation for run in others)], state)[1]
        beside = [run.edges(state).T for run in others]
        axes[state] = log_axis([band.lower, band.upper, *beside], ceiling, share, scenario.view.axes.get(state))
    return axes


def bands_figure(
    scenario: Scenario,
    simulation: Simulation,
    style: Style,
    cursor: float | None = None,
    others: Sequence[overlays.Overlaid] = (),
    modal: Array | None = None,
    logs: Mapping[str, LogAxis | None] | None = None,
) -> Json:
    """The chosen α is outlined, and `cursor` marks a time. The `modal` run says what size is ordinary."""
    limits = ceilings(scenario, np.zeros((1, len(simulation.states))) if modal is None else modal, simulation.warnings)
    limits = np.array([*limits, *(np.inf for _ in simulation.definitions)])
    t, count = simulation.t, len(simulation.bands)
    traces, extents = overlays.legend_entries(others, style), []
    for index, (name, band) in enumerate(simulation.bands.items()):
        colour, beside = style.colour(index), others if name in simulation.states else ()
        drawn = _species_traces(simulation, band, scenario.run.alpha, colour) + overlays.over_time(
            beside, name, colour, style
        )
        traces += [trace | parts.panel_axes(index) for trace in drawn]
        extents.append(_common_extent(scenario, [simulation, *(run.simulation for run in beside)], name, limits[index]))
    rules, captions = trouble_marks(style, simulation.warnings, count, t[-1])
    axes = stacked_panels(scenario, style, extents, parts.title_of(scenario, "t"), (0, t[-1]), simulation.definitions)
    for index, name in enumerate(simulation.bands):
        panel = parts.panel_axes(index)
        if log := (logs or {}).get(name):
            axes[parts.axis_key(panel["yaxis"])] |= log.keys
            extents[index] = log.low, log.high
        if cursor is not None:  # A trace and not a shape, so that it follows a drag without a redraw of the axes.
            traces.append(parts.line([cursor, cursor], extents[index], style.muted, 1, "dot", meta="guide") | panel)
    logged = [name for name, log in (logs or {}).items() if log]
    view = f"{list(scenario.equations.items())} {list(simulation.definitions)} {t[-1]} {logged}"
    figure = parts.figure(style, traces, view, **axes, shapes=rules, annotations=captions, hovermode="x unified")
    may_be_cropped = np.isfinite(limits).any() or others or logged
    return with_cropping_marked(figure, style) if may_be_cropped else figure


def comparison_figure(scenario: Scenario, truth: Simulation, runs: Sequence[overlays.Overlaid], style: Style) -> Json:
    """Several methods' edges over the true band, with a panel per state."""
    traces, extents = overlays.legend_entries(runs, style, 0), []
    true_range = f"range of solutions at α = {truth.alphas[0]:g}"
    for index, (state, band) in enumerate(truth.states.items()):
        colour = style.colour(index)
        drawn = [parts.ribbon(truth.t, band.lower[0], band.upper[0], faded(colour, 0.16), name=true_range)]
        traces += [
            trace | parts.panel_axes(index) for trace in drawn + overlays.over_time(runs, state, colour, style, 0)
        ]
        extents.append(_common_extent(scenario, [truth, *(run.simulation for run in runs)], state))
    layout = stacked_panels(scenario, style, extents, parts.title_of(scenario, "t"), (0, truth.t[-1]))
    view = f"{list(scenario.equations.items())} {truth.t[-1]}"
    return with_cropping_marked(parts.figure(style, traces, view, **layout), style)
