"""Comparisons that fail on NaN and on nothing, where NumPy's and Python's own would pass."""

from collections.abc import Iterator

import numpy as np


def assert_close(actual, desired, rtol=1e-7, atol=0):
    """`assert_allclose`, which by itself passes on empty arrays, and where both sides are NaN or infinite."""
    __tracebackhide__ = True
    assert np.size(actual) and np.size(desired), "there is nothing to compare"
    assert np.isfinite(desired).all(), "the expected values are not finite"
    np.testing.assert_allclose(actual, desired, rtol=rtol, atol=atol, equal_nan=False)


def every(truths):
    """Whether an array or an iterable holds at least one value, and only true ones."""
    truths = np.asarray(list(truths) if isinstance(truths, Iterator) else truths, dtype=bool)
    return truths.size > 0 and bool(truths.all())
