"""The Stability tab's computations on the opening example, with nothing cached."""

from collections.abc import Iterator

from benchmarks.measuring import Row, best_times
from fuzzydash import analyze, example, outcome_map, sweep


def measure() -> Iterator[Row]:
    scenario = example("opening")
    modal = scenario.with_changes(run={"alpha": 1})
    times = best_times(
        lambda: analyze(scenario),
        lambda: analyze(scenario.with_changes(parameters={"E": 12.8})),
        lambda: sweep(scenario, "E", 0, 15),
        lambda: outcome_map(modal, ("E", 0, 15), ("sigma", 0.1, 1)),
    )
    names = (
        "Possibility and necessity",
        "The same at E = 12.8, where three are in doubt",
        "A sweep of E",
        "A 100×100 map",
    )
    for name, seconds, target in zip(names, times, ("200 ms", "", "300 ms", "1 s"), strict=True):
        yield name, f"{seconds * 1e3:.0f} ms", target
