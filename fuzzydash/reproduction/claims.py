"""What the papers print, read from the files in `printed`, and the checking of it."""

import tomllib
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from fuzzydash.arrays import Json, nullable
from fuzzydash.lazy import lazy
from fuzzydash.progress import counted
from fuzzydash.reproduction.known import Facts, Known, known_values
from fuzzydash.reproduction.measures import MEASURES, Comparison
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario, example


class Claim(BaseModel):
    """Each case holds `printed` values, and may have a `label`, an `example`, `changes` to it, and what its
    measure asks for. In place of `printed`, `printed_in` names a claim whose first case has them."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    id: str
    paper: str
    title: str
    measure: str
    expect: Literal["agrees", "differs"]
    reason: str
    tolerance: float = 0
    example: str = ""
    cases: list[Json] = []
    cases_of: list[str] = []  # claims whose cases this one looks at again
    known: Known | None = None

    @model_validator(mode="after")
    def _is_held_to_something(self) -> Self:
        if (self.expect == "differs") != (self.known is not None):
            raise ValueError(f"{self.id} must have values in known.toml if it differs, and only then.")
        return self


@dataclass(frozen=True)
class Finding:
    """A printed figure beside ours. Each of the `rows` comes from the case with the same place in `cases`."""

    id: str
    paper: str
    title: str
    reason: str
    should_agree: bool
    tolerance: float
    rows: tuple[Comparison, ...]
    cases: tuple[int, ...]
    known: Known | None

    def row_agrees(self, row: Comparison) -> bool:
        return row.same_words if row.difference is None else row.difference <= self.tolerance

    @lazy
    def agrees(self) -> bool:
        return all(map(self.row_agrees, self.rows))

    def known_facts(self, index: int) -> Facts | None:
        return self.known.rows[index] if self.known and index < len(self.known.rows) else None

    def row_passes(self, index: int) -> bool:
        """Whether ours is right: as printed, or else as it is independently known to be."""
        row = self.rows[index]
        return self.known.holds(index, row.facts) if self.known else self.row_agrees(row)

    @lazy
    def passes(self) -> bool:
        complete = len(self.rows) == len(self.known.rows) if self.known else bool(self.rows)
        return complete and self.agrees == self.should_agree and all(map(self.row_passes, range(len(self.rows))))

    @lazy
    def worst(self) -> int:
        """The index of the row that differs most, among those that fail if any do."""

        def badness(index: int) -> tuple[bool, bool, float]:
            row = self.rows[index]
            return not self.row_passes(index), not self.row_agrees(row), row.difference or 0

        return max(range(len(self.rows)), key=badness)

    def to_dict(self) -> Json:
        rows = [
            {"label": row.label, "printed": row.printed, "computed": row.computed, "agrees": self.row_agrees(row)}
            | {
                "difference": nullable(row.difference),
                "known": self.known_facts(index),
                "passes": self.row_passes(index),
            }
            for index, row in enumerate(self.rows)
        ]
        return {key: value for key, value in asdict(self).items() if key not in ("cases", "known")} | {
            "agrees": self.agrees,
            "passes": self.passes,
            "rows": rows,
        }


@cache
def claims() -> dict[str, Claim]:
    found: dict[str, Claim] = {}
    for paper in catalog.papers():
        text = (Path(__file__).parent / "printed" / f"{paper}.toml").read_text(encoding="utf-8")
        for name, keys in tomllib.loads(text).items():
            found[name] = Claim(id=name, paper=paper, known=known_values().get(name), **keys)
    return found


def cases_of(claim: Claim) -> list[Json]:
    borrowed = [case for name in claim.cases_of for case in cases_of(claims()[name])]
    own = [{"example": claim.example, **case} for case in claim.cases]
    printed = {name: claims()[name].cases[0]["printed"] for case in own if (name := case.get("printed_in"))}
    return borrowed + [
        case | ({"printed": printed[case["printed_in"]]} if "printed_in" in case else {}) for case in own
    ]


def scenario_of(claim: Claim, index: int) -> Scenario:
    """The scenario behind one case. If it departs from its example, the example's words no longer fit."""
    case = cases_of(claim)[index]
    base, changes = example(case["example"]), case.get("changes", {})
    words = {"title": f"{catalog.papers()[claim.paper]['name']}: {claim.title}", "note": claim.reason, "overlays": None}
    return base.with_changes(**changes, **words) if changes else base


def check(claim: Claim) -> Finding:
    rows, origins = [], []
    for index, case in enumerate(cases_of(claim)):
        for row in MEASURES[claim.measure](scenario_of(claim, index), case):
            rows.append(replace(row, label=", ".join(filter(None, [case.get("label"), row.label]))))
            origins.append(index)
    should_agree = claim.expect == "agrees"
    words = claim.id, claim.paper, claim.title, claim.reason
    return Finding(*words, should_agree, claim.tolerance, tuple(rows), tuple(origins), claim.known)


def reproduce() -> tuple[Finding, ...]:
    """Every printed table and figure of merit of the five papers, beside the value computed now."""
    return tuple(map(check, counted("Checking figures", claims().values())))
