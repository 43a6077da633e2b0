import contextlib
import os
import pickle
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import diskcache
import numpy as np
import pytest

from fuzzydash import analyze, example
from fuzzydash.web.server import codec
from fuzzydash.web.server.cache import ResultCache


def edit_rows(folder, statement, *values):
    with sqlite3.connect(folder / "results" / "cache.db") as database:
        database.execute(statement, values)
    database.close()


def test_results_are_shared_between_workers(tmp_path):
    analysis = analyze(example("opening"))
    ResultCache(tmp_path, 10).put("key", analysis)
    assert ResultCache(tmp_path, 10).get("key").to_dict() == analysis.to_dict()
    assert ResultCache(tmp_path, 10).get("other") is None


def test_a_draft_is_remembered_and_never_taken_for_a_result(tmp_path):
    cache = ResultCache(tmp_path, 10)
    assert [cache.draft("key", lambda: 1), cache.draft("key", lambda: 2), cache.get("key")] == [1, 1, None]


def test_another_version_does_not_share(tmp_path, monkeypatch):
    ResultCache(tmp_path, 10).put("key", 1)
    monkeypatch.setattr("fuzzydash.web.server.cache._code_version", lambda: "next")
    assert ResultCache(tmp_path, 10).get("key") is None


def bytes_on_disk(folder):
    total = 0
    for path in (folder / "results").iterdir():
        with contextlib.suppress(FileNotFoundError):  # The lock's journal comes and goes.
            total += path.stat().st_size
    return total


def test_size_is_bounded_with_small_and_large_results_from_two_workers(tmp_path):
    workers = [ResultCache(tmp_path, 2) for _ in range(2)]
    for index, count in enumerate([100] * 200 + [60_000] * 6 + [10_000] * 30 + [100_000, 60_000]):
        workers[index % 2].put(str(index), np.ones(count))
        assert bytes_on_disk(tmp_path) <= 2 * 2**20
    assert len(ResultCache(tmp_path, 2).get(str(index))) == 60_000


def test_size_is_bounded_when_workers_store_at_once(tmp_path):
    workers = [ResultCache(tmp_path, 4) for _ in range(3)]
    assert [cache.get("opens the database") for cache in workers] == [None] * 3

    def store(index):
        workers[index % 3].put(str(index), np.ones(120_000))
        return bytes_on_disk(tmp_path)

    with ThreadPoolExecutor(3) as pool:
        assert 2**20 < max(pool.map(store, range(30))) <= 4 * 2**20


def test_a_cache_shrinks_to_a_lowered_size_and_keeps_its_claims(tmp_path):
    large = ResultCache(tmp_path, 20)
    with large.claim("bands"):
        for index in range(20):
            large.put(str(index), np.ones(30_000))
        small = ResultCache(tmp_path, 1)
        small.put("key", 1)
        assert bytes_on_disk(tmp_path) <= 2**20
        with small.claim("bands") as granted:
            assert granted is None


@pytest.mark.skipif(not hasattr(os, "geteuid"), reason="needs POSIX permissions")
def test_the_folder_is_private(tmp_path):
    ResultCache(tmp_path, 10).put("key", 1)
    assert (tmp_path / "results").stat().st_mode & 0o077 == 0


def test_a_pickled_row_is_never_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    ResultCache(tmp_path, 10).put("key", 1)
    edit_rows(tmp_path, "UPDATE Cache SET mode = ?, value = ?", diskcache.core.MODE_PICKLE, pickle.dumps(Trap()))
    assert ResultCache(tmp_path, 10).get("key") is None
    assert not (tmp_path / "sprung").exists()


def test_a_changed_byte_or_key_is_noticed():
    data = codec.encode("key", np.ones(4))
    for key, damaged in (("key", data[:-1] + b"\0"), ("other", data)):
        with pytest.raises(ValueError, match="damaged"):
            codec.decode(key, damaged)


def test_a_deleted_cache_comes_back(tmp_path):
    cache = ResultCache(tmp_path, 10)
    cache.put("old", 1)
    shutil.rmtree(tmp_path / "results")
    cache.put("new", 2)
    assert ResultCache(tmp_path, 10).get("new") == 2


def test_a_corrupt_database_is_replaced(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "cache.db").write_bytes(b"not a database" * 1000)
    assert ResultCache(tmp_path, 10).get("key") is None
    ResultCache(tmp_path, 10).put("key", 1)
    assert ResultCache(tmp_path, 10).get("key") == 1


@pytest.mark.parametrize("fault", ["database or disk is full", "attempt to write a readonly database"])
def test_a_disk_that_takes_nothing_leaves_the_memory(tmp_path, monkeypatch, fault):
    def refuse(*_):
        raise sqlite3.OperationalError(fault)

    monkeypatch.setattr(diskcache.Cache, "set", refuse)
    cache = ResultCache(tmp_path, 10)
    cache.put("key", 1)
    assert cache.get("key") == 1
