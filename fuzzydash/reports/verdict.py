"""The local test of the equilibria, in words a student can follow. It says nothing of where a run ends."""

from dataclasses import dataclass, replace

from fuzzydash.equilibria.analysis import CONTINUUM, NOT_AUTONOMOUS, Analysis, Equilibrium
from fuzzydash.figures.style import VERDICT_NAMES
from fuzzydash.inputs.problem import fuzzy_orders
from fuzzydash.outcomes.naming import agreeing, community_name, has_species, levels_text
from fuzzydash.reports.delays import describe_critical_delays
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, label
from fuzzydash.text import listed, sentence, short, symbol

# The shape says what the colour says, for those who cannot tell the colours apart.
GLYPHS = {"stable": "●", "unstable": "○", "marginal": "◆", "none": "–"}
_MOST_NAMED = 4


@dataclass(frozen=True)
class Verdict:
    sentence: str
    badge: str
    tone: str  # a key of GLYPHS
    term: str = ""  # the mathematician's name for what the badge says


def position(equilibrium: Equilibrium) -> str:
    present = [f"{symbol(state)} = {short(value)}" for state, value in equilibrium.state.items() if value]
    return ", ".join(present[:_MOST_NAMED]) + (", …" if len(present) > _MOST_NAMED else "") or "zero"


def species_present(scenario: Scenario, equilibrium: Equilibrium) -> list[str]:
    """The states that are not zero, at either edge if they have two."""
    by_species = equilibrium.point.reshape(len(scenario.states), -1)
    return [state for state, values in zip(scenario.states, by_species, strict=True) if values.any()]


def name_of(scenario: Scenario, equilibrium: Equilibrium) -> str:
    if not equilibrium.isolated:
        return "one of a whole line"
    if not equilibrium.feasible:
        return "below zero (infeasible)"
    return community_name(scenario, species_present(scenario, equilibrium))


def verdict_name(equilibrium: Equilibrium) -> str:
    return "undecided" if equilibrium.is_undecided else VERDICT_NAMES[equilibrium.verdict]


def _circles(equilibrium: Equilibrium) -> bool:
    if equilibrium.delayed:
        return equilibrium.kind == "centre"
    return bool(equilibrium.eigenvalues.imag.any() and equilibrium.critical_sigma > 0)


def _motion_nearby(equilibrium: Equilibrium) -> str:
    """What a run does that starts close to it."""
    if equilibrium.verdict == "marginal":
        return "circles it" if _circles(equilibrium) and not equilibrium.is_undecided else verdict_name(equilibrium)
    if equilibrium.verdict == "unstable":
        # Beside a real eigenvalue that grows, a spiral may be one that fades.
        swings = equilibrium.kind == "spiral" if equilibrium.delayed else equilibrium.critical_sigma > 0
        return "swings away" if swings else "moves away"
    # Such a point would not be stable at σ = 1, where its type is named.
    if not equilibrium.delayed and not all(condition.holds for condition in equilibrium.routh_hurwitz):
        return "held by memory"
    return "swings back" if equilibrium.kind == "spiral" else "settles"


def _about(main: Equilibrium, words: str) -> Verdict:
    motion = _motion_nearby(main)
    terms = {"held by memory": "Stable through memory", "undecided": ""}
    term = terms.get(motion, f"{main.verdict.capitalize()} {main.kind}")
    return Verdict(words, f"Near equilibrium: {motion}", main.verdict, term)


def principal(analysis: Analysis) -> Equilibrium | None:
    """The equilibrium that the local verdict is about."""
    preference = {"stable": 0, "marginal": 1, "unstable": 2}

    def rank(found: Equilibrium) -> tuple[bool, int, bool]:
        return not found.feasible, preference[found.verdict], "spiral" not in found.kind and found.verdict == "unstable"

    return min(analysis.equilibria, key=rank, default=None)


def _outcome(scenario: Scenario, equilibrium: Equilibrium) -> str:
    names = [label(scenario, state) for state in species_present(scenario, equilibrium)]
    count = len(scenario.states)
    if not has_species(scenario):
        return f"the run settles at {position(equilibrium)}"
    if not names:
        return {1: f"{label(scenario, next(iter(scenario.equations)))} falls to zero", 2: "both species die out"}.get(
            count, "every species dies out"
        )
    where = levels_text({state: level for state, level in equilibrium.state.items() if level})
    if count == 1:
        return f"the population settles at {where}"
    who = listed(names) if len(names) <= _MOST_NAMED else f"{len(names)} species"
    if len(names) == count:
        return f"{who} coexist at {where}"
    return f"only {who} {agreeing(scenario, species_present(scenario, equilibrium), 'survives', 'survive')}, at {where}"


