"""Headings and rows that could be read in two ways."""

import pytest

from fuzzydash import InputError
from tests.test_counts import PLAIN, WANTED, read
from tests.test_counts_layouts import LONG, codes
from tests.test_counts_layouts_more import PREAMBLE, table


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
    assert codes(LONG.replace("hare", "Irish hare")) == []
    assert codes(LONG.replace("hare", "hare mass").replace("species", "variable")) == ["loose-match"]


BODIES = [PLAIN.partition("\n")[2].replace(",", mark) for mark in ", \t"]


@pytest.mark.parametrize("body", BODIES)
def test_two_comments_that_could_be_the_headings(body):
    with pytest.raises(InputError, match=r"Rows 1 and 2 .* 'hare' in different columns"):
        read("# year hare wolf\n# year wolf hare\n" + body)
    assert codes("# year hare wolf\n# year fox vole\n" + body) == ["two-headings"]
    assert codes("# year hare wolf\n# Year Hare Wolf\n" + body) == []
    assert codes("# year hare wolf\n# (yr) (count) (count)\n" + body) == []
    assert read("# Counts by year\n# year hare wolf\n" + body) == WANTED


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize(
    "top",
    [
        "# year\n# hare\n# wolf\n",
        "# A survey\n# Column 1: year\n# Column 3: wolf\n# Column 2: hare\n",
        "# 1. year\n# 2. hare count\n# 3. wolf count\n",
        "# 1. Year of the fire left out\n# 2. Wolves by air\n# 3. Hares by foot\n# year hare wolf\n",
    ],
)
def test_a_heading_on_each_line(top, body):
    assert read(top + body) == WANTED


@pytest.mark.parametrize("mark", ["[initial & final values]", "[final value]", "[final]"])
def test_behaviorspace_s_final_values_are_no_time_series(mark):
    with pytest.raises(InputError, match="only the end of each run"):
        read(PREAMBLE + f'"[run number]","1","2"\n"[steps]","50","50"\n\n"{mark}","count hares","count hares"\n,4,5')


@pytest.mark.parametrize("row", ["1904,<1,<1", "1904*,40*,4*", "1904,ca 30,ca 4"])
def test_a_row_of_rough_counts_is_not_taken_for_headings(row):
    for data in (PLAIN + row, PLAIN.replace("\n", f"\n{row}\n", 1)):
        with pytest.raises(InputError, match="is not a number"):
            read(data)


def test_rows_that_words_cut_off_are_reported():
    assert codes(PLAIN + "1904,lots,few\n1905,5,5") == ["left-out"]
    assert codes(PLAIN + "year,wolf,hare\n1905,5,5") == ["left-out"]
    assert codes(PLAIN + "Source,the survey,made up") == []


def test_a_remark_is_not_a_total():
    assert read("year,hare,wolf,note\n1900,30,4,mean of two\n1901,47.5,6.25,total count\n1903,1200,9,") == WANTED


def test_an_age_is_not_run_backwards_in_silence():
    assert codes(table("years BP", 300, 200, 100)) == ["backwards"]
    assert codes(table("years BP", -300, -200, -100)) == []
