"""Outcomes in a student's words."""

import math
from collections.abc import Sequence

from fuzzydash.inputs.problem import fuzzy_inputs
from fuzzydash.outcomes.fate import Fate
from fuzzydash.outcomes.naming import (
    MOST_NAMED,
    agreeing,
    has_compartments,
    has_species,
    levels_text,
    names,
    outcome_name,
    the_names,
)
from fuzzydash.outcomes.possibility import Possibilities, Possible
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, label
from fuzzydash.scenario.sections import edge_names
from fuzzydash.text import listed, sentence, short, symbol

_MOST_RIVALS = 2
_PERILOUS = 1e-6  # a dip to this share of the start and of the final level is worth a word
_RIVAL_MOTIONS = {"steady": "settling down", "cycle": "cycling", "irregular": "irregular motion"}


def _some(phrases: Sequence[str]) -> str:
    return ", ".join(phrases[:MOST_NAMED]) + (", …" if len(phrases) > MOST_NAMED else "")


def below_zero(scenario: Scenario, fate: Fate) -> list[str]:
    """The states that started above zero and went below it, unless the scenario says which are populations."""
    if scenario.run.populations is not None or scenario.run.has_edges:
        return []
    return [state for state, least in fate.lowest.items() if least < 0 < scenario.initial[state].modal]


def is_signed(fate: Fate) -> bool:
    """States that take either sign are no species, and do not die or coexist."""
    return any(least < 0 for least in fate.lowest.values())


def never_there(scenario: Scenario, fate: Fate) -> list[str]:
    return [state for state in scenario.states if state not in fate.survivors and not scenario.initial[state].modal]


def _undecided(fate: Fate) -> str:
    when = f"t = {short(fate.followed_to)}"
    if fate.undefined:
        return f"the run cannot go beyond {when}, where the equations stop being defined, so its end is undecided."
    return f"the outcome is undecided: by {when} the run has neither settled nor repeated itself."


def _runaways(fate: Fate) -> list[str]:
    """The states that run away downwards if there are any, since the others' growth is then their doing."""
    falling = [state for state, limit in fate.low.items() if limit == -math.inf]
    return falling or [state for state, limit in fate.high.items() if limit == math.inf]


def _unbounded(scenario: Scenario, fate: Fate) -> list[str]:
    states = _runaways(fate)
    low, high = fate.low[states[0]], fate.high[states[0]]
    verb = "swing" if low < high else "fall" if low < 0 else "grow"
    words = [f"{names(scenario, states)} {agreeing(scenario, states, verb + 's', verb)} without limit."]
    if lost := [state for state in scenario.states if state not in (*fate.survivors, *never_there(scenario, fate))]:
        words.append(
            f"{names(scenario, lost)} {agreeing(scenario, lost, 'dies', 'die')} out {_gone(scenario, fate, lost)}."
        )
    return words


def _range(fate: Fate, state: str) -> str:
    """With digits enough to tell its ends apart."""
    low, high = fate.low[state], fate.high[state]
    digits = next((count for count in range(3, 7) if short(low, count) != short(high, count)), None)
    if digits is None:
        return short(high)
    start = "almost 0" if low == 0 and state not in fate.at_zero else short(low, digits)
    return f"{start} to {short(high, digits)}"


def _survivors(scenario: Scenario, fate: Fate) -> str:
    """Their names, each with its range if they keep moving."""
    if fate.kind == "steady" or len(fate.survivors) > MOST_NAMED:
        return names(scenario, fate.survivors)
    return listed([f"{label(scenario, state)} ({_range(fate, state)})" for state in fate.survivors])


def _motion(fate: Fate) -> str:
    """What the survivors do, to follow their names and a verb."""
    if fate.kind == "steady":
        return "at " + levels_text({state: fate.mean[state] for state in fate.survivors})
    return "in swings that never repeat" if fate.period is None else f"in a cycle of period {short(fate.period)}"


def _gone(scenario: Scenario, fate: Fate, states: Sequence[str]) -> str:
    times = [fate.at_zero.get(state, math.inf) for state in states]
    return f"by t = {short(max(times))}" if max(times) < math.inf else "in the long run"


