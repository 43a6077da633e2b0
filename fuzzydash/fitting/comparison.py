"""A short record of each fit tried on one table, so that models can be ranked by AICc."""

import hashlib
import math
from collections.abc import Sequence

from pydantic import BaseModel, Field

from fuzzydash.counts.matching import Observations
from fuzzydash.fitting.goodness import SCALE_NAMES, percent, tenths
from fuzzydash.fitting.result import Fit
from fuzzydash.fitting.staleness import held_values
from fuzzydash.inputs.problem import ORDER
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario, input_symbol, order_of
from fuzzydash.tables import Cell, Table
from fuzzydash.text import listed, short

MOST_KEPT = 16
_LONGEST = 120  # characters in a cell


class Tried(BaseModel):
    key: str  # the same for the same fit made again
    compared: str  # the same for fits whose AICc can be compared: a digest of the observations, and the scale
    title: str  # that in words
    model: str
    order: str
    fitted: str
    explained: float | None = Field(allow_inf_nan=False)
    aicc: float | None = Field(allow_inf_nan=False)


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def as_read(observed: Observations) -> dict[str, str]:
    """A digest of each series, by the name that it is matched to."""
    columns = observed.series.items()
    return {name: digest(series.t.tobytes(), series.values.tobytes()) for name, series in columns}


def _clipped(text: str) -> str:
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _model_name(scenario: Scenario) -> str:
    """A title outlives changes to the equations, so only a built-in model's is trusted."""
    if scenario.model:
        return str(catalog.models()[scenario.model]["title"])
    rates = [f"{state}′ = {rate}" for state, rate in scenario.equations.items()]
    return "; ".join([*rates, *(f"{name} = {text}" for name, text in scenario.definitions.items())])


def records(fit: Fit) -> list[Tried]:
    """The fit without memory and with it, since both are always made; and at the order held, if that is neither."""
    scenario, memory, read = fit.scenario, fit.memory, as_read(fit.observed)
    variants = {
        "ordinary": ("none", memory.explained_ordinary, memory.aicc_ordinary),
        "fractional": (f"σ = {short(memory.sigma)}, fitted", memory.explained_fractional, memory.aicc_fractional),
    }
    orders = [order_of(scenario, state) for state in scenario.states]
    if ORDER not in fit.free.values() and set(orders) != {1}:
        held = ", ".join(dict.fromkeys(map(short, orders)))
        variants[repr(orders)] = (f"σ = {held}, held", fit.goodness.explained, fit.goodness.aicc)
    fixed = held_values(scenario, fit)
    free = [input_symbol(scenario, key.removesuffix("(0)")) for key in fit.free.values() if key != ORDER]
    fitted = ", ".join(free) + "".join(f"; {key} held at {short(value)}" for key, value in fixed.items())
    columns = sorted(f"'{series.column}'" for series in fit.observed.series.values())
    model = (scenario.equations, scenario.definitions, scenario.series, fixed, read, fit.scale)
    return [
        Tried(
            key=digest(model, kind),
            compared=digest(sorted(read.values()), fit.scale),
            title=_clipped(f"Fits to {listed(columns)} on {SCALE_NAMES[fit.scale]}"),
            model=_clipped(_model_name(scenario)),
            order=order,
            fitted=_clipped(fitted.lstrip("; ")),
            explained=explained if math.isfinite(explained) else None,
            aicc=aicc if math.isfinite(aicc) else None,
        )
        for kind, (order, explained, aicc) in variants.items()
    ]


def remembered(tried: Sequence[Tried], fit: Fit) -> list[Tried]:
    """The list with this fit at its end, in place of any earlier run of it."""
    new = {one.key: one for one in records(fit)}
    return [*(one for one in tried if one.key not in new), *new.values()][-MOST_KEPT:]


def rankings(tried: Sequence[Tried]) -> list[Table]:
    """A table for each set of fits that can be compared, the latest set first and the best fit at its top."""
    tables: list[Table] = []
    for compared in dict.fromkeys(one.compared for one in reversed(tried)):
        group = [one for one in tried if one.compared == compared]
        group.sort(key=lambda one: math.inf if one.aicc is None else one.aicc)
        rows: list[list[Cell]] = []
        for one in group:
            aicc, best, share = (math.nan if x is None else x for x in (one.aicc, group[0].aicc, one.explained))
            rows.append([tenths(aicc - best), tenths(aicc), percent(share), one.order, one.model, one.fitted])
        # Other rows of the same columns, say, are other observations under the same words.
        repeats = sum(table.title.startswith(group[0].title) for table in tables)
        title = group[0].title + (f", read another way ({repeats + 1})" if repeats else "")
        tables.append(Table(title, ["ΔAICc", "AICc", "Explained", "Memory", "Model", "Fitted"], rows))
    return tables
