"""Each command parses, calls the library and prints. Its docstring is its help."""

import contextlib
import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import fuzzydash
from fuzzydash.approaches.bands import document_of
from fuzzydash.atomic import check_writable
from fuzzydash.cli.printing import print_json, print_parts
from fuzzydash.cli.status import status
from fuzzydash.errors import InputError
from fuzzydash.reports import answers, summaries
from fuzzydash.reproduction import claims, wording
from fuzzydash.scenario import catalog
from fuzzydash.tables import as_text
from fuzzydash.text import read_number, sentence


def _load(arguments: Namespace) -> fuzzydash.Scenario:
    with warnings.catch_warnings(record=True) as cautions:
        warnings.simplefilter("always", UnicodeWarning)
        warnings.simplefilter("always", UserWarning)
        scenario = fuzzydash.load(arguments.file)
    for caution in cautions:
        status.erase()
        print(f"fuzzydash: {caution.message}", file=sys.stderr)
    return scenario


def serve(arguments: Namespace) -> None:
    """Serve the dashboard."""
    fuzzydash.serve(
        host=arguments.host,
        port=arguments.port,
        workers=arguments.workers,
        open_browser=arguments.open,
        access_log=arguments.access_log,
    )


def simulate(arguments: Namespace) -> None:
    """Compute the fully refined α-bands."""
    definitions = None if arguments.definitions is None else arguments.definitions.replace(",", " ").split()
    simulation = fuzzydash.simulate(scenario := _load(arguments), definitions=definitions)
    if arguments.json:
        return print_json(document_of(simulation, lambda edges: edges))
    return print_parts(summaries.of_bands(scenario, simulation, range(len(simulation.alphas))), simulation.warnings)


def analyze(arguments: Namespace) -> None:
    """Find every equilibrium and its stability."""
    scenario = _load(arguments)
    analysis = fuzzydash.analyze(scenario)
    if arguments.json:
        return print_json(analysis.to_dict())
    return print_parts(summaries.of_analysis(scenario, analysis), analysis.warnings)


def sweep(arguments: Namespace) -> None:
    """Follow the equilibria along a parameter, and locate the bifurcations."""
    scenario = _load(arguments)
    swept = fuzzydash.sweep(scenario, arguments.parameter, arguments.start, arguments.stop)
    if arguments.json:
        return print_json(swept.to_dict())
    return print_parts(summaries.of_sweep(scenario, swept), swept.warnings)


def outcome(arguments: Namespace) -> None:
    """Say what becomes of the populations in the long run, and how sure that is."""
    scenario = _load(arguments)
    found = fuzzydash.outcome(scenario)
    if arguments.json:
        return print_json(found.to_dict())
    return print_parts(summaries.of_outcome(scenario, found), found.warnings)


def _axis(words: Sequence[str], flag: str) -> tuple[str, float, float]:
    return words[0], read_number(words[1], flag), read_number(words[2], flag)


def outcome_map(arguments: Namespace) -> None:
    """Map the outcome over two parameters, starts or the order."""
    scenario, x, y = _load(arguments), _axis(arguments.x, "--x"), _axis(arguments.y, "--y")
    found = fuzzydash.outcome_map(scenario, x, y, size=arguments.size)
    if arguments.json:
        return print_json(found.to_dict())
    key = [f"? marks where some values at α = {scenario.run.alpha:g} end otherwise."] * bool(found.uncertain.any())
    return print_parts(
        [answers.map_picture(found, x[0], y[0]), answers.region_table(scenario, found), *key], found.warnings
    )


def harvest(arguments: Namespace) -> None:
    """Find the efforts that lose a species, those that are safe, the greatest yield, and what pays best."""
    scenario, floor = _load(arguments), arguments.floor
    found = fuzzydash.harvest(scenario, floor=floor)
    if arguments.json:
        return print_json(found.to_dict())
    said = found.economics.warnings if found.economics else ()
    return print_parts(
        summaries.of_harvest(scenario, found, floor), [notice for notice in found.warnings if notice not in said]
    )


def _column_pairs(text: str | None) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in re.split(r",(?=[^,=]+=)", text)] if text else []
    if not all(sign for _, sign, _ in pairs):
        raise InputError("columns", "Write pairs such as x=Hare,y=Lynx.")
    return {state.strip(): column.strip() for state, _, column in pairs}


def _conditions(texts: list[str] | None) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for column, sign, value in (text.partition("=") for text in texts or ()):
        if not sign:
            raise InputError("where", "Write a column and its value, such as site=north.")
        where.setdefault(column.strip(), []).append(value.strip())
    return where


def _check_destination(arguments: Namespace) -> None:
    check_writable(arguments.save, "--save")
    with contextlib.suppress(OSError):
        if Path(arguments.save).samefile(arguments.data):
            raise InputError("--save", f"{arguments.save} is the table of counts. Name another file.")


def _print_fit(found: fuzzydash.Fit, as_json: bool) -> None:
    if as_json:
        return print_json(found.to_dict())
    return print_parts(summaries.of_fit(found), found.warnings)


def fit(arguments: Namespace) -> None:
    """Fit parameters to a table of counts, and give each as a fuzzy number."""
    scenario, flags = _load(arguments), ("scale", "time", "sheet", "decimal", "dates", "group")
    options = {flag: getattr(arguments, flag) for flag in flags}
    if arguments.save is not None:
        _check_destination(arguments)
    try:
        found = fuzzydash.fit(
            scenario,
            arguments.data,
            arguments.free,
            columns=_column_pairs(arguments.columns),
            where=_conditions(arguments.where),
            **options,
        )
    except InputError as error:
        raise (
            InputError(f"--{error.field}", error.problem)
            if error.field in (*flags, "columns", "where", "free")
            else error
        ) from None
    try:
        if arguments.save:
            fuzzydash.save(found.scenario, arguments.save)
    except InputError as error:
        raise InputError("--save", f"{error.problem} The fit is printed, but not saved.") from None
    finally:
        _print_fit(found, arguments.json)


def export(arguments: Namespace) -> None:
    """Write the results as CSV, an HTML report, a Python script or LaTeX; or the scenario as TOML."""
    fuzzydash.export(_load(arguments), arguments.to, what=arguments.what)


def reproduce(arguments: Namespace) -> int:
    """Set the papers' printed figures beside ours. Fails if ours is not the printed or the known value."""
    findings = claims.reproduce()
    if arguments.json:
        print_json({"findings": [finding.to_dict() for finding in findings]})
    else:
        status.close()
        for key, paper in catalog.papers().items():
            print(f"== {paper['name']} ==\n")
            for finding in (finding for finding in findings if finding.paper == key):
                print(
                    as_text(wording.finding_table(finding)),
                    f"{finding.reason} {sentence(wording.extent(finding))}\n",
                    sep="\n",
                )
        print(wording.tally(findings))
    return int(not all(finding.passes for finding in findings))
