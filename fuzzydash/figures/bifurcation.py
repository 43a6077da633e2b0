"""The bifurcation diagram: each state's feasible equilibria along one input, and what the run settles into."""

import numpy as np

from fuzzydash.arrays import Json
from fuzzydash.equilibria.bifurcations import Event, Sweep, stretches
from fuzzydash.figures import parts
from fuzzydash.figures.cropping import with_cropping_marked
from fuzzydash.figures.stacks import stacked_panels
from fuzzydash.figures.style import VERDICT_NAMES, Style, faded
from fuzzydash.outcomes.along import RunsAlong
from fuzzydash.outcomes.fates import IRREGULAR
from fuzzydash.scenario.core import Scenario

_STROKES = {"stable": (2.6, "solid"), "unstable": (1.3, "dash"), "marginal": (1.8, "dot")}
_FURTHER = "further Hopf"
_MARKS = {"transcritical": "square-open", "fold": "diamond", "hopf": "circle", "switch": "x", _FURTHER: "circle-open"}


def input_title(scenario: Scenario, name: str) -> str:
    if name.endswith("(0)"):
        return f"{parts.title_of(scenario, name.removesuffix('(0)'), 16)} at the start"
    return parts.title_of(scenario, name, 24) if name in scenario.parameters else "Order σ"


def _mark_of(event: Event) -> str:
    return _FURTHER if event.already_unstable else event.kind


def _run_traces(runs: RunsAlong, state: int, style: Style) -> list[Json]:
    """A dot at each low and high, with a shade between them."""
    fates, colour = runs.fates, style.colour(state)
    low, high = (np.where(runs.settled, end[:, state], np.nan) for end in (fates.low, fates.high))
    shade = [
        parts.ribbon(
            runs.values, np.where(high > low, low, np.nan), high, faded(colour, 0.13), name="between low and high"
        )
    ]
    traces = shade if (high > low).any() else []
    for name, chosen, ink in (
        ("run: low, high", fates.kind != IRREGULAR, colour),
        ("irregular", fates.kind == IRREGULAR, style.ink),
    ):
        if (rows := np.flatnonzero(chosen & runs.settled)).size:
            hover = "the run: %{y:.4g} at %{x:.4g}<extra></extra>"
            x, y = np.tile(runs.values[rows], 2), np.r_[low[rows], high[rows]]
            traces.append(parts.dots(x, y, faded(ink, 0.6), 4.5, name=name, hovertemplate=hover, showlegend=not state))
    return traces


def bifurcation_figure(
    scenario: Scenario,
    swept: Sweep,
    along: RunsAlong | None,
    span: tuple[float, float],
    now: float | None,
    style: Style,
) -> Json:
    style = style.at_most(2.3 / len(scenario.states))
    runs = [(verdict, branch, rows) for branch in swept.branches for verdict, rows in stretches(branch)]
    events = [event for event in swept.events if event.feasible]
    traces, extents = [], []
    for index, state in enumerate(scenario.states):
        panel, drawn = parts.panel_axes(index), {}
        traces += [trace | panel for trace in _run_traces(along, index, style)] if along else []
        reached = np.r_[along.fates.low[along.settled, index], along.fates.high[along.settled, index]] if along else []
        for verdict, (width, dash) in _STROKES.items():
            pieces = [
                (branch.values[rows], branch.states[state][rows]) for kind, branch, rows in runs if kind == verdict
            ]
            if pieces:
                x, drawn[verdict] = (
                    np.concatenate([np.append(piece, np.nan) for piece in side]) for side in zip(*pieces, strict=True)
                )
                hover = f"{VERDICT_NAMES[verdict]}: %{{y:.6g}} at %{{x:.6g}}<extra></extra>"
                traces.append(
                    parts.line(x, drawn[verdict], style.colour(index), width, dash, hovertemplate=hover) | panel
                )
                traces += (
                    [
                        parts.line(
                            [np.nan],
                            [np.nan],
                            style.ink,
                            width,
                            dash,
                            name=VERDICT_NAMES[verdict] + " equilibrium" * bool(style.width),
                            showlegend=True,
                        )
                    ]
                    if not index
                    else []
                )
        for kind, shape in _MARKS.items():
            places = [(event.value, event.state[state]) for event in events if _mark_of(event) == kind]
            if places:
                named = {"name": "Hopf" if kind == "hopf" else kind, "showlegend": not index}
                hover = f"{named['name']} at %{{x:.6g}}<extra></extra>"
                x, y = np.transpose(places)
                traces.append(parts.dots(x, y, style.ink, 7, shape, hovertemplate=hover, **named) | panel)
        # Unstable branches can be far larger than anything the populations reach, so they may leave the plot.
        main = np.concatenate([drawn.get("stable", []), [event.state[state] for event in events], reached, [0]])
        everything = np.concatenate([*drawn.values(), reached, [0]])
        extents.append(parts.extent(np.minimum(everything, 3 * np.nanmax(main)) if np.nanmax(main) > 0 else everything))
    # A trace and not a shape, so that it follows a drag without a redraw of the axes.
    for index, extent in enumerate(extents if now is not None else []):
        traces.append(parts.line([now, now], extent, style.accent, 1.5, meta="guide") | parts.panel_axes(index))
    axes = stacked_panels(scenario, style, extents, input_title(scenario, swept.parameter), span)
    view = f"{swept.parameter} {list(scenario.equations.items())}"
    return with_cropping_marked(parts.figure(style, traces, view, **axes), style)
