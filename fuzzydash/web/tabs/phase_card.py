"""The Explore tab's phase view."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fuzzydash.approaches import samples
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Json
from fuzzydash.equilibria.axes import with_axes_cleared
from fuzzydash.equilibria.portrait import Slice
from fuzzydash.figures.outcome_map import basin_traces
from fuzzydash.figures.phase import Portrait
from fuzzydash.figures.phase_view import flat_phase_figure, portrait_of, slice_through
from fuzzydash.figures.space import space_figure
from fuzzydash.inputs.problem import start_name
from fuzzydash.outcomes.maps import Axis, Cells, Survey
from fuzzydash.reports.answers import region_name
from fuzzydash.reports.delays import NO_ARROWS, ONE_STATE_PLANE
from fuzzydash.reports.verdict import position, principal
from fuzzydash.scenario.core import as_extension, declared_populations
from fuzzydash.text import listed, short, symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import clickable, fill_plot
from fuzzydash.web.page.context import Page, Updates

_SPACE = "3d"
_BASIN_CELLS = 80
_ODD_MARGIN = 1.37e-3


def _for_print(
    page: Page, name: str, sampled: samples.Sampled, finer: Callable[..., samples.Sampled]
) -> samples.Sampled:
    """The same runs at more times, if a saved picture would show their corners."""
    count = samples.smooth_count(sampled[0]) if page.for_print and not page.stages.pending else 0
    if count <= len(sampled[0]):
        return sampled
    found = page.stage(f"{name} at {count}", partial(finer, page.budget, count))
    # More times take more work, and runs that are cut short would be worse than corners.
    return found if found and len(found[1]) <= len(sampled[1]) else sampled


def _portrait(page: Page, moment: int) -> Portrait:
    scenario, alpha, starts = page.scenario, page.scenario.run.alpha, page.scenario.view.starts
    across = partial(samples.across_cut, scenario, alpha)
    name = f"spread {alpha!r}"
    if page.hurried:
        sampled = page.stage(name, partial(across, page.budget)) or samples.no_runs(scenario)
    else:
        sampled = page.refined_or_draft(name, across)
    spread, more = _for_print(page, name, sampled, across)
    paths = _for_print(page, f"paths {starts}", page.paths, partial(samples.from_starts, scenario, starts))
    said = {notice.code for notice in page.notices}
    page.notices += [notice for notice in paths[1] if notice.code not in said]
    spread = spread[:: 1 + len(spread) // 200, :, :: 1 + spread.shape[2] // 10] if page.dragging else spread
    portrait = portrait_of(scenario, page.simulation, paths, (spread, more), page.model_analysis.equilibria, moment)
    return replace(portrait, overlays=[*page.overlays, *page.pinned_run(modal=True)])


def _plane_caption(page: Page, portrait: Portrait, plane: Slice) -> str:
    scenario, caption, alpha = page.scenario, "Click to start a path.", page.scenario.run.alpha
    if scenario.run.has_edges:
        caption += f" Violet: the edges at α = {alpha:g}, not the true range. The rest is at the most plausible values."
    elif portrait.spread.size and page.for_print:
        caption += " The paths are a sample, and their range is an inner estimate."
    elif portrait.spread.size:
        caption += f" Violet: paths within α = {alpha:g}, and their range at t = {short(portrait.time)}."
    elif page.hurried and (portrait.box[1] > portrait.box[0]).any():
        caption += f" Violet: the range within α = {alpha:g} at t = {short(portrait.time)}."
    states = enumerate(scenario.states)
    held = [f"{symbol(state)} = {short(plane.through[at])}" for at, state in states if at not in plane.axes]
    if held and plane.problem.system.is_autonomous:
        drawn = "The curves are" if plane.problem.system.delays else "Flow is"
        caption += f" {drawn} drawn at {listed(held[:3])}{' …' if len(held) > 3 else ''}."
    return f"{caption} {NO_ARROWS}" if plane.problem.system.delays else caption


def _basins(page: Page, portrait: Portrait, plane: Slice) -> tuple[list[Json], str]:
    """The outcome from each start in view, and a word on it for the caption."""
    scenario, states, axes = page.scenario, list(page.scenario.states), list[Axis]()
    for state in plane.axes:
        low, high = portrait.extent(state)
        is_population = states[state] in declared_populations(scenario) or not (portrait.paths[:, state] < 0).any()
        # The odd margin keeps cells off the diagonal, which in a symmetric model is the separatrix itself.
        high += _ODD_MARGIN * len(axes) * (high - low)
        axes.append((start_name(states[state]), max(low, 0.0) if is_population else low, high))
    # The plane shows the model at its ranks under `defuzzified`, and so must its basins.
    crisp = {name: plane.problem.values[name] for name in scenario.parameters}
    starts = {state: plane.problem.values[start_name(state)] for state in states}
    model = with_axes_cleared(
        as_extension(scenario).with_changes(parameters=crisp, initial=starts), [axis[0] for axis in axes]
    )
    survey = Survey(model, axes[0], axes[1], _BASIN_CELLS)
    strips = [page.stage(f"basins {rows} {axes}", partial(survey.strip, rows), model) for rows in survey.strips]
    if page.dragging or not all(strips):
        return [], " The basins are being worked out."
    found = survey.assemble(Cells.stacked(list(filter(None, strips))))
    names = [region_name(scenario, outcome) for outcome in found.outcomes]
    others = ", with the other species at their own starts" * (len(states) > 2)
    return basin_traces(scenario, found, names, page.style), f" Shading: where each start ends{others}."


def draw_phase(page: Page, moment: int) -> Updates:
    scenario, portrait = page.scenario, _portrait(page, moment)
    states, problem = list(scenario.states), single_problem(scenario)
    anchor = principal(page.model_analysis) if scenario.run.has_edges else page.equilibrium
    marks = [f"{found.verdict} {found.kind} at {position(found)}" for found in portrait.feasible[:6]]
    summary = f"Equilibria: {'; '.join(marks) or 'none'}."
    if len(states) == 1:
        figure = flat_phase_figure(portrait, slice_through(problem, (0, 0), anchor), page.style)
        caption = ONE_STATE_PLANE if problem.system.delays else "The population rises where its rate is above zero."
        return fill_plot("phase", figure, summary, caption)
    planes = {f"{states[i]} {states[j]}": (i, j) for i, j in itertools.combinations(range(len(states)), 2)}
    options = {key: "–".join(map(symbol, key.split())) + " plane" for key in planes}
    if len(states) > 2 and page.webgl:
        options = {_SPACE: "3-D", **options} if len(states) == 3 else {**options, _SPACE: "3-D (first three)"}
    chosen = scenario.view.plane if scenario.view.plane in options else next(iter(options))
    controls = [widgets.select("view.plane", "Plane", chosen, options, quiet=True)] if len(options) > 1 else []
    controls += [widgets.button("view.starts", "Clear paths", [])] if scenario.view.starts else []
    if chosen == _SPACE:
        offered = "nullclines" if problem.system.delays else "flow and nullclines"
        caption = "" if page.for_print else f"Drag to turn it. Choose a plane for {offered}, or to start a path."
        return fill_plot("phase", space_figure(portrait, page.style), summary, caption, controls)
    plane = slice_through(problem, planes[chosen], anchor)
    shading, meaning = _basins(page, portrait, plane) if scenario.view.basins else ([], "")
    figure = clickable(flat_phase_figure(portrait, plane, page.style, shading), "view.starts", "start", *chosen.split())
    hint = "Shade each start by what becomes of it"
    toggle = widgets.button(
        "view.basins", "Hide basins" if scenario.view.basins else "Basins", not scenario.view.basins, hint=hint
    )
    return fill_plot("phase", figure, summary, _plane_caption(page, portrait, plane) + meaning, [*controls, toggle])
