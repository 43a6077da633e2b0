"""Machine code must give the interpreter's bits, since which of them serves depends on what ran before."""

from dataclasses import astuple, replace

import numba
import numpy as np
import pytest

from fuzzydash import example, simulate
from fuzzydash.kernels.interpreter import FLOOR, WHERE
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.solvers import compiled_steps, machine_code
from fuzzydash.solvers.control import ROUGH
from fuzzydash.solvers.loading import loaded_blocks
from fuzzydash.solvers.pairs import FEHLBERG
from fuzzydash.solvers.passes import run
from fuzzydash.solvers.runge_kutta import RUNGE_KUTTA
from fuzzydash.solvers.scheme import Scheme
from fuzzydash.solvers.trapezoid import TRAPEZOID
from tests.checks import assert_close
from tests.truth import batch_of, model

GAINS = {"g": np.linspace(0.5, 3, 2 * WIDTH + 5)}
MODELS = {
    "troughs": ({"x": "g*x*(1 - y)", "y": "y*(x - 1)"}, {"x": 20, "y": 1}),
    "rates that are inputs": ({"x": "y", "y": "-g*x", "z": "g", "u": "y", "v": "2"}, dict.fromkeys("xyzuv", -1)),
    "a blow-up": ({"x": "0.1*g*x^2"}, {"x": 1}),
    "leaves its domain": ({"x": "-g", "y": "sqrt(x + 10) - y/(1 + y^2)"}, {"x": -1, "y": -1}),
    "kinks": ({"x": "max(-1, min(y, 1)) + abs(y)*x/9", "y": "-(g*x) - y*x^2"}, {"x": -2, "y": -1}),
    "jumps": ({"x": "1", "y": "floor(x) - mod(x, g)"}, {"x": -1, "y": -1}),
}
SCHEMES = [Scheme(RUNGE_KUTTA), Scheme(RUNGE_KUTTA).interpolating(ROUGH), Scheme(RUNGE_KUTTA, step=0.05)]


def batch_for(rates, starts, **settings):
    return batch_of(model(rates, starts, {"g": 1}, t_end=6, points=61, **settings), GAINS)


def is_compiled(batch):
    return compiled_steps.compiled_step(batch, FEHLBERG).function() is not machine_code.NO_FUNCTION


@pytest.fixture
def compile_after(monkeypatch):
    def set_steps(steps):
        compiled_steps._for_system.cache_clear()
        monkeypatch.setattr(compiled_steps, "STEPS_BEFORE_COMPILING", steps)

    yield set_steps
    compiled_steps._for_system.cache_clear()


@pytest.mark.parametrize("name", MODELS)
def test_both_give_the_same_bits(name, compile_after):
    batch, found = batch_for(*MODELS[name]), []
    for steps in (np.inf, 0):
        compile_after(steps)
        found.append([run(batch, scheme, 1e8) for scheme in SCHEMES])
    assert is_compiled(batch)
    for interpreted, compiled in zip(*found, strict=True):
        assert np.isfinite(interpreted.values[:10]).all()
        for one, other in zip(astuple(interpreted), astuple(compiled), strict=True):
            assert np.array_equal(one, other, equal_nan=True)


def test_those_models_use_every_operation_that_can_be_compiled():
    used = np.concatenate([batch_for(*each).system.explicit_tape.code[:, 0] for each in MODELS.values()])
    assert {*used, WHERE} == set(range(FLOOR + 1))  # A choice on a state becomes a ramp, but the error needs one.


def test_a_step_is_compiled_once_it_has_been_much_used(compile_after):
    compile_after(1000)
    batch = batch_for("-g*x", 1)
    run(batch, Scheme(RUNGE_KUTTA))
    assert not is_compiled(batch)
    values = run(batch, Scheme(RUNGE_KUTTA, refinement=3)).values
    assert is_compiled(batch)
    assert_close(values[:, 0], np.exp(-np.outer(batch.times, GAINS["g"])), rtol=1e-8)


@pytest.mark.parametrize("rate", ["-g*exp(x)*x", "-g*x*t", "-g*x(t - 1)*x", "-g"])
def test_what_only_the_interpreter_can_do_is_left_to_it(rate, compile_after):
    compile_after(0)
    assert not is_compiled(batch_for(rate, 1, populations=["x"]))


def test_the_interpreter_goes_on_if_llvm_fails(compile_after, monkeypatch):
    def refuse(*_, **__):
        raise RuntimeError

    compile_after(0)
    monkeypatch.setattr(compiled_steps, "compiled", refuse)
    assert_close(run(batch_for("-g*x", 1), Scheme(RUNGE_KUTTA)).values[10, 0], np.exp(-GAINS["g"]), rtol=1e-4)


def test_a_refined_band_does_not_depend_on_when_the_change_came(compile_after):
    scenario, found = example("opening").with_changes(run={"sigma": 1, "alphas": [0.5]}), []
    for steps in (np.inf, 3000):
        compile_after(steps)
        found.append(simulate(scenario).to_dict())
    assert found[0] == found[1]


def test_every_block_has_the_type_that_kernels_take_on_trust():
    plain = batch_for("-g*x", 1)
    odd = replace(plain, starts=plain.starts.astype(int), parameters=plain.parameters[:, ::-1], times=np.arange(3))
    batches = [plain, odd, batch_for("sin(g*t)", 0), batch_for("-x(t - g)", 1, sigma=0.8)]
    schemes = [*SCHEMES, Scheme(TRAPEZOID)]
    blocks = [block for batch in batches for scheme in schemes for block in loaded_blocks(batch, scheme)]
    assert len(set(map(numba.typeof, blocks))) == 1
