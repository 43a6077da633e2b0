"""What a time-stepping method is, apart from the problem and from the control of its error."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from fuzzydash.kernels.block import Block
from fuzzydash.solvers.batch import Batch


@dataclass(frozen=True)
class Grid:
    """`steps` equal steps reach the end. An adaptive method may shorten them, more so at a higher refinement."""

    steps: int
    adaptive: bool
    refinement: int
    looseness: float = 1.0  # multiplies the error that a step may make


class Stepper(Protocol):
    def __call__(self, block: Block, budget: float, /) -> tuple[int, float]:
        """Fill in the block within a budget of work, and give the steps tried and the work done.

        A unit of work is about one operation on one row of lanes: some 3 ns.
        """


@dataclass(frozen=True)
class Method:
    name: str
    order: Callable[[float], float]  # of convergence, given σ
    needs_jacobian: bool
    prepare: Callable[[Block, Batch, Grid], Stepper]  # from a block's layout, for all the blocks of a batch
    growth: float = 2  # of the work, when the steps are halved
    adapts: bool = True  # False if all its steps are equal
    gives_slopes: bool = False  # for the past that delays read
    sharpness: Callable[[int], float] | None = None  # of the ramps that it can slide along, given the refinement
