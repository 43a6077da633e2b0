"""The exported .tex file, which is meant for \\input."""

from fuzzydash.approaches.bands import simulate
from fuzzydash.equilibria.possibility import analyze
from fuzzydash.errors import distinct_notices
from fuzzydash.exports.latex.characters import escape, with_macros
from fuzzydash.exports.latex.equations import equations_to_latex
from fuzzydash.exports.latex.tables import table_to_latex
from fuzzydash.outcomes.answer import outcome
from fuzzydash.reports import results
from fuzzydash.reports.headline import possibility_table
from fuzzydash.reports.time_units import unit_caveat
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.showing import describe_series, input_table, typeset_model
from fuzzydash.tables import Table

_HEADING = "% Needs \\usepackage{amsmath, booktabs}.\n"


def _paragraph(text: str) -> str:
    return f"\\begin{{sloppypar}}\n{escape(text)}\n\\end{{sloppypar}}\n"


def table_file(table: Table) -> str:
    return _HEADING + with_macros(table_to_latex(table))


def to_latex(scenario: Scenario) -> str:
    """The equations, the outcome, the inputs, the equilibria and the band at the α in focus."""
    analysis, simulation = analyze(scenario), simulate(scenario.with_changes(run={"alphas": [scenario.run.alpha]}))
    fate = outcome(scenario)
    tables = [
        input_table(scenario),
        possibility_table(scenario, fate.possible),
        results.equilibrium_table(scenario, analysis, 40),
        results.band_table(simulation, 0),
    ]
    notices = distinct_notices([*simulation.warnings, *fate.warnings, *analysis.warnings])
    parts = [
        equations_to_latex(typeset_model(scenario).values()),
        *map(_paragraph, describe_series(scenario)),
        *map(_paragraph, filter(None, [unit_caveat(scenario), fate.sentence])),
        *(_paragraph(notice.message) for notice in notices),
        *map(table_to_latex, tables),
    ]
    return _HEADING + with_macros("\n".join(parts))
