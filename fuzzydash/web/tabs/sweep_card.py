"""The Stability tab's bifurcation diagram, over the range of one input's slider."""

from collections.abc import Mapping
from functools import partial

from fuzzydash.arrays import Json
from fuzzydash.equilibria.axes import axis_names, page_axis, with_axes_cleared
from fuzzydash.equilibria.bifurcations import sweep
from fuzzydash.figures.bifurcation import bifurcation_figure
from fuzzydash.figures.ranking import input_name
from fuzzydash.inputs.problem import ORDER, fuzzy_inputs
from fuzzydash.outcomes.along import runs_along
from fuzzydash.reports.answers import describe_events, describe_runs
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.sections import each_order
from fuzzydash.text import symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import clickable, explain_plot, fill_plot, waiting
from fuzzydash.web.page.context import Page, Updates


def axis_options(scenario: Scenario) -> dict[str, str]:
    return {name: input_name(scenario, name) for name in axis_names(scenario)}


def axis_picker(id: str, label: str, name: str, options: Mapping[str, str]) -> Json:
    """Closed, it shows just the symbol, since the axis gives the meaning."""
    return widgets.select(id, label, name, options, brief=options.get(name, "").partition(" ")[0])


def slider_value(scenario: Scenario, name: str) -> float:
    if name != ORDER:
        return fuzzy_inputs(scenario)[name].modal
    return float("nan") if isinstance(scenario.run.sigma, Mapping) else each_order(scenario.run.sigma)[0].modal


def picked(wanted: str | None, options: Mapping[str, str], default: str) -> str:
    return wanted if wanted and wanted in options else default


def draw_sweep(page: Page) -> Updates:
    scenario, options = page.scenario, axis_options(page.scenario)
    name = picked(scenario.view.sweep, options, next(iter(options)))
    axis, controls = page_axis(scenario, name), [axis_picker("view.sweep", "along", name, options)]
    shown = "σ" if name == ORDER else symbol(name)
    about = with_axes_cleared(scenario, [name])
    swept = page.stage(f"sweep {axis}", partial(sweep, scenario, *axis), about)
    runs = page.stage(f"runs along {axis}", partial(runs_along, scenario, *axis), about)
    if swept is None:
        return waiting("sweep", controls)
    doubts = " ".join(notice.message for notice in swept.warnings if notice.code != "approximation" or name == ORDER)
    if not any(branch.feasible.any() for branch in swept.branches) and not (runs and runs.settled.any()):
        reason = doubts or "There is no equilibrium at or above zero in this range."
        return (
            explain_plot(page, "sweep", f"{reason} {describe_runs(runs, shown)}", controls)
            if runs
            else waiting("sweep", controls)
        )
    now = None if page.for_print else slider_value(scenario, name)
    figure = bifurcation_figure(scenario, swept, runs, axis[1:], now, page.style)
    found = " ".join(
        [describe_events(scenario, swept) if swept.branches else "", describe_runs(runs, shown) if runs else ""]
    ).strip()
    caption = f"{found} Bifurcations at the most plausible values; click to move the slider. {doubts}"
    return fill_plot("sweep", clickable(figure, "sliders", "place", name), found, caption, controls)
