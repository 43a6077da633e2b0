"""The page's building blocks."""

from collections.abc import Sequence
from typing import ClassVar

from dash import html
from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.figures.parts import message_figure, panel_rows
from fuzzydash.tables import Table, cell_text
from fuzzydash.web.page.context import Page, Updates

_UNFILLED: Json = {"aria-label": "Fill the screen", "aria-pressed": "false"}


class _Own(Component):
    """A component whose React half is in assets/."""

    _namespace = "fuzzydash"
    _prop_names: ClassVar[list[str]] = ["id", "items", "className"]  # type: ignore[misc]
    _valid_wildcard_attributes: ClassVar[list[str]] = []  # type: ignore[misc]


class Controls(_Own):
    """Draws the items that `widgets` describes. Its React half is assets/1-controls.js.

    Dash's own sliders let handles cross and round what is typed, and its number fields read 1,5 as 15.
    """

    _type = "Controls"

    def __init__(self, id: str, className: str = "", items: Sequence[Json] = ()) -> None:
        super().__init__(id=id, className=className, items=list(items))


class Plot(_Own):
    """Shows the figure that was last sent under its id. Its React half is assets/plot.js."""

    _type = "Plot"

    def __init__(self, id: str) -> None:
        super().__init__(id=id)


def graph(name: str) -> Component:
    summary = html.Figcaption(id=f"{name}-summary", className="unseen")
    return html.Figure([Plot(name), summary], id=f"{name}-figure", className="figure")


def card(name: str, title: str, *body: Component, className: str = "") -> Component:
    """A titled box, with room for controls beside the title and a caption below the body."""
    fill = html.Button(className="icon fill", title="Fill the screen", **_UNFILLED)
    heading = html.Header([html.H2(title, id=f"{name}-title"), Controls(f"{name}-controls", "inline"), fill])
    caption = html.P(id=f"{name}-caption", className="caption")
    return html.Section(
        [heading, html.Div(body, className="card-body"), caption], id=f"{name}-card", className=f"card {className}"
    )


def plot_card(name: str, title: str, className: str = "") -> Component:
    return card(name, title, graph(name), className=className)


def clickable(figure: Json, id: str, action: str, x: str = "", y: str = "") -> Json:
    """Make a click in the plot an edit. Its value is {x: across, y: up}, or just the position across if unnamed."""
    figure["layout"]["meta"] = {"click": {"id": id, "action": action, "x": x, "y": y}}
    return figure


def _needs_depth(figure: Json) -> bool:
    """Whether it has three rows of panels, or two that each have their own labels underneath."""
    layout = figure["layout"]
    rows = panel_rows(layout)
    return rows > 2 or (rows == 2 and layout["xaxis"].get("showticklabels", True))


def fill_plot(name: str, figure: Json, summary: str, caption: str = "", controls: Sequence[Json] = ()) -> Updates:
    """The contents of a plot's card. The summary is what a screen reader gets in place of the picture."""
    picture = {"kind": "picture", "id": name, "label": f"the {name} plot"}
    return {
        name: {"figure": figure},
        f"{name}-figure": {"className": "figure deep" if _needs_depth(figure) else "figure"},
        f"{name}-summary": {"children": summary},
        **fill_card(name, caption, [*controls, *([picture] if figure["data"] else [])]),
    }


def explain_plot(page: Page, name: str, reason: str, controls: Sequence[Json] = ()) -> Updates:
    """Say why there is nothing to draw."""
    return fill_plot(name, message_figure(page.style, reason), reason, "", controls)


def waiting(name: str, controls: Sequence[Json] = ()) -> Updates:
    """Leave the old picture, faded and marked as out of date, until its stage of work is done."""
    return {
        f"{name}-figure": {"className": "figure waiting"},
        f"{name}-summary": {"children": "Being computed."},
        **fill_card(name, "…", controls),
    }


def fill_card(name: str, caption: str = "", controls: Sequence[Json] = ()) -> Updates:
    return {f"{name}-caption": {"children": caption}, f"{name}-controls": {"items": list(controls)}}


def table_view(table: Table, digits: int = 5) -> Json:
    """A table as an item for `Controls`, which redraws far faster than a tree of Dash components."""
    return {
        "kind": "table",
        "id": table.title,
        "label": table.title,
        "header": list(table.header),
        "numeric": [all(not isinstance(row[at], str) for row in table.rows) for at in range(len(table.header))],
        "rows": [[cell_text(cell, digits) for cell in row] for row in table.rows],
    }