def _carrying_on(scenario: Scenario, fate: Fate) -> str:
    verb = "settle" if fate.kind == "steady" else "move"
    return f"{_survivors(scenario, fate)} {agreeing(scenario, fate.survivors, verb + 's', verb)} {_motion(fate)}"


def _without_species(scenario: Scenario, fate: Fate) -> str:
    if not fate.survivors:
        return "everything settles at zero."
    at_zero = [state for state in scenario.states if state not in fate.survivors]
    rest = f", with {names(scenario, at_zero)} at zero" if at_zero else ""
    return f"{_carrying_on(scenario, fate)}{rest}."


def _shared_out(scenario: Scenario, fate: Fate) -> str:
    """Of compartments, whose total is fixed."""
    empty = [label(scenario, state) for state in scenario.states if state not in fate.survivors]
    rest = f", with no {listed(empty, 'or')} left" if empty else ""
    return f"{_carrying_on(scenario, fate)}{rest}."


def _living(scenario: Scenario, fate: Fate) -> str:
    alive, who = fate.survivors, _survivors(scenario, fate)
    if len(alive) < len(scenario.states):
        return f"only {who} {agreeing(scenario, alive, 'survives', 'survive')}, {_motion(fate)}."
    if len(alive) > 1:
        return f"{who} coexist {_motion(fate)}."
    subject = f"the {scenario.labels.get(alive[0]) or 'population'}"
    if fate.kind == "steady":
        return f"{subject} {agreeing(scenario, alive, 'settles', 'settle')} {_motion(fate)}."
    return f"{subject} ({_range(fate, alive[0])}) {agreeing(scenario, alive, 'lives on', 'live on')} {_motion(fate)}."


def _settled(scenario: Scenario, fate: Fate) -> list[str]:
    if fate.survivors and has_compartments(scenario):
        return [_shared_out(scenario, fate)]
    if is_signed(fate) or not has_species(scenario):
        return [_without_species(scenario, fate)]
    states, absent = scenario.states, never_there(scenario, fate)
    lost = [state for state in states if state not in fate.survivors and state not in absent]
    if len(lost) == len(states) > 1:
        everyone = "both species die" if len(states) == 2 else "every species dies"
        return [f"{everyone} out {_gone(scenario, fate, lost)}."]
    words = [_living(scenario, fate)] if fate.survivors else []
    if lost:
        verb = agreeing(scenario, lost, "dies", "die")
        who = the_names(scenario, lost) if len(states) == 1 else names(scenario, lost)
        words.append(f"{who} {verb} out {_gone(scenario, fate, lost)}.")
    if absent:
        verbs = agreeing(scenario, absent, "starts at zero and ends", "start at zero and end")
        words.append(f"{names(scenario, absent)} {verbs} there.")
    return words


def _cautions(scenario: Scenario, fate: Fate) -> list[str]:
    words = ["That balance is unstable: the least disturbance would end it."] if fate.balanced else []
    if negative := below_zero(scenario, fate):
        return [
            *words,
            f"On the way {names(scenario, negative)} {agreeing(scenario, negative, 'goes', 'go')} below zero.",
        ]
    dips = [
        f"{label(scenario, state)} {agreeing(scenario, [state], 'falls', 'fall')} to "
        + (short(fate.lowest[state], 1) if fate.lowest[state] else "nothing")
        for state in fate.survivors
        if 0 <= fate.lowest[state] < _PERILOUS * min(scenario.initial[state].modal, fate.low[state])
    ]
    return (
        [*words, f"On the way {listed(dips[:MOST_NAMED])}, which a real population would not survive."]
        if dips
        else words
    )


