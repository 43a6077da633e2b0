"""Long work as short, cached stages that the page asks for in turn.

That gives progress and cancellation for nothing: a request does a little and says how much is left,
and a user who has moved on does not ask again.

It always ends. Each request computes at least one stage, and one that finds a stage dropped from the cache
does all that is left, since stages that do not fit there together would push each other out for ever.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from fuzzydash.solvers.batch import checkpoint
from fuzzydash.web.server import logs
from fuzzydash.web.server.cache import ResultCache
from fuzzydash.web.server.traffic import at_checkpoints

T = TypeVar("T")

_SECONDS_PER_REQUEST = 0.7


class Stages:
    """The stages that one request has met. A request that is not `working` only looks in the cache."""

    def __init__(self, cache: ResultCache, *, working: bool, after_each: Callable[[], None] = lambda: None) -> None:
        self._cache, self._working, self._after_each = cache, working, after_each
        self._deadline: float | None = None
        self._met: dict[str, Any] = {}
        self._has_attempted = False
        self._to_the_end = False
        self.done = 0
        self.pending = 0
        self.waited_for_others = False

    def onlooker(self) -> "Stages":
        """For looking in the cache without working, and without counting what is found."""
        return Stages(self._cache, working=False)

    def get(self, key: str, compute: Callable[[], T], *, show: bool = False) -> T | None:
        """The result, or None if it has to wait for a later request. One to `show` at once ends this request's work."""
        if key not in self._met:
            self._met[key] = self._fetch(key, compute, show)
        result: T | None = self._met[key]
        return result

    def draft(self, key: str, compute: Callable[[], T]) -> T:
        """What stands in for a stage until it is done."""
        return self._cache.draft(key, compute)

    def _fetch(self, key: str, compute: Callable[[], T], show: bool) -> T | None:
        result: T | None = self._cache.get(key)
        if result is None and self._working and (self._to_the_end or self._has_time()):
            if not self._to_the_end and self._was_dropped(key):
                logs.limited("the cache dropped a result that is needed, so one request does all the remaining work")
                self._to_the_end = True
            # What others compute may be dropped as well, so there is then no waiting for them.
            result = self._compute(key, compute) if self._to_the_end else self._compute_once(key, compute)
            self._working = self._to_the_end or not show
        self.done += result is not None
        self.pending += result is None
        return result

    def _was_dropped(self, key: str) -> bool:
        """It looks again, in case another thread has stored the result this moment."""
        return self._cache.once_held(key) and self._cache.get(key) is None

    def _compute(self, key: str, compute: Callable[[], T]) -> T:
        result = self._work(compute)
        self._cache.put(key, result)
        self._after_each()
        return result

    def _compute_once(self, key: str, compute: Callable[[], T]) -> T | None:
        """If someone else is already at it, this request moves on to the next stage, and so shares the work."""
        with self._cache.claim(key) as renew:
            if renew is None:
                self.waited_for_others = True
                return None
            result: T | None = self._cache.get(key)
            if result is None:
                with at_checkpoints(renew):
                    result = self._compute(key, compute)
            return result

    def _has_time(self) -> bool:
        return self._deadline is None or time.monotonic() < self._deadline

    def _work(self, compute: Callable[[], T]) -> T:
        """The clock starts with the first piece of work, since reading the cache and drawing may take all its time."""
        self._deadline = self._deadline or time.monotonic() + _SECONDS_PER_REQUEST
        checkpoint.get()()
        return compute()

    def attempt(self, compute: Callable[[], T]) -> T | None:
        """Do a piece of work, uncached, if this request has time for it."""
        if not self._working or (self._has_attempted and not self._has_time()):
            return None
        self._has_attempted = True
        result = self._work(compute)
        self._after_each()
        return result

    def expect(self, count: int) -> None:
        """Count stages that cannot start until a pending one is done."""
        self.pending += count
