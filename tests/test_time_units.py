import pytest
from scipy.special import erfcx

import fuzzydash
from fuzzydash import Scenario, example
from fuzzydash.reports.results import method_table
from fuzzydash.reports.time_units import unit_caveat
from tests.prose import doc, quoted


def end_of(scenario):
    return [band.lower[-1, -1] for band in fuzzydash.simulate(scenario).states.values()]


@pytest.mark.parametrize(
    ("k", "t_end", "row"),
    [(1, 1, "| years | # | # |"), (365**-0.5, 365, "| 1/365^σ = # | # |"), (1 / 365, 365, "| 1/365 = #…| # |")],
)
def test_the_worked_example_of_the_docs(k, t_end, row):
    (rate, printed), start = quoted(doc("methods"), row), quoted(doc("methods"), "σ = ½, from x = #")
    assert k == rate.rounded
    run = {"sigma": 0.5, "t_end": t_end}
    decay = Scenario(equations={"x": "-k*x"}, parameters={"k": k}, initial={"x": start}, run=run)
    assert end_of(decay) == pytest.approx([printed], abs=0.06)
    assert start * erfcx(k * t_end**0.5) == printed.rounded


def test_rates_are_divided_and_a_handling_time_is_multiplied():
    run, factor = {"sigma": 0.8, "alphas": [1]}, 365**0.8
    years = example("rosenzweig-macarthur").with_changes(run=run | {"t_end": 10})
    converted = {"r": 1 / factor, "a": 1 / factor, "m": 0.3 / factor, "h": factor}
    assert end_of(years.with_changes(parameters=converted, run={"t_end": 3650})) == pytest.approx(end_of(years), 1e-3)


@pytest.mark.parametrize(
    ("unit", "sigma", "caveat"),
    [
        ("years", 1, ""),
        ("years", {"x": 1, "y": 1}, ""),
        ("d", 0.5, "Rates are per day^σ. To go from days to hours, divide them by 24^σ = 4.9, not by 24."),
        (None, 0.9, "Rates are per time^σ. To go from years to days, divide them by 365^σ = 202, not by 365."),
        (
            "weeks",
            {"x": 1, "y": 0.9},
            "Rates are per week^σ. To go from weeks to days, divide them by 7^σ, with their equation's σ, not by 7.",
        ),
    ],
)
def test_the_caveat_is_in_the_models_unit_and_only_with_memory(unit, sigma, caveat):
    scenario = example("competition").with_changes(units={"t": unit}, run={"sigma": sigma})
    assert unit_caveat(scenario) == caveat
    assert dict(method_table(scenario).rows).get("Unit of time", "") == caveat
