"""`export`: the right writer for a file's ending."""

import os
from collections.abc import Iterator
from pathlib import Path

from fuzzydash.atomic import check_writable, write_file
from fuzzydash.errors import InputError, suggest
from fuzzydash.exports.latex.document import to_latex
from fuzzydash.exports.report import to_report
from fuzzydash.exports.script import to_script
from fuzzydash.exports.spreadsheet import CONTENTS, to_csv
from fuzzydash.fitting.result import Fit
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import to_text

_WRITERS = {".py": to_script, ".tex": to_latex, ".toml": to_text}


def _pieces(scenario: Scenario, ending: str, what: str | None, fit: Fit | None = None) -> Iterator[str]:
    if ending not in (".csv", ".html", *_WRITERS):
        raise InputError("to", f"The file's name must end in .csv, .html, .py, .tex or .toml, not '{ending}'.")
    if what is not None and ending != ".csv":
        raise InputError("what", "This applies only to a .csv file.")
    if what is not None and what not in CONTENTS:
        raise InputError("what", f"There is no '{what}'. {suggest(what, CONTENTS)}")
    if fit is not None and (ending != ".html" or not isinstance(fit, Fit)):
        raise InputError("fit", "This takes the result of fit(), and applies only to an .html file.")
    if ending == ".html":
        yield to_report(scenario, fit)
    elif ending == ".csv":
        yield from to_csv(scenario, what or "bands")
    else:
        yield _WRITERS[ending](scenario)


def render(scenario: Scenario, ending: str, what: str | None = None) -> str:
    return "".join(_pieces(scenario, ending, what))


def export(scenario: Scenario, to: str | os.PathLike[str], *, what: str | None = None, fit: Fit | None = None) -> None:
    """Compute results and write them to a file, as the command does.

    Args:
        scenario: What to compute.
        to: The path. Its ending picks the kind: .csv, .html, .py or .tex, or .toml for the scenario itself.
        what: For CSV: "bands" (the default), "equilibria", "sweep", "harvest", "profit", "optima", "path" or
            "sensitivity". A sweep is along the input in `view.sweep`, over its entry in `ranges`.
        fit: For HTML: a result of `fit()`, which is then in the report with its counts.

    Example:
        >>> from pathlib import Path
        >>> export(example("lotka-volterra"), "equilibria.csv", what="equilibria")
        >>> Path("equilibria.csv").read_text("utf-8-sig").split(",")[:4]
        ['equilibrium', 'state', 'label', 'value']
    """
    check_writable(to, "to")
    write_file(to, _pieces(scenario, Path(to).suffix.lower(), what, fit), "to")
