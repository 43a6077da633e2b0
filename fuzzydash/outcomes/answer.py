"""`outcome`: what becomes of the populations, and how sure that is."""

from dataclasses import asdict, dataclass

from fuzzydash.approaches.approximation import laplace_notices
from fuzzydash.arrays import Json
from fuzzydash.errors import Notice
from fuzzydash.outcomes.fate import Fate, modal_fate
from fuzzydash.outcomes.fates import THOROUGH
from fuzzydash.outcomes.possibility import Possible, possible_outcomes
from fuzzydash.outcomes.wording import below_zero, headline
from fuzzydash.scenario.core import Scenario, as_extension
from fuzzydash.text import short, symbol


@dataclass(frozen=True)
class Outcome:
    sentence: str  # the page's headline
    modal: Fate
    possible: tuple[Possible, ...]  # the most possible first; of the model itself, whatever the approach
    warnings: tuple[Notice, ...]

    def to_dict(self) -> Json:
        """The result as `fuzzydash outcome --json` prints it."""
        return {
            "sentence": self.sentence,
            "modal": self.modal.to_dict(),
            "possible": [asdict(one) | {"survivors": list(one.survivors)} for one in self.possible],
            "warnings": [asdict(notice) for notice in self.warnings],
        }


def _zero_notices(scenario: Scenario, fate: Fate) -> list[Notice]:
    negative, notices = below_zero(scenario, fate), []
    for state, time in sorted(fate.at_zero.items(), key=lambda item: item[1]):
        when = f"at t = {short(time)}"
        if state in negative:
            remedy = "If it is a population, list it in run.populations."
            notices.append(Notice("negative", f"{symbol(state)} falls below zero {when}. {remedy}", time))
        elif fate.lowest[state] == 0 and not scenario.run.has_edges:
            notices.append(Notice("lost", f"{symbol(state)} reaches zero {when}.", time))
    return notices


def outcome(scenario: Scenario) -> Outcome:
    """What becomes of the run from the scenario's own start, in the long run, whatever `t_end` is."""
    fate, model = modal_fate(scenario, THOROUGH), as_extension(scenario)
    possible = possible_outcomes(model, fate if model is scenario else modal_fate(model, THOROUGH))
    warnings = (*_zero_notices(scenario, fate), *possible.warnings, *laplace_notices(scenario))
    if model is not scenario:
        words = "The possible outcomes are of the model itself over the α-cuts"
        warnings += (Notice("approach", f"{words}, so the {scenario.run.approach} approach plays no part in them."),)
    return Outcome(headline(scenario, fate, possible), fate, possible.outcomes, warnings)
