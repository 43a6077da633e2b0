"""The present value of a schedule of effort, ∫ exp(−δt) Π dt, as one more state of the model.

The ordinary solvers then give it, with memory, delays, switches and seasons, and for 64 schedules at once.
"""

from dataclasses import replace

import numpy as np

from fuzzydash.approaches.posing import single_problem
from fuzzydash.arrays import Array
from fuzzydash.harvesting.economics.accounts import Accounts, as_landed
from fuzzydash.harvesting.fishery import without_totals
from fuzzydash.inputs.problem import Problem, as_solved, order_name, start_name
from fuzzydash.model.expression import TIME, ZERO, Expr, fold, node, number, variable, where
from fuzzydash.model.series import Series
from fuzzydash.model.system import System
from fuzzydash.scenario.core import declared_populations
from fuzzydash.scenario.modelling import model_of
from fuzzydash.scenario.schedules import with_schedule
from fuzzydash.solvers.control import choose_scheme
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.scheme import Scheme

# No user's name can equal these.
VALUE = "the present value"  # It starts at 1, so that a relative tolerance means something from the first step.
UNIT = "the unit of value"

HORIZON = 12  # in units of 1/δ. What follows has the weight exp(−12), which is 6e-6.

_OUTPUTS = 65
_WORK_OF_A_RUN = 2e8  # in the solvers' units


def _step_name(index: int) -> str:
    return f"effort {index}"


def valued_problem(accounts: Accounts, times: Array, efforts: Array) -> Problem:
    """The model with this schedule as a series, just as the page tries it. The value is the last state."""
    fishery, rate = accounts.fishery, accounts.rate or 0.0
    scheduled = with_schedule(fishery.scenario, times.tolist(), efforts.tolist())
    model, problem = model_of(scheduled), single_problem(scheduled)
    texts = fishery.scenario.harvest.formulas if fishery.scenario.harvest else {}
    fields = ["harvest.profit", *(f"harvest.catches.{state}" for state in fishery.caught)]
    profit, *catches = as_solved(scheduled, [model.formula(field, texts[field]) for field in fields])
    system = without_totals(problem.system, frozenset(fishery.states))
    effort, caught = model.formula("harvest.effort", fishery.effort), dict(zip(fishery.caught, catches, strict=True))
    (profit,) = as_landed([profit], effort, system, caught, declared_populations(fishery.scenario))
    flow = node("exp", number(-rate) * variable(TIME)) * profit / variable(UNIT)
    values = {**problem.values, start_name(VALUE): 1.0, order_name(VALUE): 1.0, UNIT: 1.0}
    return replace(problem, system=System((*system.states, VALUE), (*system.rates, flow)), values=values)


def _chosen(index: Expr, steps: range) -> Expr:
    if len(steps) == 1:
        return variable(_step_name(steps[0]))
    half = len(steps) // 2
    return where(index - number(steps[half] - 0.5), _chosen(index, steps[half:]), _chosen(index, steps[:half]))


def _stepped_problem(accounts: Accounts, times: Array) -> Problem:
    """The same with the effort from each of these times as a parameter, so that every run can have its own."""
    problem = valued_problem(accounts, times, np.zeros(len(times)))
    counter = Series(times, np.arange(len(times), dtype=float))

    def rule(expr: Expr, args: list[Expr]) -> Expr:
        if not (expr.series and expr.name == accounts.fishery.effort):
            return expr.with_args(args)
        # The solvers bound every term of the time alone, at every step, to find its jumps. The counter shows them
        # all. Tying it to a state, with no effect on its value, spares them the terms that are built on it.
        index = node("+", node("hold", *args, series=counter), node("*", ZERO, variable(VALUE)))
        return _chosen(index, range(len(times)))

    system = System(problem.system.states, tuple(fold(problem.system.rates, rule)))
    return replace(problem, system=system, values={**problem.values, **{_step_name(i): 0.0 for i in range(len(times))}})


class Valuer:
    """Runs schedules that change at these times; a row of efforts for each. A run that breaks down gives NaN."""

    def __init__(self, accounts: Accounts, times: Array, unit: float) -> None:
        self.times, self.unit, self.work = times, unit, 0.0
        self.limits, self.rate = (accounts.least, accounts.fishery.most), accounts.rate or 1.0
        self._problem = _stepped_problem(accounts, times)
        self._scheme: Scheme | None = None

    def _final_states(self, schedules: Array, times: Array) -> Array:
        changes = {_step_name(index): efforts for index, efforts in enumerate(schedules.T)}
        batch = self._problem.batch(times, {**changes, UNIT: self.unit})
        self._scheme = self._scheme or choose_scheme(batch, "auto", None, _WORK_OF_A_RUN).refined()
        paths = run(batch, self._scheme, _WORK_OF_A_RUN)
        self.work += paths.work
        return np.asarray(paths.values[-1].T)

    def __call__(self, schedules: Array) -> Array:
        """Their present values, in the unit."""
        return self._final_states(schedules, np.linspace(0, HORIZON / self.rate, _OUTPUTS))[:, -1] - 1

    def stocks(self, schedules: Array, time: float) -> Array:
        return self._final_states(schedules, np.array([0, time]))[:, :-1]
