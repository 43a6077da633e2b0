"""What must be said of a scenario whose fitted values are tied."""

from fuzzydash.errors import Notice
from fuzzydash.inputs.problem import cut_of, fuzzy_inputs
from fuzzydash.inputs.tie import knots
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.joint import Joint
from fuzzydash.text import short

_FAITHFUL = 1.5  # the factor within which a band's width passes for the exact one
_TOO_NARROW = Notice(
    "too-narrow",
    "The fit behind the tied values gave a warning, so their range is probably too narrow.",
)


def tied_inputs(scenario: Scenario) -> list[str]:
    """Those that are fuzzy and move together."""
    if scenario.joint is None:
        return []
    box = cut_of(scenario, 0, scenario.joint.names)
    return [name for name in box.tied if name in box.names]


def is_as_fitted(scenario: Scenario) -> bool:
    """Whether every tied input still has its fitted pentagon."""
    if scenario.joint is None:
        return False
    inputs, fitted = fuzzy_inputs(scenario), zip(scenario.joint.names, scenario.joint.fitted, strict=True)
    return all(name in inputs and knots(inputs[name]) == knots(number) for name, number in fitted)


def width_error(joint: Joint) -> float:
    """The greatest factor between its band's width and the exact one."""
    return max(1 / max(joint.widths[0], 1e-9), joint.widths[1]) if joint.widths else float("inf")


def roughness(joint: Joint) -> Notice | None:
    if width_error(joint) <= _FAITHFUL:
        return None
    found = "could not be checked against the exact confidence band"
    if joint.widths:
        least, most = (short(factor, 2) for factor in joint.widths)
        found = f"is from {least} to {most} times as wide as the exact confidence band, where that was checked"
    return Notice("rough-region", f"The tied values only roughly follow the combinations that fit: their band {found}.")


def tie_notices(scenario: Scenario, *, whatever_the_approach: bool = False) -> tuple[Notice, ...]:
    """For any result that ranges over the cut."""
    if scenario.joint is None or not tied_inputs(scenario):
        return ()
    if whatever_the_approach or scenario.run.approach == "extension":
        return tuple(filter(None, [_TOO_NARROW if scenario.joint.too_narrow else None, roughness(scenario.joint)]))
    words = f"The approach {scenario.run.approach} ignores the tie between the fitted values."
    return () if scenario.run.approach == "defuzzified" else (Notice("untied", f"{words} This is no confidence band."),)
