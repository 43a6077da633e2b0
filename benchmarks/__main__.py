import importlib
import os
import platform
import sys

from benchmarks.measuring import stolen_seconds
from fuzzydash.tables import Table, as_text

NAMES = (
    "compiled",
    "drafts",
    "solver",
    "delays",
    "bands",
    "answers",
    "economics",
    "trust",
    "fitting",
    "page",
    "load",
    "memory",
    "commands",
)


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"There is no benchmark '{name}'. Choose from: {', '.join(NAMES)}.")
        stolen, started = stolen_seconds(), os.times().elapsed
        rows = list(importlib.import_module(f"benchmarks.{name}").measure())
        share = (stolen_seconds() - stolen) / (os.times().elapsed - started) / (os.cpu_count() or 1)
        title = f"{name} (other tenants of this host took {share:.0%} of its processor time)"
        print(f"\n{as_text(Table(title, ['Measure', 'Found', 'Target'], rows))}", flush=True)


main()
