"""A class on one small server: 30 users, each moving a slider to a new value every 2 s for a minute.

The users do what the page does: a draft, and then refinement until their next move. They run on the
same cores as the server, over loopback.
"""

import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import psutil

from benchmarks.client import ask, move
from benchmarks.measuring import Row
from fuzzydash.arrays import Json
from tests.servers import server

USERS, SECONDS, PERIOD = 30, 60, 2.0


@dataclass
class Tally:
    drafts: list[float] = field(default_factory=list)
    refined: list[float] = field(default_factory=list)  # when each refinement finished
    errors: list[str] = field(default_factory=list)


def refine(address: str, reply: Json, until: float, tally: Tally) -> None:
    scenario, random = reply["scenario"], np.random.default_rng(len(tally.drafts))
    try:
        while reply.get("busy") or reply["pending"]:
            time.sleep(reply.get("wait_ms", 0) / 1000 * random.uniform(0.5, 1.5))
            if time.monotonic() > until:
                return
            reply = ask(address, "slow", {"scenario": scenario})
        tally.refined.append(time.monotonic())
    except OSError as error:
        tally.errors.append(str(error))


def one_user(address: str, seed: int, started: float, tally: Tally) -> None:
    random, moves = np.random.default_rng(seed), int(SECONDS / PERIOD)
    for count, due in enumerate(started + random.uniform(0, PERIOD) + PERIOD * np.arange(moves), 1):
        time.sleep(max(0.0, due - time.monotonic()))
        try:
            reply = ask(address, "quick", move("parameters.E", random.uniform(2, 14)))
        except OSError as error:
            tally.errors.append(str(error))
            continue
        # From when the move was due, so that a slow reply cannot hide the wait of the next.
        tally.drafts.append(time.monotonic() - due)
        tally.errors += [] if reply["tab"] else ["the tab could not be drawn"]
        refiner = threading.Thread(target=refine, args=(address, reply, due + (PERIOD if count < moves else 60), tally))
        refiner.start()
    refiner.join()


def measure() -> Iterator[Row]:
    tally, memory = Tally(), []
    with (
        tempfile.TemporaryDirectory() as folder,
        server(folder, "--workers", "2") as process,
        ThreadPoolExecutor(USERS) as pool,
    ):
        started = time.monotonic()
        users = [pool.submit(one_user, process.address, seed, started, tally) for seed in range(USERS)]
        for _ in range(4):
            time.sleep(SECONDS / 4)
            memory.append(max(worker.memory_info().rss for worker in psutil.Process(process.pid).children()) / 2**20)
        for user in users:
            user.result()
    median, slow = np.percentile(tally.drafts, [50, 95]) * 1e3
    yield f"Drafts at the 95th percentile, of {len(tally.drafts)}", f"{slow:.0f} ms (median {median:.0f} ms)", "250 ms"
    yield "Errors", str(len(tally.errors)), "0"
    yield "Moves refined while the class was busy", str(sum(at < started + SECONDS for at in tally.refined)), ""
    yield "Then, until everyone's last move is refined", f"{max(tally.refined) - started - SECONDS:.0f} s", ""
    yield (
        "The larger worker's memory, every 15 s",
        ", ".join(f"{size:.0f}" for size in memory) + " MB",
        "under 500 MB, and flat",
    )
