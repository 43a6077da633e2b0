"""A scenario as the part of an address after #, which a browser never sends to a server or a log.

It is "1." and then the scenario's keys as JSON, compressed by zlib and written in URL-safe base64.
The "1" is the version of this wrapping; the scenario inside has its own `format`.
"""

import base64
import json
import re
import zlib
from functools import lru_cache

from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario, compact_json
from fuzzydash.scenario.files import MAX_FILE_BYTES, TOO_LARGE

_DAMAGED = "This link is cut off or damaged. Ask for it again, and copy all of it."


def to_link(scenario: Scenario) -> str:
    packed = zlib.compress(compact_json(scenario), 9)
    return "1." + base64.urlsafe_b64encode(packed).decode().rstrip("=")


@lru_cache(maxsize=16)
def from_link(link: str) -> Scenario:
    """Takes a whole address or just its fragment. Punctuation that a message has added after it is ignored."""
    match = re.match(r"(\d{1,4})\.([\w-]+)", re.sub(r"\s|%20|%0[AD]", "", link.rpartition("#")[2]), re.ASCII)
    if match is None:
        raise InputError("link", _DAMAGED)
    if match[1] != "1":
        raise InputError("link", "This link is from a newer fuzzydash. Upgrade fuzzydash to open it.")
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(match[2] + "=="), MAX_FILE_BYTES + 1)
        document = json.loads(text) if unpacker.eof else None
    except (ValueError, zlib.error, RecursionError):
        text, document = b"", None
    if len(text) > MAX_FILE_BYTES:
        raise InputError("link", f"This link holds too much. {TOO_LARGE}")
    if not isinstance(document, dict):
        raise InputError("link", _DAMAGED)
    return Scenario(**document)
