"""Results that follow from a scenario alone. It never changes, so it can carry them for as long as it lasts."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from fuzzydash.scenario.sections import Contents

S = TypeVar("S", bound=Contents)
T = TypeVar("T")


def once_per_scenario(compute: Callable[[S], T]) -> Callable[[S], T]:
    """Every caller gets the same result, so none may change it. An `lru_cache` would hash the whole scenario."""

    @wraps(compute)
    def remembered(scenario: S) -> T:
        results: dict[object, Any] | None = getattr(scenario, "_results", None)
        if results is None:
            object.__setattr__(scenario, "_results", results := {})
        if compute not in results:
            results[compute] = compute(scenario)
        result: T = results[compute]
        return result

    return remembered
