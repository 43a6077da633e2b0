"""Membership functions, with the α-cut marked."""

import html
import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fuzzydash.approaches.bands import Simulation
from fuzzydash.arrays import Array, Json
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.fuzzy_equilibrium import FuzzyEquilibrium
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style, faded
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.harvesting.thresholds import Threshold
from fuzzydash.scenario.core import Scenario, effort_of
from fuzzydash.text import short, symbol

_LETTERS_ACROSS = 40  # in the narrowest plot

MOST_THRESHOLDS = 8


@dataclass(frozen=True)
class Membership:
    """A fuzzy quantity as its cuts at rising levels, which are NaN where it does not exist."""

    title: str
    colour: str
    alphas: Array
    lower: Array
    upper: Array
    absent: str = "no value"
    least: Sequence[float] | None = None  # what its axis spans, however narrow the cuts

    def cut(self, alpha: float) -> tuple[float, float]:
        lower, upper = (float(np.interp(alpha, self.alphas, side)) for side in (self.lower, self.upper))
        return lower, upper

    def crisp_within(self, share: float) -> "Membership":
        """One value, if the cuts differ by no more than this share of it, and so only by the solver's error."""
        if not self.upper[0] - self.lower[0] < share * abs(self.upper[0]):
            return self
        value = np.full_like(self.upper, float(f"{self.upper[0]:.4g}"))
        return replace(self, lower=value, upper=value)


def of_number(title: str, colour: str, number: FuzzyNumber) -> Membership:
    alphas = np.array([0, 0.5, 1])
    return Membership(title, colour, alphas, *np.array([number.cut(alpha) for alpha in alphas]).T)


def of_state(title: str, colour: str, simulation: Simulation, state: str, index: int) -> Membership:
    rising, band = np.argsort(simulation.alphas), simulation.bands[state]
    edges = band.lower[rising, index], band.upper[rising, index]
    return Membership(
        title,
        colour,
        simulation.alphas[rising],
        *edges,
        absent="diverged" if state in simulation.states else "no value",
    )


def of_equilibrium(found: Equilibrium, spread: FuzzyEquilibrium, orders: Array, style: Style) -> list[Membership]:
    """Its states, and its critical order if it has one."""
    bands = [(symbol(state), style.colour(at), band) for at, (state, band) in enumerate(spread.state.items())]
    if np.ptp(orders) == 0 and not found.delayed:
        bands.append(("Critical σ", style.accent, spread.critical_sigma))
    return [Membership(name, colour, spread.alphas, band.lower, band.upper) for name, colour, band in bands]


def of_thresholds(
    scenario: Scenario, thresholds: Sequence[Threshold], names: Sequence[str], style: Style
) -> list[Membership]:
    effort, members = symbol(effort_of(scenario)), []
    for threshold, name in zip(thresholds[:MOST_THRESHOLDS], names, strict=False):
        colour = style.colour(scenario.states.index((threshold.lost + threshold.returning)[0]))
        lower, upper = threshold.band.lower, np.where(np.isfinite(threshold.band.upper), threshold.band.upper, np.nan)
        members.append(Membership(f"{effort}: {parts.plain(name[:36])}", colour, threshold.alphas, lower, upper))
    return members


def cut_text(lower: float, upper: float) -> str:
    """A cut with enough digits to tell its ends apart."""
    digits = next((digits for digits in range(3, 8) if short(lower, digits) != short(upper, digits)), None)
    return f"{short(lower, digits)} to {short(upper, digits)}" if digits else short(lower, 4)


def _traces(member: Membership, alpha: float, style: Style) -> list[Json]:
    exists = np.isfinite(member.lower) & np.isfinite(member.upper)
    if not exists.any():
        return [parts.line([0, 1], [np.nan] * 2, member.colour)]
    lower, upper, alphas = (values[exists].tolist() for values in (member.lower, member.upper, member.alphas))
    x, y = lower + upper[::-1], alphas + alphas[::-1]
    if alphas[0] == 0:
        x, y = [x[0], *x, x[-1]], [0, *y, 0]
    hover = "%{x:.6g} at α = %{y:.3g}<extra></extra>"
    outline = parts.line(
        x,
        y,
        member.colour,
        2,
        fill="toself",
        fillcolor=faded(member.colour, 0.16),
        hoveron="points",
        name="how plausible each value is",
    )
    cut = parts.line(
        member.cut(alpha),
        [alpha] * 2,
        style.ink,
        2,
        mode="lines+markers",
        marker={"size": 6},
        name=f"range at α = {alpha:g} (the α-cut)",
    )
    return [trace | {"hovertemplate": hover, "hoverinfo": "all"} for trace in (outline, cut)]


