"""What each control does to the scenario. An edit gives a new, valid scenario or raises `InputError`."""

import base64
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import BaseModel

from fuzzydash.errors import InputError
from fuzzydash.fuzzy import FuzzyNumber, reshaped
from fuzzydash.inputs.problem import ORDER, order_name
from fuzzydash.reproduction.claims import claims, scenario_of
from fuzzydash.scenario import catalog
from fuzzydash.scenario.amending import as_series, with_effort, with_system
from fuzzydash.scenario.core import Scenario, example, fuzzy_order_of, with_approach
from fuzzydash.scenario.files import from_bytes
from fuzzydash.scenario.lessons import find_step, step_scenario
from fuzzydash.scenario.links import from_link, to_link
from fuzzydash.scenario.ranges import ORDER_RANGE, slider_range
from fuzzydash.scenario.schedules import trying_schedule, without_schedule
from fuzzydash.text import read_number
from fuzzydash.web.page import model_edits
from fuzzydash.web.page.private import ACTIONS as PRIVATE_ACTIONS
from fuzzydash.web.page.private import ADOPTING, Private

# Actions that put another scenario in place, after which old complaints no longer apply. Reset returns to it.
REPLACING = ("example", "claim", "open", "link", "reset", "equations", "synthetic", "try model", *ADOPTING)

_MOST_STARTS = 12
_KEPT_BY_RESET = ("tab", "pinned", "present", "plots", "controls", "lesson")


class Edit(BaseModel):
    id: str  # the control's, which is the path of what it edits
    action: str
    value: Any = None


def set_value(scenario: Scenario, path: str, value: Any) -> Scenario:
    table, key, *inner = path.split(".") if "." in path else (path, "")
    if not key:
        return scenario.with_changes(**{table: value})
    given = value
    if inner:
        current = scenario.to_dict().get(table, {}).get(key)
        value = {**(current if isinstance(current, Mapping) else {}), inner[0]: value}
    changes: dict[str, Any] = {table: {key: value}}
    # A range that came from the value is kept, or the track would stretch under the user's hand.
    if table in ("parameters", "initial") and key in getattr(scenario, table):
        changes["ranges"] = {key: slider_range(scenario, key)}
        if isinstance(value, list):
            changes["view"] = {"member": key}
    if path.startswith(ORDER) and isinstance(given, list):
        changes["view"] = {"member": order_name(inner[0]) if inner else ORDER}
    if path == "run.t_end":
        changes["ranges"] = {"t": slider_range(scenario, "t")}
    return scenario.with_changes(**changes)


def _drag(scenario: Scenario, path: str, points: list[float]) -> Scenario:
    return set_value(scenario, path, points[0] if len(points) == 1 else points)


def _type(scenario: Scenario, path: str, texts: list[str]) -> Scenario:
    return _drag(scenario, path, [read_number(text, path) for text in texts])


def _split_or_join_orders(scenario: Scenario, path: str, choice: str) -> Scenario:
    orders = {state: fuzzy_order_of(scenario, state) for state in scenario.states}
    return set_value(scenario, path, orders if choice == "each" else min(orders.values(), key=lambda one: one.modal))


def _add_start(scenario: Scenario, path: str, start: Mapping[str, float]) -> Scenario:
    return set_value(scenario, path, [*scenario.view.starts, start][-_MOST_STARTS:])


def _controlled(scenario: Scenario, path: str) -> tuple[FuzzyNumber, tuple[float, float]]:
    """The value that a slider holds, and the slider's range."""
    table, name, *state = path.split(".")
    if table != "run":
        return getattr(scenario, table)[name], slider_range(scenario, name)
    if not state and isinstance(scenario.run.sigma, Mapping):
        return FuzzyNumber((1,)), ORDER_RANGE
    order = fuzzy_order_of(scenario, (state or list(scenario.states))[0])
    return order, (min(ORDER_RANGE[0], order.points[0]), ORDER_RANGE[1])


