"""Where each public name comes from. The package loads this when one is first used."""

from fuzzydash.approaches.bands import Band
from fuzzydash.counts.dating import Dating
from fuzzydash.counts.drivers import Series
from fuzzydash.counts.matching import Observations
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.bifurcations import Branch, Event
from fuzzydash.equilibria.critical_delays import CriticalDelay
from fuzzydash.equilibria.delayed import Delayed
from fuzzydash.equilibria.hurwitz import Condition
from fuzzydash.errors import InputError, Notice
from fuzzydash.exports.writing import export
from fuzzydash.fitting.goodness import Agreement, Goodness
from fuzzydash.fitting.result import MemoryTest, Residuals
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.harvesting.economics.answer import Economics
from fuzzydash.harvesting.economics.earnings import Cautious, Earnings
from fuzzydash.harvesting.economics.landmarks import Landmark
from fuzzydash.harvesting.economics.path import BestPath, Course
from fuzzydash.harvesting.thresholds import Threshold
from fuzzydash.harvesting.yields import Peak, Yields
from fuzzydash.library.bands import Sensitivity, Simulation, sensitivity, simulate
from fuzzydash.library.equilibria import Analysis, FuzzyEquilibrium, Sweep, analyze, fuzzy_equilibrium, sweep
from fuzzydash.library.fitting import Fit, fit
from fuzzydash.library.harvesting import Harvest, harvest
from fuzzydash.library.outcomes import Outcome, OutcomeMap, outcome, outcome_map
from fuzzydash.outcomes.fate import Fate
from fuzzydash.outcomes.maps import MapOutcome
from fuzzydash.outcomes.possibility import Possible
from fuzzydash.scenario.core import Scenario, example
from fuzzydash.scenario.files import load, save
from fuzzydash.scenario.joint import Joint

__all__ = [
    "Agreement", "Analysis", "Band", "BestPath", "Branch", "Cautious", "Condition", "Course", "CriticalDelay",
    "Dating", "Delayed", "Earnings", "Economics", "Equilibrium", "Event", "Fate", "Fit", "FuzzyEquilibrium",
    "FuzzyNumber", "Goodness", "Harvest", "InputError", "Joint", "Landmark", "MapOutcome", "MemoryTest", "Notice",
    "Observations", "Outcome", "OutcomeMap", "Peak", "Possible", "Residuals", "Scenario", "Sensitivity",
    "Series", "Simulation", "Sweep", "Threshold", "Yields", "analyze", "example", "export", "fit",
    "fuzzy_equilibrium", "harvest", "load", "outcome", "outcome_map", "save", "sensitivity", "simulate", "sweep",
]  # fmt: skip
