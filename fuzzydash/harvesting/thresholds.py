"""The efforts at which a species is lost or returns, from the scenario's start, as fuzzy numbers."""

import itertools
from dataclasses import dataclass

import numpy as np

from fuzzydash.approaches.bands import Band
from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.errors import Notice
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.inputs.box import distinct, fixed_scatter
from fuzzydash.inputs.frontier import Frontier
from fuzzydash.outcomes.fate import named
from fuzzydash.outcomes.fates import STEADY, Fates
from fuzzydash.outcomes.leads import leading_corners
from fuzzydash.outcomes.long_runs import LongRuns
from fuzzydash.text import short, symbol

# Of the effort's range. Beside a cycle, runs near a threshold take far longer to tell.
PRECISION, PRECISION_BY_CYCLES = 1e-6, 3e-4

_TRIALS = 15
_SAME_PLACE = 1e-4  # of the range: changes this close are one threshold
_MOST_THRESHOLDS = 12
_BEYOND_THE_RANGE = (4, 40, 400)  # times the range: how far a cut is followed, in stages
_LEADS, _SCATTERED = 12, 12
_BESIDE = 0.01  # of the range: where the leading corners are sought, on each side of a change
_COARSER = 3  # the ends of a cut, than the modal effort

_UNSETTLED = Notice("unsettled", "A search over the α-cut reached its work limit, so its ranges may be too narrow.")


@dataclass(frozen=True)
class Threshold:
    """As the effort rises through it, the species in `lost` go and those in `returning` come back."""

    effort: float  # at the modal values
    lost: tuple[str, ...]
    returning: tuple[str, ...]
    alphas: Array
    band: Band  # the ends of its cut at each of the rising `alphas`; infinite if no effort is enough
    exists_throughout: bool  # False if some values in the support have no such threshold

    def to_dict(self) -> Json:
        return {
            "effort": self.effort,
            "lost": list(self.lost),
            "returning": list(self.returning),
            "alphas": self.alphas.tolist(),
            "band": {"lower": nullable(self.band.lower), "upper": nullable(self.band.upper)},
            "exists_throughout": self.exists_throughout,
        }


@dataclass(frozen=True)
class _Change:
    """Two efforts with different survivors, and no decided run between them."""

    below: float
    above: float
    before: Array
    after: Array
    precision: float

    @property
    def effort(self) -> float:
        return (self.below + self.above) / 2

    def is_vague(self, fishery: Fishery) -> bool:
        return bool(self.above - self.below > fishery.efforts[1] / 2)


def _changes_in(fishery: Fishery, efforts: Array, fates: Fates) -> list[_Change]:
    rows = np.flatnonzero(fates.decided)
    rows, alive = rows[np.argsort(efforts[rows], kind="stable")], fates.alive & fishery.is_species
    changes = []
    for below, above in itertools.pairwise(rows):
        if (alive[below] != alive[above]).any():
            share = PRECISION if fates.kind[below] == fates.kind[above] == STEADY else PRECISION_BY_CYCLES
            ends = float(efforts[below]), float(efforts[above])
            changes.append(_Change(*ends, alive[below], alive[above], share * fishery.most))
    return changes


def _merged(changes: list[_Change], most: float) -> list[_Change]:
    """Species that go together may be told apart by the last digits. A change that is undone as soon is none."""
    merged: list[_Change] = []
    for change in changes:
        if merged and change.below - merged[-1].above < _SAME_PLACE * most:
            first = merged.pop()
            change = _Change(first.below, change.above, first.before, change.after, change.precision)
        merged.append(change)
    return [change for change in merged if (change.before != change.after).any()]


def _modal_changes(fishery: Fishery, runs: LongRuns) -> list[_Change]:
    """By multisection between neighbouring efforts whose survivors differ."""
    efforts, fates, tried = fishery.efforts, runs({fishery.effort: fishery.efforts}), set[tuple[float, float]]()
    while True:
        changes = _changes_in(fishery, efforts, fates)
        wide = [(one.below, one.above) for one in changes[:_MOST_THRESHOLDS] if one.above - one.below > one.precision]
        # A bracket that comes up again is one inside which every run is undecided.
        wide = [bracket for bracket in wide if bracket not in tried]
        if not wide or not runs.affordable():
            return _merged(changes, fishery.most)
        tried.update(wide)
        trials = np.concatenate([np.linspace(*bracket, _TRIALS + 2)[1:-1] for bracket in wide])
        efforts, fates = np.r_[efforts, trials], Fates.joined([fates, runs({fishery.effort: trials})])


