"""The runs of one problem over one box."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.inputs.box import Box
from fuzzydash.inputs.problem import Problem
from fuzzydash.solvers.batch import Batch

_FEWEST_INTERVALS = 200
_MOST_SEARCH_TIMES = 1001


@dataclass(frozen=True)
class Runs:
    problem: Problem
    box: Box
    times: Array  # evenly spaced, from 0

    def batch(self, points: Array) -> Batch:
        return self.problem.batch(self.times, self.box.values(points))

    def first_times(self, count: int) -> "Runs":
        return replace(self, times=self.times[:count])

    def with_times_between(self) -> "Runs":
        """At these times, and at enough between them to see what the runs do on the way."""
        intervals = len(self.times) - 1
        finer = intervals * math.ceil(_FEWEST_INTERVALS / intervals)
        return replace(self, times=np.linspace(0, self.times[-1], finer + 1))

    def at_search_times(self) -> "Runs":
        """Enough times for neighbours in a search to help each other, and no more than pay."""
        count = min(_MOST_SEARCH_TIMES, len(self.with_times_between().times))
        return replace(self, times=np.linspace(0, self.times[-1], count))
