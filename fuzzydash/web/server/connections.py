"""One process's connections. waitress reads each request whole before a thread gets it, so idle ones cost nothing."""

import contextlib
import ctypes
import select
import socket
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from waitress import wasyncore
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.server import TcpWSGIServer
from waitress.task import ErrorTask, ThreadedTaskDispatcher, WSGITask

from fuzzydash.web.server import logs
from fuzzydash.web.server.balance import Balance, shared_table
from fuzzydash.web.server.traffic import MOST_DRAFTS, MOST_QUEUED, MOST_UNQUEUED

HAS_LEFT = "fuzzydash.has_left"  # in a request's environment: a function that tells whether its client has hung up
LARGE_BYTES = 2**17  # Few requests beyond this are in hand at once, since each is parsed into memory.

_MOST_THREADS = MOST_QUEUED + MOST_UNQUEUED + MOST_DRAFTS
_FEWEST_CONNECTIONS = 8
_MOST_CONNECTIONS = 1000
_WINDOWS_CONNECTIONS = 505  # `select` takes 512 sockets there, and a few are the server's own.
_SELECT_FILES = 1024  # Elsewhere it takes no descriptor beyond this.
_SPARE_FILES = 96  # for the cache, and for scripts being sent
_FILES_PER_CONNECTION = 2  # A large request or reply waits in a temporary file.
_REPLY_BYTES_IN_MEMORY = 16 * 2**20  # so that replies do not depend on a disk with room
_M_ARENA_MAX = -8  # from glibc's malloc.h
_TICK_SECONDS = 0.25  # Windows notices Ctrl+C only between waits.
_HEAD_START_SECONDS = 0.004  # that a less busy worker gets, to take a new connection
_MOST_EXCESS = 4  # requests more than another worker has, beyond which a reply closes its connection


def _allow_open_files(wanted: int) -> int:
    """Raise this process's limit towards `wanted`, and say how many of those it may have."""
    import resource  # It cannot be imported on Windows.

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return wanted
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(
            resource.RLIMIT_NOFILE, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard)
        )
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]


def _share_heaps() -> None:
    """glibc would give the threads up to eight heaps for each core, and each heap keeps megabytes that are free."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 2)


def connection_limit() -> int:
    if sys.platform == "win32":
        return _WINDOWS_CONNECTIONS
    wanted = _SPARE_FILES + _FILES_PER_CONNECTION * _MOST_CONNECTIONS
    files = _allow_open_files(wanted if hasattr(select, "poll") else _SELECT_FILES)
    return max(_FEWEST_CONNECTIONS, (files - _SPARE_FILES) // _FILES_PER_CONNECTION)


class _LoggedRefusal(ErrorTask):
    """The answer to a request that is too large or too malformed to reach the application."""

    def execute(self) -> None:
        error = self.request.error
        logs.refused_request(error.code, error.reason)
        logs.accessed(self.channel.addr[0], "", "", error.code, 0, 0)
        super().execute()


class _Task(WSGITask):
    _room_for_large = threading.Semaphore(MOST_DRAFTS)

    def service(self) -> None:
        is_large = self.request.body_bytes_received > LARGE_BYTES
        with self._room_for_large if is_large else contextlib.nullcontext():
            super().service()

    def build_response_header(self) -> bytes:
        if self.channel.server.balance.excess() > _MOST_EXCESS:
            self.request.headers["CONNECTION"] = "close"
        return bytes(super().build_response_header())

    def get_environment(self) -> dict[str, Any]:
        return {**super().get_environment(), HAS_LEFT: self.channel.check_client_disconnected}


class _Threads(ThreadedTaskDispatcher):
    """They are started as they are needed, which is seldom more than a few."""

    @property
    def in_hand(self) -> int:
        return int(self.active_count) + len(self.queue)

    def add_task(self, task: HTTPChannel) -> None:
        if self.in_hand >= len(self.threads):
            self.set_thread_count(min(len(self.threads) + 1, _MOST_THREADS))
        with self.lock:
            self.queue.append(task)
            self.queue_cv.notify()


class _Channel(HTTPChannel):
    task_class = _Task
    error_task_class = _LoggedRefusal


class Server(TcpWSGIServer):
    """When it is full, a newcomer displaces the connection that has been idle longest."""

    channel_class = _Channel

    def __init__(
        self,
        application: Callable[..., Any],
        listener: socket.socket,
        max_request_bytes: int,
        balance: Balance | None = None,
    ) -> None:
        self.balance = balance or Balance(shared_table(), 0)
        self._limit = connection_limit()
        _share_heaps()
        adjustments = Adjustments(
            channel_request_lookahead=1,  # It reads on during a request, and so sees a client hang up.
            connection_limit=sys.maxsize,  # At its own limit, waitress would keep newcomers waiting.
            # A body that is only somewhat too large is read first, so that the browser gets to see the 413.
            max_request_body_size=4 * max_request_bytes,
            outbuf_overflow=_REPLY_BYTES_IN_MEMORY,
        )
        address = (listener.family, listener.type, listener.proto, listener.getsockname())
        super().__init__(
            application, _sock=listener, dispatcher=_Threads(), adj=adjustments, sockinfo=address, bind_socket=False
        )

    def _idle(self) -> list[HTTPChannel]:
        """Those with no whole request to answer: unused, kept alive, or stalled in sending or reading."""
        return [channel for channel in self.active_channels.values() if not channel.requests]

    def readable(self) -> bool:
        return bool(super().readable() and (len(self.active_channels) < self._limit or self._idle()))

    def handle_accept(self) -> None:
        if self.balance.excess() > 1:
            time.sleep(_HEAD_START_SECONDS)
        super().handle_accept()
        if len(self.active_channels) > self._limit:
            min(self._idle(), key=lambda channel: channel.last_activity).handle_close()
            logs.limited(f"{self._limit} connections are open, so the one idle longest was closed")

    def tick(self) -> None:
        """Wait briefly for the sockets, and attend to those that are ready."""
        self.balance.report(self.task_dispatcher.in_hand)
        wasyncore.loop(_TICK_SECONDS, use_poll=True, map=self._map, count=1)

    def finish_replies(self, seconds: float) -> None:
        """Take no more connections, and give the requests in hand this long."""
        self.accepting, deadline = False, time.monotonic() + seconds
        channels = self.active_channels.values()
        while time.monotonic() < deadline and any(one.requests or one.total_outbufs_len for one in channels):
            self.tick()

    def close(self) -> None:
        """Threads that are still computing are not waited for."""
        self.task_dispatcher.set_thread_count(0)
        for channel in list(self.active_channels.values()):
            channel.handle_close()
        super().close()
