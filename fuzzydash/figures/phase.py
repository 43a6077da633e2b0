"""The phase plane: flow, nullclines, equilibria, trajectories and the spread at the chosen α."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.portrait import Slice, Window, flow, nullclines
from fuzzydash.errors import Notice
from fuzzydash.figures import parts
from fuzzydash.figures.bands import ceilings, trusted_extent
from fuzzydash.figures.cropping import with_cropping_marked
from fuzzydash.figures.overlays import Overlaid, in_plane
from fuzzydash.figures.stacks import title_room
from fuzzydash.figures.style import STABILITY_SYMBOLS, VERDICT_NAMES, Style, faded
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.lazy import lazy
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import short, symbol

_MOST_EQUILIBRIA = 60
_LONGEST_NAME = 10
_NEARBY = 2.0  # the window grows this far to take in an equilibrium
_ASPECT = np.array([1.8, 1.0])  # of a typical plot, so that arrows look alike in every direction


@dataclass(frozen=True)
class Portrait:
    """What a phase view shows. Paths are indexed by time, state and run, and span the scenario's time."""

    scenario: Scenario
    paths: Array  # the modal run, then those that the user started
    spread: Array  # runs from across the α-cut
    box: Array  # the band's lower and upper edge for each state, at the chosen time and α
    equilibria: Sequence[Equilibrium]
    notices: Sequence[Notice]
    overlays: Sequence[Overlaid] = ()
    seen: Array | None = None  # rows of states that must be in view, such as observations
    time: float = 0.0  # of the box

    @lazy
    def feasible(self) -> list[Equilibrium]:
        """Negative equilibria are drawn only for a model whose states do go negative."""
        signed = bool((self.paths < 0).any())
        return [found for found in self.equilibria if found.feasible or signed][:_MOST_EQUILIBRIA]

    @property
    def names(self) -> tuple[str, str]:
        """What a key calls the first path, and the spread."""
        run = self.scenario.run
        spread = f"edges at α = {run.alpha:g}" if run.has_edges else f"paths within α = {run.alpha:g}"
        return "most plausible path" if run.approach != "defuzzified" else "path at the ranks", spread

    def without_spread(self) -> "Portrait":
        return replace(self, spread=self.spread[..., :0])

    def _trusted(self, runs: Array, ceiling: float) -> Array:
        """The least and the greatest value of one state, short of any run-up to a divergence."""
        if not runs.size:
            return np.empty(0)
        t = np.linspace(0, self.scenario.run.t_end, len(runs))
        low, high = trusted_extent(t, runs.T, self.notices, ceiling)
        return np.array([np.fmin.reduce(runs, None), np.fmax.reduce(runs, None)]).clip(low, high)

    def extent(self, state: int) -> tuple[float, float]:
        ceiling = ceilings(self.scenario, self.paths[..., 0], self.notices)[state]
        ends = [self._trusted(self.paths[:, state], np.inf), self._trusted(self.spread[:, state], ceiling)]
        # The paths are a sample, so the band's box can reach further. A runaway's would squeeze the rest.
        seen = np.concatenate(ends if np.isfinite(ceiling) else [*ends, self.box[:, state]])
        reach = _NEARBY * np.fmax.reduce(np.abs(seen), initial=0)
        name = self.scenario.states[state]
        others = [run.edges(name) for run in self.overlays if not parts.trouble_times(run.simulation.warnings)]
        seen = np.concatenate([seen, *(edges.ravel() for edges in others if np.abs(edges).max() < 3 * reach)])
        seen = seen if self.seen is None else np.r_[seen, self.seen[:, state]]
        if least := self.scenario.view.axes.get(name):  # An equilibrium outside it is pointed to, and moves nothing.
            return parts.extent(seen, least)
        marks = [found.point[state] for found in self.feasible]
        stable = [found.point[state] for found in self.feasible if found.verdict == "stable"][:4]
        return parts.extent(np.concatenate([seen, [mark for mark in marks if abs(mark) <= reach], stable]))


