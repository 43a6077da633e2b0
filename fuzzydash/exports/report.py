"""A report in one HTML file, which needs no server and no network."""

import json
from html import escape

import numpy as np
from plotly.offline import get_plotlyjs

from fuzzydash.approaches import samples
from fuzzydash.approaches.bands import Simulation, plotted_definitions, simulate_at
from fuzzydash.approaches.level import FULL
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Json
from fuzzydash.equilibria.analysis import Analysis, analyze_problem
from fuzzydash.equilibria.orders import order_cuts
from fuzzydash.equilibria.possibility import analyze
from fuzzydash.errors import distinct_notices
from fuzzydash import markup
from fuzzydash.exports.fit_section import fit_section
from fuzzydash.figures.bands import bands_figure, log_axes, thinned
from fuzzydash.figures.eigenvalues import eigenvalue_figure
from fuzzydash.figures.log_scale import describe_log_axes
from fuzzydash.figures.phase_view import flat_phase_figure, portrait_of, slice_through
from fuzzydash.figures.style import FONT, LIGHT
from fuzzydash.fitting.result import Fit
from fuzzydash.model.parser import parse
from fuzzydash.model.typesetting import as_markup, equation_element
from fuzzydash.outcomes.answer import outcome
from fuzzydash.reports import headline, results, verdict
from fuzzydash.reports.delays import NO_ARROWS, ONE_STATE_PLANE
from fuzzydash.reports.formulas import describe_series, typeset_model
from fuzzydash.reports.local_tests import explain_tests
from fuzzydash.reports.method import describe_bands
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.files import to_text
from fuzzydash.version import __version__

_MOST_LEVELS_DRAWN = 21  # More add megabytes, and nothing that the eye can see.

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


def _levels_to_draw(simulation: Simulation, focus: int) -> Simulation:
    kept = sorted({*results.spaced_rows(len(simulation.alphas), _MOST_LEVELS_DRAWN), focus})
    return simulation.picked(levels=np.array(kept))


def _time_and_phase_figures(scenario: Scenario, simulation: Simulation, analysis: Analysis) -> list[Json]:
    problem = single_problem(scenario)
    analysis = analyze_problem(problem) if scenario.run.has_edges else analysis  # That one is of the edges.
    paths, spread = samples.from_starts(scenario, (), FULL), samples.across_cut(scenario, scenario.run.alpha, FULL)
    portrait = portrait_of(scenario, simulation, paths, spread, analysis.equilibria)
    plane = slice_through(problem, (0, min(1, len(scenario.equations) - 1)), verdict.principal(analysis))
    logs = log_axes(scenario, simulation)
    bands = bands_figure(scenario, thinned(simulation, 2001), LIGHT, modal=paths[0][..., 0], logs=logs)
    return [bands, flat_phase_figure(portrait, plane, LIGHT)]


def _phase_caption(scenario: Scenario) -> str:
    delays, several = single_problem(scenario).system.delays, len(scenario.equations) > 1
    words = ["The phase view at the most plausible values."]
    if several and (scenario.run.has_edges or scenario.run.approach == "extension"):
        violet = "the edges at" if scenario.run.has_edges else "any paths for other values within"
        words += [f"Violet: {violet} α = {scenario.run.alpha:g}."]
    words += ["Further states are held at the equilibrium that is tested below."] * (len(scenario.equations) > 2)
    return " ".join(words + [NO_ARROWS if several else ONE_STATE_PLANE] * bool(delays))


def to_report(scenario: Scenario, fit: Fit | None = None) -> str:
    run = scenario.run
    alphas = sorted({*run.alphas, run.alpha})
    simulation, analysis = simulate_at(scenario, alphas, plotted_definitions(scenario)), analyze(scenario)
    summary, main = verdict.summarise(scenario, analysis), verdict.principal(analysis)
    fate = outcome(scenario)
    notices = distinct_notices([*simulation.warnings, *fate.warnings, *analysis.warnings])
    about_the_fit, figures = fit_section(scenario, fit) if fit else ([], [])
    drawn = _levels_to_draw(simulation, alphas.index(run.alpha))
    figures += _time_and_phase_figures(scenario, drawn, analysis)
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
        markup.table(results.input_table(scenario)),
        markup.table(results.method_table(scenario)),
        *about_the_fit,
        "<h2>Populations</h2>",
        markup.figure(
            f"Stronger colour is more plausible. Dashes mark α = {run.alpha:g}. {describe_bands(scenario, simulation)} "
            f"{describe_log_axes(log_axes(scenario, drawn))}".rstrip()
        ),
        markup.table(results.band_table(simulation, alphas.index(run.alpha))),
        markup.figure(_phase_caption(scenario)),
        "<h2>Outcome</h2>",
        markup.paragraph(headline.reach(fate.modal)),
        markup.table(headline.fate_table(fate.modal)),
        markup.table(headline.possibility_table(scenario, fate.possible)),
        "<h2>Stability</h2>",
        markup.paragraph(f"{summary.badge}. {summary.sentence} {verdict.scope(scenario)}"),
    ]
    if main:
        figures.append(eigenvalue_figure(main, analysis.orders, LIGHT, order_cuts=order_cuts(scenario)))
        tests = explain_tests(scenario, main, analysis.orders.tolist())
        body += [
            markup.table(results.equilibrium_table(scenario, analysis, 40)),
            markup.figure(
                f"{'Rightmost roots' if main.delayed else 'Eigenvalues'} at {verdict.position(main)}. {tests}"
            ),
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
