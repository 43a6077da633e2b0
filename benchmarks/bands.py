"""Five-level bands of Sukarsih's case I(i) with a fuzzy growth rate, against pyfuzzy-toolbox."""

from collections.abc import Iterator

import numpy as np
from fuzzy_systems.dynamics.fuzzy_ode import FuzzyNumber, FuzzyODESolver

from benchmarks.measuring import Row, best_times, timed
from fuzzydash import example, simulate
from fuzzydash.approaches.extension import input_box
from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import crisp_problem, output_times
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme

SCENARIO = example("sukarsih-1i-fuzzy-growth").with_changes(run={"points": 41})
TRUE_GRID = 41


def true_range(alpha: float) -> Array:
    """Indexed by time, state and side, from a dense grid over the three fuzzy inputs."""
    problem = crisp_problem(SCENARIO)
    points = np.stack(np.meshgrid(*[np.linspace(0, 1, TRUE_GRID)] * 3), axis=-1).reshape(-1, 3)
    batch = problem.batch(output_times(SCENARIO), input_box(SCENARIO, problem, alpha).values(points))
    return run(batch, Scheme(RUNGE_KUTTA, 2), envelope=True).values


def coverage(lower: Array, upper: Array, truth: Array) -> str:
    """Edges are indexed by level, state and time. The level α = 1 has no width, and is left out."""
    low, high = truth.transpose(3, 0, 2, 1)
    shares = (np.minimum(upper[:-1], high) - np.maximum(lower[:-1], low)) / (high - low)
    return f"{shares.mean():.4%} / {shares.min():.3%}"


def peer_solver() -> FuzzyODESolver:
    def rates(_: float, state: Array, a: float) -> Array:
        x, y = state
        eaten = x * y / (500 + x)
        return np.array([a * x * (1 - x / 1000) - 0.254 * eaten, 0.325 * eaten - 0.125 * y])

    starts = [FuzzyNumber.triangular(1100, 50), FuzzyNumber.triangular(900, 50)]
    growth = {"a": FuzzyNumber.triangular(0.5, 0.1)}
    return FuzzyODESolver(rates, (0, 200), starts, growth, n_alpha_cuts=5, t_eval=output_times(SCENARIO), n_jobs=1)


def measure() -> Iterator[Row]:
    solutions = []
    (before,) = best_times(lambda: simulate(SCENARIO))
    peer = timed(lambda: solutions.append(peer_solver().solve(method="standard", n_grid_points=10)))
    ours = (before + best_times(lambda: simulate(SCENARIO))[0]) / 2
    truth = np.array([true_range(alpha) for alpha in SCENARIO.run.alphas[:-1]])
    bands = simulate(SCENARIO).states.values()
    lower, upper = (np.stack([getattr(band, side) for band in bands], axis=1) for side in ("lower", "upper"))
    yield "Against pyfuzzy-toolbox", f"{peer / ours:,.0f}× ({ours * 1e3:.0f} ms, {peer:.1f} s)", "300×"
    yield "Coverage, mean / worst time", coverage(lower, upper, truth), "no less than the peer"
    yield "The peer's coverage", coverage(solutions[0].y_min, solutions[0].y_max, truth), ""
