"""The two channels over HTTP: a route for each, and a Dash callback that gives the same replies."""

from typing import Any

import flask
from dash import Dash, Input, Output
from plotly.io.json import to_json_plotly
from pydantic import ValidationError
from pydantic_core import PydanticSerializationError, to_json

from fuzzydash.arrays import Json
from fuzzydash.web.exchange import Request, Worker
from fuzzydash.web.page import frame
from fuzzydash.web.server import connections
from fuzzydash.web.server.turns import UNKNOWN_CALLER, Caller


def _plain(value: Any) -> Any:
    """A Dash component, or one of NumPy's arrays or numbers."""
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else value.tolist()


def encoded(reply: Json) -> bytes:
    try:
        return to_json(reply, inf_nan_mode="null", fallback=_plain)
    except PydanticSerializationError:  # Plotly's encoder is slower, but takes text that is not Unicode.
        return to_json_plotly(reply, engine="json").encode()


def _caller() -> Caller:
    """Only our own server tells when a browser hangs up, and has threads to spare for requests that wait."""
    has_left = flask.request.environ.get(connections.HAS_LEFT)
    return Caller(has_left, len(flask.request.get_data()) <= connections.LARGE_BYTES) if has_left else UNKNOWN_CALLER


def _connect(app: Dash, worker: Worker, channel: str) -> None:
    def answer(text: str | bytes) -> Json:
        try:
            request = Request.model_validate_json(text)
        except ValidationError:
            flask.abort(400)
        return worker.answer(request, refining=channel == "slow", caller=_caller())

    def respond() -> flask.Response:
        if not flask.request.is_json:  # Another site's page can post only the other types without asking first.
            flask.abort(400)
        return flask.Response(encoded(answer(flask.request.get_data())), mimetype="application/json")

    address = f"{app.config.routes_pathname_prefix}_{channel}"
    app.server.add_url_rule(address, address, respond, methods=["POST"])
    # The page does not use this, since Dash takes longer to send a request than the server does to answer it.
    ends = Output(f"{channel}-reply", "data"), Input(f"{channel}-request", "data")
    app.callback(*ends, prevent_initial_call=True)(answer)


def connect(app: Dash, worker: Worker) -> None:
    for channel in frame.CHANNELS:
        _connect(app, worker, channel)
