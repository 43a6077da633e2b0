"""Runs the application on a production web server."""

import contextlib
import os
import socket
import sys
import threading
import webbrowser

from fuzzydash.errors import InputError
from fuzzydash.web.application import create_app
from fuzzydash.web.server.connections import Server
from fuzzydash.web.server.settings import read_settings

_MOST_WORKERS = 64
_MOST_REFINING_AT_ONCE = 3  # in one process, where only the kernels run side by side


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError("--port", f"Use a port from 1 to 65535, not {port}.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        remedy = "Choose another --port, or check --host."
        raise InputError("--port", f"Cannot listen on {host}:{port}: {error.strerror}. {remedy}") from None


def run_server(host: str, port: int, workers: int | None, open_browser: bool, access_log: bool = False) -> None:
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError("--workers", f"Use from 1 to {_MOST_WORKERS} workers, not {workers}.")
    settings, listener = read_settings(), _listen(host, port)
    print("Preparing the solvers. The first start compiles them, which takes a minute or two.", flush=True)
    at_once = min(_MOST_REFINING_AT_ONCE, max(1, (os.cpu_count() or 1) // (workers or 1)))
    server = create_app(settings, access_log=access_log, refining_at_once=at_once).server
    # A draft makes dozens of short calls into the kernels, and waits this long for the lock after each.
    sys.setswitchinterval(0.001)
    local = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{local}:{listener.getsockname()[1]}{settings.url_prefix}"
    print(f"fuzzydash is at {address} (Ctrl+C stops it)", flush=True)

    def show_page() -> None:
        if open_browser:  # In a thread, since some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    if workers and sys.platform != "win32":
        from fuzzydash.web.server.forked import run_workers  # It cannot be imported on Windows.

        run_workers(server, listener, workers, show_page)
        return
    if workers:
        print("gunicorn does not run on Windows, so one process with threads is serving instead.", flush=True)
    with contextlib.closing(Server(server, listener, settings.max_request_bytes)) as connections:
        show_page()
        with contextlib.suppress(KeyboardInterrupt):
            while True:
                connections.tick()
