"""Sustainable yield against effort."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydash.approaches.bands import Band
from fuzzydash.arrays import Json
from fuzzydash.figures import parts
from fuzzydash.figures.stacks import title_room, titled_panels
from fuzzydash.figures.style import Style, faded
from fuzzydash.harvesting.yields import Yields
from fuzzydash.scenario.core import Scenario, label

_ELSEWHERE = "from other starts"


def yield_figure(
    scenario: Scenario,
    effort: str,
    yields: Yields,
    bands: Mapping[str, Band],
    safe: Sequence[tuple[float, float]],
    style: Style,
) -> Json:
    """A panel for each species that is caught. Ranges of effort that are `safe` are shaded."""
    style = style.at_most(2.4 / len(yields.modal))
    efforts, now = yields.efforts, scenario.parameters[effort].modal
    traces, extents = list[Json](), []
    for index, (state, modal) in enumerate(yields.modal.items()):
        colour, peak = style.colour(scenario.states.index(state)), yields.peaks[state]
        band = bands.get(state, Band(modal, modal))
        extent = parts.extent([*band.upper, *band.lower, peak.catch])
        keyed: Json = {"showlegend": not index}
        drawn = [
            parts.area(
                [low, high, high, low],
                np.repeat(extent, 2),
                faded(style.accent, 0.1),
                name="safe",
                showlegend=not (index or at),
            )
            for at, (low, high) in enumerate(safe)
        ]
        drawn.append(
            parts.ribbon(
                efforts,
                band.lower,
                band.upper,
                faded(colour, 0.25),
                name=f"range at α = {scenario.run.alpha:g}" * bool((band.lower < band.upper).any()),
            )
        )
        steady = ~(yields.cycles & np.r_[True, yields.cycles[:-1]] & np.r_[yields.cycles[1:], True])
        for shown, dash, words in ((steady, "solid", "yield"), (yields.cycles, "dot", "mean over a cycle")):
            hover = f"{words}: %{{y:.5g}} at %{{x:.5g}}<extra></extra>"
            drawn.append(
                parts.line(
                    efforts,
                    np.where(shown, modal, np.nan),
                    colour,
                    2.2,
                    dash,
                    name=words * bool(shown.any()),
                    hovertemplate=hover,
                )
            )
        if (better := yields.best[state] > np.nan_to_num(modal) * 1.02).any():
            elsewhere = np.where(better, yields.best[state], np.nan)
            hover, first = (
                "from other starts: %{y:.5g} at %{x:.5g}<extra></extra>",
                not any(trace.get("name") == _ELSEWHERE for trace in traces),
            )
            drawn.append(
                parts.line(
                    efforts, elsewhere, colour, 1.4, "dash", name=_ELSEWHERE, hovertemplate=hover, showlegend=first
                )
            )
        hover = "greatest: %{y:.5g} at %{x:.5g}<extra></extra>"
        drawn.append(
            parts.dots(
                [peak.effort],
                [peak.catch],
                style.ink,
                8,
                "diamond",
                name="greatest yield",
                hovertemplate=hover,
                **keyed,
            )
        )
        drawn.append(parts.line([now, now], extent, style.accent, 1.5, name="present effort", **keyed))
        traces += [trace | parts.panel_axes(index) for trace in drawn]
        extents.append(extent)
    across = parts.title_of(scenario, effort, style.letters(36))
    titles = [
        parts.wrapped(f"Catch of {label(scenario, state)}", title_room(len(extents), style)) for state in yields.modal
    ]
    axes = titled_panels(titles, style, extents, across, (0, efforts[-1]))
    return parts.figure(style, traces, f"{effort} {list(yields.modal)}", **axes)
