"""Files that the page asks for. A slow one is a stage of work like any other."""

import hashlib
import re
from dataclasses import replace
from functools import partial
from typing import Literal

from pydantic import BaseModel

from fuzzydash.arrays import Json
from fuzzydash.exports.latex import table_to_latex
from fuzzydash.exports.writing import render
from fuzzydash.figures.style import PAPER
from fuzzydash.scenario.files import to_text
from fuzzydash.scenario.links import to_link
from fuzzydash.tables import Table
from fuzzydash.web.page import Page, Tab

MENU = {
    "Bands (CSV)": (".csv", "bands"),
    "Equilibria (CSV)": (".csv", "equilibria"),
    "Bifurcation branches (CSV)": (".csv", "sweep"),
    "Sustainable yield (CSV)": (".csv", "harvest"),
    "Sensitivity (CSV)": (".csv", "sensitivity"),
    "Report (HTML)": (".html", None),
    "Script (Python)": (".py", None),
    "Equations and tables (LaTeX)": (".tex", None),
}


class Download(BaseModel):
    ending: Literal[".toml", ".csv", ".html", ".py", ".tex", ".svg", ".png"]
    what: str | None = None  # the contents of a CSV file, or the id of a figure
    table: list[list[str]] | None = None  # the title, the header and then the rows of a table on the page


def _file_name(title: str, download: Download) -> str:
    words = re.findall(r"[^\W_]+", f"{title[:60]} {download.what or ''}".lower())
    return ("-".join(words) or "fuzzydash") + download.ending


def prepare(page: Page, tab: Tab, download: Download) -> Json | None:
    """The file's name and its `text`, or a `figure` for the browser to turn into a picture; None until it is ready."""
    scenario, name = page.scenario, {"name": _file_name(page.scenario.title, download)}
    if download.ending == ".toml":
        return name | {"text": to_text(scenario)}
    if download.table and len(download.table) > 1:
        title, header, *rows = download.table
        padded = [[*row, *[""] * len(header)][: len(header)] for row in rows]
        return name | {"text": table_to_latex(Table("".join(title), header, padded))}
    if download.ending in (".svg", ".png"):
        figure = tab.draw(replace(page, style=PAPER, for_print=True)).get(download.what or "", {}).get("figure")
        return None if page.stages.pending else name | {"figure": figure}
    # Labels and titles are in the file too, so the whole scenario is the key.
    key = f"export {download.ending} {download.what} {hashlib.sha256(to_link(scenario).encode()).hexdigest()}"
    text = page.stages.get(key, partial(render, scenario, download.ending, download.what))
    return None if text is None else name | {"text": text}
