"""Whether a fit recovers the truth from seeded synthetic counts, and how often its limits hold it."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import Row
from fuzzydash import fit
from fuzzydash.fitting.synthetic import TRUTH, example_scenario, synthetic_table

TABLES = 200


def measure() -> Iterator[Row]:
    fits, seconds = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "counts.csv"
        for seed in range(1, TABLES + 1):
            path.write_text(synthetic_table(seed))
            started = time.perf_counter()
            fits.append(fit(example_scenario(), path, list(TRUTH)))
            seconds.append(time.perf_counter() - started)
    orders = [found.best["sigma"] for found in fits]
    yield f"σ over {TABLES} tables", f"{statistics.mean(orders):.4f} ± {statistics.stdev(orders):.4f}", "0.85"
    for alpha, level in ((0, "95%"), (0.5, "50%")):
        held = np.array(
            [[found.fuzzy[name].membership(true) > alpha for name, true in TRUTH.items()] for found in fits]
        )
        each = held.mean(axis=0)
        yield (
            f"True values inside the {level} limits",
            f"{held.mean():.1%} ({each.min():.0%} to {each.max():.0%} by value)",
            level,
        )
    yield "A fit of seven values with their limits (median)", f"{statistics.median(seconds):.1f} s", "10 s"