def _arrows(plane: Slice, window: Window, style: Style) -> Json:
    points, rates = flow(plane, window)
    unit = np.array([high - low for low, high in window]) / _ASPECT
    with np.errstate(all="ignore"):
        heading = (rates / unit) @ np.array([1, 1j])
        heading = 0.024 * heading / np.abs(heading)
    # Tail, tip, one barb, tip again, the other barb, and a gap.
    strokes = heading[:, None] * np.array([-1, 1, 0.35 + 0.35j, 1, 0.35 - 0.35j, np.nan])
    x, y = points[:, :1] + strokes.real * unit[0], points[:, 1:] + strokes.imag * unit[1]
    return parts.line(x.ravel(), y.ravel(), faded(style.muted, 0.45), 1, name="direction of change", meta="guide")


def _short_name(scenario: Scenario, state: str) -> str:
    """Its label, if that is short and tells it from the others."""
    words = scenario.labels.get(state, "")
    apart = [scenario.labels.get(other) for other in scenario.states].count(words) == 1
    return parts.plain(words if apart and 0 < len(words) <= _LONGEST_NAME else symbol(state))


def _nullclines(portrait: Portrait, plane: Slice, window: Window, style: Style) -> list[Json]:
    spans = []
    for state, (low, high) in zip(plane.axes, window, strict=True):
        far = [low, high, *(float(found.point[state]) for found in portrait.feasible)]
        spans.append((min(far) - (high - low), max(far) + 0.2 * (max(far) - min(far)) + (high - low)))
    names, curves = list(portrait.scenario.states), nullclines(plane, window, (spans[0], spans[1]))
    steady = "steady if past = present" if plane.problem.system.delays else "steady"
    steady += " (nullcline)" * bool(style.width)
    return [
        parts.line(
            x,
            y,
            style.colour(state),
            1.8,
            dash,
            name=f"{_short_name(portrait.scenario, names[state])} {steady}",
            meta="guide",
            showlegend=True,
        )
        for state, (x, y), dash in zip(plane.axes, map(np.transpose, curves), ("7px,3px", "2px,2px"), strict=True)
    ]


def describe(found: Equilibrium) -> str:
    where = ", ".join(f"{symbol(state)} = {short(value, 6)}" for state, value in found.state.items())
    return f"{VERDICT_NAMES[found.verdict]} ({found.kind})<br>{where}"


def equilibrium_marks(equilibria: Sequence[Equilibrium], places: Array, style: Style) -> list[Json]:
    """A trace for each verdict. `places` has a row of coordinates for each equilibrium."""
    traces = []
    for verdict, shape in STABILITY_SYMBOLS.items():
        rows = [row for row, found in enumerate(equilibria) if found.verdict == verdict]
        if rows:
            hover = {"text": [describe(equilibria[row]) for row in rows], "hovertemplate": "%{text}<extra></extra>"}
            name = VERDICT_NAMES[verdict] + " equilibrium" * bool(style.width)
            mark = parts.dots(places[rows, 0], places[rows, 1], style.ink, 11, shape, name=name, **hover)
            depth = {"z": parts.packed(places[rows, 2])} if places.shape[1] > 2 else {"cliponaxis": False}
            # One that is far from every path is left outside the window.
            traces.append(mark | depth | {"showlegend": True, "meta": "cropped"})
    return traces


def _beyond(equilibria: Sequence[Equilibrium], places: Array, window: Window, style: Style) -> list[Json]:
    """Point to the nearest equilibrium past the right edge, and past the top."""
    captions = []
    for axis, arrow, x, y in ((0, "→", 1, 0.06), (1, "↑", 0.04, 1)):
        outside = np.flatnonzero(places[:, axis] > window[axis][1])
        if len(outside):
            row = outside[places[outside, axis].argmin()]
            words = f"{equilibria[row].kind} at ({short(places[row, 0])}, {short(places[row, 1])}) {arrow}"
            anchors = {"xanchor": "left" if axis else "right", "yanchor": "top" if axis else "bottom"}
            back = faded(style.paper, 0.85)
            captions.append(
                parts.note(
                    style,
                    parts.wrapped(words, style.letters(34)),
                    x,
                    y,
                    xref="paper",
                    yref="paper",
                    bgcolor=back,
                    **anchors,
                )
            )
    return captions


