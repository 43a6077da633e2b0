"""Descriptions of controls, which assets/1-controls.js draws. An `id` is the path of what the control edits."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fuzzydash.arrays import Json
from fuzzydash.fuzzy import SHAPES

_SLIDER_STEPS = 200


def slider(id: str, symbol: str, label: str, points: Sequence[float], span: tuple[float, float], **more: Any) -> Json:
    """A handle and a text field for each point. The track grows to hold a value typed beyond it."""
    low, high = min(span[0], points[0]), max(span[1], points[-1])
    step = 10.0 ** math.floor(math.log10((high - low) / _SLIDER_STEPS * 2))
    described = {"symbol": symbol, "label": label, "points": list(points), "grades": SHAPES[len(points)][1]}
    return {"kind": "slider", "id": id, **described, "min": low, "max": high, "step": step, **more}


def field(id: str, label: str, values: Sequence[float] | None, **more: Any) -> Json:
    """Text fields for one or more numbers."""
    return {"kind": "field", "id": id, "label": label, "points": list(values) if values else [None], **more}


def select(
    id: str, label: str, value: str | list[str], options: Mapping[str, str] | Iterable[Json], **more: Any
) -> Json:
    if isinstance(options, Mapping):
        options = [{"value": key, "label": text} for key, text in options.items()]
    return {"kind": "select", "id": id, "label": label, "value": value, "options": list(options), **more}


def button(id: str, label: str, value: Any = None, action: str = "set", **more: Any) -> Json:
    return {"kind": "button", "id": id, "label": label, "value": value, "action": action, **more}


def group(label: str, items: Sequence[Json], *, open: bool = True) -> Json:
    return {"kind": "group", "id": label, "label": label, "items": list(items), "open": open}


def text(id: str, words: str, tone: str = "") -> Json:
    return {"kind": "text", "id": id, "label": words, "tone": tone}


def entry(id: str, label: str, value: str, **more: Any) -> Json:
    """A line of text."""
    return {"kind": "entry", "id": id, "label": label, "value": value, **more}


def editor(id: str, label: str, value: str, action: str) -> Json:
    """Several lines of text, sent when the user applies them."""
    return {"kind": "editor", "id": id, "label": label, "value": value, "action": action}


def upload(id: str, label: str, action: str, accept: str, limit: int, **more: Any) -> Json:
    return {"kind": "upload", "id": id, "label": label, "action": action, "accept": accept, "limit": limit, **more}


def row(id: str, items: Sequence[Json]) -> Json:
    return {"kind": "row", "id": id, "items": list(items)}


def built_in(kind: str, **more: Any) -> Json:
    """A control that the browser works by itself, such as Share."""
    return {"kind": kind, "id": kind, **more}
