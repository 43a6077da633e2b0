"""Findings as words and tables."""

from collections.abc import Sequence

import numpy as np

from fuzzydash.reproduction.claims import Finding
from fuzzydash.reproduction.known import Fact
from fuzzydash.tables import Cell, Table
from fuzzydash.text import short


def status(finding: Finding) -> str:
    if finding.passes:
        return "✓ agrees" if finding.should_agree else "≠ differs"
    return "✗ should agree" if finding.should_agree else "✗ ours is wrong"


def _fact_text(name: str, fact: Fact) -> str:
    if isinstance(fact, str):
        return fact
    numbers = [short(number, 7) for number in np.atleast_1d(fact)]
    text = numbers[0] if len(numbers) == 1 else f"({', '.join(numbers)})"
    return text if name == "value" else f"{name.replace('_', ' ')} {text}"


def computed(finding: Finding, index: int) -> str:
    """Our value in one row, and the right one beside it if ours is wrong."""
    ours, right = finding.rows[index].computed, finding.known_facts(index)
    if right is None or finding.row_passes(index):
        return ours
    return f"{ours}; should be {', '.join(_fact_text(name, fact) for name, fact in right.items())}"


def extent(finding: Finding) -> str:
    """How much was compared, and how far apart it came out."""
    count, differences = len(finding.rows), [row.difference for row in finding.rows if row.difference is not None]
    differing = sum(not finding.row_agrees(row) for row in finding.rows)
    words = [f"{differing} of {count} rows differ" if differing else f"{count} rows"] if count > 1 else []
    words += (
        [f"{'largest ' if count > 1 else ''}difference {short(max(differences, default=0), 2)}"] if differences else []
    )
    return "; ".join(words)


def tally(findings: Sequence[Finding]) -> str:
    passed = [finding.should_agree for finding in findings if finding.passes]
    failed = [finding.should_agree for finding in findings if not finding.passes]
    words = [f"{passed.count(True)} agree and {passed.count(False)} differ for a known reason."]
    if True in failed:
        words.append(f"{failed.count(True)} should agree but do not.")
    if False in failed:
        words.append(f"In {failed.count(False)}, ours is not the independently known value.")
    return " ".join(words)


def finding_table(finding: Finding) -> Table:
    rows: list[list[Cell]] = [
        [row.label, row.printed, computed(finding, index), "✓" if finding.row_agrees(row) else "≠"]
        for index, row in enumerate(finding.rows)
    ]
    return Table(f"{finding.title}: {status(finding)}", ["Case", "Printed", "Computed now", "Agrees"], rows)
