"""Real sockets on loopback, against both ways of serving."""

import contextlib
import http.client
import os
import queue
import select
import signal
import socket
import sys
import threading

import pytest

from fuzzydash.web.server import balance, connections
from tests.servers import free_port, running

resource = pytest.importorskip("resource")

GET = b"GET /healthz HTTP/1.1\r\nHost: here\r\n\r\n"
HALF_SENT = (GET[:20], b"POST /_dash-update-component HTTP/1.1\r\nContent-Length: 99\r\n\r\n{")

# A Mac's limit on files, a browser that leaves a note, and a record of the threads at each fork.
START = """
import os, resource, sys, threading, webbrowser, fuzzydash
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
webbrowser.open = lambda address: (os.write(2, b"opened\\n"), threading.Event().wait())
os.register_at_fork(before=lambda: os.write(2, b"forked with %d thread\\n" % threading.active_count()))
fuzzydash.serve(port=int(sys.argv[1]), workers=int(sys.argv[2]) or None, open_browser=True, access_log=True)
"""


@pytest.fixture
def connect():
    connections._allow_open_files(2000)
    with contextlib.ExitStack() as stack:
        yield lambda port: stack.enter_context(socket.create_connection(("127.0.0.1", port), timeout=20))


def status(connection, request=GET):
    connection.sendall(request)
    with contextlib.closing(http.client.HTTPResponse(connection)) as response:
        response.begin()
        response.read()
        return response.status


@pytest.mark.parametrize("workers", [0, 1])
def test_a_server_answers_past_idle_connections_logs_and_stops_on_ctrl_c(tmp_path, connect, workers):
    port, log = free_port(), tmp_path / "log"
    command = [sys.executable, "-c", START, str(port), str(workers)]
    with (
        log.open("w") as stderr,
        running(command, f"http://127.0.0.1:{port}/", stderr=stderr, process_group=0) as server,
    ):
        idle = [connect(port) for _ in range(600)]
        assert {status(kept_alive) for kept_alive in idle[::4]} == {200}
        for index, stalled in enumerate(idle[1::4] + idle[2::4]):
            stalled.sendall(HALF_SENT[index % 2])
        assert status(connect(port)) == 200
        assert status(idle[3]) == 200, "none had to be closed"
        assert status(connect(port), b"GET /?unpublished HTTP/1.1\r\nunpublished\x1b\r\n\r\n") == 400
        assert status(connect(port), b"POST / HTTP/1.1\r\nContent-Length: 99999999\r\n\r\n") == 413
        os.killpg(server.pid, signal.SIGINT)
        assert server.wait(20) == 0
    lines = log.read_text().splitlines()
    assert sum("access: 127.0.0.1 GET /healthz 200" in line for line in lines) == 153
    assert [line.split("] ")[-1] for line in lines if "access:" not in line] == [
        *["forked with 1 thread"] * workers,
        "opened",
        "refused: HTTP 400 Bad Request",
        "refused: HTTP 413 Request Entity Too Large",
    ]


@contextlib.contextmanager
def serving(application, *more):
    def serve():
        while not stopped.is_set():
            server.tick()

    listener, stopped = socket.create_server(("127.0.0.1", 0)), threading.Event()
    server, loop = connections.Server(application, listener, 1000, *more), threading.Thread(target=serve)
    loop.start()
    try:
        yield listener.getsockname()[1]
    finally:
        stopped.set()
        loop.join()
        server.close()


def test_requests_that_wait_hold_nobody_up_and_learn_that_their_client_has_left(connect):
    waiting, released = queue.Queue(), threading.Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == "/slow":
            waiting.put(environ[connections.HAS_LEFT])
            released.wait(20)
        start_response("200 OK", [("Content-Length", "0")])
        return []

    with serving(application) as port:
        clients, watches = [connect(port) for _ in range(20)], []
        for client in clients:
            client.sendall(GET.replace(b"healthz", b"slow"))
            watches.append(waiting.get(timeout=20))
        clients[0].close()
        assert status(connect(port)) == 200
        assert [has_left() for has_left in watches] == [True] + [False] * 19
        released.set()
        assert {status(client, b"") for client in clients[1:]} == {200}


def test_a_worker_with_too_many_requests_sends_its_clients_to_the_others(connect, monkeypatch):
    def application(environ, start_response):
        start_response("200 OK", [("Content-Length", "0")])
        return []

    monkeypatch.setattr(balance, "_STALE_SECONDS", 60)
    monkeypatch.setattr(connections._Threads, "in_hand", 9)
    table = balance.shared_table()
    other = balance.Balance(table, 2)
    with serving(application, balance.Balance(table, 1)) as port:
        client = connect(port)
        other.report(8)
        assert [status(client), status(client)] == [200] * 2
        other.report(0)
        assert (status(client), client.recv(1)) == (200, b"")
        monkeypatch.setattr(balance, "_STALE_SECONDS", 0)
        assert balance.Balance(table, 1).excess() == 0, "a dead worker does not count"


def test_a_newcomer_displaces_the_longest_idle_and_never_a_request_in_hand(monkeypatch, connect, caplog):
    monkeypatch.setattr(connections, "connection_limit", lambda: 3)
    arrived, released = threading.Event(), threading.Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == "/slow":
            arrived.set()
            released.wait(20)
        start_response("200 OK", [("Content-Length", "0")])
        return []

    with serving(application) as port:
        working = connect(port)
        working.sendall(GET.replace(b"healthz", b"slow"))
        assert arrived.wait(20)
        used_since, unused = connect(port), connect(port)
        assert [status(unused), status(used_since), status(connect(port))] == [200] * 3
        assert unused.recv(1) == b""
        released.set()
        assert [status(working, b""), status(used_since)] == [200] * 2
    assert caplog.messages == ["limit: 3 connections are open, so the one idle longest was closed"]


def test_the_limit_fits_the_platform(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (256, 256))
    monkeypatch.setattr(resource, "setrlimit", lambda *_: None)
    assert connections.connection_limit() == 80
    monkeypatch.setattr(resource, "getrlimit", lambda _: (resource.RLIM_INFINITY,) * 2)
    assert connections.connection_limit() == 1000
    monkeypatch.delattr(select, "poll")
    assert connections.connection_limit() == 464
    monkeypatch.setattr(connections, "sys", type("Windows", (), {"platform": "win32"}))
    assert 500 < connections.connection_limit() < 510
