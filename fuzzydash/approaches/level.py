"""The band at one membership level, which is what each approach computes."""

from dataclasses import dataclass

from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.control import accuracy_notice, ending_notice, solve, zero_notices
from fuzzydash.solvers.forcing import forcing_notice
from fuzzydash.solvers.passes import Paths, run
from fuzzydash.solvers.scheme import Scheme


@dataclass(frozen=True)
class Budget:
    """How much work one level may take. A draft has no error control, and at most a short search for extremes."""

    work: float
    draft: bool = False
    hurried: bool = False  # for a draft that others wait for: no search, and longer steps


DRAFT = Budget(6e6, draft=True)
HURRIED = Budget(6e6, draft=True, hurried=True)
FULL = Budget(4e9)


@dataclass(frozen=True)
class Level:
    """The edges, indexed by time and state, are NaN after a divergence.

    Those of an edge system may cross, and have extra times evenly between the output times.
    """

    lower: Array
    upper: Array
    notices: tuple[Notice, ...]
    runs: int


def solve_within(
    batch: Batch, scheme: Scheme, budget: Budget, *, envelope: bool = False
) -> tuple[Paths, tuple[Notice, ...]]:
    """Solve a batch as well as the budget allows, and say what is doubtful about the answer."""
    if budget.draft:
        paths = run(batch, scheme, budget.work, envelope=envelope)
        # A draft that runs out of work just stops short; the refined result will say what is wrong, if anything.
        ending = None if paths.exhausted else ending_notice(batch, paths)
        doubts = [ending]
    else:
        solution = solve(batch, scheme, budget.work / 2, envelope=envelope)
        paths, scheme = solution.paths, solution.scheme
        doubts = [ending_notice(batch, paths), accuracy_notice(solution)]
    missed = None if scheme.adapts else forcing_notice(batch, scheme.grid(batch.times).steps)
    zeros = zero_notices(batch, paths)
    return paths, (*zeros, *filter(None, [missed, *doubts]))


def band_of(batch: Batch, scheme: Scheme, budget: Budget) -> Level:
    """The range of the batch's runs."""
    paths, notices = solve_within(batch, scheme, budget, envelope=True)
    return Level(paths.values[..., 0], paths.values[..., 1], notices, batch.size)
