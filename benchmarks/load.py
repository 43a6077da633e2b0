"""A class of 30 and one of 100 on a server with two workers, for a minute each. See `crowd`."""

import tempfile
from collections.abc import Iterator

import numpy as np

from benchmarks.crowd import run_crowd
from benchmarks.measuring import Row
from tests.servers import server

# By the number of users: the targets for moves whose level in focus is refined, and for the wait after the last.
TARGETS = {30: ("50%", ""), 100: ("", "15 s")}


def one_class(users: int, seconds: float) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, server(folder, "--workers", "2") as process:
        tally = run_crowd(process.address, users, seconds)
    median, slow = np.percentile(tally.drafts, [50, 95]) * 1e3
    in_focus, wait = TARGETS[users]
    rows = [
        (f"drafts at the 95th percentile, of {tally.moves}", f"{slow:.0f} ms (median {median:.0f} ms)", "250 ms"),
        ("errors", str(len(tally.errors)), "0"),
        ("moves whose level in focus is refined before the next", f"{tally.in_focus / tally.moves:.0%}", in_focus),
        ("then, until everyone's last move is refined", f"{tally.last_refined_at - tally.last_move_at:.1f} s", wait),
    ]
    return ((f"{users} users: {name}", found, target) for name, found, target in rows)


def measure(seconds: float = 60) -> Iterator[Row]:
    for users in TARGETS:
        yield from one_class(users, seconds)
