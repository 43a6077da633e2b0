"""The tables of a scenario file, each valid on its own. `consistency` checks them against each other."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from fuzzydash.scenario.fields import (
    MAX_LEVELS,
    Duration,
    Fuzzy,
    Label,
    Level,
    Number,
    Orders,
    Points,
    Prose,
    Range,
    Section,
    Table,
)

FORMAT = 1

Approach = Literal["extension"]
Solver = Literal["auto"]


def _distinct(levels: tuple[float, ...]) -> tuple[float, ...]:
    if not 1 <= len(levels) <= MAX_LEVELS or len(set(levels)) < len(levels):
        raise ValueError(f"Give from 1 to {MAX_LEVELS} levels, each once.")
    return levels


class Run(Section):
    sigma: Orders = 1.0
    t_end: Duration = 20.0
    points: Points = 401
    alphas: Annotated[tuple[Level, ...], AfterValidator(_distinct)] = (0.0, 0.25, 0.5, 0.75, 1.0)
    alpha: Level = 0.5
    approach: Approach = "extension"
    solver: Solver = "auto"
    step: Duration | None = None


class Harvest(Section):
    """The parameter that is the effort, and each species' catch per unit of time."""

    effort: Label
    catches: Annotated[Table[Prose], Field(min_length=1)]


class View(Section):
    """What the page is showing. None of it changes a result, and a name that does not apply is passed over."""

    tab: Label = "explore"
    time: Number | None = None
    member: Label | None = None
    plane: Label | None = None
    equilibrium: Label | None = None
    starts: Annotated[tuple[Table[Number], ...], Field(max_length=12)] = ()


class Contents(Section):
    format: int = FORMAT
    title: Label = ""
    note: Prose = ""
    model: Label | None = None
    equations: Table[Prose] = {}
    parameters: Table[Fuzzy] = {}
    initial: Table[Fuzzy] = {}
    run: Run = Run()
    labels: Table[Label] = {}
    units: Table[Label] = {}
    ranges: Table[Range] = {}
    harvest: Harvest | None = None
    view: View = View()
