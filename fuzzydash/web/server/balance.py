"""How many requests each worker has in hand, in memory that they share.

A browser stays with the worker that took its connection, and an idle server gives most of them to the same one.
"""

import mmap
import time

import numpy as np

from fuzzydash.arrays import Array

_ROWS = 256  # A new worker takes the next, and the first again after the last.
_STALE_SECONDS = 1.0  # A worker that has been silent this long is dead or stuck.


def shared_table() -> Array:
    """Processes that are forked later see the same one."""
    return np.frombuffer(mmap.mmap(-1, _ROWS * 2 * 8)).reshape(_ROWS, 2)


class Balance:
    """One worker's view of the table, in which each row is a number of requests and when it was written."""

    def __init__(self, table: Array, worker: int) -> None:
        self._table, self._row = table, worker % _ROWS

    def report(self, requests: int) -> None:
        self._table[self._row] = requests, time.monotonic()

    def excess(self) -> float:
        """How many more requests this worker has than the least busy one."""
        requests, written_at = self._table.T
        own = requests[self._row]
        return float(own - requests[written_at > time.monotonic() - _STALE_SECONDS].min(initial=own))
