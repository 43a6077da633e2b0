import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydash import FuzzyNumber, InputError
from fuzzydash.text import read_number

numbers = st.lists(st.integers(-50, 50), min_size=1, max_size=5).map(lambda points: FuzzyNumber(sorted(points)))
levels = st.floats(0, 1)


@pytest.mark.parametrize(
    ("points", "alpha", "cut"),
    [
        ([2.6], 0.3, (2.6, 2.6)),
        ([1, 3], 1, (1, 3)),
        ([1, 2, 5], 0.5, (1.5, 3.5)),
        ([0, 2, 3, 7], 0.25, (0.5, 6)),
        ([0, 2, 3, 5, 9], 0, (0, 9)),
        ([0, 2, 3, 5, 9], 0.25, (1, 7)),
        ([0, 2, 3, 5, 9], 0.75, (2.5, 4)),
    ],
)
def test_cuts(points, alpha, cut):
    assert FuzzyNumber(points).cut(alpha) == pytest.approx(cut)


@given(numbers, levels, levels)
def test_cuts_nest(number, one, other):
    outer, inner = number.cut(min(one, other)), number.cut(max(one, other))
    assert outer[0] <= inner[0] <= inner[1] <= outer[1]


@given(numbers, st.floats(-51, 51), st.floats(0.01, 1))
def test_membership_agrees_with_cuts(number, value, alpha):
    lower, upper = number.cut(alpha)
    if abs(number.membership(value) - alpha) > 1e-9:
        assert (lower <= value <= upper) == (number.membership(value) > alpha)


@given(numbers)
def test_rank_is_the_integral_of_the_middle(number):
    alphas = np.linspace(0, 1, 101)
    assert number.rank == pytest.approx(np.trapezoid([sum(number.cut(a)) / 2 for a in alphas], alphas), abs=1e-9)


@pytest.mark.parametrize("points", [[], [3, 2], [1, 2, 3, 4, 5, 6], [0, np.inf], [np.nan]])
def test_bad_points_are_refused(points):
    with pytest.raises(ValueError, match="oint"):
        FuzzyNumber(points)


@pytest.mark.parametrize(
    ("text", "value"), [("0,37", 0.37), ("1e-3", 0.001), ("1,5", 1.5), (" −2. ", -2), ("0,125", 0.125), (".5", 0.5)]
)
def test_typed_numbers(text, value):
    assert read_number(text, "field") == value


@pytest.mark.parametrize("text", ["-", "", "1,000", "1,2,3", "1.000,5", "nan", "1e999", "1_0", "1 5", "1e", "٣"])
def test_doubtful_typing_is_flagged(text):
    with pytest.raises(InputError, match=r"^field"):
        read_number(text, "field")
