"""What goes out with every response: a security policy, compression and caching."""

import gzip
import threading

from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Response, request

_ONE_YEAR = 365 * 24 * 3600
_TEXT_TYPES = ("text/javascript", "application/javascript", "text/css")


def content_security_policy(app: Dash) -> str:
    """Plotly writes inline styles, and turns figures into pictures through data: and blob: addresses."""
    return "; ".join(
        (
            "default-src 'self'",
            f"script-src 'self' {' '.join(app.csp_hashes())}",
            "style-src 'self' 'unsafe-inline'",
            "img-src 'self' data: blob:",
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'self'",
        )
    )


class Delivery:
    def __init__(self, app: Dash) -> None:
        self._policy = content_security_policy(app)
        self._compressed: dict[tuple[str, int], bytes] = {}
        self._lock = threading.Lock()

    def _compress(self, response: Response) -> None:
        """Once for each file. Its name is taken without its version, so that made-up versions cannot fill the store."""
        response.direct_passthrough = False
        content = response.get_data()
        key = (check_fingerprint(request.path)[0].rpartition("/")[2], len(content))
        with self._lock:
            if key not in self._compressed:
                self._compressed[key] = gzip.compress(content, 6, mtime=0)
        response.set_data(self._compressed[key])
        response.content_encoding = "gzip"

    def finish(self, response: Response) -> Response:
        response.headers["Content-Security-Policy"] = self._policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        if request.method == "POST":
            response.cache_control.no_store = True
        elif response.status_code == 200 and response.mimetype in _TEXT_TYPES:
            response.vary.add("Accept-Encoding")
            if "m" in request.args or check_fingerprint(request.path)[1]:  # The address changes with the file.
                response.headers["Cache-Control"] = f"max-age={_ONE_YEAR}, immutable"
            if request.accept_encodings["gzip"]:
                self._compress(response)
        return response
