"""Delayed runs against jitcdde, how they scale with the steps, and drafts of the examples with delays or profit."""

import contextlib
import statistics
import tempfile
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import symengine
from jitcdde import jitcdde, t, y

from benchmarks.client import ask, move
from benchmarks.measuring import Row, best_times, timed
from fuzzydash import example
from fuzzydash.arrays import Array
from fuzzydash.inputs.problem import crisp_problem
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from tests.servers import server

RUNS, T_END, OUTPUTS, STEPS = 1024, 50.0, 101, 2000
SCENARIO = example("gestation-delay")
DRAGGED = {"opening": "E", "hutchinson": "r", "gestation-delay": "m", "logistic-profit": "E", "harvested-profit": "E"}

_random = np.random.default_rng(0)
VALUES = {name: _random.uniform(*SCENARIO.parameters[name].cut(0), RUNS) for name in ("e", "tau")}
TIMES = np.linspace(0, T_END, OUTPUTS)


def compiled_peer() -> Callable[[float], Array]:
    """From a relative tolerance to the paths. The model is compiled once, with the two inputs as control parameters."""
    e, tau = symengine.symbols("e tau")
    r, capacity, a, m = (SCENARIO.parameters[name].modal for name in ("r", "K", "a", "m"))
    rates = [r * y(0) * (1 - y(0) / capacity) - a * y(0) * y(1), e * a * y(0, t - tau) * y(1, t - tau) - m * y(1)]
    solver = jitcdde(rates, control_pars=[e, tau], max_delay=VALUES["tau"].max(), verbose=False)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # Its build would read our pyproject.toml.
        solver.compile_C()
    start = [SCENARIO.initial[state].modal for state in "xy"]

    def solve(tolerance: float) -> Array:
        paths = np.empty((OUTPUTS, 2, RUNS))
        for index, values in enumerate(zip(VALUES["e"], VALUES["tau"], strict=True)):
            solver.purge_past()
            solver.constant_past(start)
            solver.set_parameters(*values)
            solver.set_integration_parameters(rtol=tolerance, atol=1e-12)
            solver.adjust_diff()
            paths[..., index] = [start, *map(solver.integrate, TIMES[1:])]
        return paths

    return solve


def ours(batch: Batch, scheme: Scheme) -> Array:
    return run(batch, scheme).values


def against_jitcdde() -> Iterator[Row]:
    warnings.filterwarnings("ignore", module="jitcdde")
    batch, peer = crisp_problem(SCENARIO).batch(TIMES, VALUES), compiled_peer()
    truth, tolerance = peer(1e-11), 1e-5  # the peer's own converged answer, and its default tolerance

    def error(paths: Array) -> float:
        return float((np.abs(paths - truth) / np.ptp(truth, axis=0)).max())

    peer_error, scheme = error(peer(tolerance)), Scheme(RUNGE_KUTTA)
    while error(ours(batch, scheme)) > peer_error:
        scheme = scheme.refined()
    own, other, short, long = best_times(
        lambda: ours(batch, scheme),
        lambda: peer(tolerance),
        lambda: ours(batch, Scheme(RUNGE_KUTTA, step=T_END / STEPS)),
        lambda: ours(batch, Scheme(RUNGE_KUTTA, step=T_END / STEPS / 10)),
        repeats=3,
    )
    yield "1,024 runs, against jitcdde", f"{other / own:.0f}× ({own * 1e3:.0f} ms, against {other:.1f} s)", "20×"
    yield "Greatest error", f"{error(ours(batch, scheme)):.1e} (jitcdde {peer_error:.1e})", "no greater"
    yield "Ten times the steps: time", f"{long / short:.1f}×", "linear"


def drafts() -> Iterator[Row]:
    times: dict[str, list[float]] = {name: [] for name in DRAGGED}
    with tempfile.TemporaryDirectory() as folder, server(folder) as process:
        for step in range(40):
            for name, slider in DRAGGED.items():
                scenario = example(name)
                drag = move(f"parameters.{slider}", scenario.parameters[slider].modal * (1 + step / 1000))
                request = drag | {"scenario": scenario.to_dict(), "dragging": True}
                times[name].append(timed(lambda request=request: ask(process.address, "quick", request)))
    opening = statistics.median(times.pop("opening"))
    for name, taken in times.items():
        draft = statistics.median(taken)
        yield f"A draft of {name}, against the opening's", f"{draft / opening:.1f}× ({draft * 1e3:.0f} ms)", "2×"


def measure() -> Iterator[Row]:
    yield from against_jitcdde()
    yield from drafts()