def _two_ticks(span: Sequence[float], room: int) -> list[float]:
    """The roundest pair whose labels fit side by side in a panel of so many letters; none if no pair does."""
    low, width = span[0], span[1] - span[0]
    unit = 10.0 ** math.floor(math.log10(width))
    for step in (unit * multiple for multiple in (1, 0.5, 0.2, 0.1)):
        values = [float(f"{step * at:.12g}") for at in range(math.ceil(low / step), math.floor(span[1] / step) + 1)]
        letters = max((len(short(value, 12)) for value in values), default=0)
        # A label may reach a letter into the gap between two panels.
        margin = (letters / 2 - 1) / room * width
        inside = [value for value in values if low + margin <= value <= span[1] - margin]
        if len(inside) > 1 and (inside[-1] - inside[0]) / width * room >= letters + 1.5:
            return [inside[0], inside[-1]]
    return []


def _ticks(span: Sequence[float], room: int, spare: bool) -> Json:
    """Long labels would collide in so narrow a panel, so they get two ticks, or at worst one."""
    longest = max(len(np.format_float_positional(end, 6, fractional=False, trim="-")) for end in span)
    if not spare and room >= 3 * (longest + 2):
        return {"nticks": 4}
    if pair := _two_ticks(span, room):
        return {"tickvals": pair, "ticktext": [short(value, 12) for value in pair]}
    middle, width = (span[0] + span[1]) / 2, span[1] - span[0]
    digits = next(digits for digits in range(1, 18) if abs(float(f"{middle:.{digits}g}") - middle) <= width / 4)
    tick = float(f"{middle:.{digits}g}")
    return {"tickvals": [tick], "ticktext": [short(tick, digits)]}


@lru_cache(maxsize=256)
def _title(title: str, room: int) -> str:
    """An equals sign stays with both its sides. A long title loses its middle, since its end says when or what."""
    lines = textwrap.wrap(parts.breakable(html.unescape(title), room).replace(" = ", "\N{NBSP}=\N{NBSP}"), room)
    lines = [lines[0], "…" + " ".join(lines[1:])[1 - room :]] if len(lines) > 2 else lines
    return "<br>".join(map(parts.plain, lines)).replace("\N{NBSP}", " ")


def _cut_caption(member: Membership, alpha: float) -> str:
    cut = member.cut(alpha)
    return cut_text(*cut) if all(map(math.isfinite, cut)) else member.absent


def membership_figure(members: Sequence[Membership], alpha: float, style: Style, *, spare: bool = False) -> Json:
    """A `spare` one has few ticks and no captions, since a table on the page has the numbers."""
    spare = spare and not style.width
    most = 3 if style.is_narrow else 4
    columns = len(members) if len(members) <= most else min(most + 1 - style.is_narrow, math.ceil(len(members) / 2))
    stacked = len(members) > columns
    style = style.at_most(1 if stacked else 4 / columns)
    room = ((style.width - 60) // 6 if style.width else style.letters(_LETTERS_ACROSS)) // columns
    texts = [_cut_caption(member, alpha) for member in members]
    broken = max(map(len, texts)) > room
    top = 1 + (0.3 if stacked else 0.15) * (1 + broken) * max(1, 0.8 * style.scale) if not spare else 1.1
    traces, axes, captions = [], [], []
    for index, member in enumerate(members):
        names = parts.panel_axes(index)
        traces += [trace | names for trace in _traces(member, alpha, style)]
        first = index % columns == 0
        title = ("α" if stacked or style.scale > 1 else "Plausibility α") * first
        y = parts.axis(style, title, range=[0, top], tickvals=[0, 0.5, 1], showticklabels=first)
        cuts = np.array([member.lower, member.upper])
        span = list(parts.extent(cuts, member.least)) if member.least else parts.padded(cuts)
        x = parts.axis(
            style,
            _title(member.title, room),
            range=span,
            tickangle=0,
            **_ticks(member.least or span, room, spare),
        )
        x["showticklabels"] = parts.finite_range(cuts) is not None
        axes.append((x, y | {"fixedrange": True}))
        place = {"xref": f"{names['xaxis']} domain", "yref": f"{names['yaxis']} domain", "yanchor": "top", "yshift": 6}
        words = texts[index].replace(" to ", " to<br>") if broken else texts[index]
        captions.append(parts.note(style, words, 0.5, 1, colour=style.ink, **place))
    layout = parts.panels(axes, columns, (0.06 * max(1, style.scale), 0.26 if len(members) <= 2 * columns else 0.2))
    return parts.figure(
        style, traces, str([member.title for member in members]), **layout, annotations=captions * (not spare)
    )
