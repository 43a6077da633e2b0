"""What the page sends to the server, without a browser."""

import json
import urllib.request

from fuzzydash.arrays import Json


def ask(address: str, channel: str, request: Json) -> Json:
    """One call of a channel's Dash callback."""
    body = {
        "output": f"{channel}-reply.data",
        "outputs": {"id": f"{channel}-reply", "property": "data"},
        "inputs": [
            {"id": f"{channel}-request", "property": "data", "value": json.dumps({"mounted": "explore", **request})}
        ],
        "changedPropIds": [f"{channel}-request.data"],
    }
    call = urllib.request.Request(
        f"{address}_dash-update-component", json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with urllib.request.urlopen(call, timeout=120) as response:
        return json.load(response)["response"][f"{channel}-reply"]["data"]


def move(control: str, value: float) -> Json:
    return {"edits": [{"id": control, "action": "drag", "value": [value]}]}
