"""What the page sends to the server, without a browser."""

import json
import urllib.request

from fuzzydash.arrays import Json


def ask(address: str, lane: str, request: Json) -> Json:
    """One call of a lane's Dash callback."""
    body = {
        "output": f"{lane}-reply.data",
        "outputs": {"id": f"{lane}-reply", "property": "data"},
        "inputs": [
            {"id": f"{lane}-request", "property": "data", "value": json.dumps({"mounted": "explore", **request})}
        ],
        "changedPropIds": [f"{lane}-request.data"],
    }
    call = urllib.request.Request(
        f"{address}_dash-update-component", json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with urllib.request.urlopen(call, timeout=120) as response:
        return json.load(response)["response"][f"{lane}-reply"]["data"]


def move(control: str, value: float) -> Json:
    return {"edits": [{"id": control, "action": "drag", "value": [value]}]}
