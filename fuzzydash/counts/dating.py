"""Where the model's time lies in the calendar."""

from dataclasses import dataclass
from datetime import datetime

from fuzzydash.counts.cells import in_years
from fuzzydash.counts.units import SECONDS_IN


@dataclass(frozen=True)
class Dating:
    origin: datetime
    unit: str
    even_months: bool = False  # whether each month is a twelfth of a year
    start: float = 0.0  # the origin's t

    def t(self, date: datetime) -> float:
        if self.even_months:
            elapsed = (_in_months(date) - _in_months(self.origin)) * SECONDS_IN["month"] / SECONDS_IN[self.unit]
        elif self.unit == "year":
            elapsed = in_years(date) - in_years(self.origin)
        else:
            elapsed = (date - self.origin).total_seconds() / SECONDS_IN[self.unit]
        return self.start + elapsed


def _in_months(date: datetime) -> float:
    return 12 * date.year + date.month + (date - datetime(date.year, date.month, 1)).total_seconds() / (31 * 86400)
