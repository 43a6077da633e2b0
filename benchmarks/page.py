"""What a person waits for on the opening example, with nothing cached."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator

from selenium import webdriver

from benchmarks.client import ask, move
from benchmarks.measuring import Row, timed
from fuzzydash.arrays import Json
from tests.browser.chromium import User, chromium_options
from tests.servers import server

# Moves the held handle on every frame, as a mouse does. WebDriver's own moves each wait for a reply.
_SWING = """
const done = arguments[0], track = document.querySelector('[data-control="parameters.E"] .track');
const box = track.getBoundingClientRect(), state = fuzzydash.session.state;
const started = performance.now(), before = state.redraws;
(function move() {
  const elapsed = performance.now() - started;
  if (elapsed > 5000) return done((1000 * (state.redraws - before)) / elapsed);
  const clientX = box.left + box.width * (0.55 + 0.2 * Math.sin(elapsed / 600));
  track.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, clientX }));
  requestAnimationFrame(move);
})();
"""


def refine(address: str, effort: float) -> None:
    reply = ask(address, "quick", move("parameters.E", effort))
    while reply["pending"]:
        reply = ask(address, "slow", {"scenario": reply["scenario"]})


def open_tab(
    address: str, tab: str, growth: float, shows: str, is_whole: Callable[[Json], bool]
) -> tuple[float, float]:
    """The seconds until a plot first has data, and until the answer is whole. A new growth rate defeats the cache."""
    edits = [
        {"id": "view.tab", "action": "set", "value": tab},
        {"id": "parameters.r1", "action": "drag", "value": [2.5, growth, 2.7]},
    ]
    started, first = time.perf_counter(), None
    reply = ask(address, "quick", {"edits": edits, "mounted": tab})
    while not is_whole(reply):
        reply = ask(address, "slow", {"scenario": reply["scenario"], "mounted": tab})
        first = first or (time.perf_counter() if shows in reply["updates"] else None)
    whole = time.perf_counter()
    return (first or whole) - started, whole - started


def has_whole_map(reply: Json) -> bool:
    return reply["updates"]["map-caption"]["children"].endswith("Click to set these two.")


def tab_times(address: str) -> Iterator[Row]:
    growths = [2.6 + step / 1e6 for step in range(1, 6)]
    maps = [open_tab(address, "stability", growth, "map", has_whole_map) for growth in growths]
    first, whole = map(statistics.median, zip(*maps, strict=True))
    yield "The map first shows (median)", f"{first:.2f} s", "0.5 s"
    yield "The map is whole at 100×100, with its uncertain region", f"{whole:.1f} s", "5 s"
    harvests = [
        open_tab(address, "harvest", growth + 1e-3, "yield", lambda reply: not reply["pending"]) for growth in growths
    ]
    yield "The Harvest tab is whole (median)", f"{statistics.median(whole for _, whole in harvests):.1f} s", "3 s"


def redraws_per_second(address: str) -> float:
    with webdriver.Chrome(options=chromium_options()) as driver:
        user = User(driver)
        user.resize()
        user.visit(address)
        user.hold_and_move("parameters.E", [1])
        return statistics.median(driver.execute_async_script(_SWING) for _ in range(3))


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        starts = []
        for _ in range(4):
            started = time.perf_counter()
            with server(folder):
                starts.append(time.perf_counter() - started)
        with server(folder) as process:
            address = process.address
            drags = [move("parameters.E", 8 + step / 100) | {"dragging": True} for step in range(60)]
            draft = statistics.median(timed(lambda drag=drag: ask(address, "quick", drag)) for drag in drags)
            refined = statistics.median(timed(lambda step=step: refine(address, 8 + step / 1e6)) for step in range(7))
            yield "A draft of the whole tab, with HTTP (median)", f"{draft * 1e3:.0f} ms", "30 ms"
            yield "From a change to refined bands (median)", f"{refined:.2f} s", "1 s"
            yield from tab_times(address)
            yield "Redraws during a drag, headless Chromium", f"{redraws_per_second(address):.1f} a second", "20"
        yield "A later start of the server (median)", f"{statistics.median(starts[1:]):.1f} s", "4 s"
