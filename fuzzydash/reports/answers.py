"""Maps, bifurcations and harvest limits, in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzydash.equilibria.bifurcations import Event, Sweep
from fuzzydash.harvesting.thresholds import Threshold
from fuzzydash.harvesting.yields import TOTAL, Peak, Yields
from fuzzydash.inputs.problem import absent_states
from fuzzydash.outcomes.along import RunsAlong
from fuzzydash.outcomes.fates import CYCLE, IRREGULAR, UNBOUNDED, UNDECIDED
from fuzzydash.outcomes.maps import MapOutcome, OutcomeMap
from fuzzydash.outcomes.naming import agreeing, community_name, has_species, names, outcome_name, the_names
from fuzzydash.outcomes.wording import speaks_of_cuts
from fuzzydash.scenario.core import Scenario, as_extension, effort_of, label
from fuzzydash.tables import Cell, Table
from fuzzydash.text import listed, sentence, short, symbol

_WORTH_SAYING = 0.005  # a gain from another start
_MOST_EVENTS = 6
_EVENTS = {
    "transcritical": ("Two equilibria cross", " (transcritical)"),
    "fold": ("Two equilibria merge and vanish", " (fold)"),
    "hopf": ("Swings turn between fading and growing", " (Hopf)"),
    "switch": ("An equilibrium meets a switch", ""),
}
_UNSTEADY = {CYCLE: "cycles", IRREGULAR: "is irregular", UNBOUNDED: "runs away", UNDECIDED: "is undecided"}


def region_name(scenario: Scenario, outcome: MapOutcome) -> str:
    name = outcome_name(scenario, outcome.kind, outcome.survivors or ())
    if outcome.mean and outcome.survivors:
        levels = [f"{symbol(state)} ≈ {short(outcome.mean[state], 2)}" for state in outcome.survivors[:2]]
        return f"{name}, {', '.join(levels)}"
    if outcome.alternative is None:
        return name
    return f"{name} (from other starts, {community_name(scenario, outcome.alternative)})"


def region_table(scenario: Scenario, found: OutcomeMap) -> Table:
    rows: list[list[Cell]] = [
        [str(index), region_name(scenario, outcome), round(100 * float((found.cells == index).mean()), 1)]
        for index, outcome in enumerate(found.outcomes)
    ]
    return Table("Outcomes", ["Cell", "Outcome", "% of the map"], rows)


def map_picture(found: OutcomeMap, across: str, up: str, most: int = 25) -> Table:
    """The cells as their numbers, with y rising upwards. A question mark is an uncertain cell."""
    rows, columns = (np.unique(np.linspace(0, len(line) - 1, most).round().astype(int)) for line in (found.y, found.x))
    width = len(str(len(found.outcomes) - 1)) + 1
    texts = np.char.ljust(np.char.add(found.cells.astype(str), np.where(found.uncertain, "?", "")), width)
    lines: list[list[Cell]] = [[float(found.y[row]), " ".join(texts[row, columns])] for row in rows[::-1]]
    return Table("Map", [up, f"{across} from {short(found.x[0])} to {short(found.x[-1])}"], lines)


def _what_happens(scenario: Scenario, event: Event) -> tuple[str, str]:
    """In plain words, and the term for it."""
    if event.kind == "transcritical" and has_species(scenario) and not all(event.state.values()):
        return "An equilibrium gains or loses a species", " (transcritical)"
    return _EVENTS[event.kind]


def describe_events(scenario: Scenario, swept: Sweep) -> str:
    feasible = [event for event in swept.events if event.feasible]
    main = [event for event in feasible if not event.already_unstable]
    places: dict[tuple[str, str], list[str]] = {}
    for event in main[:_MOST_EVENTS]:
        places.setdefault(_what_happens(scenario, event), []).append(short(event.value, 5))
    words = [f"{what} at {listed(list(dict.fromkeys(values)))}{term}." for (what, term), values in places.items()]
    words += ["There are more."] * (len(main) > _MOST_EVENTS)
    words += ["Open circles are Hopf points of equilibria that are already unstable."] * (len(main) < len(feasible))
    return " ".join(words) or "No change of stability was found in this range."


def describe_runs(runs: RunsAlong, name: str) -> str:
    """Where the run from the scenario's start does not end in a steady state. `name` is that of the input."""
    phrases, half_step = [], (runs.values[1] - runs.values[0]) / 2
    for kind, words in _UNSTEADY.items():
        if len(rows := np.flatnonzero(runs.fates.kind == kind)):
            in_places = " in places" if len(rows) <= rows[-1] - rows[0] else ""
            low, high = runs.values[rows[0]] - half_step, runs.values[rows[-1]] + half_step
            low = 0.0 if abs(low) < 1e-9 * half_step else low
            phrases.append(f"{words}{in_places} for {name} from about {short(low)} to {short(high)}")
    return f"The run {'; it '.join(phrases)}." if phrases else ""


def threshold_name(scenario: Scenario, threshold: Threshold) -> str:
    changes = ((threshold.lost, "lost"), (threshold.returning, "back"))
    return sentence(listed([f"{names(scenario, states)} {word}" for states, word in changes if states]))


