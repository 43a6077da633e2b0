"""The administrator's log: one line for each refusal, limit and failure, and none of a user's data.

Messages, field names and addresses can all quote the user, so a line names only places in the code.
"""

import logging
import time
import traceback
from pathlib import PurePath
from urllib.parse import quote

from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException, InternalServerError

from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario

_PUBLIC_FIELDS = {*Scenario.model_fields, "data", "fit"}
_FILE_ROUTES = ("/assets/", "/_dash-component-suites/")
_MOST_FRAMES = 12
_LONGEST_WORD = 200

_log = logging.getLogger("fuzzydash.server")
_access = logging.getLogger("fuzzydash.access")


def _places(error: BaseException) -> list[str]:
    """Where it was raised, and then each caller."""
    places = [
        f"{'/'.join(PurePath(frame.f_code.co_filename).parts[-2:])}:{line} {frame.f_code.co_name}"
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    return places[::-1] or ["an unknown place"]


def refused(error: InputError) -> None:
    table = error.field.partition(".")[0]
    _log.warning("refused: bad %s, at %s", table if table in _PUBLIC_FIELDS else "input", _places(error)[0])


def refused_request(status: int, reason: str) -> None:
    _log.warning("refused: HTTP %d %s", status, reason)


def limited(what: str) -> None:
    """`what` must be the server's own words."""
    _log.warning("limit: %s", what)


def failed(error: BaseException) -> None:
    _log.error("failed: %s at %s", type(error).__name__, " < ".join(_places(error)[:_MOST_FRAMES]))


def accessed(client: str, method: str, path: str, status: int, size: int, seconds: float) -> None:
    words = (quote(word[:_LONGEST_WORD], safe="/:<>@", errors="replace") or "-" for word in (client, method, path))
    _access.info("access: %s %d %d B %.0f ms", " ".join(words), status, size, 1000 * seconds)


def _reword(record: logging.LogRecord) -> bool:
    """waitress quotes addresses and exceptions, so its lines are replaced by ours."""
    if record.exc_info and record.exc_info[1]:
        failed(record.exc_info[1])
    elif record.levelno >= logging.WARNING:
        _log.error("failed: waitress complained at %s:%d", record.filename, record.lineno)
    return False


def set_up(*, access_log: bool) -> None:
    """Lines go to standard error, unless the program that we are part of has set logging up itself."""
    package = logging.getLogger("fuzzydash")
    if not package.hasHandlers():
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("%(asctime)s [%(process)d] %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
        package.addHandler(handler)
    _access.setLevel(logging.INFO if access_log else logging.WARNING)
    logging.getLogger("waitress").addFilter(_reword)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A short queue is normal.


def _public_path(status: int) -> str:
    """The path of a file that exists, or else the route's pattern: a mangled link can put a scenario in the path."""
    route = request.url_rule.rule if request.url_rule else ""
    return request.path if status < 400 and any(folder in route for folder in _FILE_ROUTES) else route


def watch(server: Flask) -> None:
    """Log what becomes of each request, in place of Flask, which would print exceptions' messages."""

    def note_start() -> None:
        g.started = time.monotonic()

    # First, since Dash's own hooks read the body and so may refuse the request.
    server.before_request_funcs.setdefault(None, []).insert(0, note_start)

    @server.errorhandler(Exception)
    def answer_fault(error: Exception) -> HTTPException:
        if isinstance(error, HTTPException):
            return error
        failed(error)
        return InternalServerError()

    @server.after_request
    def record(response: Response) -> Response:
        status, seconds = response.status_code, time.monotonic() - g.started
        if 400 <= status < 500:
            refused_request(status, response.status.partition(" ")[2].capitalize())
        accessed(
            request.remote_addr or "",
            request.method,
            _public_path(status),
            status,
            response.content_length or 0,
            seconds,
        )
        return response
