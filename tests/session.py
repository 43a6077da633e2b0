"""The page's side of the exchange with the server, without a browser."""

import base64
import json
from functools import cache

import numpy as np

from fuzzydash.web.application import warm_up
from fuzzydash.web.channels import encoded
from fuzzydash.web.exchange import Request, Worker
from fuzzydash.web.server.settings import Settings
from fuzzydash.web.tabs import TABS

# As a server does, or a first compilation would count against a request's limit.
warm_up_once = cache(warm_up)


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


class Session:
    def __init__(self, folder, scenario=None, **settings):
        warm_up_once()
        self.worker = Worker(Settings(cache_dir=folder, **settings))
        self.cache = self.worker.cache
        self.scenario = scenario.to_dict() if scenario else None
        self.extras = {}

    def send(self, *edits, refining=False, **more):
        edits = [dict(zip(("id", "action", "value"), edit, strict=True)) for edit in edits]
        tabs = [edit["value"] for edit in edits if edit["id"] == "view.tab"]
        mounted = tabs[-1] if tabs else (self.scenario or {}).get("view", {}).get("tab", TABS[0].name)
        request = Request(scenario=self.scenario, edits=edits, mounted=mounted, **self.extras, **more)
        self.reply = json.loads(encoded(self.worker.answer(request, refining=refining)))
        self.scenario, self.updates = self.reply["scenario"], self.reply["updates"]
        assert self.reply["tab"], "drawing failed: see the captured log"
        self.extras["private"] = self.extras.get("private", {}) | self.reply["private"]
        return self.reply

    def settle(self, *edits):
        errors = self.send(*edits)["errors"]
        for _ in range(200):
            if not self.reply["pending"]:
                return errors
            self.send(refining=True)
        raise AssertionError("the work never finished")

    @property
    def figures(self):
        return {name: props["figure"] for name, props in self.updates.items() if "figure" in props}

    def words(self, name):
        return json.dumps(self.updates[name], ensure_ascii=False)
