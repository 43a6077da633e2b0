"""Revenue, cost and profit against effort; and the best effort over time."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydash.arrays import Json
from fuzzydash.figures import parts
from fuzzydash.figures.cropping import with_cropping_marked
from fuzzydash.figures.stacks import title_among, titled_panels
from fuzzydash.figures.style import VERDICT_NAMES, Style, faded
from fuzzydash.harvesting.economics.earnings import Cautious, Earnings
from fuzzydash.harvesting.economics.landmarks import NAMES, Landmark
from fuzzydash.harvesting.economics.path import BestPath
from fuzzydash.outcomes.naming import community_name
from fuzzydash.scenario.core import Scenario

_ROW_HEIGHT = 0.11  # of the figure, for each landmark
_DEEPEST_LOSS = 0.4  # of the greatest height: a loss is cut off there, or it would flatten the rest
_LONGEST = 36  # letters in a caption


def _curves(earnings: Earnings, alpha: float, style: Style) -> list[Json]:
    looks = {
        "revenue": (style.colour(0), "solid"),
        "cost": (style.colour(1), "dash"),
        "profit": (style.colour(2), "solid"),
    }
    traces = []
    for name, (colour, dash) in looks.items():
        if band := earnings.bands.get(name):
            hover, width = f"{name}: %{{y:.5g}} at %{{x:.5g}}<extra></extra>", 2.6 if name == "profit" else 1.6
            keys: Json = {"name": name, "showlegend": True, "hovertemplate": hover}
            traces.append(
                parts.ribbon(
                    earnings.efforts,
                    band.lower,
                    band.upper,
                    faded(colour, 0.2),
                    name=f"{name} at α = {alpha:g}" * bool((band.lower < band.upper).any()),
                )
            )
            traces.append(parts.line(earnings.efforts, earnings.modal[name], colour, width, dash, **keys))
    return traces


def _landmark_row(
    scenario: Scenario, kind: str, found: Landmark, row: int, most: float, style: Style
) -> tuple[list[Json], Json]:
    """Its support, its cut and its modal effort; and a caption that says who is left if a species is lost."""
    colour, y = style.danger if found.fished_out else style.ink, [-row, -row]
    support, cut = (np.minimum(found.cut(alpha), 2 * most) for alpha in (0, scenario.run.alpha))
    hover, shape = f"{NAMES[kind]}: %{{x:.5g}}<extra></extra>", "circle" if found.verdict == "stable" else "circle-open"
    traces = [
        parts.line(support, y, faded(colour, 0.45), 1.5, name="effort at α = 0"),
        parts.line(cut, y, faded(colour, 0.45), 6, name=f"effort at α = {scenario.run.alpha:g}"),
        parts.dots(
            [found.effort],
            y[:1],
            colour,
            8,
            shape,
            name=f"{VERDICT_NAMES[found.verdict]} steady state" + ", fished out" * bool(found.fished_out),
            hovertemplate=hover,
        ),
    ]
    all_survive = len(found.survivors) == len(scenario.states)
    words = NAMES[kind] if all_survive else f"{NAMES[kind]}: {community_name(scenario, found.survivors)}"
    words = parts.cut_short(words, style.letters(_LONGEST)) + " →" * (found.effort > most)
    # Over its dot, as far as that keeps it inside the narrowest plot.
    half = min(0.5, len(words) / style.letters(_LONGEST) / 2)
    x = most * min(max(found.effort / most, half), 1 - half)
    place = {"xref": "x2", "yref": "y2", "xanchor": "center", "yanchor": "bottom", "yshift": 3}
    caption = parts.note(style, parts.plain(words), x, -row, colour=colour, **place)
    return [trace | parts.panel_axes(1) for trace in traces], caption


def profit_figure(
    scenario: Scenario,
    effort: str,
    earnings: Earnings,
    landmarks: Mapping[str, Landmark],
    cautious: Cautious | None,
    safe: Sequence[tuple[float, float]],
    style: Style,
) -> Json:
    """The landmarks have a row each, under the curves and on the same axis of effort."""
    style = style.at_most(1.1)
    most, now = float(earnings.efforts[-1]), scenario.parameters[effort].modal
    heights = np.nan_to_num([[band.lower, band.upper] for band in earnings.bands.values()])
    top = heights[: 2 if len(heights) > 1 else 1].max()
    extent = parts.extent([top, max(heights.min(), -_DEEPEST_LOSS * top) if top > 0 else heights.min(), 0])
    traces = [
        parts.area(
            [low, high, high, low], np.repeat(extent, 2), faded(style.accent, 0.1), name="safe", showlegend=not at
        )
        for at, (low, high) in enumerate(safe)
    ]
    traces += [parts.line([0, most], [0, 0], style.muted, 1), *_curves(earnings, scenario.run.alpha, style)]
    traces += [
        parts.line([found.effort] * 2, extent, style.muted, 1, "dot", name="efforts named below")
        for found in landmarks.values()
    ]
    if cautious:
        keys: Json = {
            "name": "best safe effort",
            "showlegend": True,
            "hovertemplate": "at least %{y:.5g} at %{x:.5g}<extra></extra>",
        }
        traces.append(parts.dots([cautious.effort], [cautious.worst], style.ink, 9, "diamond", **keys))
    traces.append(parts.line([now, now], extent, style.accent, 1.5, name="present effort", showlegend=True))
    captions, strip = list[Json](), _ROW_HEIGHT * len(landmarks)
    for row, (kind, found) in enumerate(landmarks.items()):
        drawn, caption = _landmark_row(scenario, kind, found, row, most, style)
        traces, captions = traces + drawn, [*captions, caption]
    x = parts.axis(style, parts.title_of(scenario, effort, style.letters(36)), range=[0, most])
    y = parts.axis(
        style,
        parts.wrapped("Per unit of time", style.letters(16)),
        range=list(extent),
        domain=[strip + 0.02 * bool(strip), 1],
    )
    axes = {"xaxis": x, "yaxis": y}
    if landmarks:
        rows = {"range": [0.6 - len(landmarks), 0.9], "domain": [0, strip], "visible": False, "fixedrange": True}
        above = parts.axis(style, range=[0, most], showticklabels=False)
        axes |= {"xaxis": above, "xaxis2": x | {"anchor": "y2", "matches": "x"}, "yaxis2": rows | {"anchor": "x2"}}
    return with_cropping_marked(parts.figure(style, traces, f"{effort} {most}", **axes, annotations=captions), style)


def path_figure(scenario: Scenario, effort: str, path: BestPath, style: Style) -> Json:
    """The effort, and then each state, up to the scenario's last time."""
    style = style.at_most(1.25)
    t_end, shown = path.course.t[-1], path.t < path.course.t[-1]
    edges = np.r_[path.t[shown], t_end].repeat(2)[1:-1]
    steps, level = (edges, path.effort[shown].repeat(2)), (np.array([0, t_end]), np.full(2, path.constant_effort))
    panels = [(effort, style.ink, steps, level)]
    for state, values in path.course.states.items():
        colour = style.colour(scenario.states.index(state))
        panels.append((state, colour, (path.course.t, values), (path.constant.t, path.constant.states[state])))
    traces, extents = list[Json](), []
    for index, (_, colour, best, constant) in enumerate(panels):
        for words, (t, values), width, dash in (
            ("best over time", best, 2.2, "solid"),
            ("best constant", constant, 1.4, "dash"),
        ):
            keys: Json = {
                "name": words,
                "showlegend": not index,
                "hovertemplate": f"{words}: %{{y:.5g}} at %{{x:.4g}}<extra></extra>",
            }
            traces.append(parts.line(t, values, colour, width, dash, **keys) | parts.panel_axes(index))
        extents.append(parts.extent([0, *best[1], *constant[1]]))
    titles = [title_among(scenario, name, len(panels), style) for name, *_ in panels]
    layout = titled_panels(titles, style, extents, parts.title_of(scenario, "t"), (0, t_end))
    return parts.figure(style, traces, f"{effort} {t_end}", **layout)
