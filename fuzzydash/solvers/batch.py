"""A batch of initial value problems."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.forcing import FORCING_SHARE
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.kernels.zero import APPROACHES, STOPS
from fuzzydash.lazy import lazy
from fuzzydash.model.switches import SHARPNESS
from fuzzydash.model.system import System
from fuzzydash.solvers.populations import NO_RULE, ZeroRule, behaviours_at_zero
from fuzzydash.solvers.ramp_starts import clear_of_ramps

# Called before each block of work. A server sets it to let quick requests go first, or to give up.
checkpoint: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)


@dataclass(frozen=True)
class Batch:
    """One system, with a column of parameters, of starting values and of orders for each trajectory."""

    system: System
    parameters: Array
    starts: Array
    orders: Array
    times: Array  # rising, from 0
    zero_rule: ZeroRule = NO_RULE

    @lazy
    def behaviours(self) -> Array:
        """For each state, what it can do at zero."""
        return behaviours_at_zero(self.system, self.starts, self.parameters, self.zero_rule)

    @lazy
    def behaviours_in_kernels(self) -> Array:
        """A population that starts at zero is held there from the first, whether or not it could have got there."""
        absent = (self.starts == 0).any(axis=1) & (self.behaviours == APPROACHES)
        return np.where(absent, STOPS, self.behaviours)

    @lazy
    def largest_start(self) -> float:
        return float(np.abs(self.starts).max())

    @lazy
    def delays(self) -> Array:
        """By delay and run. One that would look ahead is NaN."""
        if not self.system.delays:
            return np.empty((0, self.size))
        delays = evaluate(self.system.delay_tape, self.starts, self.parameters)
        return np.where((delays >= 0) & np.isfinite(delays), delays, np.nan)

    @property
    def has_memory(self) -> bool:
        return bool((self.orders < 1).any())

    @property
    def size(self) -> int:
        return int(self.starts.shape[1])

    @property
    def forcing_share(self) -> float:
        """A held population has no error to control, so only short steps see a brief chance for it to grow."""
        return FORCING_SHARE / (8 if (self.behaviours == STOPS).any() else 1)

    def take(self, runs: Array) -> "Batch":
        parameters, starts, orders = (table[:, runs] for table in (self.parameters, self.starts, self.orders))
        return replace(self, parameters=parameters, starts=starts, orders=orders)

    def with_sharpness(self, sharpness: float) -> "Batch":
        if not self.system.ramps:
            return self
        parameters = self.parameters.copy()
        parameters[self.system.parameters.index(SHARPNESS)] = sharpness
        return replace(self, parameters=clear_of_ramps(self.system, self.starts, parameters))

    @lazy
    def divergence_limit(self) -> float:
        """1e9, or a million times the largest scale that a number in the problem could stand for."""
        sizes = np.abs(np.concatenate([self.parameters.ravel(), self.system.constants]))
        sizes = sizes[sizes > 1e-30]
        return 1e6 * float(max(1e3, self.largest_start, sizes.max(initial=0), 1 / sizes.min(initial=1)))
