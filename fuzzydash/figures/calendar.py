"""A table's own times, such as years or dates, on an axis that is drawn in the model's time."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count, takewhile

from fuzzydash.arrays import Json
from fuzzydash.counts.dating import Dating
from fuzzydash.counts.matching import Observations
from fuzzydash.counts.units import SECONDS_IN
from fuzzydash.figures import parts

_YEAR = re.compile(r"(1[5-9]|2[01])\d\d(\.\d+)?", re.ASCII)
_ROOM = 36  # characters, with the gaps between labels, across a plot that is 300 px wide
_GAP = 2
_LAST_YEAR = 9000  # datetime ends at 9999
# From fine to coarse: the unit of a step between ticks, its sizes, and the label.
_STEPS = (
    ("second", (1, 2, 5, 15, 30), "%H:%M:%S"),
    ("minute", (1, 2, 5, 15, 30), "%H:%M"),
    ("hour", (1, 2, 3, 6), "%H:%M"),
    ("hour", (12,), "{day} %b %Hh"),
    ("day", (1, 2, 3, 7, 14, 21), "{day} %b"),
    ("month", (1, 2, 3, 4, 6), "%b %Y"),
    ("year", (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000), "%Y"),
)


def _round_dates(origin: datetime, unit: str, size: int) -> Iterator[datetime]:
    """From the origin on."""
    midnight = origin.replace(hour=0, minute=0, second=0, microsecond=0)
    if unit in ("month", "year"):
        step = size * (12 if unit == "year" else 1)
        months = range((12 * origin.year + origin.month - 1) // step * step, 12 * (_LAST_YEAR + 1), step)
        dates = (midnight.replace(year=month // 12, month=month % 12 + 1, day=1) for month in months if month >= 12)
    else:
        gap = timedelta(seconds=size * SECONDS_IN[unit])
        dates = (midnight + index * gap for index in count((origin - midnight) // gap))
    return (date for date in dates if date >= origin)


def _ticks(dating: Dating, end: float, room: float) -> dict[float, str]:
    """The finest round dates whose labels fit; none if the axis runs past the calendar's end."""
    if dating.origin.year + end * SECONDS_IN[dating.unit] / SECONDS_IN["year"] > _LAST_YEAR:
        return {}
    for unit, sizes, form in _STEPS:
        width = len(dating.origin.strftime(form.format(day=28))) + _GAP
        for size in sizes:
            if size * SECONDS_IN[unit] / (end * SECONDS_IN[dating.unit]) >= width / room:
                dates = takewhile(lambda date: dating.t(date) <= end, _round_dates(dating.origin, unit, size))
                return {dating.t(date): date.strftime(form.format(day=date.day)) for date in dates}
    return {}


def _retitle(axes: list[Json], title: str) -> None:
    for axis in axes:
        axis["title"]["text"] = axis["title"]["text"] and title


def _move(figure: Json, axes: list[Json], origin: float) -> None:
    layout = figure["layout"]
    for axis in axes:
        axis |= {"range": [end + origin for end in axis["range"]], "exponentformat": "none", "hoverformat": ".6~g"}
    for trace in figure["data"]:
        t = parts.unpacked(trace["x"])
        trace["x"] = parts.packed(t + origin)
    for mark in (*layout.get("shapes", ()), *layout.get("annotations", ())):
        mark |= {key: mark[key] + origin for key in ("x", "x0", "x1") if key in mark}
    layout["uirevision"] = f"{layout['uirevision']} from {origin}"


def _label(figure: Json, axes: list[Json], ticks: dict[float, str]) -> None:
    """The axis still runs in t, so a hover must say that its number is t."""
    for axis in axes:
        axis |= {"tickvals": list(ticks), "ticktext": list(ticks.values()), "tickangle": 0}
        axis["unifiedhovertitle"] = {"text": "t = %{x:.6~g}"}
    for trace in figure["data"]:
        if "hovertemplate" in trace:
            trace["hovertemplate"] = trace["hovertemplate"].replace("%{x", "t = %{x")


def in_table_time(figure: Json, observed: Observations) -> Json:
    """Show a figure over time in the table's years or dates. Any other origin is named in the title."""
    axes = [axis for key, axis in figure["layout"].items() if key.startswith("xaxis")]
    (left, right), end = axes[0]["domain"], axes[0]["range"][1]
    if observed.dating and (ticks := _ticks(observed.dating, end, _ROOM * (right - left))):
        _label(figure, axes, ticks)
        _retitle(axes, f"Date (t = 0 at {observed.origin})")
    elif _YEAR.fullmatch(observed.origin):
        _move(figure, axes, float(observed.origin))
        # The table's numbers are shown as they are, so this is true even if they only look like years.
        _retitle(axes, f"Time (t = 0 at {observed.origin})")
    else:
        _retitle(axes, "Time t" if observed.origin == "0" else f"Time since {parts.plain(observed.origin)}")
    return figure
