"""Who goes first in one worker, and how much one request may do.

Drafts come before refinement, which pauses for them. Only a few refinements run at once, and only one
that has proved heavy, so there is always room for everyone else's. In a rush, when drafts have to
queue, only one runs, with rests between.
"""

import contextlib
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator

from fuzzydash.solvers.batch import checkpoint
from fuzzydash.web.server import logs

REFINING_AT_ONCE = 3

_HEAVY_SECONDS = 2.5
_LONGEST_PAUSE = 0.5  # so that refinement still creeps on under a flood of drafts
_TURN_SECONDS = 0.3  # a draft waits this long for its turn, so that a heavy one holds nobody up
_RUSH = 3  # drafts that had to queue within `_RUSH_SECONDS`
_RUSH_SECONDS = 3.0
_DRAFT_SHARE = 1 / 6  # of the limit on a request's work


class Interruption(Exception):
    """Work stopped at a checkpoint, which is not a fault."""


class Busy(Interruption):
    """There is no room for this refinement now. The page asks again after `seconds`."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


class OverLimit(Interruption):
    """The request has used all the processor time that the server allows."""


@contextlib.contextmanager
def at_checkpoints(action: Callable[[], None]) -> Iterator[None]:
    """Also do this between the blocks of any computation in this thread."""
    outer = checkpoint.get()

    def both() -> None:
        outer()
        action()

    token = checkpoint.set(both)
    try:
        yield
    finally:
        checkpoint.reset(token)


class Traffic:
    """Time is each thread's own processor time, so a busy server does not make a request look heavy."""

    def __init__(self, seconds_per_request: float) -> None:
        self._limit = seconds_per_request
        self._drafts = 0
        self._calm = threading.Condition()
        self._turn = threading.Lock()
        self._queued_at = deque([-math.inf], _RUSH)
        self._refined_at = -math.inf
        self._refinements = 0
        self._heavy = threading.Lock()

    def _count_drafts(self, change: int) -> None:
        with self._calm:
            self._drafts += change
            self._calm.notify_all()

    @contextlib.contextmanager
    def drafting(self) -> Iterator[None]:
        started = time.thread_time()

        def watch() -> None:
            if time.thread_time() - started > self._limit * _DRAFT_SHARE:
                logs.limited(f"a draft was too heavy for its {self._limit * _DRAFT_SHARE:.3g} s")
                raise OverLimit

        self._count_drafts(1)
        if self._turn.locked():
            self._queued_at.append(time.monotonic())
        # Drafts that overlap all finish late, and waste time passing the interpreter lock around.
        has_turn = self._turn.acquire(timeout=_TURN_SECONDS)
        try:
            with at_checkpoints(watch):
                yield
        finally:
            if has_turn:
                self._turn.release()
            self._count_drafts(-1)

    def _admit_refinement(self) -> None:
        since = time.monotonic() - _RUSH_SECONDS
        with self._calm:
            if self._queued_at[0] > since and (self._refinements or self._refined_at > since):
                logs.limited("a refinement was put off, since drafts are queueing")
                raise Busy(_RUSH_SECONDS)
            if self._refinements >= REFINING_AT_ONCE:
                logs.limited(f"a refinement was put off, since {REFINING_AT_ONCE} are running")
                raise Busy(0.5)
            self._refinements += 1

    @contextlib.contextmanager
    def refining(self) -> Iterator[None]:
        self._admit_refinement()
        started, is_heavy = time.thread_time(), False

        def watch() -> None:
            nonlocal is_heavy
            used = time.thread_time() - started
            if used > self._limit:
                logs.limited(f"a refinement was too heavy for its {self._limit:g} s")
                raise OverLimit
            if used > _HEAVY_SECONDS and not is_heavy and not (is_heavy := self._heavy.acquire(blocking=False)):
                logs.limited("a heavy refinement was put off, since another is running")
                raise Busy(2 * _HEAVY_SECONDS)
            if self._drafts:
                with self._calm:
                    self._calm.wait_for(lambda: not self._drafts, _LONGEST_PAUSE)

        try:
            with at_checkpoints(watch):
                watch()
                yield
        finally:
            with self._calm:
                self._refinements -= 1
                self._refined_at = time.monotonic()
            if is_heavy:
                self._heavy.release()
