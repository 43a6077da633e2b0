"""Each result in sentences and tables, as the command prints it and a notebook shows it."""

from collections.abc import Iterable, Sequence

from fuzzydash.approaches.bands import Simulation
from fuzzydash.approaches.sensitivity import Sensitivity
from fuzzydash.equilibria.analysis import Analysis, Equilibrium
from fuzzydash.equilibria.bifurcations import Sweep
from fuzzydash.equilibria.fuzzy_equilibrium import FuzzyEquilibrium
from fuzzydash.figures.ranking import input_name
from fuzzydash.fitting.result import TIED, Fit, fit_table
from fuzzydash.harvesting.answer import Harvest
from fuzzydash.inputs.problem import printed_name
from fuzzydash.outcomes.answer import Outcome
from fuzzydash.outcomes.maps import OutcomeMap
from fuzzydash.reports import answers, headline, results
from fuzzydash.reports.economics import economics_parts
from fuzzydash.reports.method import describe_bands
from fuzzydash.reports.time_units import unit_caveat
from fuzzydash.reports.verdict import certainty, name_of, position, scope, summarise
from fuzzydash.scenario.core import Scenario, effort_of, label
from fuzzydash.tables import Cell, Table
from fuzzydash.text import sentence

Parts = list[str | Table]

NO_THRESHOLDS = "At the most plausible values, no species is lost or returns in this range."
NOTHING_UNCERTAIN = "No uncertain value bears on the populations."


def of_bands(scenario: Scenario, simulation: Simulation, levels: Iterable[int]) -> Parts:
    tables = [results.band_table(simulation, level) for level in levels]
    return [describe_bands(scenario, simulation), *tables, unit_caveat(scenario) or ""]


def describe_ranking(scenario: Scenario, found: Sensitivity) -> str:
    if not found.shares:
        return NOTHING_UNCERTAIN
    first = input_name(scenario, next(iter(found.shares)))
    return f"Knowing {first} exactly would narrow the bands at α = {found.alpha:g} most."


def of_sensitivity(scenario: Scenario, found: Sensitivity) -> Parts:
    header = ["Input", *(sentence(label(scenario, state)) for state in scenario.states)]
    rows: list[list[Cell]] = [[input_name(scenario, name), *shares.values()] for name, shares in found.shares.items()]
    table = Table("The share of each band that knowing an input would remove", header, rows)
    return [describe_ranking(scenario, found), table if rows else ""]


def of_analysis(scenario: Scenario, analysis: Analysis) -> Parts:
    conditions = [
        results.hurwitz_table(found, f"Routh-Hurwitz conditions at {position(found)}")
        for found in analysis.equilibria
        if found.feasible and found.routh_hurwitz
    ]
    listing = results.equilibrium_table(scenario, analysis) if analysis.equilibria else ""
    caveat = f"{scope(scenario)} `fuzzydash outcome` says where the run itself ends."
    return [summarise(scenario, analysis).sentence, caveat, listing, *conditions]


def describe_certainty(scenario: Scenario, found: Equilibrium) -> str:
    """Empty if that has not been assessed."""
    subject = sentence(name_of(scenario, found)) if found.feasible else "As a real population, it"
    sure = certainty(found)
    return f"{subject} is {sure}." if sure else ""


def of_fuzzy_equilibrium(scenario: Scenario, found: Equilibrium, spread: FuzzyEquilibrium) -> Parts:
    bands = dict(spread.state) | ({} if found.delayed else {"critical σ": spread.critical_sigma})
    header = ["α", *(f"{name} {side}" for name in bands for side in ("lower", "upper"))]
    rows: list[list[Cell]] = [
        [alpha, *(float(edge[level]) for band in bands.values() for edge in (band.lower, band.upper))]
        for level, alpha in enumerate(spread.alphas.tolist())
    ]
    lead = f"At the most plausible values it is at {position(found)}. {describe_certainty(scenario, found)}"
    return [lead.strip(), Table("Where it could be, as far as a search finds", header, rows)]


def of_sweep(scenario: Scenario, swept: Sweep) -> Parts:
    if not swept.branches:
        return ["There is no equilibrium to follow."]
    events = results.event_table(swept) if swept.events else ""
    return [answers.describe_events(scenario, swept), events, results.branch_table(swept)]


def of_outcome(scenario: Scenario, found: Outcome) -> Parts:
    tables = [headline.fate_table(found.modal), headline.possibility_table(scenario, found.possible)]
    return [found.sentence, headline.reach(found.modal), *tables]


def of_map(scenario: Scenario, found: OutcomeMap, inputs: Sequence[str]) -> Parts:
    across, up = map(printed_name, inputs)
    words = f"The long run over {across} and {up}, with the other values as they are."
    if found.uncertain.any():
        words += (
            f" On {found.uncertain.mean():.0%} of the map, some values at α = {scenario.run.alpha:g} end otherwise."
        )
    return [words, answers.region_table(scenario, found)]


def of_harvest(scenario: Scenario, found: Harvest, floor: float) -> Parts:
    effort = effort_of(scenario)
    return [
        answers.describe_safety(scenario, effort, floor, found.safe_efforts, found.yields),
        answers.describe_lowest(scenario, found.lowest, floor),
        *(answers.describe_peak(scenario, effort, name, peak, found.thresholds) for name, peak in found.peaks.items()),
        answers.threshold_table(scenario, effort, found.thresholds) if found.thresholds else NO_THRESHOLDS,
        *(economics_parts(scenario, found.economics) if found.economics else ()),
    ]


def of_fit(found: Fit) -> Parts:
    return [found.goodness.sentence, "\n".join(found.notes), fit_table(found), found.memory.sentence, TIED]
