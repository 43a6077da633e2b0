"""The trial step of `runge_kutta` as machine code, for a tape that has been interpreted long enough to repay that.

Both give the same bits, so no answer depends on when the change came.
"""

import contextlib
from collections.abc import Callable
from functools import lru_cache, partial

from fuzzydash.arrays import Array
from fuzzydash.kernels.block import HOPELESS
from fuzzydash.kernels.zero import STOPS
from fuzzydash.model.system import System
from fuzzydash.model.tape import Tape
from fuzzydash.solvers.batch import Batch
from fuzzydash.solvers.machine_code import NO_FUNCTION, Function, Value, Writer, can_be_written, compiled
from fuzzydash.solvers.pairs import CASH_KARP, FEHLBERG, STAGES, Pair

STEPS_BEFORE_COMPILING = 100_000  # on which it would have saved about as much time as it takes

_LONGEST_TAPE = 200


def _relative_error(
    w: Writer, start: Value, value: Value, rival: Value, floor: Value, peak: Value, slack: Value
) -> Value:
    """`unless_crashed` and `relative_error` of `kernels.block`."""
    error = w.choose(w.subtract(floor, value), w.subtract(start, value), w.subtract(value, rival))
    size, hopeless = w.absolute(value), w.constant(HOPELESS)
    scale = w.choose(floor, w.larger(size, start), w.larger(size, peak))
    ratio = w.divide(w.absolute(error), w.add(scale, slack))
    return w.choose(w.subtract(hopeless, ratio), ratio, hopeless)


def _write_step(tape: Tape, pair: Pair, w: Writer, *arguments: Value) -> None:
    """Leave the stages' slopes, the error, and in the registers the new state with its rates."""
    registers, state, floor, peak, slack, slopes, errors, length = arguments
    states, step = range(tape.states), w.splat(length)
    found = [[w.load(slopes, i * STAGES) for i in states]]

    def advanced(weights: Array) -> list[Value]:
        values = [w.load(state, i) for i in states]
        for weight, rates in zip(weights, found, strict=False):
            if weight:
                share = w.multiply(step, w.constant(weight))
                values = [w.add_product(values[i], share, rates[i]) for i in states]
        return [w.larger(values[i], w.load(floor, i)) for i in states]

    for stage in range(1, STAGES):
        found.append(w.outputs(tape, registers, advanced(pair.stages[stage])))
        for i in states:
            w.store(slopes, i * STAGES + stage, found[stage][i])
    fifth, fourth, worst = advanced(pair.fifth), advanced(pair.fourth), w.constant(0)
    for i, rate in enumerate(w.outputs(tape, registers, fifth)):
        w.store(registers, i, fifth[i])
        w.store(registers, tape.outputs[i], rate)
        bounds = (w.load(rows, i) for rows in (floor, peak, slack))
        worst = w.larger(worst, _relative_error(w, w.load(state, i), fifth[i], fourth[i], *bounds))
    w.store(errors, 0, worst)


class CompiledStep:
    """One pair's step for one tape. Its user adds up the `steps`."""

    def __init__(self, write: Callable[..., None] | None) -> None:
        self._write, self._function, self.steps = write, NO_FUNCTION, 0

    def function(self) -> Function:
        """`NO_FUNCTION` while the interpreter is to serve. Keep hold of any other for as long as it runs."""
        if self.steps >= STEPS_BEFORE_COMPILING and (write := self._write):
            self._write = None
            with contextlib.suppress(RuntimeError):  # Where LLVM fails, the interpreter is only slower.
                self._function = compiled(write, arrays=7)
        return self._function


@lru_cache(maxsize=32)
def _for_system(system: System, is_rough: bool) -> CompiledStep:
    tape = system.explicit_tape
    suits = system.is_autonomous and not system.lags and len(tape.code) <= _LONGEST_TAPE and can_be_written(tape)
    return CompiledStep(partial(_write_step, tape, CASH_KARP if is_rough else FEHLBERG) if suits else None)


def compiled_step(batch: Batch, pair: Pair) -> CompiledStep:
    """It is never compiled for terms in t, delays, library functions, or populations that may be held at zero."""
    if STOPS in batch.behaviours_in_kernels.tolist():
        return CompiledStep(None)
    return _for_system(batch.system, pair is CASH_KARP)
