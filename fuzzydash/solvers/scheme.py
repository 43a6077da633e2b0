"""A method, with the choices that make one pass of it: how long its steps are, and where they end."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.solvers.method import Grid, Method

_FEWEST_STEPS = 64
_FEWEST_PLANNED_STEPS = 32  # a power of two, so that shares of the span are exact


@dataclass(frozen=True)
class Scheme:
    """A method and how finely it steps. Each refinement halves the steps."""

    method: Method
    refinement: int = 0
    step: float | None = None  # a fixed step, in place of error control
    shortest: float = 2.0**-42  # as a share of the time so far; a run that needs less is taken to be singular
    # With a plan, steps end on these shares of the span in place of the output times, which are interpolated.
    plan: tuple[float, ...] = ()
    looseness: float = 1.0  # multiplies the error that a step may make

    @property
    def adapts(self) -> bool:
        return self.method.adapts and self.step is None

    def refined(self, times: int = 1) -> "Scheme":
        return replace(self, refinement=self.refinement + times)

    def interpolating(self, looseness: float) -> "Scheme":
        """With longer steps, which take no notice of the output times."""
        return replace(self, plan=(1.0,), looseness=looseness)

    def grid(self, times: Array) -> Grid:
        """The longest steps. Without a plan, they land on evenly spaced output times."""
        if self.plan:
            return Grid(_FEWEST_PLANNED_STEPS, True, self.refinement, self.looseness)
        intervals = len(times) - 1
        wanted = times[-1] / self.step if self.step else _FEWEST_STEPS
        steps = intervals * max(1, int(np.ceil(wanted / intervals - 1e-9)))
        return Grid(steps << self.refinement, self.step is None, self.refinement)
