"""The cache's database, held to a size that counts its write-ahead log."""

import contextlib
import sqlite3
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_RAW

# Shares of the size. Storing or deleting a result passes it through the log, so the three must fit together.
_DATABASE_SHARE = 0.68
_RESULT_SHARE = 0.25
_LOG_SHARE = 0.02
_PATIENCE_SECONDS = 2.0  # for other workers, after which a result is not stored
_BUSY_SECONDS = 0.5
_PRAGMAS = {
    # diskcache would map 64 MB of the file and keep 32 MB of pages, for each connection.
    "sqlite_mmap_size": 0,
    "sqlite_cache_size": 512,
    "sqlite_synchronous": 0,  # Nothing waits for the disk, since a damaged cache is replaced.
}


class _BytesOnly(diskcache.Disk):
    """diskcache unpickles rows that ask for it (CVE-2025-69872). Ours are all raw bytes, so refuse the rest."""

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes | None:
        return value if mode == MODE_RAW and isinstance(value, bytes) else None


class Database(diskcache.Cache):
    """diskcache's own limit drops ten rows a time whatever their size, and never shortens the log."""

    def __init__(self, folder: Path, limit: int) -> None:
        self._connection = sqlite3.connect(
            folder / "cache.db", timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )
        super().__init__(str(folder), disk=_BytesOnly, disk_min_file_size=2**31, cull_limit=0, **_PRAGMAS)
        self._limit, self._log_file = limit, folder / "cache.db-wal"
        self._lock_file = folder / "cache.db-turn"

    @property
    def _con(self) -> sqlite3.Connection:
        """In place of diskcache's connection for each thread. One thread at a time may use it."""
        return self._connection

    def store(self, key: str, data: bytes) -> None:
        fits = len(data) < self._limit * _RESULT_SHARE
        with self._turn():
            self._make_room(len(data) if fits else 0)
            if fits:
                self.set(key, data)
                self._shorten_log()

    def release(self, key: str) -> None:
        self.delete(key)
        if self._log_is_long():
            with self._turn():
                self._shorten_log()

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        """Writers that overlap keep the log from being shortened.

        An empty database is a lock that works on every platform, and that a killed worker lets go of.
        """
        try:
            with contextlib.closing(sqlite3.connect(self._lock_file, timeout=_PATIENCE_SECONDS)) as lock:
                lock.execute("BEGIN IMMEDIATE")
                yield
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                raise diskcache.Timeout from error
            raise

    def _make_room(self, size: int) -> None:
        self._shorten_log()
        while (excess := self.volume() + size - self._limit * _DATABASE_SHARE) > 0 and (rows := self._oldest(excess)):
            self._sql(f"DELETE FROM Cache WHERE rowid IN ({','.join('?' * len(rows))})", rows)
            self._shorten_log()

    def _oldest(self, excess: float) -> list[int]:
        """Rows to delete in one go: enough, but no more than the log has room for. Live claims are spared."""
        query = "SELECT rowid, length(value) FROM Cache WHERE ifnull(expire_time, 0) < ? ORDER BY store_time LIMIT 200"
        rows: list[int] = []
        freed = 0
        for row, size in self._sql(query, (time.time(),)).fetchall():
            if rows and (freed >= excess or freed + size > self._limit * _RESULT_SHARE / 2):
                break
            rows.append(row)
            freed += size
        return rows

    def _log_is_long(self) -> bool:
        return self._log_file.exists() and self._log_file.stat().st_size > self._limit * _LOG_SHARE

    def _shorten_log(self) -> None:
        """If a reader keeps that from happening, nothing more is written for now."""
        if self._log_is_long() and self._sql("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()[0][0]:
            raise diskcache.Timeout
