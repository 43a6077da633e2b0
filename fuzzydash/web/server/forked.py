"""Several processes under gunicorn. This cannot be imported on Windows."""

import os
import socket
from collections.abc import Callable
from types import FrameType

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.workers import base

from fuzzydash.web.server.balance import Balance, shared_table
from fuzzydash.web.server.connections import Server

_GRACE_SECONDS = 3
_LOADS = shared_table()  # gunicorn imports this module before it forks.


class Worker(base.Worker):
    """Serves as a lone process does. gunicorn's threaded worker gives a thread to each silent or slow connection."""

    def run(self) -> None:
        if len(self.sockets) != 1 or self.sockets[0].family == socket.AF_UNIX or self.cfg.is_ssl:
            self.booted = False  # so that gunicorn gives up, and does not start another
            raise ValueError("This worker serves plain HTTP on one TCP address.")
        server = Server(
            self.wsgi, self.sockets[0].sock, self.wsgi.config["MAX_CONTENT_LENGTH"], Balance(_LOADS, self.age)
        )
        while self.alive and os.getppid() == self.ppid:
            self.notify()
            server.tick()
        server.finish_replies(self.cfg.graceful_timeout)
        server.close()

    def handle_quit(self, sig: int, frame: FrameType | None) -> None:
        """Ctrl+C arrives twice, from the terminal and from gunicorn, and a worker has nothing to save."""
        os._exit(0)


def run_workers(server: Flask, listener: socket.socket, workers: int, when_ready: Callable[[], None]) -> None:
    """Workers are forked from this process, so each starts with its kernels warm, even after a crash.

    `when_ready` is called in the first worker, since a process that forks must have no other thread.
    """
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": f"{__name__}.Worker",
        "graceful_timeout": _GRACE_SECONDS,
        "control_socket_disable": True,
        "loglevel": "warning",
        "post_worker_init": lambda worker: when_ready() if worker.age == 1 else None,
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Flask:
            return server

    Application().run()
