"""The largest Lyapunov exponent of irregular motion with a delay, from the time that close runs take to part."""

from dataclasses import replace

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.outcomes.fates import IRREGULAR, Fates
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.memory_legs import MemoryLeg
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme

_APART, _FROM, _TO = 1e-12, 1e-10, 1e-4  # relative gaps: at the start, and between which the parting is timed
_SPREAD = 1e-2  # of the starts of different pairs
_LAPS, _TIMES = 400, 2001
_WORK = 1e8  # for each block


def _gaps(batch: Batch, rows: Array, pairs: int, t_end: float) -> Array:
    """By time, row and pair. The runs of a pair share a block, and so its steps."""
    twins = batch.take(np.repeat(rows, 2 * pairs))
    factors = np.outer(1 + _SPREAD * np.arange(pairs) / pairs, [1, 1 + _APART]).ravel()
    twins = replace(twins, starts=twins.starts * np.tile(factors, len(rows)), times=np.linspace(0, t_end, _TIMES))
    values = run(twins, Scheme(RUNGE_KUTTA), _WORK * np.ceil(twins.size / WIDTH)).values
    first, second = values[..., ::2], values[..., 1::2]
    gaps = np.abs(first - second) / (np.abs(np.nan_to_num(first)).max(axis=0) + 1e-300)
    return np.asarray(gaps.max(axis=1).reshape(_TIMES, len(rows), pairs))


def measure_chaos(leg: MemoryLeg, fates: Fates, laps: Array) -> None:
    """`laps` is each run's usual time between returns. Runs that draw together are on a long cycle, not yet seen."""
    rows = np.flatnonzero(fates.kind == IRREGULAR)
    if not len(rows):
        return
    t_end = _LAPS * float(laps[rows].max())
    gaps = _gaps(leg.batch, rows, max(1, WIDTH // 2 // len(rows)), t_end)
    parted = (gaps > _TO).any(axis=0)
    taken = ((gaps > _TO).argmax(axis=0) - (gaps > _FROM).argmax(axis=0)) * t_end / (_TIMES - 1)
    exponents = np.log(_TO / _FROM) * parted.sum(axis=1) / (taken * parted).sum(axis=1)
    fates.lyapunov[rows] = np.where(parted.mean(axis=1) > 0.9, exponents, np.nan)
    fates.reopen(rows[(gaps[-_TIMES // 4 :].max(axis=(0, 2)) < _APART / 100)])
