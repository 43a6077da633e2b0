"""The outcome of the run beside the local test: its badge, its numbers, and why the two can differ."""

import math
from collections.abc import Sequence

import numpy as np

from fuzzydash.equilibria.analysis import CONTINUUM, NOT_AUTONOMOUS, Analysis, Equilibrium
from fuzzydash.outcomes.fate import Fate
from fuzzydash.outcomes.naming import has_species, names, outcome_name
from fuzzydash.outcomes.possibility import Possibilities, Possible
from fuzzydash.outcomes.wording import below_zero, headline, is_signed, never_there, speaks_of_cuts
from fuzzydash.reports.verdict import Verdict, name_of, position
from fuzzydash.scenario.core import Scenario
from fuzzydash.tables import Cell, Table
from fuzzydash.text import sentence, short, symbol

_SAME_PLACE = 0.01
_KIND_NAMES = {"steady": "Steady", "cycle": "Cycles", "irregular": "Irregular", "unbounded": "Runaway"}


def _badge(scenario: Scenario, fate: Fate) -> tuple[str, str]:
    """Green is for a run in which every species lives on, and nothing else."""
    if fate.kind == "undecided":
        return "Undecided", "none"
    kind = _KIND_NAMES[fate.kind]
    if fate.kind == "unbounded":
        return kind, "unstable"
    if below_zero(scenario, fate):
        return "Below zero", "marginal"
    if is_signed(fate) or not has_species(scenario):
        return kind, "none"
    if not fate.survivors:
        return "Extinction", "unstable"
    missing = set(fate.low) - set(fate.survivors)
    if missing - set(never_there(scenario, fate)):
        return "Species lost", "unstable"
    if missing or fate.balanced or scenario.run.has_edges:
        return "Unstable balance" if fate.balanced else kind, "marginal" if fate.balanced else "none"
    return kind, "stable"


def outcome_verdict(scenario: Scenario, fate: Fate, possible: Possibilities | None = None) -> Verdict:
    badge, tone = _badge(scenario, fate)
    in_focus = [one for one in (possible.outcomes if possible else ()) if one.possibility >= scenario.run.alpha]
    if tone == "stable" and any(len(one.survivors) < len(fate.survivors) for one in in_focus):
        badge, tone = f"{badge}, at risk", "marginal"
    if tone == "stable" and possible is None and speaks_of_cuts(scenario):
        tone = "none"  # Green waits until the other plausible values have been tried.
    return Verdict(headline(scenario, fate, possible), badge, tone)


def _ends_at(fate: Fate, found: Equilibrium) -> bool:
    if fate.kind != "steady":
        return False
    end, point = np.array(list(fate.mean.values())), found.point
    allowed = _SAME_PLACE * np.abs(point) + 1e-6 * np.abs(end).max()
    return bool((np.abs(end - point) <= allowed).all())


def _unseen_end(scenario: Scenario, fate: Fate, analysis: Analysis, reached: Equilibrium | None) -> str:
    """Of a run that comes to rest where the local test finds nothing stable."""
    if absent := never_there(scenario, fate) if not scenario.run.has_edges else []:
        return f"Equilibria are tested with a few of every species, but this run has no {names(scenario, absent)}."
    if any(fate.mean[state] == fate.lowest[state] == 0 for state in fate.at_zero):
        return "A population stops at zero here, which the test of equilibria ignores."
    if CONTINUUM in analysis.warnings:
        return "There is a whole line of equilibria, and the start decides where on it the run ends."
    if reached is None:
        return "No equilibrium was found where the run ends. None can be where a rate is undefined."
    return "Testing the equilibrium cannot confirm this ending, so it rests on the run alone."


def explain_difference(scenario: Scenario, fate: Fate, analysis: Analysis) -> str:
    """Why the local test would lead one to expect something else; empty if it would not."""
    if fate.kind == "undecided" or NOT_AUTONOMOUS in analysis.warnings:
        return ""
    reached = next((found for found in analysis.equilibria if _ends_at(fate, found)), None)
    agrees = reached is not None and reached.verdict == "stable"
    stable = (found for found in analysis.equilibria if found.feasible and found.verdict == "stable")
    if other := next((found for found in stable if found is not reached), None):
        name = name_of(scenario, other) + (f" at {position(other)}" if other.point.any() else "")
        if agrees:
            return f"The start decides: {name} is stable too, for runs that start near it."
        return f"{sentence(name)} is stable for runs that start near it. This one goes elsewhere."
    if fate.kind != "steady" or fate.balanced or agrees:
        return ""
    return _unseen_end(scenario, fate, analysis, reached)


def fate_table(fate: Fate) -> Table:
    def cell(value: float) -> Cell:
        return value if math.isfinite(value) else None

    columns = (fate.low, fate.mean, fate.high, fate.lowest)
    rows: list[list[Cell]] = [[symbol(state), *(cell(column[state]) for column in columns)] for state in fate.low]
    return Table("In the long run", ["In the long run", "Low", "Mean", "High", "Lowest on the way"], rows)


def possibility_table(scenario: Scenario, outcomes: Sequence[Possible]) -> Table:
    rows: list[list[Cell]] = [
        [sentence(outcome_name(scenario, one.kind, one.survivors)), one.possibility, one.necessity] for one in outcomes
    ]
    return Table("Outcomes over the plausible values", ["Outcome", "Possibility", "Necessity"], rows)


def reach(fate: Fate) -> str:
    """What the headline rests on."""
    followed = f", followed to t = {short(fate.followed_to)}" if fate.kind in ("irregular", "undecided") else ""
    caveat = " Irregular swings may yet die down (a long transient)." if fate.kind == "irregular" else ""
    if fate.lyapunov is not None:
        caveat += f" Nearby runs part at a rate of {short(fate.lyapunov, 2)} (the Lyapunov exponent)."
    return f"The headline is about the run from this start{followed}, whatever the plots' time span.{caveat}"