def _extremes(fishery: Fishery, changes: list[_Change], alphas: Array) -> tuple[Array, bool]:
    """The least and greatest effort of each change, indexed by change, level and side; and whether they settled."""
    runs, box = fishery.new_runs(), fishery.box(0)
    shape = (len(changes), len(alphas), 2)
    modal = np.array([change.effort for change in changes])
    ends = np.broadcast_to(modal[:, None, None], shape).copy()
    wide = np.array([fishery.box(alpha).dimension > 0 for alpha in alphas])
    # One question for each end. The frontier only pushes upwards, so a lower end is sought as minus the effort.
    which, level, side = np.nonzero(np.broadcast_to(wide[:, None], shape))
    if not len(which):
        return ends, True
    is_upper = side == 1
    way = np.where(is_upper, 1.0, -1.0)
    before = np.array([change.before for change in changes])[which]
    after = np.array([change.after for change in changes])[which]

    def holds(questions: Array, points: Array, reach: Array) -> Array:
        """Downwards, that some species has already changed; upwards, that some has not yet."""
        inputs = box.values(points, alphas[level[questions]])
        fates = runs(inputs | {fishery.effort: way[questions] * reach})
        as_before, as_after = fates.alive == before[questions], fates.alive != before[questions]
        as_sought = np.where(is_upper[questions, None], as_before, as_after)
        changing = before[questions] != after[questions]
        return np.asarray(fates.decided & (changing & as_sought).any(axis=1))

    gap = _BESIDE * fishery.most
    beside = np.maximum(0, np.r_[modal - gap, modal + gap])
    leads = leading_corners(runs, box, {fishery.effort: beside}, _LEADS)
    starts = distinct(np.vstack([leads, fixed_scatter(box.dimension, _SCATTERED)]))
    precision = _COARSER * np.array([change.precision for change in changes])[which]
    points = np.full((len(which), box.dimension), 0.5)
    reached = way * modal[which]
    going = np.ones(len(which), dtype=bool)
    settled = True
    for multiple in _BEYOND_THE_RANGE:
        furthest = np.where(is_upper, multiple * fishery.most, 0.0)
        limits = np.where(going, furthest, reached)
        frontier = Frontier(holds, points, reached, limits, precision)
        settled &= frontier.push([np.vstack([point, starts]) for point in points], runs.affordable)
        points, reached = frontier.points, frontier.reached
        going &= is_upper & (reached >= limits)
        if not going.any():
            break
    ends[which, level, side] = np.where(going, np.inf, np.abs(reached))
    return ends, settled


def find_thresholds(fishery: Fishery, alphas: Array) -> tuple[tuple[Threshold, ...], tuple[Notice, ...]]:
    """Their cuts are found at these rising levels."""
    changes = _modal_changes(fishery, fishery.new_runs())
    effort, warnings = symbol(fishery.effort), []
    if len(changes) > _MOST_THRESHOLDS:
        changes = changes[:_MOST_THRESHOLDS]
        warnings.append(
            Notice("incomplete", f"The survivors change again above {effort} = {short(changes[-1].above)}.")
        )
    for change in changes:
        if change.is_vague(fishery):
            between = f"{effort} = {short(change.below)} and {short(change.above)}"
            warnings.append(Notice("undecided", f"Runs between {between} are undecided; a threshold lies among them."))
    ends, settled = _extremes(fishery, changes, alphas) if changes else (list[Array](), True)
    thresholds = []
    for change, sides in zip(changes, ends, strict=True):
        band = Band(np.minimum.accumulate(sides[::-1, 0])[::-1], np.maximum.accumulate(sides[::-1, 1])[::-1])
        if change.is_vague(fishery):
            band = Band(np.minimum(band.lower, change.below), np.maximum(band.upper, change.above))
        throughout = bool(band.lower[0] > 0 and np.isfinite(band.upper[0]))
        lost = named(fishery.states, change.before & ~change.after)
        returning = named(fishery.states, change.after & ~change.before)
        thresholds.append(Threshold(change.effort, lost, returning, alphas, band, throughout))
    if not settled:
        warnings.append(_UNSETTLED)
    return tuple(thresholds), tuple(warnings)
