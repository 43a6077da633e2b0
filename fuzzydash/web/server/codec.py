"""Results as bytes for the cache. Unlike pickle, reading them can run no code."""

import dataclasses
import hashlib
import json
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

_DIGEST_BYTES = 16


def _digest(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()[:_DIGEST_BYTES]


def encode(key: str, result: Any) -> bytes:
    """A digest, a line of JSON, and then the arrays. The digest ties the bytes to their key."""
    blobs = bytearray()

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            blobs.extend(value.tobytes())
            return {"array": [value.dtype.str, value.shape, len(blobs) - value.nbytes, value.size]}
        if dataclasses.is_dataclass(value):
            fields = {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
            return {"class": [type(value).__module__, type(value).__name__, fields]}
        if isinstance(value, Mapping):
            return {"mapping": {name: plain(entry) for name, entry in value.items()}}
        if isinstance(value, list | tuple):
            return [plain(entry) for entry in value]
        return value.item() if isinstance(value, np.generic) else value

    body = json.dumps(plain(result)).encode() + b"\n" + blobs
    return _digest(key, body) + body


def decode(key: str, data: bytes) -> Any:
    """Raises ValueError for bytes that were damaged, or written for another key."""
    body = data[_DIGEST_BYTES:]
    if data[:_DIGEST_BYTES] != _digest(key, body):
        raise ValueError("The cached result is damaged.")
    header, blobs = body.split(b"\n", 1)

    def rebuild(value: Any) -> Any:
        match value:
            case {"array": [dtype, shape, offset, size]}:
                return np.frombuffer(blobs, dtype, size, offset).reshape(shape).copy()
            case {"class": [module, name, fields]}:
                kind = getattr(sys.modules.get(module), name, None)
                if not (module.startswith("fuzzydash.") and isinstance(kind, type) and dataclasses.is_dataclass(kind)):
                    raise ValueError(f"{name} is not a result.")
                return kind(**{field: rebuild(entry) for field, entry in fields.items()})
            case {"mapping": entries}:
                return {name: rebuild(entry) for name, entry in entries.items()}
            case list():
                return tuple(map(rebuild, value))
        return value

    return rebuild(json.loads(header))
