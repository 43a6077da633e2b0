"""A population's axis on a log scale, which ends where the solver's troughs can no longer be trusted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.bands import Simulation
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array, Json
from fuzzydash.figures import parts
from fuzzydash.inputs.problem import fuzzy_orders
from fuzzydash.kernels.zero import APPROACHES, PASSES
from fuzzydash.scenario.core import Scenario
from fuzzydash.solvers.control import TOLERANCE
from fuzzydash.text import listed, symbol

# The least share of a state's peak that is drawn. Without memory, each step holds a population's error to a share of
# its present size. A memory's sum, a start from zero and a fall to zero all subtract large numbers.
_DEEPEST, _AFTER_CANCELLING = 1e-30, 1e-6
_MOST_TICKS = 4
_ROUND = (1, 2, 5)


@dataclass(frozen=True)
class LogAxis:
    low: float
    high: float
    too_deep: bool  # some values above zero are below the axis
    not_positive: bool

    @property
    def keys(self) -> Json:
        """Plotly takes a log axis's range in exponents. It cannot be dragged down to what is not resolved."""
        ends, ticks = [math.log10(self.low), math.log10(self.high)], _ticks(self.low, self.high)
        everyday = self.low >= 1e-3 and self.high <= 1e4
        words = [f"{tick:g}" if everyday else _power(tick) for tick in ticks]
        bottom = ends[0] - (0 if self.too_deep else 0.025 * (ends[1] - ends[0]))
        span = [bottom, ends[1] + 0.025 * (ends[1] - ends[0])]
        return {"type": "log", "range": span, "minallowed": bottom, "tickvals": ticks, "ticktext": words}


def _power(value: float) -> str:
    digit, exponent = f"{value:.0e}".split("e")
    return digit if not int(exponent) else f"{digit}×" * (digit != "1") + f"10{parts.superscript(int(exponent))}"


def _round_numbers(low: float, high: float, digits: Sequence[int]) -> list[float]:
    """From the last that is not above `low` to the first that is not below `high`."""
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    every = [float(f"{digit}e{power}") for power in powers for digit in digits]
    first, last = max(x for x in every if x <= low), min(x for x in every if x >= high)
    return [x for x in every if first <= x <= last]


def _ticks(low: float, high: float) -> list[float]:
    if len(fine := _round_numbers(low, high, _ROUND)) <= _MOST_TICKS + 1:
        return fine
    powers = range(math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9) + 1)
    choices = ([power for power in powers if power % stride == 0] for stride in (1, 2, 3, 5, 10, 20, 50, 100, 200))
    return [float(f"1e{power}") for power in next(chosen for chosen in choices if len(chosen) <= _MOST_TICKS)]


def resolved_shares(scenario: Scenario, simulation: Simulation) -> list[float]:
    """For each state, the share of its peak down to which its values are right in proportion to themselves."""
    run, batch = scenario.run, single_problem(scenario).batch(simulation.t, {})
    doubted = any(notice.code == "inaccurate" for notice in simulation.warnings)
    controlled = run.solver == "auto" and not run.step and run.approach in ("extension", "defuzzified") and not doubted
    memory, shares = batch.has_memory or bool(fuzzy_orders(scenario)), []
    for behaviour, band in zip(batch.behaviours, simulation.states.values(), strict=True):
        if not controlled or behaviour == PASSES or (band.lower < 0).any():
            shares.append(TOLERANCE)
        else:
            cancels = memory or behaviour != APPROACHES or not band.lower[:, 0].all()
            shares.append(_AFTER_CANCELLING if cancels else _DEEPEST)
    return shares


def log_axis(curves: Sequence[Array], ceiling: float, share: float, least: Sequence[float] | None) -> LogAxis | None:
    """None for a state that starts below zero or is never above it. The `curves` are rows over time."""
    values, starts = np.concatenate([rows.ravel() for rows in curves]), np.concatenate([rows[:, 0] for rows in curves])
    positive = values[values > 0]
    if not positive.size or (starts < 0).any() or ceiling <= 0:
        return None
    peak = min(float(positive.max()), ceiling)
    # A small start is exact, and growth from it loses nothing unless the error is only held to a share of the range.
    start = float(starts.min(initial=peak, where=(starts > 0) & (share < TOLERANCE)))
    limit = max(share * peak, 1e-200)  # The solver holds a dying population just above underflow.
    resolved = min(_round_numbers(limit, limit, [1])[-1], _round_numbers(start, start, [1])[0])
    wanted = [min(float(positive.min()), peak), peak, *(end for end in least or () if end > 0)]
    ends = _round_numbers(max(min(wanted), resolved), max(*wanted, resolved), _ROUND)
    ends = ends if len(ends) > 1 else _round_numbers(0.9 * ends[0], 1.1 * ends[0], _ROUND)
    return LogAxis(ends[0], ends[-1], bool(positive.min() < resolved), bool((values <= 0).any()))


def describe_log_axes(axes: Mapping[str, LogAxis | None]) -> str:
    """What the axes leave out. It is empty on a linear scale."""
    deep = [f"{symbol(name)} below {_power(axis.low)}" for name, axis in axes.items() if axis and axis.too_deep]
    zero = [symbol(name) for name, axis in axes.items() if axis and axis.not_positive]
    linear = [symbol(name) for name, axis in axes.items() if not axis]
    words = ["Log scale for populations."] * any(axes.values())
    words += [f"Not resolved, so not drawn: {listed(deep)}."] if deep else []
    words += [f"At zero or below, {listed(zero)} {'are' if zero[1:] else 'is'} off the plot."] if zero else []
    words += [f"Not positive, so on a linear scale: {listed(linear)}."] if linear else []
    return " ".join(words)
