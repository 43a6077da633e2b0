import numpy as np
import pytest

from tests.checks import assert_close, every
from tests.prose import quoted, rounded


@pytest.mark.parametrize("both", [[], [1, np.nan], [np.inf]], ids=str)
def test_nothing_is_close_to_what_is_no_number(both):
    with pytest.raises(AssertionError):
        assert_close(both, both)


def test_every_needs_at_least_one():
    assert [every(truths) for truths in ([], np.ones((2, 0)), [1, 0], iter([1]))] == [False, False, False, True]


def test_a_quoted_number_is_held_to_its_last_digit():
    assert quoted("from 1,000 to −0.50, or 9e-4.", "from # to #, or #") == (1000, -0.5, 9e-4)
    assert [value == rounded("is 0.50.", "is #") for value in (0.504, 0.506, np.nan)] == [True, False, False]
    with pytest.raises(AssertionError, match="2 times"):
        quoted("at 1, at 2", "at #")
