"""A report in one HTML file, which needs no server and no network."""

import json
from html import escape

from plotly.offline import get_plotlyjs

from fuzzydash import markup
from fuzzydash.equilibria.possibility import analyze
from fuzzydash.errors import distinct_notices
from fuzzydash.exports import plates
from fuzzydash.exports.fit_section import fit_section
from fuzzydash.figures.style import FONT
from fuzzydash.fitting.result import Fit
from fuzzydash.model.parser import parse
from fuzzydash.model.typesetting import as_markup, equation_element
from fuzzydash.outcomes.answer import outcome
from fuzzydash.reports import headline, results, verdict
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import to_text
from fuzzydash.scenario.showing import describe_series, input_table, typeset_model
from fuzzydash.version import __version__

_STYLE = f"""
body {{ font: 15px/1.5 {FONT}; color: #1b2330; max-width: 54rem; margin: 2rem auto; padding: 0 1rem; }}
h2 {{ margin-top: 2rem; font-size: 1.15rem; }}
math {{ font: 1.25rem "Latin Modern Math", "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", math; }}
div:has(> math) {{ padding: 0.4rem 0; overflow-y: hidden; }}
table {{ border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }}
caption {{ text-align: left; font-weight: 600; }} div, pre {{ overflow-x: auto; }}
th, td {{ text-align: left; padding: 0.2rem 1rem 0.2rem 0; border-bottom: 1px solid #dde2e9; }}
figure {{ margin: 1rem 0; break-inside: avoid; }} figure div {{ overflow: visible; }} .plot {{ height: 26rem; }}
figcaption, footer {{ color: #5b6675; }} .verdict {{ font-size: 1.2rem; font-weight: 600; }}
.warning {{ border-left: 3px solid #7d5200; background: #f6f0e2; padding: 0.3rem 0.8rem; }}
"""
_DRAW = """
const figures = JSON.parse(document.getElementById("figures").textContent);
document.querySelectorAll(".plot").forEach((plot, at) =>
  Plotly.newPlot(plot, { ...figures[at], config: { responsive: true, displaylogo: false, showSendToCloud: false } }));
"""


def to_report(scenario: Scenario, fit: Fit | None = None) -> str:
    run, simulation, analysis = scenario.run, plates.with_focus(scenario), analyze(scenario)
    summary, main = verdict.summarise(scenario, analysis), verdict.principal(analysis)
    fate = outcome(scenario)
    notices = distinct_notices([*simulation.warnings, *fate.warnings, *analysis.warnings])
    about_the_fit, figures = fit_section(scenario, fit) if fit else ([], [])
    bands, phase = plates.bands(scenario, simulation), plates.phase(scenario, simulation, analysis)
    figures += [bands.figure, phase.figure]
    edges = scenario.systems[run.system].equations if run.system else {}
    equations = [*typeset_model(scenario).values(), *(equation_element(edge, parse(edges[edge])) for edge in edges)]
    body = [
        f"<h1>{escape(scenario.title or 'fuzzydash report')}</h1>",
        markup.paragraph(scenario.note),
        markup.paragraph(fate.sentence, "verdict"),
        markup.paragraph(headline.explain_difference(scenario, fate.modal, analysis)),
        *(markup.paragraph(notice.message, "warning") for notice in notices),
        "<h2>Model</h2>",
        *(f"<div>{as_markup(equation)}</div>" for equation in equations),
        *map(markup.paragraph, describe_series(scenario)),
        markup.table(input_table(scenario)),
        markup.table(results.method_table(scenario)),
        *about_the_fit,
        "<h2>Populations</h2>",
        markup.figure(bands.caption),
        markup.table(results.band_table(simulation, simulation.alphas.tolist().index(run.alpha))),
        markup.figure(phase.caption),
        "<h2>Outcome</h2>",
        markup.paragraph(headline.reach(fate.modal)),
        markup.table(headline.fate_table(fate.modal)),
        markup.table(headline.possibility_table(scenario, fate.possible)),
        "<h2>Stability</h2>",
        markup.paragraph(f"{summary.badge}. {summary.sentence} {verdict.scope(scenario)}"),
    ]
    if main:
        roots = plates.eigenvalues(scenario, analysis)
        figures.append(roots.figure)
        body += [
            markup.table(results.equilibrium_table(scenario, analysis, 40)),
            markup.figure(roots.caption),
            markup.table(results.hurwitz_table(main)),
        ]
    data = json.dumps(figures, allow_nan=False).replace("<", "\\u003c")
    policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}"><link rel="icon" href="data:,">
<title>{escape(scenario.title or "fuzzydash report")}</title><style>{_STYLE}</style></head><body>
{chr(10).join(body)}
<details><summary>The scenario file</summary><pre>{escape(to_text(scenario.with_changes(view=None)))}</pre></details>
<footer>Made with fuzzydash {__version__}.</footer>
<script type="application/json" id="figures">{data}</script>
<script>{get_plotlyjs()}</script><script>{_DRAW}</script></body></html>
"""
