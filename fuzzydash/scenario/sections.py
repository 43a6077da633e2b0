"""The tables of a scenario file, each valid on its own. `consistency` checks them against each other."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.notation.reading import MAX_TEXT_LENGTH
from fuzzydash.scenario.fields import (
    MAX_LEVELS,
    MAX_PLOTTED,
    MAX_STATES,
    Duration,
    Fuzzy,
    Label,
    Level,
    Number,
    Numbers,
    Order,
    Orders,
    Points,
    Prose,
    Range,
    Section,
    Table,
    Text,
)
from fuzzydash.scenario.joint import Joint

FORMAT = 1
_MAX_PINNED_BYTES = 400_000


def _small_enough_to_pin(link: str) -> str:
    if len(link.encode()) > _MAX_PINNED_BYTES:
        raise ValueError(f"This scenario is too large to pin: its link is over {_MAX_PINNED_BYTES // 1000} kB.")
    return link


Approach = Literal["extension", "hukuhara", "endpoint", "stepwise", "defuzzified"]
Solver = Literal["auto", "abm", "gl", "laplace"]
Form = Literal["i", "ii"]


def edge_names(names: Iterable[str]) -> tuple[str, ...]:
    """x_l, x_u, y_l, y_u and so on."""
    return _edge_names(tuple(names))


@lru_cache(maxsize=256)
def _edge_names(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{name}_{end}" for name in names for end in "lu")


def each_order(sigma: Order | Mapping[str, Order]) -> list[FuzzyNumber]:
    orders = sigma.values() if isinstance(sigma, Mapping) else [sigma]
    return [order if isinstance(order, FuzzyNumber) else FuzzyNumber((order,)) for order in orders]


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
    forms: Table[Form] = {}
    system: Label | None = None
    populations: Annotated[tuple[Label, ...], Field(max_length=MAX_STATES)] | None = None

    @property
    def has_edges(self) -> bool:
        """Whether the approach solves a crisp system in the edges of each cut."""
        return self.approach in ("hukuhara", "endpoint")


def _rising(times: tuple[float, ...]) -> tuple[float, ...]:
    for earlier, later in pairwise(times):
        if later <= earlier:
            raise ValueError(f"The times must rise, but {later:g} follows {earlier:g}.")
    return times


class TimeSeries(Section):
    """A known input that changes with time. Its end values hold outside its times."""

    t: Annotated[Numbers, AfterValidator(_rising)]
    values: Numbers
    between: Literal["hold", "linear"] = "hold"


class EndpointSystem(Section):
    """A rate for each edge of each state. The forms matter only to the `laplace` solver."""

    equations: Table[Prose]
    forms: Table[Form] = {}
    note: Label = ""


class Overlay(Section):
    """Another run to draw on the same axes, with these values changed."""

    parameters: Table[Fuzzy] = {}
    initial: Table[Fuzzy] = {}
    sigma: Orders | None = None


class Harvest(Section):
    """The parameter that is the effort; each species' catch and the profit, per unit of time; and a discount rate."""

    effort: Label
    catches: Annotated[Table[Prose], Field(min_length=1)]
    profit: Prose | None = None
    discount: Prose | None = None

    @property
    def formulas(self) -> dict[str, str]:
        """By the field that holds each."""
        money = {"harvest.profit": self.profit, "harvest.discount": self.discount}
        catches = {f"harvest.catches.{state}": text for state, text in self.catches.items()}
        return catches | {field: text for field, text in money.items() if text is not None}


class View(Section):
    """What the page is showing. None of it changes a result, and a name that does not apply is passed over."""

    tab: Label = "explore"
    time: Number | None = None
    member: Label | None = None
    partner: Label | None = None  # a tied input to plot against the member
    plotted: Annotated[tuple[Label, ...], Field(max_length=MAX_PLOTTED)] = ()  # definitions drawn as bands
    log: Annotated[bool, Field(strict=True)] = False  # populations over time are on a log scale
    axes: Table[Range] = {}  # for a state, the least that its axes span
    plane: Label | None = None
    basins: Annotated[bool, Field(strict=True)] = False
    equilibrium: Label | None = None
    starts: Annotated[tuple[Table[Number], ...], Field(max_length=12)] = ()
    present: Annotated[bool, Field(strict=True)] = False
    plots: Annotated[tuple[Label, ...], Field(max_length=8)] | None = None  # those shown while presenting
    controls: Annotated[tuple[Label, ...], Field(max_length=100)] | None = None
    lesson: Label | None = None
    system: Label | None = None
    series: Label | None = None
    source: Annotated[Text, Field(max_length=MAX_TEXT_LENGTH)] | None = None  # the equations as they were typed
    pinned: Annotated[Text, AfterValidator(_small_enough_to_pin)] | None = None  # another scenario, as a link
    before_schedule: Annotated[Text, AfterValidator(_small_enough_to_pin)] | None = None  # the way back, as a link
    sweep: Label | None = None
    map_x: Label | None = None
    map_y: Label | None = None
    floor: Annotated[Number, Field(ge=0)] | None = None
    approaches: Annotated[tuple[Label, ...], Field(max_length=16)] | None = None
    solvers: Annotated[tuple[Solver, ...], Field(max_length=4)] | None = None


class Contents(Section):
    __slots__ = ("_results",)  # for `remembering`; a slot is not copied, compared or pickled

    format: int = FORMAT
    title: Label = ""
    note: Prose = ""
    model: Label | None = None
    equations: Table[Prose] = {}
    definitions: Table[Prose] = {}
    series: Table[TimeSeries] = {}
    parameters: Table[Fuzzy] = {}
    initial: Table[Fuzzy] = {}
    joint: Joint | None = None
    run: Run = Run()
    labels: Table[Label] = {}
    units: Table[Label] = {}
    ranges: Table[Range] = {}
    harvest: Harvest | None = None
    systems: Annotated[Table[EndpointSystem], Field(max_length=8)] = {}
    overlays: Annotated[tuple[Overlay, ...], Field(max_length=5)] = ()
    view: View = View()

    @property
    def states(self) -> tuple[str, ...]:
        """Their names, in the order of the equations."""
        return tuple(self.equations)
