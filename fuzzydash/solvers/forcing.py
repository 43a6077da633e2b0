"""The step that the terms in t ask of a method whose steps are all equal. Adaptive methods bound each step."""

import math

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.errors import Notice
from fuzzydash.kernels.forcing import HAIR
from fuzzydash.kernels.interpreter import evaluate
from fuzzydash.model.forcing import forcing_of
from fuzzydash.model.tape import Tape
from fuzzydash.solvers.batch import Batch, checkpoint
from fuzzydash.text import short

_SEEN = 0.5  # if no step can change a term by more of its range than this, a pulse shows at half its height
_MOST_PIECES = 4096
_MOST_HALVINGS = 30
_MOST_RUNS = 16
_MOST_EQUAL_STEPS = 2**15


def _changes(tape: Tape, inputs: Array, starts: Array, ends: Array) -> Array:
    """A lone jump cannot be passed over, so only the change on either side of it counts."""
    whole, *waits = evaluate(tape, ends[None], inputs, starts)
    if not waits:
        return np.asarray(whole)
    before, beyond = starts + waits[0] - HAIR * ends, starts + waits[1] + HAIR * ends
    sides = (starts, np.clip(before, starts, ends)), (np.minimum(beyond, ends), ends)
    return np.maximum(*(evaluate(tape, end[None], inputs, start)[0] for start, end in sides))


def _longest_for(batch: Batch, parameters: Array) -> float:
    tape, length = forcing_of(batch.system).change_tape, float(batch.times[-1])
    inputs, starts = np.r_[parameters, length][:, None], np.zeros(1)
    for _ in range(_MOST_HALVINGS):
        rough = starts[_changes(tape, inputs, starts, starts + length) > _SEEN]
        if not len(rough):
            break
        length /= 2
        rough = rough[:: 1 + len(rough) // _MOST_PIECES]
        starts = np.r_[rough, rough + length]
    return length


def longest_equal_step(batch: Batch) -> float:
    """To within a factor of two, by halving every stretch of time over which a term may change too much."""
    forcing = forcing_of(batch.system)
    if not forcing.curved:
        return np.inf
    checkpoint.get()()
    different = np.unique(batch.parameters[forcing.parameter_rows], axis=1, return_index=True)[1]
    runs = different[np.unique(np.linspace(0, len(different) - 1, _MOST_RUNS).astype(int))]
    return min(_longest_for(batch, batch.parameters[:, run]) for run in runs)


def halvings_for_forcing(batch: Batch, steps: int) -> int:
    """How often to halve this many equal steps. It stops short of a number that no budget could pay for."""
    wanted = min(batch.times[-1] / longest_equal_step(batch), _MOST_EQUAL_STEPS)
    return math.ceil(math.log2(wanted / steps)) if wanted > steps else 0


def forcing_notice(batch: Batch, steps: int) -> Notice | None:
    """For this many equal steps, if even the run at half the step, which measures their error, could miss a pulse."""
    needed = longest_equal_step(batch)
    if batch.times[-1] / steps / 2 <= needed:
        return None
    found = f"The terms in t change within about {short(needed, 1)}, so these steps may pass over them."
    return Notice("inaccurate", f"{found} Use a shorter fixed step, or the automatic solver with none.", 0.0)
