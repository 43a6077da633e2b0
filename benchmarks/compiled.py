"""Ordinary runs against two compiled peers: diffrax's Tsit5, and a Runge-Kutta loop written for the one model.

Each is given the loosest setting at which it meets the tolerance, and one core. Compiling is left out.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from unittest import mock

import diffrax
import jax
import numba
import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.measuring import Row, best_times, one_core
from fuzzydash import example
from fuzzydash.approaches.extension import input_box
from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import crisp_problem, output_times
from fuzzydash.solvers import compiled_steps
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.control import TOLERANCE, choose_scheme, solve
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme

RUNS = 1024
SHARES = 0.8 ** np.arange(60)  # of a tolerance that is far too loose
SCENARIO = example("opening").with_changes(run={"sigma": 1})

# Gives the states, by time, state and run.
Solver = Callable[[], Array]


def opening_batch() -> Batch:
    problem = crisp_problem(SCENARIO)
    box = input_box(SCENARIO, problem, 0)
    return problem.batch(output_times(SCENARIO), box.values(np.random.default_rng(0).random((RUNS, box.dimension))))


def coefficients(batch: Batch) -> Array:
    """Of x' = x·(a − b·x − c·y) and y' = y·(d − e·y + f·x), which is all that the peers have to work out."""
    p = dict(zip(batch.system.parameters, batch.parameters, strict=True))
    prey = p["r1"] - p["q1"] * p["E"], p["b11"] / p["k1"], p["b12"]
    return np.array([*prey, p["r2"] - p["q2"] * p["E"], p["b22"] / p["k2"], p["b21"]])


def rates(x: Array, y: Array, k: Array) -> tuple[Array, Array]:
    return x * (k[0] - k[1] * x - k[2] * y), y * (k[3] - k[4] * y + k[5] * x)


def exact(batch: Batch) -> Array:
    k, times = coefficients(batch), batch.times
    found = solve_ivp(
        lambda _, u: np.concatenate(rates(u[:RUNS], u[RUNS:], k)),
        (0, times[-1]), batch.starts.ravel(), "DOP853", times, rtol=1e-11, atol=1e-14,
    )  # fmt: skip
    return found.y.T.reshape(len(times), 2, RUNS)


def interpolated(batch: Batch, looseness: float) -> Solver:
    """With interpolated outputs, as in a search."""
    return lambda: run(batch, Scheme(RUNGE_KUTTA).interpolating(looseness)).values


def tsit5(batch: Batch, tolerance: float) -> Solver:
    """All the runs stacked as one system, which is about ten times faster than `vmap`."""

    @jax.jit
    def solved(starts: Array, k: Array) -> Array:
        term = diffrax.ODETerm(lambda _, u, k: jax.numpy.stack(rates(u[0], u[1], k)))
        control = diffrax.PIDController(rtol=tolerance, atol=1e-30)
        span, outputs = (0.0, batch.times[-1]), diffrax.SaveAt(ts=batch.times)
        return diffrax.diffeqsolve(
            term, diffrax.Tsit5(), *span, None, starts, k, saveat=outputs, stepsize_controller=control, throw=False
        ).ys

    inputs = jax.device_put((batch.starts, coefficients(batch)))
    return lambda: solved(*inputs).block_until_ready()


_rates = numba.njit(rates, inline="always")


@numba.njit(fastmath=True)
def _rk4(starts: Array, k: Array, outputs: int, substeps: int, h: float) -> Array:
    """The runs are the inner loop, so that the compiler vectorises it."""
    values, xs, ys = np.empty((outputs, 2, RUNS)), starts[0].copy(), starts[1].copy()
    for output in range(outputs):
        for at in range(RUNS):
            values[output, 0, at], values[output, 1, at] = xs[at], ys[at]
        for _ in range(substeps):
            for at in range(RUNS):
                x, y, own = xs[at], ys[at], (k[0, at], k[1, at], k[2, at], k[3, at], k[4, at], k[5, at])
                x1, y1 = _rates(x, y, own)
                x2, y2 = _rates(x + h / 2 * x1, y + h / 2 * y1, own)
                x3, y3 = _rates(x + h / 2 * x2, y + h / 2 * y2, own)
                x4, y4 = _rates(x + h * x3, y + h * y3, own)
                xs[at], ys[at] = x + h / 6 * (x1 + 2 * x2 + 2 * x3 + x4), y + h / 6 * (y1 + 2 * y2 + 2 * y3 + y4)
    return values


def rk4(batch: Batch, substeps: int) -> Solver:
    return partial(_rk4, batch.starts, coefficients(batch), len(batch.times), substeps, batch.times[1] / substeps)


def error_of(values: Array, truth: Array) -> float:
    """The worst of any run and time, as a share of that run's range."""
    return float((np.abs(values - truth).max(axis=0) / np.ptp(truth, axis=0)).max())


def loosest(solvers: Iterable[Solver], truth: Array) -> Solver:
    return next(solver for solver in solvers if error_of(np.asarray(solver()), truth) <= TOLERANCE)


def measure() -> Iterator[Row]:
    jax.config.update("jax_enable_x64", True)
    batch = opening_batch()
    truth = exact(batch)
    with one_core(), mock.patch.object(compiled_steps, "STEPS_BEFORE_COMPILING", 0):
        solvers = [
            loosest((interpolated(batch, 1e3 * share) for share in SHARES), truth),
            loosest((tsit5(batch, 1e-2 * share) for share in SHARES), truth),
            loosest((rk4(batch, substeps) for substeps in range(1, 99)), truth),
            lambda: solve(batch, choose_scheme(batch, "auto", None, np.inf), np.inf).paths.values,
        ]
        # Each goes twice running, so that none pays for fresh memory because of what ran before it.
        twice = [solver for solver in solvers for _ in range(2)]
        ours, general, by_hand, verified = best_times(*twice, repeats=40)[1::2]
    errors = [f"{error_of(np.asarray(solver()), truth):.1e}" for solver in solvers]
    yield "One pass", f"{ours * 1e3:.2f} ms, with an error of {errors[0]}", ""
    yield "Against diffrax's Tsit5", f"{general / ours:.1f}× ({general * 1e3:.1f} ms, {errors[1]})", "4×"
    yield "As a multiple of RK4 by hand", f"{ours / by_hand:.1f} ({by_hand * 1e3:.2f} ms, {errors[2]})", "at most 3"
    yield "With the method chosen and the error verified", f"{verified * 1e3:.0f} ms, {errors[3]}", ""
