"""Times in several columns or in code, BehaviorSpace's exports, and series that must not be merged in silence."""

import pytest

from fuzzydash import InputError
from tests.test_counts import WANTED, observed, read
from tests.test_counts_layouts import codes
from tests.truth import model

DAILY = model({"hare": "hare"}).with_changes(units={"t": "day"})
PREAMBLE = (
    '"BehaviorSpace results (NetLogo 6.4.0)"\n"Made.nlogo"\n"experiment"\n'
    '"min-pxcor","max-pxcor","min-pycor","max-pycor"\n"-25","25","-25","25"\n'
)


def table(headings, *times):
    return f"{headings},hare\n" + "".join(f"{time},{10 + 3 * row}\n" for row, time in enumerate(times))


@pytest.mark.parametrize("heading", ["Quarter", "qtr", "Q", "SurveyQuarter"])
@pytest.mark.parametrize("quarters", [("3", "4", "1", "2"), ("Q3", "Q4", "Q1", "Q2"), ("3rd", "4th", "1st", "2nd")])
def test_year_with_quarter(heading, quarters):
    times = map(",".join, zip(("2001", "2001", "2002", "2002"), quarters, strict=True))
    assert read(table(f"Year,{heading}", *times))["hare"][0] == [0, 0.25, 0.5, 0.75]


@pytest.mark.parametrize("heading", ["DOY", "Julian", "JulianDay", "Julian date", "jday", "DayOfYear", "day_of_yr"])
def test_year_with_day_of_the_year(heading):
    assert read(table(f"year,{heading}", "2004,360", "2004,366", "2005,2"), DAILY)["hare"][0] == [0, 6, 8]


@pytest.mark.parametrize("headings", ["survey_year,month", "year,Month_num", "Year,SampleMonth"])
def test_year_with_month_under_longer_headings(headings):
    assert read(table(headings, "2001,4", "2001,10", "2002,1"))["hare"][0] == [0, 0.5, 0.75]


def test_millimetres_of_rain_are_not_months():
    assert read(table("year,mm", "2001,4", "2002,11", "2003,2", "2004,7"))["hare"][0] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("heading", "times", "t"),
    [
        ("year", ("2009-10", "2010-11", "2011-12"), [0, 1, 2]),
        ("year", ("2001/02", "2002/03", "2004/05"), [0, 1, 3]),
        ("date", ("2009-10", "2009-11", "2010-01"), [0, 31, 92]),
        ("month", ("200910", "200911", "201001"), [0, 31, 92]),
        ("year.month", ("2009.1", "2009.11", "2010.01"), [0, 31, 92]),
        ("date", ("2001360", "2002005", "2002015"), [0, 10, 20]),
        ("step", ("200910", "200911", "201001"), [0, 1, 91]),
    ],
)
def test_coded_times(heading, times, t):
    assert read(table(heading, *times), DAILY)["hare"][0] == t


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (table("year,season", "2001,3", "2001,4", "2002,1", "2002,2"), ["pooled"]),
        (table("Jahr,Monat", "2001,Mai", "2001,Oktober", "2002,März", "2002,Dezember"), ["pooled"]),
        (table("dose,day", "0,0", "0,2", "0,4", "5,1", "5,3", "5,5"), ["pooled"]),
        (table("year,MM", "2001,4", "2001,9", "2002,5", "2002,10"), ["pooled"]),
        (table("rain,day", "0,0", "0,2", "0,4", "5,5", "5,6", "5,7"), []),
        (table("day", 0, 1, 2, 0, 1, 2), ["restart"]),
        (table("month", 11, 12, 1, 2), ["restart"]),
        (table("year", 97, 98, 99, "00"), ["restart"]),
        (table("day", 4, 3, 2, 1), []),
        (table("day", 0, 0, 1, 1, 2, 2), []),
    ],
)
def test_series_are_not_merged_in_silence(data, expected):
    assert codes(data) == expected


def test_a_behaviorspace_spreadsheet():
    top = PREAMBLE + '"[run number]","1","1"\n"regrowth","20",\n"[final]","3","6"\n"[steps]","2","2"\n\n'
    unnumbered = '"[all run data]","count hares","count wolves"\n,"1","4"\n,"2","5"\n,"3","6"'
    assert read(top + unnumbered) == {"hare": ([0, 1, 2], [1, 2, 3]), "wolf": ([0, 1, 2], [4, 5, 6])}
    numbered = '"[all run data]","[step]","count hares","count wolves"\n,0,30,4\n,1,47.5,6.25\n,3,1200,9'
    assert read(top + numbered) == WANTED


def test_each_run_of_a_spreadsheet_has_its_own_steps():
    data = PREAMBLE + '"[all run data]","[step]","count hares","[step]","count hares"\n,0,4,0,9\n,5,5,2,10\n,10,6,,'
    assert read(data, columns={"hare": "count hares (column 4)"}) == {"hare": ([0, 2], [9, 10])}


def test_a_behaviorspace_table_as_wide_as_its_preamble():
    top = PREAMBLE + '"[run number]","regrowth","[step]","count hares"\n'
    runs = top + "1,20,0,4\n2,20,0,5\n1,20,1,6\n2,20,1,7"
    assert codes(runs) == ["pooled"]
    assert read(runs, where={"[run number]": 2}) == {"hare": ([0, 1], [5, 7])}
    assert "end of a different" in " ".join(observed(top + "1,20,50,4\n2,20,61,5\n3,20,72,6").notes)


@pytest.mark.parametrize(
    ("heading", "times", "t"),
    [
        ("year,week", ("2020,52", "2020,53", "2021,2"), [0, 7, 21]),
        ("week", ("2019-W52", "2020-W01", "2020W3"), [0, 7, 21]),
        ("quarter", ("2001Q3", "2001-Q4", "Q1 2002"), [0, 92, 184]),
        ("year,week", ("2020,1", "2020,2", "2020,4"), [0, 1, 3]),
    ],
)
def test_weeks_and_quarters(heading, times, t):
    assert read(table(heading, *times), DAILY)["hare"][0] == t


def test_weeks_that_are_not_the_calendar_s():
    with pytest.raises(InputError, match="could be 'year' or 'week'"):
        read(table("year,week", "2020,1", "2020,2", "2021,3"))
    with pytest.raises(InputError, match="2021 has no ISO week 53"):
        read(table("year,week", "2021,52", "2021,53", "2022,1"))


def test_months_across_the_top():
    wanted = {"hare": ([0, 0.25, 0.5, 1, 1.5], [1, 2, 3, 4, 6])}
    alone = "Year,Jan,Apr,July,Total\n2001,1,2,3,6\n2002,4,,6,10\nMean,2.5,2,4.5,8"
    assert read(alone, columns={"hare": "count"}) == wanted
    assert read("species,year,Jan,Apr,Jul\nhare,2001,1,2,3\nfox,2001,7,8,9\nhare,2002,4,NA,6") == wanted
    with pytest.raises(InputError, match="pass New Year"):
        read("year,Nov,Dec,Jan\n2001,1,2,3\n2002,4,5,6")
