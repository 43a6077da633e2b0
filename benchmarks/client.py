"""What the page sends to the server, without a browser."""

import json
import urllib.request

from fuzzydash.arrays import Json


def ask(address: str, channel: str, request: Json) -> Json:
    """One request on a channel, and its reply."""
    body = json.dumps({"mounted": "explore", **request}).encode()
    call = urllib.request.Request(f"{address}_{channel}", body, {"Content-Type": "application/json"})
    with urllib.request.urlopen(call, timeout=120) as response:
        return json.load(response)


def move(control: str, value: float) -> Json:
    return {"edits": [{"id": control, "action": "drag", "value": [value]}]}
