import gzip
import itertools
import json
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from dash import html
from plotly.io.json import to_json_plotly

from fuzzydash import InputError, example
from fuzzydash.solvers.batch import checkpoint
from fuzzydash.web.application import create_app
from fuzzydash.web.channels import encoded
from fuzzydash.web.server import serving, traffic
from fuzzydash.web.server.cache import ResultCache
from fuzzydash.web.server.interruptions import Busy, OverLimit
from fuzzydash.web.server.settings import read_settings
from fuzzydash.web.server.stages import Stages
from fuzzydash.web.server.traffic import Traffic
from tests.checks import every
from tests.session import Session
from tests.truth import model


@pytest.fixture
def client(monkeypatch):
    monkeypatch.setenv("FUZZYDASH_URL_PREFIX", "lab/fuzzy")
    return create_app().server.test_client()


def test_the_page_is_under_its_prefix_with_a_policy_and_cached_scripts(client, monkeypatch):
    assert [client.get(path).status_code for path in ("/healthz", "/lab/fuzzy/healthz", "/lab/fuzzy/")] == [200] * 3
    page = client.get("/lab/fuzzy/")
    assert re.search(r"script-src 'self'( 'sha256-[^']+')+;", page.headers["Content-Security-Policy"])
    scripts = re.findall(r'<script src="([^"]+)"', page.text)
    assert every(script.startswith("/lab/fuzzy/") for script in scripts)

    compressions, compress = [], gzip.compress
    monkeypatch.setattr(gzip, "compress", lambda *args, **more: compressions.append(1) or compress(*args, **more))
    for script in scripts * 2:
        response = client.get(script, headers={"Accept-Encoding": "gzip"})
        assert "immutable" in response.headers["Cache-Control"]
        assert gzip.decompress(response.data) == client.get(script).data
    assert len(compressions) == len(scripts)


def call_back(client, value):
    inputs = [{"id": "quick-request", "property": "data", "value": value}]
    body = {"output": "quick-reply.data", "outputs": {"id": "quick-reply", "property": "data"}, "inputs": inputs}
    return client.post("/lab/fuzzy/_dash-update-component", json=body)


def test_a_channels_route_has_the_guards_and_the_reply_of_its_callback(client):
    def post(text, kind="application/json"):
        return client.post("/lab/fuzzy/_quick", data=text, content_type=kind)

    refused = post("not json"), post("7"), post("{}", "text/plain"), post(" " * 2**21 + "{}")
    assert [response.status_code for response in refused] == [400, 400, 400, 413]
    assert post("{}").json == call_back(client, "{}").json["response"]["quick-reply"]["data"]


def test_a_reply_is_json_whatever_it_holds():
    reply = {"numbers": [np.float64("nan"), np.int64(1), np.array([np.inf, 2]), np.True_], "part": html.P("σ")}
    for more in ({}, {"half a character": "\ud800"}):
        assert json.loads(encoded(reply | more)) == json.loads(to_json_plotly(reply)) | more


def test_a_large_or_malformed_request_is_refused(client):
    def post(value):
        return call_back(client, value).status_code

    assert (post("{}"), post("not json"), post(7), post(" " * 2**21 + "{}")) == (200, 400, 400, 413)


@pytest.mark.parametrize(("name", "value"), [("CACHE_MB", "lots"), ("URL_PREFIX", "/a b/"), ("MAX_STATES", "13")])
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=f"FUZZYDASH_{name}"):
        read_settings({f"FUZZYDASH_{name}": value})


def test_windows_falls_back_to_waitress(monkeypatch, capsys):
    def interrupt(server):
        raise KeyboardInterrupt

    monkeypatch.setattr(serving, "sys", type("Windows", (), {"platform": "win32", "setswitchinterval": id}))
    monkeypatch.setattr(serving.Server, "tick", interrupt)
    serving.run_server("127.0.0.1", 0, 4, False)
    assert "does not run on Windows" in capsys.readouterr().out


def test_the_limit_on_a_models_size_is_the_servers(tmp_path):
    session = Session(tmp_path, max_states=3)
    errors = session.send(("equations", "equations", "\n".join(f"{state}' = -{state}" for state in "wxyz")))["errors"]
    assert "at most 3 equations" in errors["equations"]
    assert session.scenario["model"] == "harvested"


def test_work_over_the_limit_leaves_a_draft_that_says_so(tmp_path):
    heavy = model({"x": "k*y", "y": "-k*x"}, 1, {"k": [1, 2]}, sigma=0.999, t_end=3000)
    session = Session(tmp_path, heavy, max_request_seconds=0.001)
    assert not session.send(refining=True)["pending"]
    assert "too heavy" in session.words("status")
    assert session.scenario == heavy.to_dict()


def test_a_fault_in_drawing_keeps_the_settings(tmp_path, monkeypatch):
    monkeypatch.setattr("fuzzydash.web.tabs.explore.bands_figure", None)
    session = Session(tmp_path)
    with pytest.raises(AssertionError, match="drawing failed"):
        session.send(("parameters.E", "set", 9))
    assert session.scenario["parameters"]["E"] == 9
    assert session.updates["pane"] == {"children": []}


