"""The Stability tab's map of outcomes: coarse first, then strip by strip, and last the cells that are uncertain."""

from functools import partial

from fuzzydash.arrays import Json
from fuzzydash.equilibria.axes import check_delays_along, page_axis, with_axes_cleared
from fuzzydash.errors import InputError
from fuzzydash.figures.bifurcation import input_title
from fuzzydash.figures.outcome_map import map_figure
from fuzzydash.inputs.problem import ORDER, start_name
from fuzzydash.outcomes.maps import Axis, Cells, OutcomeMap, Survey
from fuzzydash.reports.answers import region_name
from fuzzydash.scenario.combinations import asks_for_laplace_form, uses_laplace_form
from fuzzydash.scenario.core import Scenario, declared_populations, input_symbol
from fuzzydash.scenario.ranges import slider_range
from fuzzydash.web.page.components import clickable, explain_plot, fill_plot, waiting
from fuzzydash.web.page.context import Page, Updates
from fuzzydash.web.tabs.sweep_card import axis_options, axis_picker, picked, slider_value

_SIZE, _COARSE_SIZE = 100, 20


def _options(scenario: Scenario) -> dict[str, str]:
    starts = {
        start_name(state): f"{input_symbol(scenario, state)} {scenario.labels.get(state, '')}".strip()
        for state in scenario.states
    }
    return axis_options(scenario) | starts


def _axis(scenario: Scenario, name: str) -> Axis:
    state = name.removesuffix("(0)")
    if state == name:
        return page_axis(scenario, name)
    low, high = slider_range(scenario, state)
    return name, max(low, 0) if state in declared_populations(scenario) and high > 0 else low, high


def _controls(across: str, up: str, options: dict[str, str]) -> list[Json]:
    others = {name: text for name, text in options.items() if name != across}
    return [axis_picker("view.map_y", "up", up, others), axis_picker("view.map_x", "across", across, options)]


def _chosen_axes(scenario: Scenario) -> list[Axis]:
    options = _options(scenario)
    across = picked(scenario.view.map_x, options, next(iter(options)))
    others = {name: text for name, text in options.items() if name != across}
    up = picked(scenario.view.map_y, others, ORDER if ORDER in others else next(iter(others)))
    return [_axis(scenario, across), _axis(scenario, up)]


def _refusal(scenario: Scenario, axes: list[Axis]) -> str:
    try:
        check_delays_along(scenario, axes)
    except InputError as error:
        return f"{error.problem} Narrow a slider's range, or choose other axes."
    return ""


def _coarse_map(page: Page, axes: list[Axis], about: Scenario) -> Cells | None:
    def first_look() -> Cells:
        return Survey(page.scenario, axes[0], axes[1], _COARSE_SIZE).strip(range(_COARSE_SIZE))

    return page.stage(f"coarse map {axes}", first_look, about, show=True)


def sketch_map(page: Page) -> Cells | None:
    """The coarse first look, which is shown as soon as it is ready."""
    scenario, axes = page.scenario, _chosen_axes(page.scenario)
    if _refusal(scenario, axes):
        return None
    return _coarse_map(page, axes, with_axes_cleared(scenario, [axis[0] for axis in axes]))


def _map_so_far(page: Page, axes: list[Axis]) -> tuple[OutcomeMap, str] | None:
    """The map, and what is still to come."""
    scenario = page.scenario
    about, survey = with_axes_cleared(scenario, [axis[0] for axis in axes]), Survey(scenario, axes[0], axes[1], _SIZE)
    coarse = _coarse_map(page, axes, about)
    strips = [page.stage(f"map {rows} {axes}", partial(survey.strip, rows), about) for rows in survey.strips]
    if coarse is None:
        return None
    if not all(strips):
        rough = survey.magnified(coarse)
        parts = [
            strip or Cells(rough.labels[rows], rough.means[rows])
            for rows, strip in zip(survey.strips, strips, strict=True)
        ]
        return survey.assemble(Cells.stacked(parts)), "This is a coarse first look."
    cells, level = Cells.stacked(list(filter(None, strips))), f"{axes} {scenario.run.alpha!r}"
    probes = page.stage(f"map probes {level}", partial(survey.probes, cells), about)
    staged = [
        page.stage(f"map probes {index} {level}", partial(survey.differs, cells, group), about)
        for index, group in enumerate(probes or ())
    ]
    masks = [mask for mask in staged if mask is not None]
    if probes is None or len(masks) < len(staged):
        return survey.assemble(cells, masks), "The uncertain region is still filling in."
    whole = partial(survey.assemble, cells, masks)
    return page.stage(f"whole map {level}", whole, about) or whole(), ""


def draw_map(page: Page) -> Updates:
    scenario, axes = page.scenario, _chosen_axes(page.scenario)
    across, up = axes[0][0], axes[1][0]
    controls = _controls(across, up, _options(scenario))
    if refusal := _refusal(scenario, axes):
        return explain_plot(page, "map", refusal, controls)
    progress = _map_so_far(page, axes)
    if progress is None:
        return waiting("map", controls)
    found, to_come = progress
    names = [region_name(scenario, outcome) for outcome in found.outcomes]
    titles, now = zip(
        *((input_title(scenario, name), slider_value(scenario, name)) for name in (across, up)), strict=True
    )
    figure = clickable(map_figure(scenario, found, names, titles, now, page.style), "sliders", "place", across, up)
    summary = "; ".join(f"{name} on {(found.cells == at).mean():.0%} of the map" for at, name in enumerate(names))
    if ORDER in (across, up) and asks_for_laplace_form(scenario) and not uses_laplace_form(scenario):
        to_come += " Below σ = 1 these runs are of the Laplace form, which only approximates the Caputo model."
    caption = f"The long run, with the other values as they are. Click to set these two. {to_come}"
    return fill_plot("map", figure, f"Outcomes: {summary}.", caption.strip(), controls)
