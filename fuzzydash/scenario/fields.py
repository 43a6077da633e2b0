"""The kinds of value that a scenario holds, and their limits."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, NoReturn, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, PlainValidator

from fuzzydash.fuzzy import FuzzyNumber

MAX_STATES = 12
MAX_PARAMETERS = 60
MAX_DEFINITIONS = 100
MAX_PLOTTED = 6
MAX_SERIES = 12
MAX_SERIES_POINTS = 10_000  # of all series together
MAX_POINTS = 20_001
MAX_LEVELS = 101
MAX_FIXED_STEPS = 10_000_000
MAX_MAGNITUDE = 1e100

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")

T = TypeVar("T")
Order = float | FuzzyNumber  # a single number is a float


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)


class FrozenDict(dict[str, Any]):
    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A scenario cannot be changed. Use with_changes() to get a changed copy.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def _plain(value: Any) -> Any:
    """NumPy numbers and arrays, as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value


def _number(value: Any) -> float:
    if type(value) is float and abs(value) <= MAX_MAGNITUDE:
        return value
    value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"A number is needed, without quotes, not {str(value)[:30]!r}.")
    if not abs(value) <= MAX_MAGNITUDE:
        raise ValueError(f"A number must be finite, and at most {MAX_MAGNITUDE:g} in size.")
    return float(value)


def _fuzzy(value: Any) -> FuzzyNumber:
    value = value.points if isinstance(value, FuzzyNumber) else _plain(value)
    return FuzzyNumber(tuple(map(_number, value if isinstance(value, list | tuple) else [value])))


def _order(value: Any) -> Order:
    order = _fuzzy(value)
    for point in order.points:
        if not 0 < point <= 1:
            raise ValueError(f"The order σ must be above 0 and at most 1, not {point:g}.")
    return order if len(order.points) > 1 else order.points[0]


def _orders(value: Any) -> Order | Mapping[str, Order]:
    if isinstance(value, Mapping):
        return FrozenDict({state: _order(order) for state, order in value.items()})
    return _order(value)


def _orders_in_a_file(orders: Order | Mapping[str, Order]) -> Any:
    if isinstance(orders, Mapping):
        return {state: _orders_in_a_file(order) for state, order in orders.items()}
    return list(orders.points) if isinstance(orders, FuzzyNumber) else orders


def _whole(value: Any) -> Any:
    value = _plain(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if not ends[0] < ends[1]:
        raise ValueError(f"The first number must be below the second, but they are {ends[0]:g} and {ends[1]:g}.")
    return ends


def _printable(text: str) -> str:
    if _CONTROL_CHARACTER.search(text):
        raise ValueError("Text cannot hold control characters.")
    return text


Table = Annotated[Mapping[str, T], AfterValidator(FrozenDict)]
Number = Annotated[float, BeforeValidator(_number)]
Numbers = Annotated[tuple[Number, ...], Field(min_length=1, max_length=MAX_SERIES_POINTS), BeforeValidator(_plain)]
Level = Annotated[float, Field(ge=0, le=1), BeforeValidator(_number)]
Duration = Annotated[float, Field(ge=1e-12, le=1e12), BeforeValidator(_number)]
Points = Annotated[int, Field(strict=True, ge=2, le=MAX_POINTS), BeforeValidator(_whole)]
Range = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Orders = Annotated[Order | Mapping[str, Order], PlainValidator(_orders), PlainSerializer(_orders_in_a_file)]
Fuzzy = Annotated[
    FuzzyNumber,
    PlainValidator(_fuzzy),
    PlainSerializer(lambda value: list(value.points) if len(value.points) > 1 else value.points[0]),
]
Label = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_printable)]
Prose = Annotated[str, Field(strict=True, max_length=4000), AfterValidator(_printable)]
Text = Annotated[str, Field(strict=True), AfterValidator(_printable)]
