"""The units that dates and clock times can be counted in."""

import re

from fuzzydash.text import listed

SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600, "day": 86400, "week": 604800, "month": 2629800, "year": 31557600}
_SHORT = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day", "yr": "year"}


def known_unit(text: str) -> str | None:
    """It may be plural, short or in brackets, as in "days", "minute(s)" and "[h]"."""
    name = re.sub(r"[\s()\[\].]", "", text).casefold()
    unit = name.removesuffix("s") or name
    return unit if unit in SECONDS_IN else _SHORT.get(unit)


def unknown_unit_notes(wanted: str, used: str) -> list[str]:
    if not wanted.strip() or known_unit(wanted):
        return []
    choices = listed([f"{unit}s" for unit in SECONDS_IN], "or")
    return [
        f"The unit of t, '{wanted}', is not understood, so time is counted in {used}s. Set the unit of t to {choices}."
    ]


def other_unit_notes(heading: str, wanted: str) -> list[str]:
    """Plain numbers are never converted, so a heading such as "day" or "time (h)" should agree with the scenario."""
    words = re.findall(r"[^\W\d_]+", heading)
    named, unit = next(filter(None, map(known_unit, reversed(words))), None), known_unit(wanted)
    if not named or not unit or named == unit:
        return []
    return [f"'{heading}' seems to be in {named}s, but its numbers are taken as {unit}s, which is the unit of t."]
