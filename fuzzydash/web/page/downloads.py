"""Files that the page asks for. A slow one is a stage of work like any other."""

import hashlib
import re
from dataclasses import replace
from functools import partial
from typing import Literal

from pydantic import BaseModel

from fuzzydash.approaches.samples import smooth_count
from fuzzydash.arrays import Json
from fuzzydash.errors import InputError, distinct_notices
from fuzzydash.exports.latex.document import table_file
from fuzzydash.exports.report import to_report
from fuzzydash.exports.spreadsheet import size_of_bands
from fuzzydash.exports.writing import render
from fuzzydash.figures.printing import for_print
from fuzzydash.figures.style import PAPER
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import to_text
from fuzzydash.scenario.links import to_link
from fuzzydash.tables import Table
from fuzzydash.web.page.context import Page, Tab

_MOST_BYTES = 20_000_000
_MOST_CELLS = 10_000
_MOST_TIMES_DRAWN = 2001
_PLAIN_TO_SEE = ("lost",)  # warnings that a picture needs no words for
# Pictures that rest on no run, and have their own warnings in their captions.
_OF_EQUILIBRIA = ("eigenvalues", "cloud", "position", "sweep")
_FOR_THE_POINTER = re.compile(r"(; c|\bC)lick [^.]*\.")

MENU = {
    "Bands (CSV)": (".csv", "bands"),
    "Equilibria (CSV)": (".csv", "equilibria"),
    "Bifurcation branches (CSV)": (".csv", "sweep"),
    "Sustainable yield (CSV)": (".csv", "harvest"),
    "Profit against effort (CSV)": (".csv", "profit"),
    "Best efforts (CSV)": (".csv", "optima"),
    "Best effort over time (CSV)": (".csv", "path"),
    "Sensitivity (CSV)": (".csv", "sensitivity"),
    "Report (HTML)": (".html", None),
    "Script (Python)": (".py", None),
    "Equations and tables (LaTeX)": (".tex", None),
}


class Download(BaseModel):
    ending: Literal[".toml", ".csv", ".html", ".py", ".tex", ".svg", ".png"]
    what: str | None = None  # the contents of a CSV file, or the id of a figure
    columns: Literal[1, 2] = 1  # of a journal's page, for a figure
    table: list[list[str]] | None = None  # the title, the header and then the rows of a table on the page


def _file_name(title: str, download: Download) -> str:
    words = re.findall(r"[^\W_]+", f"{title[:60]} {download.what or ''}".lower())
    return ("-".join(words) or "fuzzydash") + download.ending


def saved(scenario: Scenario, download: Download | None) -> Json | None:
    """The scenario's own file, if that is what is wanted. It needs no result, so it can always be had."""
    if download is None or download.ending != ".toml":
        return None
    return {"name": _file_name(scenario.title, download), "text": to_text(scenario)}


def _table(title: list[str], header: list[str], *rows: list[str]) -> str:
    if (len(rows) + 1) * (len(header) + 1) > _MOST_CELLS:
        raise InputError("download", f"A table for LaTeX has at most {_MOST_CELLS:,} cells.")
    padded = [[*row, *[""] * len(header)][: len(header)] for row in rows]
    return table_file(Table("".join(title), header, padded))


def _check_size(scenario: Scenario, download: Download) -> None:
    if (
        download.ending == ".csv"
        and download.what in (None, "bands")
        and (size := size_of_bands(scenario)) > _MOST_BYTES
    ):
        raise InputError(
            "download",
            f"That file would have about {size / 1e6:,.0f} MB, and the page sends at most {_MOST_BYTES // 10**6} MB. "
            "Use fewer output times or levels; or save the scenario, and export it with the fuzzydash command.",
        )


def _report_with_fit(page: Page) -> str | None:
    """It holds the counts, so it is never cached."""
    fit = page.private.finished_fit()
    if fit is None:
        raise InputError("download", "The report is to hold the fit, which is not finished. See the Data tab.")
    text = page.stages.attempt(partial(to_report, page.scenario, fit))
    page.stages.expect(text is None)
    return text


def _at_more_times(page: Page) -> Scenario:
    """The scenario with enough output times for smooth bands, unless its results depend on how many there are."""
    scenario, run = page.scenario, page.scenario.run
    if run.solver != "auto" or run.step or run.approach == "stepwise":
        return scenario
    steps = run.points - 1
    factor = min(-(-(smooth_count(page.paths[0][::2, :, :1]) - 1) // steps), (_MOST_TIMES_DRAWN - 1) // steps)
    return scenario.model_copy(update={"run": run.model_copy(update={"points": max(1, factor) * steps + 1})})


def _picture(page: Page, tab: Tab, name: str, columns: int) -> Json | None:
    """A plot with its key, and under it its caption and caveats; None until it is ready."""
    if page.stages.pending:
        return None
    from_bands = name == "bands" or (name == "phase" and (page.scenario.run.has_edges or page.overlays or page.pinned))
    scenario = _at_more_times(page) if from_bands else page.scenario
    printed = replace(page, scenario=scenario, style=PAPER[columns], for_print=True, notices=[])
    updates = tab.draw(printed)
    if page.stages.pending:
        return None
    if not (figure := updates.get(name, {}).get("figure")):
        raise InputError("download", "That plot is not on this tab.")
    caption = _FOR_THE_POINTER.sub(lambda found: "." * (found[1] != "C"), updates[f"{name}-caption"]["children"])
    doubts = [] if name in _OF_EQUILIBRIA else [one for one in printed.notices if one.code not in _PLAIN_TO_SEE]
    caveats = dict.fromkeys(notice.message for notice in distinct_notices(doubts) if notice.message not in caption)
    return for_print(figure, printed.style, " ".join(" ".join([caption, *caveats]).split()))


def prepare(page: Page, tab: Tab, download: Download) -> Json | None:
    """The file's name and its `text`, or a `figure` for the browser to turn into a picture; None until it is ready."""
    scenario, name = page.scenario, {"name": _file_name(page.scenario.title, download)}
    if download.ending == ".toml":
        return saved(scenario, download)
    if download.table and len(download.table) > 1:
        return name | {"text": _table(*download.table)}
    if download.ending in (".svg", ".png"):
        figure = _picture(page, tab, download.what or "", download.columns)
        return figure and name | {"figure": figure}
    if download.ending == ".html" and page.private.in_report and page.private.job:
        text = _report_with_fit(page)
        return None if text is None else name | {"text": text}
    _check_size(scenario, download)
    # Labels and titles are in the file too, so the whole scenario is the key.
    key = f"export {download.ending} {download.what} {hashlib.sha256(to_link(scenario).encode()).hexdigest()}"
    text = page.stages.get(key, partial(render, scenario, download.ending, download.what))
    return None if text is None else name | {"text": text}
