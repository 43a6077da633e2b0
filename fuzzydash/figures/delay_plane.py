"""The phase view of one state with a delay: its present size against its size one delay ago."""

import numpy as np

from fuzzydash.arrays import Json
from fuzzydash.equilibria.critical_delays import delay_symbol
from fuzzydash.figures import parts
from fuzzydash.figures.phase import Portrait, equilibrium_marks
from fuzzydash.figures.style import Style
from fuzzydash.inputs.problem import Problem
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.typesetting import as_source
from fuzzydash.text import symbol


def _longest_delay(problem: Problem) -> tuple[str, float]:
    values = evaluate(problem.system.delay_tape, problem.starts({}), problem.parameters({}))[:, 0]
    delay = problem.system.delays[values.argmax()]
    shown = delay_symbol(as_source(delay))
    return f"({shown})" if delay.op in ("+", "-") else shown, float(values.max())


def delay_plane_figure(portrait: Portrait, problem: Problem, style: Style) -> Json:
    """With several delays, the longest. Before t = 0 the state is at its start."""
    scenario, (state,), (shown, delay) = portrait.scenario, problem.system.states, _longest_delay(problem)
    now, window = portrait.paths[:, 0], portrait.without_spread().extent(0)
    t = np.linspace(0, scenario.run.t_end, len(now))
    then = np.column_stack([np.interp(t - delay, t, run) for run in now.T])
    then_name, now_name = parts.plain(f"{symbol(state)}(t − {shown})"), parts.plain(f"{symbol(state)}(t)")
    hover = f"{then_name} = %{{x:.6g}}, {now_name} = %{{y:.6g}}<extra></extra>"
    places = np.array([found.point[[0, 0]] for found in portrait.feasible]).reshape(-1, 2)
    traces = [
        parts.line(window, window, style.muted, 1, "dot", name="no change over a delay", meta="guide"),
        parts.line(
            parts.joined(then), parts.joined(now), style.colour(0), 1.6, name=portrait.names[0], hovertemplate=hover
        ),
        parts.dots(
            now[0], now[0], style.ink, 7, "square", name="start", hovertemplate="start: %{y:.6g}<extra></extra>"
        ),
        *equilibrium_marks(portrait.feasible, places, style),
    ]
    return parts.figure(
        style,
        traces,
        f"{scenario.equations[state]} against its past",
        xaxis=parts.axis(style, f"Earlier, {then_name}", range=list(window)),
        yaxis=parts.axis(style, f"Now, {now_name}", range=list(window)),
    )
