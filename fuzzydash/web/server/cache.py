"""Results shared between workers. A cache that fails in any way costs time, never an answer."""

import contextlib
import hashlib
import logging
import os
import sqlite3
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import diskcache

from fuzzydash.version import __version__
from fuzzydash.web.server import codec
from fuzzydash.web.server.disk import Database

T = TypeVar("T")

_MEMORY_BYTES = 24 * 2**20
_DRAFT_BYTES = 8 * 2**20
_RETRY_SECONDS = 5.0
_CLAIM_SECONDS = 4.0
_KEYS_REMEMBERED = 8192

_log = logging.getLogger(__name__)


@cache
def _code_version() -> str:
    """The version and a digest of the source, since a checkout changes between version numbers."""
    package = Path(__file__).parents[2]
    sources = b"".join(path.read_bytes() for path in sorted(package.rglob("*")) if path.suffix in (".py", ".toml"))
    return f"{__version__}+{hashlib.sha256(sources).hexdigest()[:12]}"


def _make_private(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "geteuid"):
        if folder.stat().st_uid != os.geteuid():
            raise PermissionError(f"{folder} belongs to another user")
        folder.chmod(0o700)


class _Recent:
    """The latest results in this process, up to a size. The very last is kept whatever its size."""

    def __init__(self, limit: int) -> None:
        self._limit, self._size = limit, 0
        self._results: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        return self._results.get(key)

    def put(self, key: str, data: bytes) -> None:
        with self._lock:
            self._size += len(data) - len(self._results.pop(key, b""))
            self._results[key] = data
            while self._size > self._limit and len(self._results) > 1:
                self._size -= len(self._results.popitem(last=False)[1])


class _Connection:
    """To the database on disk. Threads share it, since there may be a hundred of them."""

    def __init__(self, folder: Path, limit: int) -> None:
        self._folder, self._limit = folder, limit
        self._lock = threading.Lock()
        self._disk: Database | None = None
        self._disk_file = 0  # its inode, which changes if the cache is deleted and made again
        self._retry_at = 0.0

    def run(self, action: Callable[[Database], Any], otherwise: Any = None) -> Any:
        with self._lock:
            return self._run(action, otherwise)

    def _open(self) -> Database:
        _make_private(self._folder)
        return Database(self._folder, self._limit)

    def _run(self, action: Callable[[Database], Any], otherwise: Any) -> Any:
        if not self._limit or time.monotonic() < self._retry_at:
            return otherwise
        database = self._folder / "cache.db"
        try:
            disk = self._disk
            if disk is None or not database.exists() or database.stat().st_ino != self._disk_file:
                disk = self._disk = self._open()
                self._disk_file = database.stat().st_ino
            return action(disk)
        except diskcache.Timeout:
            return otherwise
        except Exception as error:  # A damaged database can fail in any way.
            _log.warning("failed: working without the disk cache for now: %r", error)
            self._disk, self._retry_at = None, time.monotonic() + _RETRY_SECONDS
            if type(error) is sqlite3.DatabaseError:  # Corrupt, as opposed to full or read-only.
                for path in self._folder.glob("cache.db*"):
                    with contextlib.suppress(OSError):
                        path.unlink()
            return otherwise


class ResultCache:
    """A small store in this process, in front of a bounded one on disk."""

    def __init__(self, folder: Path, megabytes: float) -> None:
        # Two, so that a draft never waits behind a write.
        self._reader, self._writer = (_Connection(folder / "results", int(megabytes * 2**20)) for _ in range(2))
        self._memory, self._drafts = _Recent(_MEMORY_BYTES), _Recent(_DRAFT_BYTES)
        self._stored: deque[int] = deque(maxlen=_KEYS_REMEMBERED)  # hashes of keys
        self._lock = threading.Lock()
        self._claims: set[str] = set()

    def get(self, key: str) -> Any:
        """The result, or None."""
        key = f"{_code_version()} {key}"
        data = self._memory.get(key) or self._reader.run(lambda disk: disk.get(key))
        try:
            return codec.decode(key, data) if data else None
        except ValueError:
            return None

    def put(self, key: str, result: Any) -> None:
        key = f"{_code_version()} {key}"
        data = codec.encode(key, result)
        self._memory.put(key, data)
        with self._lock:
            self._stored.append(hash(key))
        self._writer.run(lambda disk: disk.store(key, data))

    def draft(self, key: str, compute: Callable[[], T]) -> T:
        """Drafts are kept apart, briefly and in this process only, since each step of a refinement draws them again."""
        if data := self._drafts.get(key):
            result: T = codec.decode(key, data)
        else:
            result = compute()
            self._drafts.put(key, codec.encode(key, result))
        return result

    def once_held(self, key: str) -> bool:
        """Whether this process has stored that result lately, even if it is gone now."""
        with self._lock:
            return hash(f"{_code_version()} {key}") in self._stored

    @contextlib.contextmanager
    def claim(self, key: str) -> Iterator[Callable[[], None] | None]:
        """The right to compute a result, or None if another request has it. Call what is given to keep it.

        The claim of a worker that is killed lapses in a few seconds.
        """
        name, renewed = f"{_code_version()} claim {key}", time.monotonic()

        def renew() -> None:
            nonlocal renewed
            if time.monotonic() - renewed > _CLAIM_SECONDS / 4:
                renewed = time.monotonic()
                self._writer.run(lambda disk: disk.touch(name, _CLAIM_SECONDS))

        with self._lock:
            taken = name in self._claims
            self._claims.add(name)
        if taken:
            yield None
            return
        granted = self._writer.run(lambda disk: disk.add(name, b"", _CLAIM_SECONDS), otherwise=True)
        try:
            yield renew if granted else None
        finally:
            if granted:
                self._writer.run(lambda disk: disk.release(name))
            self._claims.discard(name)
