"""The order in which one worker's refinements get the processor.

They take turns, since work that overlaps all finishes late. First stages go before later ones, and those before
work that has had a long turn. Among equals the newest goes first, since its user is the least likely to move on
before it is done. So that nobody waits for ever, whoever has waited long moves up.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from fuzzydash.web.server import logs
from fuzzydash.web.server.interruptions import Abandoned, Busy

_TURN_SECONDS = 1.0  # of processor time
_PATIENCE_SECONDS = 2.5  # less than a claim on a stage lasts
_LONGEST_WAIT_SECONDS = 20.0  # of a request that was put off before, and would gain no more by asking again
_CROWD = 8  # scenarios whose first stages are waiting
_CROWDED_SECONDS = 2.5  # about what refining that many takes, so the worker is not idle meanwhile


@dataclass(frozen=True)
class Caller:
    """What is known of whoever waits for a reply."""

    has_left: Callable[[], bool] = lambda: False
    may_queue: bool = False  # whether the server can hold many requests like this one


UNKNOWN_CALLER = Caller()


class _Rank(IntEnum):
    OVERDUE = 0
    FIRST = 1
    LATER = 2
    LONG = 3


class Turn:
    """One refinement's place in the order. It has none until it calls `take`."""

    def __init__(self, caller: Caller, reorder: Callable[[], None]) -> None:
        self.has_left, self._reorder = caller.has_left, reorder
        self.subject: str | None = None
        self.has_started = False
        self.is_dismissed = False
        self.called = threading.Event()
        self._rank = _Rank.LATER
        self._was_put_off = False
        self._arrived_at = time.monotonic()
        self._ends_at = 0.0

    @property
    def precedence(self) -> tuple[int, bool, bool, float]:
        """Those that were put off are keeping still, so among them the oldest goes first."""
        place = self._arrived_at if self._was_put_off else -self._arrived_at
        return self._rank, not self.has_started, not self._was_put_off, place

    @property
    def is_urgent(self) -> bool:
        return self._rank <= _Rank.FIRST and not self.is_dismissed

    @property
    def is_likely_to_be_left(self) -> bool:
        """Whether it is being worked on, though its user has not yet kept still for long."""
        return self.has_started and not self._was_put_off and time.monotonic() < self._arrived_at + _PATIENCE_SECONDS

    def take(self, subject: str, *, first: bool, was_put_off: bool = False) -> None:
        """Wait for the turn to work on a scenario, whose fingerprint is `subject`.

        After a while the request is put off. A user who then asks again has not moved on, and goes up a rank.
        """
        self._rank = _Rank((_Rank.FIRST if first else _Rank.LATER) - was_put_off)
        self._was_put_off, self.subject = was_put_off, subject
        self._reorder()
        if not self._is_called(_LONGEST_WAIT_SECONDS if was_put_off else _PATIENCE_SECONDS):
            logs.limited("a refinement was put off, since others go first")
            raise Busy(0)
        self.has_started, self._ends_at = True, time.thread_time() + _TURN_SECONDS

    def keep(self) -> None:
        """At a checkpoint: pause for any work that comes before this."""
        if not self.has_started:
            return
        if self._rank != _Rank.LONG and time.thread_time() > self._ends_at:
            self._move_to(_Rank.LONG)
        elif self.has_left():
            self._reorder()
        while not self._is_called(_PATIENCE_SECONDS):
            self._ends_at = time.thread_time() + _TURN_SECONDS
            self._move_to(_Rank.OVERDUE)

    def stop_if_left(self) -> None:
        if self.has_left():
            raise Abandoned

    def _move_to(self, rank: _Rank) -> None:
        self._rank = rank
        self._reorder()

    def _is_called(self, seconds: float) -> bool:
        is_called = self.called.wait(seconds)
        if self.is_dismissed:
            raise Abandoned
        return is_called


class Turns:
    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        self._turns: list[Turn] = []
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def joined(self, caller: Caller) -> Iterator[Turn]:
        turn = Turn(caller, self._reorder)
        with self._lock:
            self._turns.append(turn)
        try:
            yield turn
        finally:
            with self._lock:
                self._turns.remove(turn)
            self._reorder()

    def make_way(self, subject: str) -> None:
        """For a draft of this scenario: work on any other stops, if its user has left."""
        self._reorder(subject)

    def seconds_to_stay_away(self) -> float:
        """In a crowd most users move on before their turn, and their requests would only take time from the drafts."""
        with self._lock:
            return _CROWDED_SECONDS * (len({turn.subject for turn in self._turns if turn.is_urgent}) >= _CROWD)

    def _reorder(self, *drafted: str) -> None:
        with self._lock:
            turns = sorted((turn for turn in self._turns if turn.subject), key=lambda turn: turn.precedence)
            wanted = {turn.subject for turn in turns if not turn.has_left()}.union(drafted)
            free = self._at_once
            for turn in turns:
                # A stage in hand is finished if that holds nobody up: its user may only have changed the view.
                if turn.has_left() and (not turn.has_started or wanted - {turn.subject}):
                    turn.is_dismissed = True
                if turn.is_dismissed or free > 0:
                    turn.called.set()
                    free -= not turn.is_dismissed
                elif turn.called.is_set():
                    turn.called.clear()
