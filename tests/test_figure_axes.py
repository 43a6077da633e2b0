"""What the axes of figures span."""

import pytest

from fuzzydash import Scenario
from tests.session import Session


def lotka_volterra(start, **view):
    return Scenario(
        equations={"x": "a*x - x*y", "y": "x*y - y"},
        parameters={"a": [0.9, 1, 1.1]},
        initial={"x": start, "y": 1},
        run={"t_end": 10},
        view=view,
    )


def figures_of(folder, scenario):
    session = Session(folder, scenario)
    session.settle()
    return session.figures


def test_given_axes_hold_still_until_the_data_leave_them(tmp_path):
    def ranges(start):
        figures = figures_of(tmp_path, lotka_volterra(start, axes={"x": [0, 4]}, time=0))
        places = ("bands", "yaxis"), ("phase", "xaxis"), ("membership", "xaxis2")
        return [figures[name]["layout"][axis]["range"] for name, axis in places]

    assert ranges(1.2) == ranges(3.5) == [pytest.approx([-0.1, 4.1])] * 3
    assert all(low < 0 and high > 6 for low, high in ranges(6))
