"""Error control: halve the steps until two successive answers agree."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.kernels.block import EXHAUSTED, UNBOUNDED
from fuzzydash.kernels.zero import PASSES, STOPS
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.classic import ABM, GRUNWALD
from fuzzydash.solvers.forcing import halvings_for_forcing
from fuzzydash.solvers.passes import Paths, run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from fuzzydash.text import listed, short, symbol

TOLERANCE = 1e-3  # of each state's range
ROUGH = 16  # a looseness at which one pass is usually within 0.1% of the range, or a few percent with memory

CLASSIC = {"abm": ABM, "gl": GRUNWALD}
_MOST_REFINEMENTS = 14
_NOTHING = 1e-200  # a size that only the floor under an absent population can have caused
_SAFETY = 0.6
_EASY_WORK = 1e6  # an explicit run that needs more than this may be stiff
_NEAR_BLOW_UP = 0.98  # the last 2% before a singularity cannot be held to any tolerance
_AT_ZERO = {
    "lost": (STOPS, "reaches zero", "A population stays at zero until its growth there is positive."),
    "negative": (PASSES, "falls below zero", "If that is a population, what follows means nothing: stop it at zero."),
}


@dataclass(frozen=True)
class Solution:
    paths: Paths
    scheme: Scheme
    error: float  # estimated, as a share of the range; infinite if unknown
    work: float


def choose_scheme(batch: Batch, solver: str, step: float | None, budget: float) -> Scheme:
    """The scheme to start from. An ordinary system gets the explicit method, unless it is stiff, as ramps are."""
    if solver in CLASSIC:
        scheme = Scheme(CLASSIC[solver], step=step)
        return scheme if step else scheme.refined(halvings_for_forcing(batch, scheme.grid(batch.times).steps))
    implicit, explicit = Scheme(TRAPEZOID, step=step), Scheme(RUNGE_KUTTA, step=step)
    if batch.has_memory or (batch.system.ramps and not step):
        return implicit
    # Stiffness limits the steps whatever the tolerance, so a loose run with no outputs on the way shows it.
    ends_only, loose = replace(batch, times=batch.times[[0, -1]]), explicit.interpolating(ROUGH)
    if step or not run(ends_only, loose, min(budget, _EASY_WORK), envelope=True).exhausted:
        return explicit
    rival = run(batch, implicit, budget / 8, envelope=True)
    # The implicit method is of lower order, and will need several refinements more.
    return implicit if run(batch, explicit, min(budget / 4, 4 * rival.work), envelope=True).exhausted else explicit


def disagreement(batch: Batch, coarse: Paths, fine: Paths, envelope: bool) -> float:
    """The greatest difference between two answers, as a share of the state's range in the finer one."""
    t_end = batch.times[-1]
    ends = [np.minimum(paths.ended.min() if envelope else paths.ended, t_end) for paths in (coarse, fine)]
    horizon = np.minimum(*ends)
    compared: Array | bool = batch.times[:, None, None] <= np.where(horizon < t_end, _NEAR_BLOW_UP * horizon, t_end)
    if batch.system.observed:
        compared = compared & ~np.isnan(coarse.values + fine.values)
    compared = True if np.all(compared) else compared  # NumPy is several times faster without a mask.
    axes = (0, 2) if envelope else 0
    high = fine.values.max(axis=axes, where=compared, initial=-np.inf)
    low = fine.values.min(axis=axes, where=compared, initial=np.inf)
    # A state that hardly moves is measured against its size, since rounding alone could fill its range.
    scale = np.maximum(high - low, 1e-7 * np.maximum(np.abs(high), _NOTHING))
    gap = np.abs(fine.values - coarse.values).max(axis=axes, where=compared, initial=0)
    worst = max((gap / scale).max(), np.max(np.abs(ends[0] - ends[1]) / (np.maximum(*ends) + 1e-9 * t_end)))
    return float(np.nan_to_num(worst, nan=np.inf))


def solve(
    batch: Batch, scheme: Scheme, budget: float, tolerance: float = TOLERANCE, *, envelope: bool = False
) -> Solution:
    """Refine the scheme until the error is within the tolerance, or the budget of work is spent.

    The difference between two refinements bounds the error of the finer one for any method of order
    one or more. A fixed step is kept as it is; halving it only measures its error.
    """
    paths = run(batch, scheme, budget / 2, envelope=envelope)
    error, work = np.inf, paths.work
    while scheme.refinement < _MOST_REFINEMENTS and work + scheme.method.growth * paths.work <= budget:
        if paths.exhausted:
            break
        finer = run(batch, scheme.refined(), 2 * (budget - work), envelope=envelope)
        work += finer.work
        if finer.exhausted:
            break
        error = disagreement(batch, paths, finer, envelope)
        if scheme.step:
            error /= 1 - 0.5 ** scheme.method.order(float(batch.orders.min()))
            break
        paths, scheme = finer, scheme.refined()
        if error <= _SAFETY * tolerance:
            break
    return Solution(paths, scheme, error, work)


def ending_notice(batch: Batch, paths: Paths) -> Notice | None:
    """Why the first run to end early did so."""
    first = int(paths.ended.argmin())
    time, cause = float(paths.ended[first]), paths.cause[first]
    if np.isinf(time):
        return None
    if cause == EXHAUSTED:
        remedy = "Shorten the time span, use fewer output times or levels, or slow the fastest rate."
        return Notice("inaccurate", f"The solver reached its work limit at t = {short(time)}. {remedy}", time)
    if cause == UNBOUNDED:
        reason = f"its size passes {short(batch.divergence_limit, 1)}"
    elif np.isnan(batch.delays[:, first]).any():
        reason = "for some of the values a delay is negative or undefined"
    else:
        reason = "it blows up, or leaves the values for which the equations are defined"
    return Notice("diverged", f"The solution diverges at t = {short(time)}: {reason}.", time)


def accuracy_notice(solution: Solution) -> Notice | None:
    if solution.error <= TOLERANCE or solution.paths.exhausted:
        return None
    if np.isinf(solution.error):
        found = "The error could not be estimated within the work limit."
    else:
        share = short(100 * solution.error, 2)
        found = f"The error may be {share}% of a state's range, above the {TOLERANCE:.1%} aimed at."
    remedy = "Use a shorter fixed step, or none." if solution.scheme.step else "Shorten the time span."
    if solution.scheme.method in CLASSIC.values():
        remedy += " The automatic solver is far more accurate, and this one can diverge where the model does not."
    return Notice("inaccurate", f"{found} {remedy}", 0.0)


def zero_notices(batch: Batch, paths: Paths) -> tuple[Notice, ...]:
    """The populations that were lost, and the other states that started above zero and fell below it."""
    notices = []
    for code in batch.zero_rule.warnings if np.isfinite(paths.at_zero).any() else ():
        behaviour, event, remark = _AT_ZERO[code]
        counted = (batch.behaviours == behaviour)[:, None] & ((batch.starts > 0) | (code == "lost"))
        times = np.where(counted, paths.at_zero, np.inf)
        first = times.min(axis=1)
        if rows := [row for row in np.argsort(first) if np.isfinite(first[row])]:
            lead, when = ("In some runs, ", "as early as") if times[rows[0]].max() > first[rows[0]] else ("", "at")
            events = [f"{symbol(batch.system.states[row])} {event} {when} t = {short(first[row])}" for row in rows]
            notices.append(Notice(code, f"{lead}{listed(events)}. {remark}", float(first[rows[0]])))
    return tuple(notices)
