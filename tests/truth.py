"""Exact solutions, and short ways to write a scenario."""

import mpmath
import numpy as np

from fuzzydash import Scenario, simulate
from fuzzydash.inputs.problem import crisp_problem, output_times


def relaxation(sigma, rate, times):
    """E_σ(-rate·t^σ), which solves D^σ x = -rate·x from 1, by inverting its Laplace transform."""
    return np.array(
        [float(mpmath.invertlaplace(lambda s: s ** (sigma - 1) / (s**sigma + rate), t)) if t else 1.0 for t in times]
    )


def model(equations, initial=None, parameters=None, **run):
    """Equations from a dict, or from one right-hand side for x. States start at 1 unless told."""
    equations = {"x": equations} if isinstance(equations, str) else equations
    initial = initial if isinstance(initial, dict) else dict.fromkeys(equations, 1 if initial is None else initial)
    return Scenario(equations=equations, initial=initial, parameters=parameters or {}, run=run)


def path_of(scenario, state="x"):
    simulation = simulate(scenario.with_changes(run={"alphas": [1]}))
    return simulation.t, simulation.states[state].lower[0], simulation.warnings


def codes(notices):
    return [notice.code for notice in notices]


def batch_of(scenario, changes=None):
    return crisp_problem(scenario).batch(output_times(scenario), changes or {})
