"""From a scenario to its bands at every level."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from fuzzydash.approaches import extension
from fuzzydash.approaches.level import FULL, Effort, Level
from fuzzydash.approaches.problem import output_times
from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.errors import Notice
from fuzzydash.scenario.core import Scenario

_APPROACHES = {"extension": extension.level}
_LEVELS_AT_FULL_EFFORT = 6


@dataclass(frozen=True)
class Band:
    """One state's edges, indexed by level and then time. They are NaN after a divergence."""

    lower: Array
    upper: Array


@dataclass(frozen=True)
class Simulation:
    t: Array
    alphas: Array
    states: Mapping[str, Band]
    warnings: tuple[Notice, ...]
    runs: int  # how many crisp solutions the bands rest on

    def to_dict(self) -> Json:
        """The result as `fuzzydash simulate --json` prints it."""
        return {
            "t": self.t.tolist(),
            "alphas": self.alphas.tolist(),
            "states": {
                state: {"lower": nullable(band.lower), "upper": nullable(band.upper)}
                for state, band in self.states.items()
            },
            "warnings": [asdict(notice) for notice in self.warnings],
            "runs": self.runs,
        }


def compute_level(scenario: Scenario, alpha: float, effort: Effort) -> Level:
    """One level. It does not depend on the others, so it can be cached and computed in any order."""
    share = min(1, _LEVELS_AT_FULL_EFFORT / len(scenario.run.alphas))
    return _APPROACHES[scenario.run.approach](scenario, alpha, replace(effort, work=effort.work * share))


def _earliest_of_each_kind(alphas: Sequence[float], levels: Sequence[Level]) -> tuple[Notice, ...]:
    found = [(notice, alpha) for alpha, level in zip(alphas, levels, strict=True) for notice in level.notices]
    differ = any(not np.array_equal(level.lower, levels[0].lower, equal_nan=True) for level in levels)
    earliest: dict[str, Notice] = {}
    for notice, alpha in sorted(found, key=lambda pair: (pair[0].t or 0, pair[1])):
        where = f" (α = {alpha:g})" if differ else ""
        earliest.setdefault(notice.code, replace(notice, message=notice.message + where))
    return tuple(earliest.values())


def assemble(scenario: Scenario, alphas: Sequence[float], levels: Sequence[Level]) -> Simulation:
    lower, upper = np.array([level.lower for level in levels]), np.array([level.upper for level in levels])
    # A run inside a higher cut is inside every lower one, which makes the bands nest.
    downward = np.argsort(alphas)[::-1]
    lower[downward], upper[downward] = np.minimum.accumulate(lower[downward]), np.maximum.accumulate(upper[downward])
    return Simulation(
        t=output_times(scenario),
        alphas=np.array(alphas, dtype=float),
        states={state: Band(lower[..., i], upper[..., i]) for i, state in enumerate(scenario.equations)},
        warnings=_earliest_of_each_kind(alphas, levels),
        runs=sum(level.runs for level in levels),
    )


def simulate(scenario: Scenario) -> Simulation:
    """Fully refined bands at the scenario's `alphas`. One scenario always gives one answer."""
    alphas = scenario.run.alphas
    return assemble(scenario, alphas, [compute_level(scenario, alpha, FULL) for alpha in alphas])
