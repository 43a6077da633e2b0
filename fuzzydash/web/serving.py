"""Runs the application on a production web server."""

import logging
import socket
import threading
import webbrowser

import waitress

from fuzzydash.errors import InputError
from fuzzydash.web.application import create_app

THREADS = 8


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError("--port", f"Use a port from 1 to 65535, not {port}.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        remedy = "Choose another --port, or check --host."
        raise InputError("--port", f"Cannot listen on {host}:{port}: {error.strerror}. {remedy}") from None


def run_server(host: str, port: int, workers: int, open_browser: bool) -> None:
    listener = _listen(host, port)
    print("Preparing the solvers. The first start compiles them, which takes about half a minute.", flush=True)
    app = create_app()
    local = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{local}:{listener.getsockname()[1]}/"
    print(f"fuzzydash is at {address} (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    waitress.serve(app.server, sockets=[listener], threads=THREADS)
