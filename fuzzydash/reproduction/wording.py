"""Findings as words and tables."""

from collections.abc import Sequence

from fuzzydash.reproduction.claims import Finding
from fuzzydash.tables import Cell, Table
from fuzzydash.text import short


def status(finding: Finding) -> str:
    if finding.agrees:
        return "✓ agrees"
    return "✗ should agree" if finding.should_agree else "≠ differs"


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
    agreeing = sum(finding.agrees for finding in findings)
    failing = sum(finding.should_agree and not finding.agrees for finding in findings)
    known = len(findings) - agreeing - failing
    return f"{agreeing} agree and {known} differ for a known reason." + (
        f" {failing} should agree but do not." if failing else ""
    )


def finding_table(finding: Finding) -> Table:
    rows: list[list[Cell]] = [
        [row.label, row.printed, row.computed, "✓" if finding.row_agrees(row) else "≠"] for row in finding.rows
    ]
    return Table(f"{finding.title}: {status(finding)}", ["Case", "Printed", "Computed now", "Agrees"], rows)
