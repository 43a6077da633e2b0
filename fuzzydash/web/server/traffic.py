"""Who goes first in one worker, and how much one request may do.

Drafts come before refinement, which pauses for them. Refinements take `turns`, and only one that has proved
heavy goes on, so there is always room for everyone else's. In a rush, when drafts queue, the gaps between them are
too short to finish anything in, so only users who keep still are served.
"""

import contextlib
import math
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator

from fuzzydash.solvers.batch import checkpoint
from fuzzydash.web.server import logs
from fuzzydash.web.server.interruptions import Busy, OverLimit
from fuzzydash.web.server.turns import UNKNOWN_CALLER, Caller, Turn, Turns

# Refinements in hand: of callers that may queue, and of the rest.
MOST_QUEUED = 100
MOST_UNQUEUED = 3
MOST_DRAFTS = 8  # being drawn at once, which bounds their memory

_HEAVY_SECONDS = 2.5
_LONGEST_PAUSE = 0.5  # so that refinement still creeps on under a flood of drafts
_TURN_SECONDS = 0.3  # a draft that takes longer loses its turn, so that it holds nobody up
_RUSH, _RUSH_SECONDS = 6, 0.75  # so many drafts that had to queue, within this time
_BACKLOG = 4  # drafts that are waiting for this one
_POLL_SECONDS = 0.05
_DRAFT_SHARE = 1 / 6  # of the limit on a request's work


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

    def __init__(self, seconds_per_request: float, refining_at_once: int = 1) -> None:
        self._limit = seconds_per_request
        self._drafts = 0
        self._calm = threading.Condition()
        self._room_for_drafts = threading.Semaphore(MOST_DRAFTS)
        self._drafting = threading.Lock()
        self._drafting_since = 0.0
        self._queued_at = deque([-math.inf], _RUSH)
        self._refinements: Counter[bool] = Counter()
        self.turns = Turns(refining_at_once)
        self._heavy = threading.Lock()

    def _count_drafts(self, change: int) -> None:
        with self._calm:
            self._drafts += change
            self._calm.notify_all()

    @property
    def has_backlog(self) -> bool:
        """For a draft that has its turn: whether it should hurry."""
        return self._drafts > _BACKLOG

    def _wait_to_draft(self) -> bool:
        """Drafts that overlap all finish late, and waste time passing the interpreter lock around."""
        if self._drafting.locked():
            self._queued_at.append(time.monotonic())
        while not self._drafting.acquire(timeout=_TURN_SECONDS):
            if time.monotonic() - self._drafting_since >= _TURN_SECONDS:
                return False
        self._drafting_since = time.monotonic()
        return True

    @contextlib.contextmanager
    def drafting(self) -> Iterator[None]:
        started = time.thread_time()

        def watch() -> None:
            if time.thread_time() - started > self._limit * _DRAFT_SHARE:
                logs.limited(f"a draft was too heavy for its {self._limit * _DRAFT_SHARE:.3g} s")
                raise OverLimit

        self._count_drafts(1)
        self._room_for_drafts.acquire()
        has_turn = self._wait_to_draft()
        try:
            with at_checkpoints(watch):
                yield
        finally:
            if has_turn:
                self._drafting.release()
            self._room_for_drafts.release()
            self._count_drafts(-1)

    @contextlib.contextmanager
    def _admitted(self, caller: Caller) -> Iterator[None]:
        most = MOST_QUEUED if caller.may_queue else MOST_UNQUEUED
        with self._calm:
            if self._refinements[caller.may_queue] >= most:
                logs.limited(f"a refinement was put off, since {most} are running")
                raise Busy(0.5)
            self._refinements[caller.may_queue] += 1
        try:
            yield
        finally:
            with self._calm:
                self._refinements[caller.may_queue] -= 1

    @contextlib.contextmanager
    def refining(self, caller: Caller = UNKNOWN_CALLER) -> Iterator[Turn]:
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
            turn.keep()
            while self._queued_at[0] > time.monotonic() - _RUSH_SECONDS and turn.is_likely_to_be_left:
                time.sleep(_POLL_SECONDS)
                turn.keep()
            if self._drafts:
                with self._calm:
                    self._calm.wait_for(lambda: not self._drafts, _LONGEST_PAUSE)

        try:
            with self._admitted(caller), self.turns.joined(caller) as turn, at_checkpoints(watch):
                watch()
                yield turn
        finally:
            if is_heavy:
                self._heavy.release()
