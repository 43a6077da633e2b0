"""Headings and rows that could be read in two ways."""

import pytest

from fuzzydash import InputError
from tests.test_counts import PLAIN, WANTED, observed, read
from tests.test_counts_layouts import LONG, codes
from tests.test_counts_layouts_more import DAILY, PREAMBLE, table


@pytest.mark.parametrize(
    "heading", ["hare_mass", "hare weight", "mean age of hares", "girth_hare", "dead hares", "Hare (log10)"]
)
def test_a_measurement_is_not_taken_for_a_count_in_silence(heading):
    data = PLAIN.replace("hare", heading)
    assert codes(data) == ["loose-match"]
    assert codes(data, columns={"hare": heading}) == []


@pytest.mark.parametrize(
    "heading", ["hare_count", "Number of hares", "snowshoe hare", "Hare abundance", "hares per km2", "N_hare (1000s)"]
)
def test_a_count_is_matched_quietly(heading):
    assert codes(PLAIN.replace("hare", heading)) == []


def test_a_long_table_of_measurements():
    assert codes(LONG.replace("count", "mass")) == ["loose-match"]
    assert codes(LONG.replace("count", "Individuals")) == []
