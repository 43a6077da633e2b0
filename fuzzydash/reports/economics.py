"""The economics of a harvest, in words and a table."""

from collections.abc import Iterable, Mapping

import numpy as np

from fuzzydash.errors import Notice
from fuzzydash.harvesting.economics.answer import Economics
from fuzzydash.harvesting.economics.earnings import Cautious
from fuzzydash.harvesting.economics.landmarks import NAMES, Landmark
from fuzzydash.harvesting.economics.path import LOCAL, BestPath
from fuzzydash.outcomes.naming import community_name
from fuzzydash.reports.verdict import VERDICT_NAMES
from fuzzydash.scenario.core import Scenario
from fuzzydash.tables import Cell, Table
from fuzzydash.text import listed, sentence, short, symbol

_WORTH_SAYING = 5e-4  # a schedule's gain over a constant effort


def _effort(scenario: Scenario) -> str:
    return symbol(scenario.harvest.effort) if scenario.harvest else ""


def as_paragraph(notices: Iterable[Notice]) -> str:
    return " ".join(notice.message for notice in notices)


def landmark_remarks(notices: Iterable[Notice]) -> list[str]:
    """Landmarks with the same caveat share a sentence."""
    subjects: dict[str, list[str]] = {}
    for notice in notices:
        name, _, remark = notice.message.partition(": ")
        subjects.setdefault(remark, []).append(name.lower())
    return [f"{sentence(listed(names))}: {remark}" for remark, names in subjects.items()]


def landmark_table(scenario: Scenario, landmarks: Mapping[str, Landmark | None]) -> Table:
    def cut_text(found: Landmark) -> str:
        low, high = found.cut(scenario.run.alpha)
        return f"{short(low, 4)} to {short(high, 4)}" if np.isfinite(high) else f"{short(low, 4)} or more"

    present = {kind: found for kind, found in landmarks.items() if found}
    fuzzy = any(found.band.lower[0] < found.band.upper[0] for found in present.values())
    rows: list[list[Cell]] = [
        [
            sentence(NAMES[kind]),
            found.effort,
            *[cut_text(found)] * fuzzy,
            found.profit,
            f"{community_name(scenario, found.survivors)}, {VERDICT_NAMES.get(found.verdict, found.verdict)}",
        ]
        for kind, found in present.items()
    ]
    header = [
        "Steady state",
        _effort(scenario),
        *[f"{_effort(scenario)} at α = {scenario.run.alpha:g}"] * fuzzy,
        "Profit",
        "Outcome",
    ]
    return Table("Steady states at the most plausible values", header, rows)


def describe_cautious(scenario: Scenario, found: Cautious) -> str:
    at = f"{_effort(scenario)} = {short(found.effort, 4)}"
    limit = " That is at the edge of what is safe." if found.held_back else ""
    if found.worst == found.best:
        return f"Among safe efforts, {at} has the greatest long-run profit: {short(found.worst, 4)}.{limit}"
    promise = f"at least {short(found.worst, 4)} in the long run, for all values at α = {scenario.run.alpha:g}"
    return f"Among safe efforts, {at} has the best worst case: a profit of {promise}.{limit}"


def describe_path(scenario: Scenario, path: BestPath) -> str:
    constant = f"{_effort(scenario)} = {short(path.constant_effort, 4)}"
    if path.value - path.constant.value <= _WORTH_SAYING * abs(path.value):
        value = short(path.constant.value, 4)
        return f"No schedule found does much better than a constant {constant}, whose present value is {value}."
    rests = f" It rests the stock until t = {short(path.t[1])}." if path.effort[0] == 0 else ""
    return (
        f"The best effort over time has a present value of {short(path.value, 4)}, against "
        f"{short(path.constant.value, 4)} for the best constant effort, {constant}.{rests}"
    )


def schedule_table(scenario: Scenario, path: BestPath) -> Table:
    """Steps that differ by less than the digits shown are one row."""
    shown = [short(effort, 2) for effort in path.effort]
    firsts = [row for row, text in enumerate(shown) if not row or text != shown[row - 1]]
    rows: list[list[Cell]] = [[float(path.t[row]), float(shown[row])] for row in firsts]
    return Table("Best effort over time, rounded", ["From t", _effort(scenario)], rows)


def economics_parts(scenario: Scenario, found: Economics) -> list[str | Table]:
    """Each answer, with its caveats straight after it."""
    landmarks, caveats = {kind: getattr(found, kind) for kind in NAMES}, found.caveats
    cautious = [describe_cautious(scenario, found.cautious)] if found.cautious else []
    path = [describe_path(scenario, found.path), LOCAL] if found.path else []
    return [
        landmark_table(scenario, landmarks) if any(landmarks.values()) else "",
        "\n".join(landmark_remarks(notice for kind in NAMES for notice in caveats[kind])),
        " ".join([*cautious, as_paragraph(caveats["cautious"])]).strip(),
        " ".join([*path, as_paragraph(caveats["path"])]).strip(),
        schedule_table(scenario, found.path) if found.path and len(found.path.t) > 1 else "",
    ]