def phase_figure(portrait: Portrait, plane: Slice, style: Style, shading: Sequence[Json] = ()) -> Json:
    scenario, (across, up) = portrait.scenario, plane.axes
    names = list(scenario.states)
    window = (portrait.extent(across), portrait.extent(up))
    autonomous = plane.problem.system.is_autonomous
    traces = [_arrows(plane, window, style)] if autonomous and not plane.problem.system.delays else []
    spread, paths = portrait.spread[:: 1 if style.width else 1 + len(portrait.spread) // 500], portrait.paths
    if spread.size:
        stroke = (style.accent, 1.6) if scenario.run.has_edges else (faded(style.accent, 0.3), 1)
        traces.append(
            parts.line(parts.joined(spread[:, across]), parts.joined(spread[:, up]), *stroke, name=portrait.names[1])
        )
    x, y = portrait.box[[0, 1, 1, 0, 0], across], portrait.box[[0, 0, 1, 1, 0], up]
    if x[0] == x[1] and y[0] == y[2]:
        if portrait.time > 0:  # or it would round off the start's square
            traces.append(parts.dots(x[:1], y[:1], style.accent, 9, name=f"at t = {short(portrait.time)}"))
    elif np.isfinite(portrait.box).any():
        box: Json = {
            "fill": "toself",
            "fillcolor": faded(style.accent, 0.12),
            "name": f"range at t = {short(portrait.time)}",
        }
        traces.append(parts.line(x, y, style.accent, 1.2, **box))
    traces += _nullclines(portrait, plane, window, style) if autonomous else []
    traces += in_plane(portrait.overlays, names[across], names[up], style)
    hover = f"{symbol(names[across])} = %{{x:.6g}}, {symbol(names[up])} = %{{y:.6g}}<extra></extra>"
    for runs, width, name in ((paths[..., 1:], 1.0, "from other starts"), (paths[..., :1], 1.9, portrait.names[0])):
        if runs.size:
            curve = parts.joined(runs[:, across]), parts.joined(runs[:, up])
            traces.append(parts.line(*curve, style.ink, width, name=name, hovertemplate=hover))
    traces.append(
        parts.dots(
            paths[0, across], paths[0, up], style.ink, 7, "square", name="start", hovertemplate=f"start: {hover}"
        )
    )
    marked = portrait.feasible
    places = np.array([found.point[[across, up]] for found in marked]).reshape(-1, 2)
    figure = parts.figure(
        style,
        [*traces, *equilibrium_marks(marked, places, style), *shading],
        f"{list(scenario.equations.items())} {plane.axes}",
        xaxis=parts.axis(style, parts.title_of(scenario, names[across], style.letters(36)), range=list(window[0])),
        yaxis=parts.axis(style, parts.title_of(scenario, names[up], title_room(1, style)), range=list(window[1])),
        annotations=_beyond(marked, places, window, style),
    )
    may_be_cropped = scenario.run.has_edges or portrait.notices or portrait.overlays
    return with_cropping_marked(figure, style) if may_be_cropped else figure


def phase_line_figure(portrait: Portrait, plane: Slice, style: Style) -> Json:
    """For a single state: its rate against its size."""
    scenario, system = portrait.scenario, plane.problem.system
    state, window = system.states[0], portrait.without_spread().extent(0)
    sizes = np.linspace(*window, 301)
    rates = evaluate(system.rate_tape, sizes[None], plane.problem.parameters({}))[0]
    starts, marked = portrait.paths[0, 0], portrait.feasible
    traces = [
        parts.line(
            sizes, rates, style.colour(0), name="rate of change", hovertemplate="%{x:.6g}: rate %{y:.6g}<extra></extra>"
        ),
        parts.dots(
            starts, 0 * starts, style.ink, 7, "square", name="start", hovertemplate="start: %{x:.6g}<extra></extra>"
        ),
        *equilibrium_marks(marked, np.array([[found.point[0], 0] for found in marked]), style),
    ]
    title = parts.wrapped(f"Rate of {symbol(state)}" + " at t = 0" * (not system.is_autonomous), title_room(1, style))
    return parts.figure(
        style,
        traces,
        scenario.equations[state],
        xaxis=parts.axis(style, parts.title_of(scenario, state, style.letters(36)), range=list(window)),
        yaxis=parts.axis(style, title, range=parts.padded([0, *rates]), zerolinecolor=style.muted),
    )
