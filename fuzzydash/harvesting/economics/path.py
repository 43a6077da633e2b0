"""The best effort over time, with its value from a run that owes nothing to the optimiser."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fuzzydash.arrays import Array, Json, nullable
from fuzzydash.errors import InputError, Notice
from fuzzydash.harvesting.economics.accounts import Accounts
from fuzzydash.harvesting.economics.planning import ROUNDS, Plan, first_plan
from fuzzydash.harvesting.economics.poles import poles
from fuzzydash.harvesting.economics.valuing import HORIZON, UNIT, valued_problem
from fuzzydash.outcomes.fate import named
from fuzzydash.progress import counted
from fuzzydash.scenario.schedules import with_schedule
from fuzzydash.solvers.control import Solution, choose_scheme, solve

LOCAL = "A better schedule may exist: this is a local optimum, at the most plausible values."

_TOLERANCE, _WORK = 2e-5, 6e8
_DRAWN_TOLERANCE = 1e-3
_OUTPUTS, _DRAWN = 241, 401
_UNSETTLED = 1e-3  # of the value: what the horizon's last twelfth may add
_DEPLETED = 1e-2  # of the most that a species ever has


@dataclass(frozen=True)
class Course:
    """What a schedule gives at the modal values."""

    value: float  # the present value, over all time
    error: float  # of that, as estimated
    t: Array  # up to the scenario's `t_end`
    states: Mapping[str, Array]
    depleted: tuple[str, ...]  # the species that end below 1% of their greatest size

    def to_dict(self) -> Json:
        stock = {"t": self.t.tolist(), "states": {name: nullable(values) for name, values in self.states.items()}}
        return {"value": self.value, "error": nullable(self.error), "stock": stock, "depleted": list(self.depleted)}


@dataclass(frozen=True)
class BestPath:
    """A local optimum. Each `effort` holds from its `t` to the next, and the last for ever."""

    t: Array
    effort: Array
    course: Course
    converged: bool
    constant_effort: float  # the best that never changes
    constant: Course

    @property
    def value(self) -> float:
        return self.course.value

    def to_dict(self) -> Json:
        schedule = {"t": self.t.tolist(), "effort": self.effort.tolist(), "converged": self.converged}
        constant = {"effort": self.constant_effort, **self.constant.to_dict()}
        return {**schedule, **self.course.to_dict(), "constant": constant, "note": LOCAL}


def _no_path(reason: str) -> Notice:
    return Notice("no-path", f"Best effort over time: none. {reason}")


def path_obstacle(accounts: Accounts) -> Notice | None:
    if accounts.rate is None:
        return _no_path("No discount rate is given.")
    if accounts.rate == 0:
        return _no_path("At a discount rate of zero, a lasting profit has no finite present value.")
    if accounts.jumps_with_effort:
        return _no_path("The model or its profit jumps with the effort, and the search needs slopes.")
    try:
        with_schedule(accounts.fishery.scenario, [0], [0])
    except InputError as error:
        return _no_path(f"The effort cannot be made a series. {error.problem}")
    return None


def _course(accounts: Accounts, times: Array, efforts: Array, unit: float) -> Course | Notice:
    fishery, problem = accounts.fishery, valued_problem(accounts, times, efforts)

    def solved(end: float, points: int, tolerance: float) -> Solution:
        batch = problem.batch(np.linspace(0, end, points), {UNIT: unit})
        return solve(batch, choose_scheme(batch, "auto", None, _WORK), _WORK, tolerance)

    whole = solved(HORIZON / (accounts.rate or 1.0), _OUTPUTS, _TOLERANCE)
    if whole.paths.exhausted:
        return _no_path("Its run is too long for the solver, since the discount rate is so low for this model.")
    # The last state accumulates the present value, from 1.
    stocks = whole.paths.values[:, :-1, 0]
    values = unit * (whole.paths.values[:, -1, 0] - 1)
    exhausted = np.isfinite(whole.paths.at_zero[:-1])
    if not np.isfinite(values[-1]):
        return _no_path("The run diverges, or leaves the values for which the model and its profit are defined.")
    if poles(fishery, [accounts.earnings["profit"]], exhausted.reshape(1, -1)).any():
        return _no_path("The best schedule found loses a stock, without which the profit is not finite.")
    added_at_the_end = values[-1] - values[-1 - _OUTPUTS // HORIZON]
    if abs(added_at_the_end) > _UNSETTLED * np.abs(values).max():
        return _no_path("The profit grows about as fast as it is discounted, so its present value does not settle.")
    if len(fishery.caught) > 1 and exhausted[np.isin(fishery.states, accounts.quotas)].any():
        return _no_path("One of several quotas cannot be landed, and the profit does not say what the others earn.")
    last_quarter = stocks[-_OUTPUTS // 4 :]
    stays_low = last_quarter.max(axis=0) < _DEPLETED * stocks.max(axis=0)
    depleted = named(fishery.states, fishery.is_species & stays_low)
    t_end = fishery.scenario.run.t_end
    shown = solved(t_end, _DRAWN, _DRAWN_TOLERANCE).paths.values[:, :-1, 0]
    drawn = dict(zip(fishery.states, shown.T, strict=True))
    error = whole.error * np.ptp(values) if np.isfinite(whole.error) else np.inf
    return Course(float(values[-1]), float(error), np.linspace(0, t_end, _DRAWN), drawn, depleted)


def _with_late_losses(accounts: Accounts, effort: float, course: Course) -> Course:
    """Just above the greatest yield, a constant effort loses the stock only after the horizon."""
    fishery = accounts.fishery
    fate = fishery.new_runs()({fishery.effort: effort})
    lost = fishery.is_species & ~fate.alive[0] & fate.decided[0]
    return replace(course, depleted=named(fishery.states, lost | np.isin(fishery.states, course.depleted)))


def verified_path(accounts: Accounts, plan: Plan) -> BestPath | Notice:
    """The schedule is rounded first, so that what is printed is what was valued."""
    rounded = [float(f"{effort:.6g}") for effort in (*plan.efforts, plan.constant)]
    efforts, steady = np.split(np.clip(rounded, accounts.least, accounts.fishery.most), [-1])
    changes = np.r_[True, np.diff(efforts) != 0]
    times, efforts = plan.times[changes], efforts[changes]
    course, constant = _course(accounts, times, efforts, plan.unit), _course(accounts, times[:1], steady, plan.unit)
    if isinstance(course, Notice):
        return course
    if isinstance(constant, Notice):
        return constant
    constant = _with_late_losses(accounts, float(steady[0]), constant)
    if constant.value >= course.value:
        times, efforts, course = times[:1], steady, constant
    return BestPath(times, efforts, course, plan.converged, float(steady[0]), constant)


def find_path(accounts: Accounts) -> BestPath | Notice:
    if obstacle := path_obstacle(accounts):
        return obstacle
    progress = counted("Finding the best effort over time", range(len(ROUNDS) + 1))
    next(progress)
    plan = first_plan(accounts)
    for _, improve in zip(progress, ROUNDS, strict=True):
        plan = improve(accounts, plan)
    return verified_path(accounts, plan)
