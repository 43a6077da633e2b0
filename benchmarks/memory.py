"""The resident memory of the larger of two workers, under 100 users for ten minutes. See `crowd`."""

import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import psutil

from benchmarks.crowd import run_crowd
from benchmarks.measuring import Row
from tests.servers import server

USERS, READINGS = 100, 10


def measure(seconds: float = 600) -> Iterator[Row]:
    sizes = []
    with (
        tempfile.TemporaryDirectory() as folder,
        server(folder, "--workers", "2") as process,
        ThreadPoolExecutor(1) as pool,
    ):
        crowd = pool.submit(run_crowd, process.address, USERS, seconds)
        for _ in range(READINGS):
            time.sleep(seconds / READINGS)
            sizes.append(max(worker.memory_info().rss for worker in psutil.Process(process.pid).children()) / 2**20)
        tally = crowd.result()
    readings = ", ".join(f"{size:.0f}" for size in sizes)
    yield f"{USERS} users: the larger worker, every {seconds / READINGS:g} s", f"{readings} MB", "under 500 MB"
    yield f"{USERS} users: its growth in the second half", f"{sizes[-1] - sizes[READINGS // 2 - 1]:+.0f} MB", "flat"
    yield f"{USERS} users: errors, in {tally.moves} moves", str(len(tally.errors)), "0"
