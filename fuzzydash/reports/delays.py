"""The rightmost roots and the critical delays, in words."""

import math
from collections.abc import Iterable

from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.critical_delays import CriticalDelay, delay_symbol
from fuzzydash.equilibria.delayed import Delayed
from fuzzydash.model.parser import NAME
from fuzzydash.text import listed, short, short_complex

NO_ARROWS = "There are no arrows, since with a delay the past also sets the direction, and paths can cross."
ONE_STATE_PLANE = (
    "With a delay the present size does not set the rate, so it is drawn against the size one delay earlier. "
    "Equilibria lie on the diagonal, and a cycle is a loop."
)

_MOST_RANGES = 3
_AFTER_A_NUDGE = {"stable": "A nudge fades", "marginal": "Borderline", "unstable": "A nudge can grow"}


def pairs_text(values: Iterable[complex], digits: int, most: int | None = None) -> str:
    """A conjugate pair is written once."""
    upper_half = [value for value in values if value.imag >= 0 and math.isfinite(abs(value))][:most]
    return ", ".join(short_complex(value, digits).replace(" + ", " ± ") for value in upper_half) or "none"


def roots_text(delayed: Delayed, digits: int = 4, most: int = 2) -> str:
    if not len(delayed.roots):
        return "not found" if math.isnan(delayed.complete_to) else f"none right of {short(delayed.complete_to, 2)}"
    doubt = " (unconfirmed)" if math.isnan(delayed.complete_to) else ""
    return pairs_text(delayed.roots, digits, most) + doubt


def _is_for_every_value(critical: CriticalDelay) -> bool:
    return critical.searched == (0, math.inf)


def _range_searched(critical: CriticalDelay) -> str:
    low, high = critical.searched or (0, 0)
    return f"from {short(low)} to {short(high)}" if low else f"up to {short(high)}"


def critical_text(critical: CriticalDelay) -> str:
    """For a table."""
    if critical.searched is None:
        return "not worked out"
    if critical.value is None:
        return "none" if _is_for_every_value(critical) else f"none {_range_searched(critical)}"
    return f"{short(critical.value, 5)} ({'lost' if critical.stable_at_first else 'gained'})"


def _stable_ranges(critical: CriticalDelay) -> list[str]:
    ends = [None, *(short(value, 4) for value in critical.switches), None][0 if critical.stable_at_first else 1 :]
    return [
        f"below {high}" if low is None else f"above {low}" if high is None else f"from {low} to {high}"
        for low, high in zip(ends[::2], ends[1::2], strict=False)
    ]


def critical_heading(critical: CriticalDelay, delayed: Delayed) -> str:
    name = delay_symbol(critical.delay) if NAME.search(critical.delay) else f"(now {short(critical.present)})"
    return f"Critical delay {name}{', others held' * (len(delayed.critical) > 1)}"


def _describe(critical: CriticalDelay, *, alone: bool) -> str:
    name = delay_symbol(critical.delay)
    if not NAME.search(critical.delay):
        name = "delay" if alone else f"delay (now {short(critical.present)})"
        name = f"a {name}" if critical.switches else name
    if not critical.switches:
        values = "above 0" if _is_for_every_value(critical) else f"that was tried, {_range_searched(critical)}"
        return f"{'stable for every' if critical.stable_at_first else 'not stable for any'} {name} {values}"
    ranges = _stable_ranges(critical)
    if len(ranges) > _MOST_RANGES:
        return f"stable for {name} {', '.join(ranges[:_MOST_RANGES])}, and in further ranges"
    if _is_for_every_value(critical):
        return f"stable only for {name} {listed(ranges, 'or')}"
    return f"stable for {name} {listed(ranges, 'or')} (searched {_range_searched(critical)})"


def describe_critical_delays(delayed: Delayed, subject: str = "it") -> str:
    """Empty if none is known."""
    known = [
        _describe(critical, alone=len(delayed.critical) == 1) for critical in delayed.critical if critical.searched
    ]
    lead = f"With one delay changed at a time, {subject}" if len(delayed.critical) > 1 else subject
    return f"{lead[0].upper()}{lead[1:]} is {'; '.join(known)}." if known else ""


def explain_roots(equilibrium: Equilibrium, delayed: Delayed) -> str:
    """How the characteristic equation gives the verdict."""
    if equilibrium.is_undecided:
        return "Undecided: the characteristic equation has too many roots near the imaginary axis to count."
    if equilibrium.verdict == "stable":
        roots = "no root on or right of"
    elif equilibrium.verdict == "marginal":
        roots = "a root on"
    else:
        roots = "one root right of" if delayed.unstable == 1 else f"{delayed.unstable or 'very many'} roots right of"
    found = f"{_AFTER_A_NUDGE[equilibrium.verdict]}: the characteristic equation has {roots} the imaginary axis."
    doubt = "There may be roots further right than those shown." if math.isnan(delayed.complete_to) else ""
    return " ".join(filter(None, [found, describe_critical_delays(delayed), doubt]))