def _about_edges(scenario: Scenario, fate: Fate) -> str:
    lead = f"At α = {scenario.run.alpha:g}"
    edges = f"{lead} the band edges"
    if fate.kind == "undecided":
        return f"{lead}, for the band edges, {_undecided(fate)}"
    if fate.kind == "unbounded":
        return f"{edges} run away without limit."
    if not fate.survivors:
        return f"{lead} every band edge falls to zero."
    pairs = {state: edge_names([state]) for state in scenario.states}
    if fate.kind != "steady":
        motion = "swing and never repeat" if fate.period is None else f"cycle with period {short(fate.period)}"
        gone = [state for state, pair in pairs.items() if not set(pair) & set(fate.survivors)]
        return f"{edges} {motion}{f', and those of {names(scenario, gone)} fall to zero' if gone else ''}."
    ends = {state: (fate.mean[lower], fate.mean[upper]) for state, (lower, upper) in pairs.items()}
    spans = _some([f"{symbol(state)} = [{short(low)}, {short(high)}]" for state, (low, high) in ends.items()])
    crossed = any(low - high > 1e-6 * abs(low) for low, high in ends.values())
    return f"{edges} settle at {spans}{', where a lower edge lies above its upper one' if crossed else ''}."


def _rival_name(scenario: Scenario, fate: Fate, rival: Possible) -> str:
    if rival.kind == "unbounded":
        return "a runaway"
    if has_compartments(scenario):
        return f"ending {outcome_name(scenario, rival.kind, rival.survivors)}"
    if not has_species(scenario):
        return outcome_name(scenario, rival.kind, rival.survivors)
    if not rival.survivors:
        return "collapse"
    lost = [state for state in fate.survivors if state not in rival.survivors]
    saved = [state for state in rival.survivors if state not in fate.survivors]
    if lost and saved:
        return f"survival of only {the_names(scenario, rival.survivors)}"
    if lost or saved:
        return f"{'losing' if lost else 'survival of'} {the_names(scenario, lost or saved)}"
    return _RIVAL_MOTIONS[rival.kind]


def _same_survivors(scenario: Scenario, fate: Fate) -> str:
    """Only the kind and the survivors are compared, so this must not seem to vouch for the levels."""
    count = len(fate.survivors)
    if fate.kind == "unbounded" or is_signed(fate) or has_compartments(scenario):
        return "It is the same kind of ending"
    if not count:
        return "Extinction follows" if has_species(scenario) else "The ending is the same"
    if count < len(scenario.states):
        return "The survivors are the same"
    return {1: agreeing(scenario, fate.survivors, "It survives", "They survive"), 2: "Both survive"}.get(
        count, "All survive"
    )


def _rivals(scenario: Scenario, fate: Fate, possible: Possibilities) -> list[str]:
    """The most possible of the other outcomes, and always the worst."""
    others = [one for one in possible.outcomes if (one.kind, one.survivors) != (fate.kind, fate.survivors)]
    if not others:
        return [] if possible.warnings else [f"{_same_survivors(scenario, fate)} for every plausible value tried."]
    worst = min(others, key=lambda one: len(one.survivors))
    levels: dict[str, float] = {}
    for one in others:
        name = _rival_name(scenario, fate, one)
        if len(levels) < _MOST_RIVALS - 1 or one is worst or (len(levels) < _MOST_RIVALS and worst is others[0]):
            levels.setdefault(name, one.possibility)
    phrases = [
        f"{name}{'' if index else ' is possible'} "
        + (f"up to α = {level:.{3 if level > 0.99 else 2}g}" if level else "only at the very extremes (α = 0)")
        for index, (name, level) in enumerate(levels.items())
    ]
    return [f"{', and '.join(phrases)}."]


def speaks_of_cuts(scenario: Scenario) -> bool:
    """Whether the approach keeps the values fuzzy, and any are."""
    fuzzy = not all(value.is_crisp for value in fuzzy_inputs(scenario).values())
    return fuzzy and scenario.run.approach in ("extension", "stepwise")


def headline(scenario: Scenario, fate: Fate, possible: Possibilities | None = None) -> str:
    caveat = " That is in the Laplace form." if uses_laplace_form(scenario) else ""
    return _headline(scenario, fate, possible) + caveat


def _headline(scenario: Scenario, fate: Fate, possible: Possibilities | None) -> str:
    if scenario.run.has_edges:
        return _about_edges(scenario, fate)
    if fate.kind == "undecided":
        return sentence(_undecided(fate))
    words = _unbounded(scenario, fate) if fate.kind == "unbounded" else _settled(scenario, fate)
    words += _cautions(scenario, fate) if fate.kind != "unbounded" else []
    words += _rivals(scenario, fate, possible) if possible and speaks_of_cuts(scenario) else []
    return " ".join(map(sentence, words))
