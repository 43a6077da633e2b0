"""The Explore tab's phase view."""

import itertools
import json

import numpy as np

from fuzzydash.analysis.portrait import Slice
from fuzzydash.approaches import samples
from fuzzydash.approaches.problem import crisp_problem
from fuzzydash.figures.phase import Portrait, phase_figure, phase_line_figure
from fuzzydash.reports.verdict import position
from fuzzydash.text import listed, short, symbol
from fuzzydash.web import widgets
from fuzzydash.web.components import clickable, fill_plot
from fuzzydash.web.page import Page, Updates


def _portrait(page: Page, moment: int) -> Portrait:
    scenario, simulation = page.scenario, page.simulation
    starts, alpha = scenario.view.starts, scenario.run.alpha
    paths, notices = page.refined_or_draft(
        f"paths {json.dumps(starts)}", lambda effort: samples.from_starts(scenario, starts, effort)
    )
    spread, more = page.refined_or_draft(
        f"spread {alpha!r}", lambda effort: samples.across_cut(scenario, alpha, effort)
    )
    said = {notice.code for notice in page.notices}
    page.notices += [notice for notice in notices if notice.code not in said]
    level = int(np.abs(simulation.alphas - alpha).argmin())
    box = np.array([[band.lower[level, moment], band.upper[level, moment]] for band in simulation.states.values()]).T
    return Portrait(scenario, paths, spread, box, page.analysis.equilibria, (*notices, *more))


def draw_phase(page: Page, moment: int) -> Updates:
    scenario, portrait = page.scenario, _portrait(page, moment)
    states, problem = list(scenario.equations), crisp_problem(scenario)
    anchor = page.equilibrium if page.equilibrium and page.equilibrium.feasible else None
    through = anchor.point if anchor else problem.starts({})[:, 0]
    marks = [f"{found.verdict} {found.kind} at {position(found)}" for found in portrait.feasible[:6]]
    summary = f"Equilibria: {'; '.join(marks) or 'none'}."
    if len(states) == 1:
        figure = phase_line_figure(portrait, Slice(problem, (0, 0), through), page.style)
        return fill_plot("phase", figure, summary, "The population rises where its rate is above zero.")
    planes = {f"{states[i]} {states[j]}": (i, j) for i, j in itertools.combinations(range(len(states)), 2)}
    chosen = scenario.view.plane if scenario.view.plane in planes else next(iter(planes))
    options = {key: "–".join(map(symbol, key.split())) + " plane" for key in planes}
    controls = [widgets.select("view.plane", "Plane", chosen, options, quiet=True)] * (len(planes) > 1)
    controls += [widgets.button("view.starts", "Clear paths", [])] * bool(scenario.view.starts)
    caption = "Click to start a path."
    if portrait.spread.size:
        time = short(page.simulation.t[moment])
        caption += f" Violet: runs within α = {scenario.run.alpha:g}, and their band at t = {time}."
    held = [f"{symbol(state)} = {short(through[i])}" for i, state in enumerate(states) if i not in planes[chosen]]
    if held and problem.system.is_autonomous:
        caption += f" Flow is drawn at {listed(held[:3])}{' …' * (len(held) > 3)}."
    figure = phase_figure(portrait, Slice(problem, planes[chosen], through), page.style)
    return fill_plot("phase", clickable(figure, "view.starts", "start", *chosen.split()), summary, caption, controls)