def describe_thresholds(scenario: Scenario, thresholds: Sequence[Threshold]) -> str:
    effort, words = symbol(effort_of(scenario)), []
    for threshold in thresholds:
        doubt = "" if threshold.exists_throughout else " (for some values there is no such point)"
        words.append(f"{threshold_name(scenario, threshold)} at {effort} = {short(threshold.effort, 4)}{doubt}.")
    return " ".join(words)


def threshold_cut(threshold: Threshold, alpha: float) -> tuple[float, float]:
    """At one of its own levels. The upper end is infinite if for some values no effort is enough."""
    level = int(np.abs(threshold.alphas - alpha).argmin())
    return float(threshold.band.lower[level]), float(threshold.band.upper[level])


def threshold_table(scenario: Scenario, effort: str, thresholds: Sequence[Threshold]) -> Table:
    def end(value: float) -> Cell:
        return value if np.isfinite(value) else "no limit"

    alpha = scenario.run.alpha
    rows: list[list[Cell]] = [
        [threshold_name(scenario, one), one.effort, *map(end, (*threshold_cut(one, alpha), *threshold_cut(one, 0)))]
        for one in thresholds
    ]
    cuts = [f"{side} at α = {level:g}" for level in (alpha, 0) for side in ("least", "greatest")]
    return Table("Thresholds", ["Change", symbol(effort), *cuts], rows)


def _price_of(scenario: Scenario, peak: Peak, thresholds: Sequence[Threshold]) -> list[str]:
    brink = [state for at in thresholds if abs(at.effort - peak.effort) <= 2e-3 * at.effort for state in at.lost]
    words = [f"That drives {the_names(scenario, peak.costs)} to extinction."] if peak.costs else []
    if peak.absent:
        verb, them = agreeing(scenario, peak.absent, "is", "are"), agreeing(scenario, peak.absent, "it", "them")
        words.append(
            sentence(f"{the_names(scenario, peak.absent)} {verb} lost there, but less effort would not save {them}.")
        )
    if brink := [state for state in brink if state not in peak.costs]:
        return [*words, f"Any more effort loses {the_names(scenario, brink)}."]
    return words or ["No species is lost at that effort."]


def _height(effort: str, peak: Peak) -> str:
    mean = " on average over its swings" if peak.cycles else ""
    return f"{short(peak.catch)}{mean} when {symbol(effort)} = {short(peak.effort, 4)}"


def describe_peak(scenario: Scenario, effort: str, name: str, peak: Peak, thresholds: Sequence[Threshold]) -> str:
    """What the scenario's start can give comes first."""
    subject, own = (
        "The total catch" if name == TOTAL else f"The catch of {label(scenario, name)}",
        peak.from_start or peak,
    )
    if own.catch <= 0:
        words = [f"{subject} is never above zero in the long run."]
    else:
        height = _height(effort, own)
        found = f"is still rising, to {height}, at the end of the range" if own.at_limit else f"peaks at {height}"
        words = [f"{subject} {found}.", *_price_of(scenario, own, thresholds)]
    if peak.catch > (1 + _WORTH_SAYING) * own.catch:
        gone = [state for state in scenario.states if state in peak.costs + peak.absent]
        without = f", without {the_names(scenario, gone)}" if gone else ""
        words.append(f"From another start it can be {_height(effort, peak)}{without}.")
    return " ".join(words)


def describe_safety(
    scenario: Scenario, effort: str, floor: float, ranges: Sequence[tuple[float, float]], yields: Yields
) -> str:
    most, absent = yields.efforts[-1], absent_states(scenario)
    species = f"every species but the absent {names(scenario, absent)}" if absent else "every species"
    values = f", for all values at α = {scenario.run.alpha:g}" if speaks_of_cuts(as_extension(scenario)) else ""
    goal = f"{species} above {short(floor, 6)} in the long run{values}"
    if not ranges:
        return f"From this start, no effort from 0 to {short(most)} keeps {goal}."
    spans = [f"from {short(low, 4)} to {'at least ' if high == most else ''}{short(high, 4)}" for low, high in ranges]
    risky = [at for at in yields.efforts[yields.contested] if any(low <= at <= high for low, high in ranges)]
    onset = f"Above about {symbol(effort)} = {short(risky[0], 2)}, other" if risky and risky[0] else "Other"
    caveat = f" {onset} starts can end differently." if risky else ""
    return f"{symbol(effort)} {listed(spans, 'or')} keeps {goal}, from this start.{caveat}"


def describe_lowest(scenario: Scenario, lowest: Mapping[str, float], floor: float) -> str:
    """Of the way to the long run, at the safe efforts."""
    if not lowest:
        return ""
    points = [f"{short(value, 2)} for {label(scenario, state)}" for state, value in lowest.items()]
    below = [state for state, value in lowest.items() if value < floor]
    caution = f" That is below the floor for {the_names(scenario, below)}." if below else ""
    return f"The lowest point found on the way, at those efforts: {listed(points)}.{caution}"