def _without_a_stable_state(scenario: Scenario, main: Equilibrium, analysis: Analysis) -> str:
    where = position(main)
    if CONTINUUM in analysis.warnings:
        return "There is a whole line of equilibria, and this test cannot choose among them."
    if main.is_undecided:
        return f"The equilibrium at {where} has too many roots to count, so its stability is undecided."
    if main.verdict == "marginal" and _circles(main):
        return f"Runs near {where} circle it, on the very edge between settling and swinging away."
    if main.verdict == "marginal":
        return f"The equilibrium at {where} is borderline, so this test cannot say if a nudge fades."
    if main.delayed and main.kind == "spiral":
        return f"Runs near {where} swing away from it."
    if main.critical_sigma > 0:
        same_orders = len(set(analysis.orders)) == 1 and not uses_laplace_form(scenario)
        memory = f" More memory, σ below {short(main.critical_sigma)}, would settle them." if same_orders else ""
        return f"Runs near {where} swing away from it.{memory}"
    return "No equilibrium at or above zero is stable."


def _about_edges(scenario: Scenario, main: Equilibrium) -> Verdict:
    lead = f"At α = {scenario.run.alpha:g} the band edges"
    if main.verdict != "stable":
        return _about(main, f"{lead} have no stable equilibrium at or above zero.")
    ends = main.point.reshape(-1, 2)
    spans = [
        f"{symbol(state)} = [{short(low)}, {short(high)}]"
        for state, (low, high) in zip(scenario.states, ends, strict=True)
    ]
    crossed = (ends[:, 0] - ends[:, 1] > 1e-9 * ends[:, 0]).any()
    caveat = ", but there a lower edge lies above its upper one" if crossed else ""
    return _about(main, f"{lead} have a stable equilibrium at {', '.join(spans[:_MOST_NAMED])}{caveat}.")


def scope(scenario: Scenario) -> str:
    """Which system the verdict is about."""
    run = scenario.run
    values = "its averaged values (robust ranks)" if run.approach == "defuzzified" else "its most plausible values"
    system = f"the band edges at α = {run.alpha:g}" if run.has_edges else f"the model at {values}"
    laplace = ", in its Laplace form, which is an ordinary system whose equilibria move with σ and the start"
    return f"This local test covers only small nudges to {system}{laplace if uses_laplace_form(scenario) else ''}."


def certainty(equilibrium: Equilibrium) -> str:
    """Possibility and necessity in words."""
    possibility, necessity = equilibrium.possibility, equilibrium.necessity
    if possibility is None or necessity is None:
        return ""
    if necessity == 1:
        return "stable across the plausible range"
    if necessity > 0:
        return f"stable for all the more plausible values (α above {1 - necessity:.2g})"
    if possibility == 1:
        return "stable for some highly plausible values, but not for others"
    if possibility > 0:
        return f"stable only for some less plausible values (α up to {possibility:.2g})"
    return "not stable anywhere in the plausible range"


def summarise(scenario: Scenario, analysis: Analysis) -> Verdict:
    verdict, main = _summarise(scenario, analysis), principal(analysis)
    if main and main.feasible and main.delayed and (main.verdict == "stable" or main.kind in ("spiral", "centre")):
        critical = describe_critical_delays(main.delayed, f"the equilibrium at {position(main)}")
        verdict = replace(verdict, sentence=f"{verdict.sentence} {critical}".strip())
    fuzzy = fuzzy_orders(scenario) or not all(value.is_crisp for value in scenario.parameters.values())
    if main and main.feasible and certainty(main) and fuzzy:
        sureness = f"{sentence(name_of(scenario, main))} is {certainty(main)}."
        verdict = replace(verdict, sentence=f"{verdict.sentence} {sureness}")
    if uses_laplace_form(scenario):
        return replace(verdict, badge=f"{verdict.badge} (Laplace form)")
    return verdict


def _summarise(scenario: Scenario, analysis: Analysis) -> Verdict:
    main = principal(analysis)
    if NOT_AUTONOMOUS in analysis.warnings:
        return Verdict(NOT_AUTONOMOUS.message, "No equilibria", "none")
    if main is None or not main.feasible:
        found = "Every equilibrium has a negative population." if main else "There is no equilibrium."
        return Verdict(found, "No equilibrium above zero" if main else "No equilibria", "none")
    if scenario.run.has_edges:
        return _about_edges(scenario, main)
    stable = [found for found in analysis.equilibria if found.feasible and found.verdict == "stable"]
    if len(stable) > 1:
        outcomes = [_outcome(scenario, found) for found in stable[:2]] + ["another state holds"] * (len(stable) > 2)
        words = f"Each stable state holds the starts near it: {'; or '.join(outcomes)}."
        return Verdict(words, f"{len(stable)} stable states", "stable")
    if stable:
        return _about(main, f"From starts near the stable equilibrium, {_outcome(scenario, main)}.")
    return _about(main, _without_a_stable_state(scenario, main, analysis))
