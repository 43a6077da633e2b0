"""What becomes of one run."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.edges import solved_problem
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.outcomes.fates import KINDS, Care, Fates
from fuzzydash.outcomes.long_runs import LongRuns
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.sections import edge_names


@dataclass(frozen=True)
class Fate:
    """`low`, `high` and `mean` are by state, once the transient is over; NaN where that is not known."""

    kind: str  # steady, cycle, irregular, unbounded or undecided
    survivors: tuple[str, ...]  # the states that do not tend to zero; none if it is undecided
    low: Mapping[str, float]
    high: Mapping[str, float]
    mean: Mapping[str, float]
    period: float | None
    lyapunov: float | None
    lowest: Mapping[str, float]  # on the way there
    at_zero: Mapping[str, float]  # for each state that reached zero, when
    followed_to: float  # the time that the run reached
    balanced: bool  # whether it rests on an unstable equilibrium
    undefined: bool  # whether it left the values for which the equations are defined

    def to_dict(self) -> Json:
        def by_state(values: Mapping[str, float]) -> Json:
            return dict(zip(values, nullable(list(values.values())), strict=True))

        return {
            "kind": self.kind,
            "survivors": list(self.survivors),
            **{key: by_state(getattr(self, key)) for key in ("low", "high", "mean", "lowest", "at_zero")},
            **{key: getattr(self, key) for key in ("period", "lyapunov", "followed_to", "balanced", "undefined")},
        }


def named(states: Sequence[str], chosen: Array) -> tuple[str, ...]:
    return tuple(state for state, is_chosen in zip(states, chosen, strict=True) if is_chosen)


def _first_fate(fates: Fates, states: Sequence[str], columns: Array) -> Fate:
    """`columns` says which of the run's states each name stands for."""

    def by_state(values: Array) -> dict[str, float]:
        return dict(zip(states, values[0, columns].tolist(), strict=True))

    period, lyapunov = (None if math.isnan(value) else float(value) for value in (fates.period[0], fates.lyapunov[0]))
    return Fate(
        kind=KINDS[fates.kind[0]],
        survivors=named(states, fates.alive[0, columns]),
        low=by_state(fates.low),
        high=by_state(fates.high),
        mean=by_state(fates.mean),
        period=period,
        lyapunov=lyapunov,
        lowest=by_state(fates.least),
        at_zero={state: time for state, time in by_state(fates.at_zero).items() if time < math.inf},
        followed_to=float(fates.time[0]),
        balanced=bool(fates.balanced[0]),
        undefined=bool(fates.undefined[0]),
    )


def modal_fate(scenario: Scenario, care: Care) -> Fate:
    """Of the run that is plotted: the model's at its modal values or ranks, or else the edge system's at `alpha`."""
    states, run = scenario.states, scenario.run
    if not run.has_edges:
        return _first_fate(LongRuns(single_problem(scenario), run.t_end, care)({}), states, np.arange(len(states)))
    problem, together = solved_problem(scenario, run.alpha)
    columns = np.arange(2 * len(states)) // (2 if together else 1)
    return _first_fate(LongRuns(problem, run.t_end, care)({}), edge_names(states), columns)
