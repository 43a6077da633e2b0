import base64
import json
import logging

import pytest

from fuzzydash import example
from fuzzydash.web.application import create_app
from fuzzydash.web.server import logs
from fuzzydash.web.server.interruptions import Busy
from fuzzydash.web.server.traffic import Traffic
from tests.session import Session
from tests.truth import model

SECRET = "unpublished"


def lines(caplog):
    assert SECRET not in caplog.text
    assert all(line.isprintable() for line in caplog.messages)
    return caplog.messages


def fail(*_, **__):
    raise ZeroDivisionError(SECRET)


def post(client, value):
    inputs = [{"id": "quick-request", "property": "data", "value": value}]
    body = {"output": "quick-reply.data", "outputs": {"id": "quick-reply", "property": "data"}, "inputs": inputs}
    return client.post("/_dash-update-component", json=body).status_code


@pytest.mark.parametrize(
    "edit",
    [
        (f"parameters.{SECRET}", "set", SECRET),
        (SECRET, SECRET, SECRET),
        ("equations", "equations", f"x' = {SECRET} +"),
        ("file", "open", {"name": f"{SECRET}.toml", "data": base64.b64encode(SECRET.encode()).decode()}),
    ],
)
def test_a_refused_edit_is_one_line_without_the_users_words(tmp_path, caplog, edit):
    assert Session(tmp_path).send(edit)["errors"][edit[0]]
    assert [line.split()[0] for line in lines(caplog)] == ["refused:"]


def test_refusals_of_a_scenario_a_tab_and_a_file_are_logged(tmp_path, caplog):
    session = Session(tmp_path)
    session.scenario = {SECRET: SECRET}
    session.send()
    session.scenario = model({SECRET: f"-E*{SECRET}"}, 1, {"E": -1}).to_dict()
    session.scenario |= {"harvest": {"effort": "E", "catches": {SECRET: "E"}}, "ranges": {"E": [-2, -1]}}
    session.send(("view.tab", "set", "harvest"))
    session.scenario = example("opening").to_dict()
    while not session.send(refining=True, download={"ending": ".csv", "what": SECRET})["errors"]:
        assert session.reply["pending"]
    assert [line.split()[0] for line in lines(caplog)] == ["refused:"] * 3


def test_limits_are_logged(tmp_path, caplog):
    Session(tmp_path, max_request_seconds=0.001).send(refining=True)
    road = Traffic(30)
    with road.refining(), road.refining(), road.refining(), pytest.raises(Busy), road.refining():
        pass
    assert lines(caplog) == [
        "limit: a refinement was too heavy for its 0.001 s",
        "limit: a refinement was put off, since 3 are running",
    ]


def test_a_fault_is_logged_by_its_kind_and_place(monkeypatch, caplog):
    client = create_app().server.test_client()
    monkeypatch.setattr("fuzzydash.web.tabs.explore.bands_figure", fail)
    assert post(client, "{}") == 200
    monkeypatch.setattr("fuzzydash.web.exchange.apply_edit", fail)
    assert post(client, json.dumps({"edits": [{"id": "a", "action": "set"}]})) == 500
    logging.getLogger("waitress").error("Exception while serving %s", SECRET, exc_info=ZeroDivisionError(SECRET))
    assert [line.partition(" at ")[0] for line in lines(caplog)] == ["failed: ZeroDivisionError"] * 3
    assert "tabs/explore.py" in caplog.messages[0]


def test_the_access_log_is_asked_for_and_holds_no_query_or_unknown_path(caplog):
    client = create_app().server.test_client()
    client.get("/healthz")
    assert (post(client, SECRET), post(client, SECRET * 2**18)) == (400, 413)
    assert lines(caplog) == ["refused: HTTP 400 Bad request", "refused: HTTP 413 Request entity too large"]
    caplog.clear()
    logs.set_up(access_log=True)
    for path in (f"/healthz?{SECRET}", f"/%0A%1B{SECRET}", f"/assets/{SECRET}", "/assets/icon.svg"):
        client.get(path).close()
    logs.set_up(access_log=False)
    assert [line.split()[2:5] for line in lines(caplog) if line.startswith("access:")] == [
        ["GET", "/healthz", "200"],
        ["GET", "/<path:path>", "200"],
        ["GET", "/assets/<path:filename>", "404"],
        ["GET", "/assets/icon.svg", "200"],
    ]


@pytest.mark.parametrize("path", [f"dash/{SECRET}.js", f"{SECRET}/dash.js"])
def test_an_unknown_script_is_refused(path, caplog):
    assert create_app().server.test_client().get(f"/_dash-component-suites/{path}").status_code == 404
    assert lines(caplog) == ["refused: HTTP 404 Not found"]
