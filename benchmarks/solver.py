"""The Caputo kernel against pycaputo's PECE, and how it scales with the number of steps."""

import tracemalloc
from collections.abc import Iterator

import numba
import numpy as np
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepCompleted
from pycaputo.fode.caputo import PECE
from pycaputo.stepping import evolve

from benchmarks.measuring import Row, best_times
from fuzzydash import example
from fuzzydash.approaches.extension import input_box
from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import crisp_problem
from fuzzydash.kernels.interpreter import ADD_PRODUCT, SUBTRACT_PRODUCT
from fuzzydash.kernels.lanes import WIDTH, load, rows, store
from fuzzydash.kernels.modes import FORGOTTEN
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.exponentials import exponential_sum
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID

RUNS, STEPS, T_END, OUTPUTS = 1024, 2000, 20.0, 41
PEAK_ROUNDS = 2_000_000
SCENARIO = example("opening")


def opening_batch(runs: int = RUNS) -> Batch:
    """Runs from all over the support. The first is the modal one."""
    problem = crisp_problem(SCENARIO)
    box = input_box(SCENARIO, problem, 0)
    values = box.values(np.random.default_rng(0).random((runs, box.dimension)))
    for name, column in values.items():
        column[0] = problem.values[name]
    return problem.batch(np.linspace(0, T_END, OUTPUTS), values)


def ours(batch: Batch, steps: int) -> Array:
    return run(batch, Scheme(TRAPEZOID, step=T_END / steps)).values


def pece(steps: int) -> Array:
    r1, r2, b11, b12, b21, b22, k1, k2, q1, q2, effort = (value.modal for value in SCENARIO.parameters.values())

    def rates(_: float, state: Array) -> Array:
        x, y = state
        return np.array(
            [x * (r1 - b11 / k1 * x - b12 * y - q1 * effort), y * (r2 - b22 / k2 * y + b21 * x - q2 * effort)]
        )

    control = make_fixed_controller(T_END / steps, tstart=0.0, tfinal=T_END)
    orders = (CaputoDerivative(SCENARIO.run.sigma),) * 2
    method = PECE(ds=orders, control=control, source=rates, y0=(np.array([0.5, 0.5]),), corrector_iterations=1)
    path = [event.y for event in evolve(method, dtinit=T_END / steps) if isinstance(event, StepCompleted)]
    return np.array(path)[:: steps // (OUTPUTS - 1)]


def peak_memory(batch: Batch, steps: int) -> int:
    """Kernels allocate nothing, so Python's tracer sees all of it."""
    tracemalloc.start()
    ours(batch, steps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@numba.njit
def multiply_adds(values: Array, factor: float, term: float) -> None:
    """Nothing but independent multiply-adds in registers: four operations for each lane and round."""
    first, second = load(values, 0), load(values, 1)
    for _ in range(PEAK_ROUNDS):
        first, second = first * factor + term, second * factor + term
    store(values, 0, first + second)


def operations_per_step(batch: Batch) -> int:
    """The history and the equations. Newton's step and the error check are left out, so this is a lower bound."""
    rates, _ = exponential_sum(float(batch.orders[0, 0]), T_END, 60)
    modes = np.count_nonzero(rates * T_END / STEPS <= FORGOTTEN) * len(batch.orders)
    code = batch.system.newton_tape.code[:, 0]
    return 4 * modes + len(code) + np.count_nonzero(np.isin(code, (ADD_PRODUCT, SUBTRACT_PRODUCT)))


def measure() -> Iterator[Row]:
    batch = opening_batch()
    converged = ours(opening_batch(1), 256 * STEPS)[..., 0]
    error, peer_error = (np.abs(path - converged).max() for path in (ours(batch, STEPS)[..., 0], pece(STEPS)))
    short, long, peer, pure = best_times(
        lambda: ours(batch, STEPS),
        lambda: ours(batch, 10 * STEPS),
        lambda: pece(STEPS),
        lambda: multiply_adds(rows(2), 0.5, 1.0),
        repeats=15,
    )
    reached, peak = operations_per_step(batch) * RUNS * STEPS / short / 1e9, 4 * WIDTH * PEAK_ROUNDS / pure / 1e9
    yield "Per trajectory, against pycaputo's PECE", f"{peer / (short / RUNS):,.0f}×", "15,000×"
    yield "Time per step and trajectory", f"{short / RUNS / STEPS * 1e9:.1f} ns (PECE {peer / STEPS * 1e6:.0f} µs)", ""
    yield "Share of one core's arithmetic peak", f"{reached / peak:.0%} ({reached:.0f} of {peak:.0f} GFLOP/s)", ""
    yield "Greatest error", f"{error:.1e} (PECE {peer_error:.1e})", "no greater"
    yield "Ten times the steps: time", f"{long / short:.1f}×", "at most 12×"
    yield "Ten times the steps: memory", f"{peak_memory(batch, 10 * STEPS) / peak_memory(batch, STEPS):.3f}×", "no more"
