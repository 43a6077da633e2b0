import tracemalloc

import numpy as np
import pytest

from fuzzydash.counts.matching import Observations, Series
from fuzzydash.fitting import misfit as misfit_module
from fuzzydash.fitting.descent import descend
from fuzzydash.fitting.fitter import Fitter
from tests.checks import assert_close
from tests.truth import model


def decays(states, rows, *, shared_times=True):
    """States that decay as exp(-t), counted exactly."""
    names = [f"x{index}" for index in range(states)]
    scenario = model({name: f"-k*{name}" for name in names}, dict.fromkeys(names, 1), {"k": 1.5})
    times = {name: (np.arange(rows) + (0 if shared_times else at / states)) / rows for at, name in enumerate(names)}
    observed = Observations({name: Series(name, t, np.exp(-t)) for name, t in times.items()}, "0", ())
    return Fitter(scenario, observed, ["k", *names], "log")


def at_rates(fitter, rates):
    points = np.zeros((len(rates), len(fitter.misfit.unknowns)))
    points[:, 0], points[:, -1] = np.log(rates), 1
    return points


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_the_most_distinct_times_are_solved_in_little_memory():
    fitter = decays(12, 5000, shared_times=False)
    misfit, points = fitter.misfit, at_rates(fitter, [1.1])
    misfit.residuals(points, until=0)  # Loads the kernels.
    assert peak_megabytes(lambda: misfit.residuals(points)) < 60  # One pass over them all takes 370.


def test_the_slopes_of_many_candidates_are_not_held_at_once():
    fitter = decays(12, 2000)
    misfit, points = fitter.misfit, at_rates(fitter, np.linspace(1.1, 2, 16))
    misfit.residuals(points[:1], until=0)
    assert peak_megabytes(lambda: descend(misfit, points, np.arange(14) < 13, 1)) < 70


def test_many_candidates_are_not_held_at_once():
    fitter = decays(2, 2000)
    points = at_rates(fitter, np.linspace(0.5, 2, 3072))
    fitter.misfit.residuals(points[:1])
    assert peak_megabytes(lambda: fitter.misfit.costs(points)) < 60  # All their residuals take 98.


@pytest.mark.parametrize("until", [np.inf, 0.5, 0])
def test_passes_and_portions_give_the_exact_residuals(monkeypatch, until):
    monkeypatch.setattr(misfit_module, "_MOST_OUTPUTS", 40)
    monkeypatch.setattr(misfit_module, "_MOST_NUMBERS", 1)
    fitter, rates = decays(3, 20, shared_times=False), np.linspace(0.5, 2, 150)
    misfit, points = fitter.misfit, at_rates(fitter, rates)
    exact = np.outer(rates - 1, misfit.t)
    seen = misfit.t <= max(until, misfit.times[1])
    assert_close(misfit.residuals(points, until), exact * seen, atol=1e-5)
    assert_close(misfit.costs(points, [until])[0], (exact**2)[:, misfit.t <= until].sum(1), atol=1e-4)
    assert misfit.calibrate(points[0]).paths.values[-1, 0, 0] == pytest.approx(np.exp(-0.5 * misfit.t.max()), rel=1e-4)
    assert_close(descend(misfit, points[::5], np.arange(5) < 4, 10)[0][:, 0], 0, atol=1e-3)


def test_the_search_samples_only_large_tables():
    fitter = decays(3, 2000)
    assert fitter.misfit.sampled(6000) is fitter.misfit
    sample = fitter.misfit.sampled(600)
    assert np.bincount(sample.states).tolist() == [200] * 3
    assert (len(sample.times), sample.times[-1], len(fitter.misfit.t)) == (200, fitter.misfit.times[-1], 6000)
    assert_close(sample.residuals(at_rates(fitter, [2]))[0], sample.t, atol=1e-5)
