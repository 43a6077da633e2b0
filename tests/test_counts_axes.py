"""A table's dates on the axes."""

from datetime import date, timedelta

import pytest

from fuzzydash.figures import parts
from fuzzydash.figures.bands import stacked_panels
from fuzzydash.figures.calendar import in_table_time
from fuzzydash.figures.style import LIGHT
from tests.test_counts import observed
from tests.test_counts_layouts_more import table
from tests.truth import model


def drawn(data, unit="", end=None):
    scenario, style = model({"hare": "hare"}).with_changes(units={"t": unit} if unit else {}), LIGHT
    found = observed(data, scenario)
    dots = parts.dots(found.series["hare"].t, found.series["hare"].values, "black", 5, hovertemplate="at %{x:.6~g}")
    axes = stacked_panels(scenario, style, [(0, 20)], "t", (0, end or 1.01 * found.t_end))
    return in_table_time(parts.figure(style, [dots], "", **axes), found)


def ticks(*arguments):
    axis = drawn(*arguments)["layout"]["xaxis"]
    return dict(zip(axis["ticktext"], axis["tickvals"], strict=True))


@pytest.mark.parametrize(("unit", "in_a_year"), [("", 1), ("months", 12), ("weeks", 365.25 / 7), ("days", 365.25)])
def test_months_get_years(unit, in_a_year):
    wanted = {"2002": 0.25, "2003": 1.25, "2004": 2.25, "2005": 3.25}
    found = ticks(table("year,month", "2001,10", "2003,2", "2005,4"), unit)
    assert found == pytest.approx({label: years * in_a_year for label, years in wanted.items()})


def test_a_few_weeks_get_dates():
    data = table("date", "2024-02-20", "2024-03-01", "2024-03-13")
    assert ticks(data, "weeks") == {"20 Feb": 0, "27 Feb": 1, "5 Mar": 2, "12 Mar": 3}
    assert drawn(data)["data"][0]["hovertemplate"].startswith("at t = ")


def test_hours_are_those_of_the_table_s_zone():
    data = table("date", "2024-02-20 17:30+01:00", "2024-02-20 21:00+01:00")
    assert ticks(data, "h") == {"18:00": 0.5, "19:00": 1.5, "20:00": 2.5, "21:00": 3.5}


@pytest.mark.parametrize("days", [round(1.3**power) for power in range(0, 46, 2)])
def test_labels_fit_at_any_span(days):
    found = ticks(table("date", "1850-03-17", date(1850, 3, 17) + timedelta(days)), "days")
    assert len(found) >= 2
    assert len("  ".join(found)) <= 44


@pytest.mark.parametrize(
    ("data", "end"),
    [
        (table("year,month", "1,4", "2,5"), None),
        (table("Julian date", 59000, 59010), None),
        (table("date", "2024-01-01", "2025-01-01"), 1e6),
    ],
)
def test_times_outside_the_calendar_get_no_dates(data, end):
    assert drawn(data, "", end)["layout"]["xaxis"]["title"]["text"].startswith("Time since")
