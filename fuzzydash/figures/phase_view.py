"""The flat phase view that suits a model, as the page and the report both draw it."""

from collections.abc import Sequence

import numpy as np

from fuzzydash.approaches.bands import Simulation
from fuzzydash.approaches.samples import Sampled
from fuzzydash.arrays import Json
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.portrait import Slice
from fuzzydash.figures.delay_plane import delay_plane_figure
from fuzzydash.figures.phase import Portrait, phase_figure, phase_line_figure
from fuzzydash.figures.style import Style
from fuzzydash.inputs.problem import Problem
from fuzzydash.scenario.core import Scenario


def portrait_of(
    scenario: Scenario,
    simulation: Simulation,
    paths: Sampled,
    spread: Sampled,
    equilibria: Sequence[Equilibrium],
    moment: int | None = None,
) -> Portrait:
    """An approach that solves for edges has those in place of the `spread`. The band is boxed at the `moment`."""
    level = int(np.abs(simulation.alphas - scenario.run.alpha).argmin())
    edges = np.array([[band.lower[level], band.upper[level]] for band in simulation.states.values()]).transpose(2, 0, 1)
    runs, notices = (edges, simulation.warnings) if scenario.run.has_edges else spread
    box, time = (np.nan * edges[0].T, 0.0) if moment is None else (edges[moment].T, float(simulation.t[moment]))
    return Portrait(scenario, paths[0], runs, box, equilibria, (*paths[1], *notices), time=time)


def slice_through(problem: Problem, axes: tuple[int, int], anchor: Equilibrium | None) -> Slice:
    """The other states are held at this equilibrium, or else at their starts."""
    return Slice(problem, axes, anchor.point if anchor and anchor.feasible else problem.starts({})[:, 0])


def flat_phase_figure(portrait: Portrait, plane: Slice, style: Style, shading: Sequence[Json] = ()) -> Json:
    if len(portrait.scenario.states) > 1:
        return phase_figure(portrait, plane, style, shading)
    if plane.problem.system.delays:
        return delay_plane_figure(portrait, plane.problem, style)
    return phase_line_figure(portrait, plane, style)
