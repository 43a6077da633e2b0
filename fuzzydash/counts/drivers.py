"""Columns that drive a model, as a catch does, in place of a parameter."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.errors import InputError
from fuzzydash.scenario.amending import make_series, standing_alone
from fuzzydash.scenario.core import Scenario


@dataclass(frozen=True)
class Series:
    column: str
    t: Array  # in the model's time, rising
    values: Array


def held(name: str, series: Series) -> Series:
    """With one value at each time, as a parameter must have."""
    if not len(series.t):
        raise InputError("columns", f"'{series.column}' has no values for {name} to follow.")
    is_repeat = np.r_[False, np.diff(series.t) == 0]
    if len(clashes := series.t[is_repeat & np.r_[False, np.diff(series.values) != 0]]):
        problem = f"'{series.column}' has several values at t = {clashes[0]:g}, and {name} can follow only one."
        raise InputError("where", f"{problem} Keep the rows of one group.")
    return Series(series.column, series.t[~is_repeat], series.values[~is_repeat])


def driven(scenario: Scenario, drivers: Mapping[str, Series]) -> Scenario:
    """The scenario with each of these as a series, held from one row to the next."""
    if not drivers:
        return scenario
    document = standing_alone(scenario)
    for name, series in drivers.items():
        make_series(document, name, series.t.tolist(), series.values.tolist())
    if scenario.harvest and scenario.harvest.effort in drivers:
        del document["harvest"]  # Its effort is no longer a number to be chosen.
    try:
        return Scenario(**document)
    except InputError as error:
        raise InputError("columns", f"With {', '.join(drivers)} as a series, the model is refused. {error}") from None
