"""Users who each move a slider to a new value every 2 s, and send what assets/0-session.js would.

They share the server's cores, so they are coroutines in one thread, with little more than a socket each.
"""

import asyncio
import bisect
import contextlib
import json
import random
import re
import time
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from pydantic_core import from_json

from benchmarks.client import move
from fuzzydash.arrays import Json

PERIOD = 2.0

_LAST_MOVE_SECONDS = 120  # A last move that is not refined by then is an error.
_DRAFT_SECONDS = 30
_AT_REST = {"dragging": False, "holding": False, "dark": False, "webgl": True, "narrow": False, "private": {}}


@dataclass
class Tally:
    """Times are in seconds. A move's count from when it was due, so that a slow reply cannot hide the next wait."""

    moves: int = 0
    drafts: list[float] = field(default_factory=list)
    in_focus: int = 0  # moves whose level in focus came back refined within the period
    last_move_at: float = 0
    last_refined_at: float = 0
    errors: list[str] = field(default_factory=list)


class Browser:
    """It keeps its connection for as long as the server does, and hangs up on a request that is cancelled."""

    def __init__(self, address: str) -> None:
        self._address = urlsplit(address)
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def post(self, channel: str, request: Json) -> Json:
        address, body = self._address, json.dumps(request).encode()
        head = f"POST {address.path}_{channel} HTTP/1.1\r\nHost: {address.netloc}\r\n"
        head += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        try:
            self._streams = self._streams or await asyncio.open_connection(address.hostname, address.port, limit=2**20)
            reader, writer = self._streams
            writer.write(head.encode() + body)
            headers = (await reader.readuntil(b"\r\n\r\n")).decode()
            if not headers.startswith("HTTP/1.1 200"):
                raise OSError(headers.splitlines()[0])
            reply = await reader.readexactly(int(re.search(r"Content-Length: (\d+)", headers)[1]))
        except BaseException:
            self.hang_up()
            raise
        if "Connection: close" in headers:
            self.hang_up()
        return from_json(reply)

    def hang_up(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None


class User:
    def __init__(self, address: str, seed: int, tally: Tally) -> None:
        self._browser, self._random, self._tally = Browser(address), random.Random(seed), tally
        self._scenario: Json | None = None

    async def _ask(self, channel: str, request: Json) -> Json:
        reply = await self._browser.post(
            channel, {"scenario": self._scenario, "mounted": "explore", **_AT_REST, **request}
        )
        if not reply.get("busy"):
            if not reply["tab"] or any(reply["errors"].values()) or reply["updates"]["limit"]["items"]:
                raise OSError("the move was refused, or could not be drawn or refined")
            self._scenario = reply["scenario"]
        return reply

    async def _refine(self, reply: Json, next_move: float) -> None:
        in_focus = False
        while True:
            if reply.get("focus_refined") and not in_focus:
                in_focus = True
                self._tally.in_focus += time.monotonic() < next_move
            if not (reply.get("busy") or reply["pending"]):
                return
            await asyncio.sleep(reply["wait_ms"] / 1000 * self._random.uniform(0.5, 1.5))
            reply = await self._ask("slow", {"put_off": reply.get("busy", False)})

    async def _move(self, dues: list[float], *, is_last: bool) -> None:
        tally, due = self._tally, dues[-1]
        async with asyncio.timeout(_DRAFT_SECONDS):
            reply = await self._ask("quick", move("parameters.E", self._random.uniform(2, 14)))
        tally.drafts += [time.monotonic() - each for each in dues]
        if is_last:
            await asyncio.wait_for(self._refine(reply, due + PERIOD), _LAST_MOVE_SECONDS)
            tally.last_move_at, tally.last_refined_at = max(tally.last_move_at, due), time.monotonic()
        else:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._refine(reply, due + PERIOD), due + PERIOD - time.monotonic())

    async def work(self, started: float, moves: int) -> None:
        first = started + self._random.uniform(0, PERIOD)
        coming = [first + count * PERIOD for count in range(moves)]
        while coming:
            await asyncio.sleep(coming[0] - time.monotonic())
            # Of the moves made while a draft was awaited, the page sends only the last.
            count = max(1, bisect.bisect(coming, time.monotonic()))
            dues, coming = coming[:count], coming[count:]
            self._tally.moves += count
            try:
                await self._move(dues, is_last=not coming)
            except (OSError, EOFError) as error:
                self._tally.errors.append(repr(error))
        self._browser.hang_up()


def run_crowd(address: str, users: int, seconds: float) -> Tally:
    """Until every user's last move is refined."""
    tally, started, moves = Tally(), time.monotonic(), round(seconds / PERIOD)

    async def everyone() -> None:
        await asyncio.gather(*(User(address, seed, tally).work(started, moves) for seed in range(users)))

    asyncio.run(everyone())
    return tally
