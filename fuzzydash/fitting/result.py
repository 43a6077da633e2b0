"""A finished fit, and what it says in words."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.counts.matching import Observations
from fuzzydash.errors import Notice
from fuzzydash.fitting.goodness import Goodness
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.problem import start_name
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.joint import Joint
from fuzzydash.tables import Cell, Table
from fuzzydash.text import short

TIED = (
    "Adopted values stay tied, so results range only over the combinations that fit. "
    "The band at α = 0 is then the curve's 95% confidence band, within which the counts themselves need not lie."
)
_WORTH_MENTIONING = 2  # in AICc


@dataclass(frozen=True)
class Residuals:
    """`residual` is observed minus fitted, in natural logarithms unless the scale is linear."""

    t: Array
    observed: Array
    fitted: Array
    residual: Array


@dataclass(frozen=True)
class MemoryTest:
    """The same unknowns fitted at σ = 1, and with σ free. An AICc is NaN if there are too few observations."""

    sigma: float
    aicc_ordinary: float
    aicc_fractional: float
    explained_ordinary: float = math.nan
    explained_fractional: float = math.nan

    @property
    def favours_memory(self) -> bool:
        return self.aicc_ordinary - self.aicc_fractional > _WORTH_MENTIONING

    @property
    def sentence(self) -> str:
        gain, order = self.aicc_ordinary - self.aicc_fractional, f"σ = {short(self.sigma)}"
        if gain != gain:
            return "There are too few observations to compare σ < 1 with σ = 1."
        if self.favours_memory:
            return f"Memory fits better: {order} has an AICc lower than that of σ = 1 by {short(gain)}."
        if gain > 0:
            return f"The data cannot tell {order} from σ = 1: its AICc is lower by only {short(gain, 2)}."
        return f"Memory does not fit better: σ = 1 has an AICc lower than that of a free σ by {short(-gain)}."


@dataclass(frozen=True)
class Fit:
    """Each pentagon has the 95% limits at α = 0, the 50% limits at α = ½ and the best value at α = 1."""

    best: Mapping[str, float]
    fuzzy: Mapping[str, FuzzyNumber]
    undetermined: tuple[str, ...]  # their pentagons are cut off at a factor of ten, or at the range searched
    scenario: Scenario  # with the pentagons adopted, and tied
    scale: str
    rss: float
    residuals: Mapping[str, Residuals]
    memory: MemoryTest
    notes: tuple[str, ...]  # how the table was read
    warnings: tuple[Notice, ...]
    goodness: Goodness  # the share of the variation explained, and the AICc
    observed: Observations
    free: Mapping[str, str]  # for each name that was fitted, the input that it means: `a`, `x(0)` or `run.sigma`
    curves: Mapping[str, Array]  # each state and observed definition of the best fit, at even times over the data
    joint: Joint | None  # the combinations that fit; None if only one value was fitted

    def to_dict(self) -> Json:
        """The result as `fuzzydash fit --json` prints it."""
        return {
            "goodness": self.goodness.to_dict(),
            "best": dict(self.best),
            "fuzzy": {name: list(number.points) for name, number in self.fuzzy.items()},
            "undetermined": list(self.undetermined),
            "scale": self.scale,
            "rss": self.rss,
            "residuals": {
                state: {key: nullable(values) for key, values in asdict(series).items()}
                for state, series in self.residuals.items()
            },
            "memory": {key: nullable(value) for key, value in asdict(self.memory).items()},
            "notes": list(self.notes),
            "warnings": [asdict(notice) for notice in self.warnings],
        }


def fit_table(fit: Fit) -> Table:
    rows: list[list[Cell]] = [
        [
            start_name(name) if name in fit.scenario.states else name,
            *number.points,
            "not determined" if name in fit.undetermined else "",
        ]
        for name, number in fit.fuzzy.items()
    ]
    return Table("Fitted values", ["Name", "95% from", "50% from", "Best", "50% to", "95% to", "Remark"], rows)
