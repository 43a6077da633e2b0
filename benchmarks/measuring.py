"""Timing that holds up on a shared host."""

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

Row = tuple[str, str, str]


def timed(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def best_times(*actions: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least time of each action. They take turns, so a slow spell of the machine falls on all alike."""
    return [min(times) for times in zip(*([timed(action) for action in actions] for _ in range(repeats)), strict=True)]


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    """Keep this thread, and those that it starts, to one core, where the system allows that."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def stolen_seconds() -> float:
    """Processor time that a hypervisor has given to others, where Linux reports it."""
    stat = Path("/proc/stat")
    return int(stat.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if stat.exists() else 0.0
