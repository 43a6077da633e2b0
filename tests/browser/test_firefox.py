"""Debian has no driver for Firefox, so this speaks WebDriver BiDi to it."""

import itertools
import json
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium.webdriver.support.ui import WebDriverWait
from websocket import create_connection

from tests.servers import free_port, server

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
SETTLED = "document.body.dataset.busy === 'false' && !document.querySelector('.plot.pending')"


class Firefox:
    def __init__(self, port):
        def connect(_):
            return create_connection(f"ws://127.0.0.1:{port}/session", suppress_origin=True, timeout=120)

        self.socket = WebDriverWait(None, 60, 0.1, [OSError]).until(connect)
        self.serials, self.errors = itertools.count(1), []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.context = self.call("browsingContext.create", type="tab")["context"]

    def call(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.serials), "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv()))["type"] == "event":
            self.errors += [reply["params"]["text"]] * (reply["params"]["level"] == "error")
        return reply["result"]

    def value(self, expression):
        target = {"context": self.context}
        found = self.call(
            "script.evaluate", expression=f"JSON.stringify({expression})", target=target, awaitPromise=False
        )
        return json.loads(found["result"].get("value", "null"))

    def wait_for(self, expression):
        WebDriverWait(None, 60, 0.1).until(lambda _: self.value(expression))

    def mouse(self, *actions):
        self.call(
            "input.performActions", context=self.context, actions=[{"type": "pointer", "id": "m", "actions": actions}]
        )


@pytest.fixture
def firefox(tmp_path):
    port = free_port()
    command = [FIREFOX, "--headless", "--offline", "--profile", tmp_path, "--remote-debugging-port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield Firefox(port)
        finally:
            process.terminate()


@pytest.mark.skipif(not FIREFOX, reason="needs Firefox")
def test_the_page_opens_and_follows_a_drag(firefox, tmp_path):
    with server(tmp_path / "cache") as process:
        firefox.call("browsingContext.setViewport", context=firefox.context, viewport={"width": 1366, "height": 768})
        firefox.call("browsingContext.navigate", context=firefox.context, url=process.address, wait="complete")
        firefox.wait_for(f"document.querySelectorAll('.js-plotly-plot').length === 4 && {SETTLED}")
        firefox.value(f"eval({json.dumps(Path(__file__).with_name('inspect.js').read_text('utf-8'))})")
        assert firefox.value("faults()") == []

        box = firefox.value(
            """document.querySelector('[data-control="parameters.E"] .handle').getBoundingClientRect()"""
        )
        move = {"type": "pointerMove", "x": round(box["x"] + 7), "y": round(box["y"] + 7)}
        firefox.mouse(move, {"type": "pointerDown", "button": 0}, move | {"x": move["x"] - 90, "duration": 300})
        firefox.wait_for("document.body.dataset.busy === 'false' && document.querySelectorAll('.sketch').length === 4")
        assert (firefox.value("fuzzydash.session.state.scenario.parameters.E") < 4, firefox.value("faults()")) == (
            True,
            [],
        )
        firefox.mouse({"type": "pointerUp", "button": 0})
        firefox.wait_for(f"{SETTLED} && !document.querySelector('.sketch')")
        assert (firefox.value("faults()"), firefox.errors) == ([], [])