def test_many_users_of_one_scenario_compute_it_once(tmp_path):
    workers, computed, started = [ResultCache(tmp_path, 10) for _ in range(2)], [], threading.Barrier(8)

    def compute():
        computed.append(1)
        time.sleep(0.2)
        return 42

    def ask(user):
        started.wait()
        while (result := Stages(workers[user % 2], working=True).get("bands", compute)) is None:
            time.sleep(0.02)
        return result

    assert [cache.get("opens the database") for cache in workers] == [None, None]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, range(8))) == [42] * 8
    assert len(computed) == 1


def test_the_claim_of_a_killed_worker_lapses(tmp_path, monkeypatch):
    monkeypatch.setattr("fuzzydash.web.server.cache._CLAIM_SECONDS", 0.5)
    never_released = ResultCache(tmp_path, 10).claim("bands")
    never_released.__enter__()
    survivor = ResultCache(tmp_path, 10)
    assert Stages(survivor, working=True).get("bands", lambda: 1) is None
    time.sleep(0.6)
    assert Stages(survivor, working=True).get("bands", lambda: 1) == 1


def test_refinement_waits_for_drafts(monkeypatch):
    monkeypatch.setattr(traffic, "_LONGEST_PAUSE", 30)
    road, order = Traffic(30), []

    def refine():
        with road.refining():
            order.append("refined")

    with road.drafting():
        refiner = threading.Thread(target=refine)
        refiner.start()
        refiner.join(0.2)
        order.append("drafted")
    refiner.join()
    assert order == ["drafted", "refined"]


def test_a_draft_never_waits_for_a_refinement(tmp_path):
    refiner, drafter = Session(tmp_path), Session(tmp_path)
    drafter.worker, checkpoints = refiner.worker, itertools.count()

    def draft_meanwhile():
        if next(checkpoints) % 20 == 0:
            pool.submit(drafter.send).result(timeout=20)

    with ThreadPoolExecutor(1) as pool, traffic.at_checkpoints(draft_meanwhile):
        refiner.send(refining=True)
    assert drafter.figures


def test_heavy_work_leaves_room_for_others(monkeypatch):
    road = Traffic(30)

    def refine():
        with road.refining():
            checkpoint.get()()
            return True

    with ThreadPoolExecutor(1) as other_user:
        monkeypatch.setattr(traffic, "_HEAVY_SECONDS", -1)
        with road.refining():
            assert isinstance(other_user.submit(refine).exception(), Busy), "only one heavy job at a time"
            monkeypatch.setattr(traffic, "_HEAVY_SECONDS", 100)
            assert other_user.submit(refine).result()
            with road.refining(), road.refining():
                assert isinstance(other_user.submit(refine).exception(), Busy)
    with pytest.raises(OverLimit), Traffic(-1).drafting():
        checkpoint.get()()


def test_the_page_finishes_without_a_disk_cache(tmp_path):
    (tmp_path / "file").write_text("in the way")
    session = Session(tmp_path / "file", example("khan-table-2"))
    session.settle()
    assert "Refined" in session.words("status")


@pytest.mark.parametrize(("tab", "cache_mb"), [("explore", 0), ("explore", 0.1), ("stability", 0), ("harvest", 0)])
def test_work_that_does_not_fit_in_the_cache_still_ends(tmp_path, monkeypatch, caplog, tab, cache_mb):
    monkeypatch.setattr("fuzzydash.web.server.cache._MEMORY_BYTES", 0)
    monkeypatch.setattr("fuzzydash.web.server.stages._SECONDS_PER_REQUEST", 0)
    monkeypatch.setattr("fuzzydash.web.tabs.map_card._SIZE", 20)
    logistic = model({"x": "r*x*(1 - x) - E*x"}, 0.5, {"r": [1, 2], "E": 0.2})
    scenario = logistic.with_changes(harvest={"effort": "E", "catches": {"x": "E*x"}}, view={"tab": tab})
    session = Session(tmp_path, scenario, cache_mb=cache_mb)
    session.settle()
    assert "Refined" in session.words("status")
    assert "the cache dropped a result" in caplog.text


def test_work_that_fits_neither_the_cache_nor_one_request_is_too_heavy(tmp_path, monkeypatch):
    monkeypatch.setattr("fuzzydash.web.server.cache._MEMORY_BYTES", 0)
    monkeypatch.setattr("fuzzydash.web.server.stages._SECONDS_PER_REQUEST", 0)
    seconds = itertools.count()
    monkeypatch.setattr(traffic.time, "thread_time", lambda: next(seconds))
    cache, road = ResultCache(tmp_path, 0), Traffic(5)

    def ask():
        with road.refining():
            stages = Stages(cache, working=True)
            return [stages.get(str(index), lambda: 1) for index in range(10)].count(1)

    assert [ask(), ask()] == [1, 2]
    with pytest.raises(OverLimit):
        ask()


def test_a_request_that_is_out_of_time_still_takes_one_step(tmp_path, monkeypatch):
    monkeypatch.setattr("fuzzydash.web.server.stages._SECONDS_PER_REQUEST", 0)
    stages = Stages(ResultCache(tmp_path, 0), working=True)
    assert [stages.get(key, lambda: 1) for key in "ab"] == [1, None]
    assert [stages.attempt(lambda: 1) for _ in range(2)] == [1, None]