def _place(scenario: Scenario, path: str, places: Mapping[str, float]) -> Scenario:
    """Move sliders to where a plot was clicked. A fuzzy number keeps its shape, around the new modal value."""
    for name, place in places.items():
        table = "parameters" if name in scenario.parameters else "initial"
        slider = ORDER if name == ORDER else f"{table}.{name.removesuffix('(0)')}"
        value, (low, high) = _controlled(scenario, slider)
        moved = [min(high, max(low, point + place - value.modal)) for point in value.points]
        scenario = _drag(scenario, slider, [float(f"{point:.{3 if name == ORDER else 6}g}") for point in moved])
    return scenario


def _reshape(scenario: Scenario, path: str, count: str) -> Scenario:
    value, (low, high) = _controlled(scenario, path)
    points = reshaped(value, int(count), 0.1 * (abs(value.modal) or high - low)).points
    # A number that was zero should not be given a negative half unless its range has one.
    least, most = min(low, value.points[0]), high if path.startswith(ORDER) else math.inf
    return _drag(scenario, path, [min(most, max(least, point)) for point in points])


def _open_example(scenario: Scenario, path: str, name: str) -> Scenario:
    """An example or a lesson's step. The way of showing stays, and so does a tab that is about the scenario."""
    view = scenario.view
    if name == catalog.OWN_MODEL:
        return Scenario(**catalog.own_model())
    if find_step(name):
        return step_scenario(name).with_changes(view={"present": view.present})
    tab = None if view.tab == "papers" or view.lesson else view.tab
    return example(name).with_changes(view={"tab": tab, "present": view.present})


def _open_file(scenario: Scenario, path: str, file: Mapping[str, str]) -> tuple[Scenario, str]:
    opened, cautions = from_bytes(base64.b64decode(file["data"]), file.get("name", ""))
    return opened, " ".join(cautions)


def _reset(scenario: Scenario, path: str, baseline: str) -> Scenario:
    """The baseline comes as a link, since a request may not have room for two whole scenarios."""
    return from_link(baseline).with_changes(view={key: getattr(scenario.view, key) for key in _KEPT_BY_RESET})


def _set_levels(scenario: Scenario, path: str, text: str) -> Scenario:
    words = re.split(r"[;\s]+", re.sub(r",(\s|$)", " ", text).strip("; "))
    return set_value(scenario, path, [read_number(word, path) for word in words])


# An action gives the new scenario, and perhaps a message about it.
_ACTIONS: dict[str, Callable[[Scenario, str, Any], Scenario | tuple[Scenario, str]]] = {
    "set": set_value,
    "drag": _drag,
    "type": _type,
    "orders": _split_or_join_orders,
    "start": _add_start,
    "place": _place,
    "shape": _reshape,
    "approach": lambda scenario, _, approach: with_approach(scenario, approach),
    "example": _open_example,
    "claim": lambda _, __, case: scenario_of(claims()[case[0]], case[1]),
    "levels": _set_levels,
    "open": _open_file,
    "link": lambda _, __, link: from_link(link),
    "reset": _reset,
    "pin": lambda scenario, path, _: set_value(
        scenario, path, to_link(scenario.with_changes(view=None, overlays=None))
    ),
    "equations": model_edits.apply_equations,
    "system": model_edits.apply_system,
    "form": model_edits.set_form,
    "add system": model_edits.add_system,
    "remove system": lambda scenario, _, name: with_system(scenario, name, None),
    "effort": lambda scenario, _, name: with_effort(scenario, name or None),
    "catch": model_edits.set_catch,
    "prices": model_edits.add_prices,
    "money": model_edits.set_money_formula,
    "try schedule": lambda scenario, _, series: trying_schedule(scenario, series["t"], series["values"]),
    "end schedule": lambda scenario, _, __: without_schedule(scenario),
    "add series": lambda scenario, _, name: as_series(scenario, name).with_changes(view={"series": name}),
    "series": model_edits.apply_series,
    "remove series": model_edits.remove_series,
}


def apply_edit(scenario: Scenario, private: Private, edit: Edit) -> tuple[Scenario, str]:
    try:
        if edit.action in PRIVATE_ACTIONS:
            outcome = PRIVATE_ACTIONS[edit.action](scenario, private, edit.id, edit.value)
        else:
            outcome = _ACTIONS[edit.action](scenario, edit.id, edit.value)
        return outcome if isinstance(outcome, tuple) else (outcome, "")
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError):
        raise InputError(edit.id, "The server did not understand that change. Reload the page.") from None
