"""The possibility and necessity of each outcome, over the cuts of the parameters and the starts.

Possibility is the highest α whose cut holds values that lead to the outcome. Necessity is 1 minus the highest α
whose cut holds values that do not. A point of the unit box stands for the same place in every cut.
"""

from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.extension import input_box
from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.inputs.box import distinct, fixed_scatter
from fuzzydash.inputs.frontier import Frontier
from fuzzydash.inputs.tying import tie_notices
from fuzzydash.outcomes.fate import Fate, named
from fuzzydash.outcomes.fates import KINDS, UNDECIDED
from fuzzydash.outcomes.leads import leading_corners
from fuzzydash.outcomes.long_runs import LongRuns
from fuzzydash.scenario.core import Scenario, as_extension

_LEVELS = np.linspace(0, 1, 6)
_LEADS, _SCATTERED = 24, 40
_PRECISION = 4e-4
_DECIMALS = 3
_MOST_OUTCOMES = 12
_BORDER = 0.03  # in α: undecided runs this near another outcome are only the border with it

_UNSETTLED = Notice(
    "unsettled", "The search for other outcomes reached its work limit, so they may be more possible than is said."
)


@dataclass(frozen=True)
class Possible:
    kind: str
    survivors: tuple[str, ...]
    possibility: float
    necessity: float


@dataclass(frozen=True)
class Possibilities:
    outcomes: tuple[Possible, ...]  # the most possible first
    warnings: tuple[Notice, ...]


class _Search:
    """Every run is kept, since a run made for one outcome may be the best yet for another."""

    def __init__(self, scenario: Scenario) -> None:
        problem = single_problem(scenario)
        self.runs, self.box = LongRuns(problem, scenario.run.t_end), input_box(scenario, problem, 0)
        self.best: dict[tuple[int, ...], tuple[float, Array]] = {}  # by outcome: its highest α, and the point
        self._labels: dict[tuple[float, ...], Array] = {}  # by the inputs' values

    def _labels_for(self, values: dict[str, Array]) -> Array:
        """Each set of values is run once. All points meet at a triangle's peak, and an interval's cuts are all one."""
        rows = list(zip(*(column.tolist() for column in values.values()), strict=True))
        if new := [row for row in dict.fromkeys(rows) if row not in self._labels]:
            fates = self.runs(dict(zip(values, np.array(new).T, strict=True)))
            self._labels.update(zip(new, fates.labels, strict=True))
        return np.array([self._labels[row] for row in rows])

    def labels_at(self, points: Array, alphas: Array) -> Array:
        labels = self._labels_for(self.box.values(points, alphas))
        for label, alpha, point in zip(map(tuple, labels.tolist()), alphas.tolist(), points, strict=True):
            if alpha > self.best.get(label, (-1,))[0]:
                self.best[label] = alpha, point
        return labels

    def raise_levels(self, wanted: list[tuple[int, ...]], starts: Array) -> bool:
        targets = np.array(wanted)

        def leads_there(questions: Array, points: Array, alphas: Array) -> Array:
            return np.asarray((self.labels_at(points, alphas) == targets[questions]).all(axis=1))

        levels, points = map(np.array, zip(*(self.best[label] for label in wanted), strict=True))
        frontier = Frontier(leads_there, points, levels, np.ones(len(wanted)), np.full(len(wanted), _PRECISION))
        return frontier.push([np.vstack([point, starts]) for point in points], self.runs.affordable)


def _highest_levels(search: _Search, modal: tuple[int, ...]) -> bool:
    """Sample the cuts, and push each outcome found to its highest α. On the way, others may turn up."""
    dimension = search.box.dimension
    starts = distinct(
        np.vstack([leading_corners(search.runs, search.box, {}, _LEADS), fixed_scatter(dimension, _SCATTERED)])
    )
    search.labels_at(np.tile(starts, (len(_LEVELS), 1)), np.repeat(_LEVELS, len(starts)))
    pushed, settled = {modal}, True
    while fresh := [label for label in search.best if label not in pushed and label[0] != UNDECIDED]:
        if len(pushed) > _MOST_OUTCOMES or (len(pushed) > 1 and not search.runs.affordable()):
            return False
        settled &= search.raise_levels(fresh, starts)
        pushed.update(fresh)
    return settled


def possible_outcomes(scenario: Scenario, modal: Fate) -> Possibilities:
    """Of the model itself, whose fate at the modal values is given."""
    search, states = _Search(as_extension(scenario)), scenario.states
    own = (KINDS.index(modal.kind), *(int(state in modal.survivors) for state in states))
    settled = _highest_levels(search, own) if search.box.dimension else True
    levels = {label: round(level, _DECIMALS) for label, (level, _) in search.best.items()}
    levels[own] = 1.0
    undecided = (UNDECIDED, *(0 for _ in states))
    in_doubt = levels.pop(undecided, 0.0)
    rival = max((level for label, level in levels.items() if label != own), default=0.0)

    warnings = list(tie_notices(scenario, whatever_the_approach=True))
    if not settled:
        warnings.append(_UNSETTLED)
    if in_doubt > rival + _BORDER:
        words = f"Some runs up to α = {in_doubt:.2g} were undecided, and may end otherwise."
        warnings.append(Notice("undecided", words))
        rival = in_doubt

    outcomes = []
    for label in sorted(levels, key=lambda label: (-levels[label], label != own)):
        kind, *alive = label
        necessity = round(1 - rival, _DECIMALS) if label == own else 0.0
        outcomes.append(Possible(KINDS[kind], named(states, np.array(alive)), levels[label], necessity))
    return Possibilities(tuple(outcomes), tuple(warnings))
