"""The array and document types that every layer passes around, and two operations on arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Json = dict[str, Any]


def nullable(values: Any) -> Any:
    """Numbers as JSON can hold them: nested lists, with None for what is not finite."""
    array = np.asarray(values, dtype=float)
    plain = array.astype(object)
    plain[~np.isfinite(array)] = None
    return plain.tolist()


def first_of_each_row(rows: Array) -> Array:
    """The rising indices at which each different row first appears.

    Numbers sort far faster than rows, so a row is hashed to its sum weighted by √(π + k). No rational multiples
    of these weights cancel, as π is transcendental, so different rows collide only by rounding.
    """
    hashes = rows @ np.sqrt(np.pi + np.arange(rows.shape[1]))
    return np.sort(np.unique(hashes, return_index=True)[1])
