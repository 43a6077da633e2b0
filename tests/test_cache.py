import os
import pickle
import shutil
import sqlite3

import diskcache
import numpy as np
import pytest

from fuzzydash import analyze, example
from fuzzydash.web import codec
from fuzzydash.web.cache import ResultCache


def edit_rows(folder, statement, *values):
    with sqlite3.connect(folder / "results" / "cache.db") as database:
        database.execute(statement, values)
    database.close()


def test_results_are_shared_between_workers(tmp_path):
    analysis = analyze(example("opening"))
    ResultCache(tmp_path, 10).put("key", analysis)
    assert ResultCache(tmp_path, 10).get("key").to_dict() == analysis.to_dict()
    assert ResultCache(tmp_path, 10).get("other") is None


def test_another_version_does_not_share(tmp_path, monkeypatch):
    ResultCache(tmp_path, 10).put("key", 1)
    monkeypatch.setattr("fuzzydash.web.cache._code_version", lambda: "next")
    assert ResultCache(tmp_path, 10).get("key") is None


def test_size_is_bounded(tmp_path):
    cache = ResultCache(tmp_path, 2)
    for index in range(150):
        cache.put(str(index), np.zeros(10_000))
    assert diskcache.Cache(str(tmp_path / "results")).volume() < 4 * 2**20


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
