"""Several runs on one set of axes. Colour still means the species; dashes and marks tell the runs apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.bands import Simulation
from fuzzydash.arrays import Array, Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import DASHES, Style

_MARKS = ("circle", "square-open", "diamond", "circle-open", "square", "diamond-open")
_MARKS_PER_LINE = 7


@dataclass(frozen=True)
class Overlaid:
    """A run's band at a single level."""

    name: str
    simulation: Simulation
    pinned: bool = False  # It is then grey, so that the present run stands out.

    def edges(self, state: str) -> Array:
        """The two edges as columns, or one column if they coincide."""
        band = self.simulation.states[state]
        same = np.array_equal(band.lower[0], band.upper[0], equal_nan=True)
        return np.stack([band.lower[0], band.upper[0]][: 2 - same], axis=1)


def _patterned(x: Array, y: Array, colour: str, index: int, hover: str) -> list[Json]:
    """Curves in columns, with a few marks that are staggered from run to run."""
    places = ((np.arange(_MARKS_PER_LINE) + (index + 1) / (len(_MARKS) + 1)) / _MARKS_PER_LINE * len(x)).astype(int)
    return [
        parts.line(parts.joined(x), parts.joined(y), colour, 1.4, DASHES[index % len(DASHES)], hovertemplate=hover),
        parts.dots(x[places].ravel(), y[places].ravel(), colour, 6, _MARKS[index % len(_MARKS)]),
    ]


def legend_entries(runs: Sequence[Overlaid], style: Style, first: int = 1, *, shown: bool = True) -> list[Json]:
    """Those that are not `shown` on the page are still in a saved picture's key."""
    entries = []
    for index, run in enumerate(runs, first):
        colour = style.muted if run.pinned or not shown else style.ink
        marker = {"symbol": _MARKS[index % len(_MARKS)], "size": 6, "color": colour}
        keys: Json = {"name": parts.plain(run.name), "showlegend": shown, "mode": "lines+markers", "marker": marker}
        entries.append(parts.line([np.nan], [np.nan], colour, 1.4, DASHES[index % len(DASHES)], **keys))
    return entries


def over_time(runs: Sequence[Overlaid], state: str, colour: str, style: Style, first: int = 1) -> list[Json]:
    traces = []
    for index, run in enumerate(runs, first):
        edges = run.edges(state)
        times = np.broadcast_to(run.simulation.t[:, None], edges.shape)
        traces += _patterned(
            times,
            edges,
            style.muted if run.pinned else colour,
            index,
            f"{parts.plain(run.name)}: %{{y:.6g}}<extra></extra>",
        )
    return traces


def in_plane(runs: Sequence[Overlaid], across: str, up: str, style: Style) -> list[Json]:
    traces = legend_entries(runs, style, shown=False)
    for index, run in enumerate(runs, 1):
        x, y = np.broadcast_arrays(run.edges(across), run.edges(up))
        traces += _patterned(x, y, style.muted, index, f"{parts.plain(run.name)}<extra></extra>")
    return traces
