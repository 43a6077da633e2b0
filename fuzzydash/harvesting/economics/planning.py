"""The schedule of greatest present value, by direct shooting.

The effort is constant between given times, which crowd towards the start, and the last holds for ever. One batch
gives a schedule's value and its whole gradient: the runs of a batch share their steps, so their differences are
smooth. L-BFGS-B does the rest. Each round doubles the steps of the last one's answer.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import Bounds, minimize

from fuzzydash.arrays import Array
from fuzzydash.harvesting.economics.accounts import Accounts
from fuzzydash.harvesting.economics.grid import find_steady_grid
from fuzzydash.harvesting.economics.search import OPTIMAL, Search
from fuzzydash.harvesting.economics.valuing import HORIZON, Valuer
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.model.arithmetic import calculate
from fuzzydash.model.calculus import magnitudes
from fuzzydash.model.expression import TIME

_FIRST_STEPS = 15  # Doubled twice, and with the unchanged schedule, that just fits a block of runs.
_LAST_CHANGE = 6  # in units of 1/δ
_SPREADS = (30, 1000)  # the least and the most between that time and the model's pace
_LEVELS, _CLOSINGS = 16, 3
_NUDGE = 1e-4  # of the range of efforts
_WORK_OF_A_ROUND = 6e8  # in the solvers' units
_MOST_TRIES = 150
_FLAT = 2e-4  # of the value: what the gradient may still promise at an optimum
_LEAST_VALUE = 1e-3  # below this, that promise is no longer relative
_WORST_VALUE = -1e6  # stands for the best so far, before any schedule has had a value


@dataclass(frozen=True)
class Plan:
    times: Array
    efforts: Array
    constant: float  # the best effort that never changes
    unit: float  # of value: about the size of the best
    converged: bool


def _pace(accounts: Accounts) -> float:
    """The model's shortest natural time at the start, at either end of the effort's range."""
    fishery, problem = accounts.fishery, accounts.fishery.problem
    at, n = {fishery.effort: np.array([accounts.least, fishery.most])}, len(fishery.states)
    slopes = evaluate(problem.system.jacobian_tape, problem.starts(at), problem.parameters(at))[: n * n]
    fastest = np.abs(np.linalg.eigvals(np.nan_to_num(slopes.T, posinf=0, neginf=0).reshape(-1, n, n))).max()
    return float(np.clip(fastest, 1e-20, 1e20) ** -(1 / max(problem.orders({}).min(), 0.1)))


def step_times(accounts: Accounts, count: int) -> Array:
    """Evenly spaced in log(1 + t/pace). Those of one round are among those of the next."""
    last = _LAST_CHANGE / (accounts.rate or 1.0)
    pace = np.clip(_pace(accounts), last / _SPREADS[1], last / _SPREADS[0])
    times = pace * np.expm1(np.arange(count) / count * np.log1p(last / pace))
    return np.array([float(f"{time:.4g}") for time in times])


def _improved(valuer: Valuer, efforts: Array) -> tuple[Array, float, bool]:
    """A better schedule, its value, and whether no small change improves it."""
    least, most = valuer.limits
    count = len(efforts)
    weights = -np.diff(np.exp(-valuer.rate * valuer.times), append=0)
    # In these variables every step's curvature is alike, however short or late the step is.
    scales = np.sqrt(weights) / (most - least)
    best, best_value = efforts, -np.inf
    promise = np.inf  # the gain that a projected gradient step from the best would bring
    limit = valuer.work + _WORK_OF_A_ROUND

    def loss(scaled: Array) -> tuple[float, Array]:
        nonlocal best, best_value, promise
        schedule = np.clip(scaled / scales, least, most)
        nudges = _NUDGE * (most - least) * np.where(schedule > (least + most) / 2, -1, 1)
        value, *nudged = valuer(np.vstack([schedule, schedule + np.diag(nudges)]))
        slopes = (np.array(nudged) - value) / nudges
        if not np.isfinite(slopes).all():
            return 1 - max(best_value, _WORST_VALUE), np.zeros(count)
        if value > best_value:
            move = np.clip(schedule + slopes / scales**2, least, most) - schedule
            best, best_value = schedule, value
            promise = slopes @ move
        return -value, -slopes / scales

    def stop_when_spent(_: Array) -> None:
        if valuer.work > limit:
            raise StopIteration

    options = {"maxfun": _MOST_TRIES, "maxcor": count, "ftol": 1e-9, "gtol": 1e-6, "maxls": 20}
    bounds = Bounds(least * scales, most * scales)
    minimize(
        loss, efforts * scales, jac=True, method="L-BFGS-B", bounds=bounds, options=options, callback=stop_when_spent
    )
    return best, best_value, bool(promise <= _FLAT * max(abs(best_value), _LEAST_VALUE))


def _best_effort(score: Callable[[Array], Array], low: float, high: float) -> float:
    """Close in on it, a block of runs at a time."""
    for _ in range(_CLOSINGS):
        efforts = np.linspace(low, high, WIDTH)
        best = int(np.nan_to_num(score(efforts), nan=-np.inf).argmax())
        low, high = efforts[max(best - 1, 0)], efforts[min(best + 1, WIDTH - 1)]
    return float(efforts[best])


def _best_opening(valuer: Valuer, opening: float, constant: float) -> Array:
    """The best schedule that keeps to this effort for some steps, and then to one other."""
    count, levels = len(valuer.times), np.r_[np.linspace(*valuer.limits, _LEVELS - 1), constant]
    schedules = np.array(
        [np.where(np.arange(count) < steps, opening, level) for steps in range(count) for level in levels]
    )
    return np.asarray(schedules[np.nan_to_num(valuer(schedules), nan=-np.inf).argmax()])


def _first_unit(accounts: Accounts) -> float:
    fishery, values = accounts.fishery, accounts.fishery.problem.values
    starts = dict(zip(fishery.states, fishery.problem.starts({})[:, 0], strict=True))
    (size,) = calculate(magnitudes([accounts.profit]), {**values, **starts, fishery.effort: fishery.most, TIME: 0.0})
    return (float(size) if 0 < size < np.inf else 1.0) / (accounts.rate or 1.0)


def first_plan(accounts: Accounts) -> Plan:
    """Resting the stock first and mining it first can lead to different optima, so both are tried."""
    valuer = Valuer(accounts, step_times(accounts, _FIRST_STEPS), _first_unit(accounts))
    constant = _best_effort(lambda efforts: valuer(np.tile(efforts[:, None], _FIRST_STEPS)), *valuer.limits)
    openings = np.unique([_best_opening(valuer, limit, constant) for limit in valuer.limits], axis=0)
    valuer.unit *= max(np.abs(np.nan_to_num(valuer(openings))).max(), 1e-4)
    efforts, _, converged = max((_improved(valuer, opening) for opening in openings), key=lambda found: found[1])
    return Plan(valuer.times, efforts, constant, valuer.unit, converged)


def _fastest_approach(valuer: Valuer, target: Array, sizes: Array) -> Array:
    """Step after step, the effort that ends the step nearest to the target."""
    schedule, ends = np.zeros(len(valuer.times)), [*valuer.times[1:], HORIZON / valuer.rate]
    for step, end in enumerate(ends):

        def nearness(efforts: Array, step: int = step, end: float = end) -> Array:
            trials = np.where(np.arange(len(schedule)) < step, schedule, efforts[:, None])
            return np.asarray(-(((valuer.stocks(trials, end) - target) / sizes) ** 2).sum(axis=1))

        schedule[step:] = _best_effort(nearness, *valuer.limits)
        if valuer.work > 2 * _WORK_OF_A_ROUND:
            break
    return schedule


def _finer(accounts: Accounts, plan: Plan) -> Plan:
    times = step_times(accounts, 2 * len(plan.times))
    efforts, _, converged = _improved(Valuer(accounts, times, plan.unit), plan.efforts.repeat(2))
    return replace(plan, times=times, efforts=efforts, converged=converged)


def _second_try(accounts: Accounts, plan: Plan) -> Plan:
    """An optimum that is unstable, as a quota's can be, lies on a ridge too narrow to climb. So start on the ridge.

    For one stock and a profit linear in the effort, the fastest approach to the steady optimum is the best path.
    """
    if plan.converged or not len((grid := find_steady_grid(accounts.fishery)).efforts):
        return plan
    search, valuer = Search(accounts, grid, OPTIMAL), Valuer(accounts, plan.times, plan.unit)
    if search.row < 0:
        return plan
    efforts, value, converged = _improved(valuer, _fastest_approach(valuer, search.stops.point[search.row], grid.sizes))
    return replace(plan, efforts=efforts, converged=converged) if value > valuer(plan.efforts[None])[0] else plan


# After `first_plan`. Each is short enough to be one stage of the page's work.
ROUNDS = (_finer, _finer, _second_try)
