"""The economics of a harvest, against exact solutions and against scipy."""

import csv
import json

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gamma

from fuzzydash import InputError, Notice, Scenario, example, export, harvest, save
from fuzzydash.cli import main
from fuzzydash.harvesting.economics.accounts import Accounts
from fuzzydash.harvesting.economics.answer import find_landmarks
from fuzzydash.harvesting.economics.caveats import landmark_caveats, path_caveats
from fuzzydash.harvesting.economics.earnings import earnings_over
from fuzzydash.harvesting.economics.path import find_path
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.harvesting.yields import find_yields
from fuzzydash.scenario.amending import with_prices
from tests.session import Session
from tests.truth import codes

LOGISTIC, QUOTA = "r*x*(1 - x/K) - q*E*x", "r*x*(1 - x/K) - E"
VALUES = {"r": 0.8, "K": 60, "q": 0.2, "E": 1, "p": 3, "c": 6, "delta": 0.15}


def fishery(
    rates=LOGISTIC, profit="p*q*E*x - c*E", *, catch="q*E*x", start=30, top=5, discount="delta", run=(), **values
):
    rates, catch, start = (part if isinstance(part, dict) else {"x": part} for part in (rates, catch, start))
    declared = {"effort": "E", "catches": catch, "profit": profit, "discount": discount}
    return Scenario(
        equations=rates,
        initial=start,
        parameters=VALUES | values,
        ranges={"E": [0, top]},
        harvest=declared,
        run=dict(run),
    )


def accounts_of(scenario):
    return Accounts(Fishery(scenario))


def landmarks(*arguments, **options):
    return find_landmarks(accounts_of(fishery(*arguments, **options)))


def golden_rule(r=0.8, K=60, q=0.2, p=3, c=6, delta=0.15):
    """Clark's optimal stock for the logistic fishery, and its effort."""
    b = c / (p * q * K) + 1 - delta / r
    stock = K / 4 * (b + np.sqrt(b**2 + 8 * c * delta / (p * q * K * r)))
    return stock, r / q * (1 - stock / K)


def test_the_landmarks_and_their_cuts_are_exact():
    found = landmarks(p=[2, 3, 4], delta=[0, 0.15, 0.3], run={"sigma": [0.6, 0.8, 1]})
    assert [found[kind].effort for kind in found] == pytest.approx([10 / 3, 2, 5 / 3, golden_rule(delta=0.15**0.8)[1]])
    assert found["open_access"].cut(0) == pytest.approx((3, 3.5), rel=1e-5)
    assert found["optimal"].cut(0) == pytest.approx((1.5, golden_rule(p=4, delta=0.3**0.6)[1]), rel=1e-5)
    assert {(one.verdict, one.survivors, one.reaches) for one in found.values()} == {("stable", ("x",), True)}


def test_a_delayed_term_is_discounted():
    def marginal_value(effort):
        x = 60 * (1 - effort / 4)
        return 0.6 * x - 6 - 0.6 * effort * 0.2 * x / (0.15 + 0.8 * x / 60 * np.exp(-0.15 * 1.5))

    assert landmarks("r*x*(1 - x(t - 1.5)/K) - q*E*x")["optimal"].effort == pytest.approx(
        brentq(marginal_value, 0.1, 3)
    )


def test_a_long_delay_makes_the_optimum_unstable():
    assert landmarks("r*x*(1 - x(t - 6)/K) - q*E*x")["optimal"].verdict == "unstable"


def test_each_state_is_discounted_by_its_own_order():
    rates = {"x": "x*(1 - x/10) - 0.1*x*y - 0.1*E*x", "y": "y*(0.2*x - 0.3 - 0.1*y)"}

    def marginal_value(effort):
        x, y = np.linalg.solve([[0.1, 0.1], [0.2, -0.1]], [1 - 0.1 * effort, 0.3])
        jacobian = np.array([[-0.1 * x, -0.1 * x], [0.2 * y, -0.1 * y]])
        response = np.linalg.solve(np.diag(0.15 ** np.array([0.9, 0.6])) - jacobian, [-0.1 * x, 0])
        return x - effort + effort * response[0]

    run = {"sigma": {"x": 0.9, "y": 0.6}}
    found = landmarks(rates, "E*x - E^2/2", catch="0.1*E*x", start={"x": 4, "y": 4}, top=8, run=run)
    assert found["optimal"].effort == pytest.approx(brentq(marginal_value, 0.1, 8))


def test_a_discount_rate_that_outruns_growth_fishes_the_stock_out():
    accounts = accounts_of(fishery(c=0, delta=[0.4, 1, 1.2]))
    found = find_landmarks(accounts)["optimal"]
    assert (found.state, found.fished_out, found.effort) == ({"x": 0}, ("x",), pytest.approx(4))
    assert found.cut(0) == pytest.approx((3, 4), rel=1e-5)
    assert "fish x out, since the discount rate outruns" in landmark_caveats(accounts, "optimal", found)[0].message


def test_an_optimum_may_lose_the_weaker_species_or_sit_at_the_end_of_the_range():
    rates, catches = {"x": LOGISTIC, "y": "0.1*y*(1 - y/20) - q*E*y"}, {"x": "q*E*x", "y": "q*E*y"}
    found = landmarks(rates, "p*q*E*(x + y) - c*E", catch=catches, start={"x": 30, "y": 10})["optimal"]
    assert (found.effort, found.survivors, found.fished_out) == (pytest.approx(golden_rule()[1]), ("x",), ("y",))
    held = landmarks(top=1.2)
    assert (held["optimal"].effort, held["optimal"].at_limit) == (1.2, True)
    assert held["open_access"].effort == pytest.approx(10 / 3)


def test_a_species_that_is_never_there_upsets_nothing():
    found = landmarks({"x": f"{LOGISTIC} - x*y", "y": "y*(x - 5)"}, start={"x": 30, "y": 0})
    assert (found["open_access"].effort, found["optimal"].verdict) == (pytest.approx(10 / 3), "stable")


def test_a_quota_peaks_at_its_fold_and_its_optimum_is_not_stable():
    found = landmarks(QUOTA, "p*E", catch="E", top=20)
    assert (found["most_profit"].effort, found["most_profit"].verdict) == (pytest.approx(12), "marginal")
    assert (found["optimal"].state["x"], found["optimal"].verdict) == (pytest.approx(30 * (1 - 0.15 / 0.8)), "unstable")
    assert "until the stock collapses" in found["open_access"].message


def test_depensation_puts_open_access_on_the_unstable_branch():
    found = landmarks("r*x*(x/6 - 1)*(1 - x/K) - q*E*x", top=12)
    assert (found["open_access"].state["x"], found["open_access"].verdict) == (pytest.approx(10), "unstable")
    best = minimize_scalar(lambda x: -(3 - 30 / x) * 0.8 * x * (x / 6 - 1) * (1 - x / 60), bounds=(30, 60))
    assert found["most_profit"].profit == pytest.approx(-best.fun)


def test_a_peak_at_a_switch_or_a_jump_is_found():
    catch = "q*E*x*heav(x - 45)"
    found = landmarks(f"r*x*(1 - x/K) - {catch}", f"p*{catch} - c*E", catch=catch)
    assert [found[kind].effort for kind in ("most_yield", "most_profit", "optimal")] == pytest.approx([1] * 3, rel=1e-4)
    found = landmarks(profit="p*q*E*x - c*E - 5*heav(E - 1.5)")
    assert found["most_profit"].effort == pytest.approx(1.5)
    assert "jumps with the effort" in found["optimal"].message


@pytest.mark.parametrize(
    ("options", "kind", "reason"),
    [
        ({"discount": None}, "optimal", "No discount rate"),
        ({"c": 100}, "open_access", "nobody would fish"),
        ({"profit": "p*q*E*x - c*sqrt(E)"}, "optimal", "pulses"),
        ({"rates": "r*(1 + sin(t))*x*(1 - x/K) - q*E*x"}, "most_profit", "changes with time"),
        ({"rates": "r*x - q*E*x"}, "most_yield", "No isolated steady state"),
    ],
)
def test_a_landmark_that_does_not_exist_has_its_reason(options, kind, reason):
    assert reason in landmarks(**options)[kind].message


def test_without_discounting_the_optimum_is_the_greatest_profit_and_there_is_no_path():
    assert landmarks(delta=0)["optimal"].effort == pytest.approx(5 / 3)
    assert "no finite present value" in find_path(accounts_of(fishery(delta=0))).message
    with pytest.raises(InputError, match=r"harvest\.discount"):
        harvest(fishery(delta=[-0.1, 0.1, 0.2]))


def test_only_a_formula_that_splits_has_a_revenue_and_a_cost():
    assert list(accounts_of(fishery(profit="E*(p*q*x - c)")).earnings) == ["profit", "revenue", "cost"]
    assert list(accounts_of(fishery(profit="(p - q*E*x/20)*q*E*x")).earnings) == ["profit"]


def test_a_quota_earns_nothing_once_the_stock_is_gone():
    accounts = accounts_of(fishery(QUOTA, "p*E", catch="E", top=18))
    table = earnings_over(accounts, find_yields(accounts.fishery), range(50, 71, 20))
    assert table[:, 1, 0] == pytest.approx([30, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("profit", "without_stock"),
    [
        ("log(q*E*x)", np.nan),
        ("-1/(q*E*x)", np.nan),
        ("log(x) + q*E*x*(p - c/x)", np.nan),
        ("q*E*x*(p - c/x)", -6),
        ("x*log(x) - E", -5),
    ],
)
def test_a_lost_stock_has_a_profit_only_if_the_formula_has_a_limit(profit, without_stock):
    accounts = accounts_of(fishery(profit=profit))
    living, lost = earnings_over(accounts, find_yields(accounts.fishery), range(36, 91, 54))[:, :, 0]
    assert np.isfinite(living).all()
    assert lost == pytest.approx([without_stock] * 3, nan_ok=True)


def test_a_band_has_no_lower_end_if_some_values_lose_the_stock():
    accounts = accounts_of(fishery(profit="log(q*E*x)", r=[0.4, 0.8, 1.2]))
    idle, found = earnings_over(accounts, find_yields(accounts.fishery), range(0, 64, 63))[:, :, 0]
    assert np.isnan(idle).all()
    assert found == pytest.approx([np.nan, np.log(5.25), np.log(12.6)], nan_ok=True, rel=1e-4)


def test_a_cut_is_found_where_the_modal_effort_would_lose_the_stock():
    found = landmarks(profit="log(q*E*x)", r=[0.4, 0.8, 0.9])["open_access"]
    assert found.cut(0)[0] == pytest.approx(1 + np.sqrt(5 / 6), rel=1e-5)


def test_a_schedule_that_loses_the_stock_has_no_logarithmic_value():
    doomed = fishery("r*x*(1 - x/K) - q*E*x - 20*sqrt(x)", "log(q*E*x)", start=1)
    assert find_path(accounts_of(doomed)).code == "no-path"


def test_a_pole_does_not_round_a_profit_to_zero():
    found = landmarks(profit="-1/(q*E*x)")
    assert found["most_profit"].profit == pytest.approx(-1 / 12)
    assert found["optimal"].profit == pytest.approx(-1 / (0.8 * 24.375 * (1 - 24.375 / 60)))


@pytest.mark.parametrize("utility", ["log(E)", "sqrt(E)", "-1/E^2"])
def test_a_quota_obeys_the_golden_rule_whatever_its_utility(utility):
    found = landmarks(QUOTA, utility, catch="E", top=18, delta=[0.1, 0.15, 0.2])["optimal"]
    assert (found.state["x"], found.rivals) == (pytest.approx(24.375), ())
    assert found.cut(0) == pytest.approx((11.25, 11.8125), rel=1e-5)


def test_effort_still_costs_once_a_delayed_catch_has_lost_the_stock():
    catch = "q*E*x(t - 0.5)"
    accounts = accounts_of(fishery(f"r*x*(1 - x/K) - {catch}", f"p*{catch} - c*E", catch=catch))
    assert earnings_over(accounts, find_yields(accounts.fishery), range(90, 91))[0, 1, 0] == pytest.approx(-30)


def test_a_constant_quota_that_loses_the_stock_late_is_flagged():
    accounts = accounts_of(fishery(QUOTA, "p*E - 60*E/x", catch="E", start=80, top=40, r=1, K=100, delta=0.1))
    path = find_path(accounts)
    assert path.constant_effort > 25
    assert path.constant.depleted == ("x",)
    assert "Under the best constant effort, x falls" in path_caveats(accounts, path)[0].message


def value_by_scipy(path, rate, profit, start, delta=0.15):
    state = [start, 0]
    for begin, end, effort in zip(path.t, [*path.t[1:], 200], path.effort, strict=True):

        def rates(t, y, effort=effort):
            return [rate(y[0], effort), np.exp(-delta * t) * profit(y[0], effort)]

        state = solve_ivp(rates, (begin, end), state, rtol=1e-9, atol=1e-11).y[:, -1]
    return state[1]


def test_the_best_path_is_the_fastest_approach():
    path, (stock, effort) = find_path(accounts_of(fishery(start=5))), golden_rule()
    rest = np.log(stock / (60 - stock) * 55 / 5) / 0.8
    assert path.value == pytest.approx(np.exp(-0.15 * rest) * effort * (0.6 * stock - 6) / 0.15, rel=2e-4)
    checked = value_by_scipy(path, lambda x, e: 0.8 * x * (1 - x / 60) - 0.2 * e * x, lambda x, e: e * (0.6 * x - 6), 5)
    assert path.value == pytest.approx(checked, rel=3e-5)
    assert (path.converged, path.effort[0]) == (True, 0)
    assert path.effort.max() <= 5
    assert 0 < path.constant.value < 0.9 * path.value


def test_the_best_path_reaches_a_quota_s_unstable_optimum():
    stock = 30 * (1 - 0.15 / 0.8)
    growth, (mining, _) = 0.8 * stock * (1 - stock / 60), quad(lambda x: 1 / (20 - 0.8 * x * (1 - x / 60)), stock, 40)
    exact = 3 / 0.15 * (20 + (growth - 20) * np.exp(-0.15 * mining))
    accounts = accounts_of(fishery(QUOTA, "p*E", catch="E", top=20, start=40))
    path = find_path(accounts)
    assert path.value == pytest.approx(exact, rel=2e-3)
    assert path.converged or "not-converged" in codes(path_caveats(accounts, path))


@pytest.mark.parametrize(("rate", "sigma", "damping"), [("x", 0.6, 1), ("x(t - 1)", 1, np.exp(-0.5))])
def test_the_best_path_with_memory_or_a_delay_is_the_laplace_transform_s(rate, sigma, damping):
    """For a linear model the value is linear in the transforms at δ, so the best effort is a known constant."""
    scenario = fishery(f"4 - {rate} - E", "x + 2*E - E^2", catch="E", start=4, top=2, delta=0.5, run={"sigma": sigma})
    price = 1 / (0.5**sigma + damping)
    effort, path = (2 - price) / 2, find_path(accounts_of(scenario))
    assert path.value == pytest.approx((4 + effort**2) / 0.5, rel=1e-4)
    assert path.effort[path.t < 4] == pytest.approx(effort, abs=0.02)


def test_a_schedule_s_value_with_memory_agrees_with_a_product_rule():
    path = find_path(accounts_of(fishery(start=8, delta=0.5, run={"sigma": 0.7})))
    step, count = 0.004, 6000
    times, weights = step * np.arange(count), step**0.7 * np.diff(np.arange(count + 1) ** 0.7) / gamma(1.7)
    efforts = path.effort[np.searchsorted(path.t, times + step / 2) - 1]
    stock, rates = np.full(count + 1, 8.0), np.zeros(count)
    for k in range(count):
        rates[k] = stock[k] * (0.8 * (1 - stock[k] / 60) - 0.2 * efforts[k])
        stock[k + 1] = 8 + weights[k::-1] @ rates[: k + 1]
    profits = efforts * (0.3 * (stock[1:] + stock[:-1]) - 6)
    assert path.value == pytest.approx(step * np.exp(-0.5 * (times + step / 2)) @ profits, rel=5e-3)
    assert path.value > 1.1 * path.constant.value > 0


def test_a_value_that_never_settles_is_refused():
    found = find_path(accounts_of(fishery("r*x - q*E*x")))
    assert isinstance(found, Notice)


def test_the_best_worst_case_is_that_of_the_worst_corner_unless_safety_binds():
    scenario = fishery(p=[2, 3, 4], r=[0.6, 0.8, 1], discount=None)
    found = harvest(scenario).economics
    assert (found.cautious.effort, found.cautious.worst) == pytest.approx((1.4, 16.8), rel=1e-3)
    efforts, cost = found.earnings.efforts, found.earnings.modal["cost"]
    assert cost == pytest.approx(6 * efforts)
    assert found.earnings.bands["revenue"].upper[36] == pytest.approx(3.5 * 0.4 * 60 * (1 - 0.4 / 0.9))
    bound = harvest(scenario, floor=48).economics.cautious
    assert (bound.effort, bound.held_back) == (pytest.approx(0.7, rel=1e-3), True)


def test_the_command_and_the_exports_carry_the_caveats(tmp_path, capsys):
    scenario = fishery(c=0, delta=2, top=20)
    save(scenario, file := str(tmp_path / "clark.toml"))
    assert main(["harvest", file, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["economics"]["optimal"]["state"] == {"x": 0}
    assert {"fished-out", "depleted"} <= {notice["code"] for notice in answer["warnings"]}
    assert main(["harvest", file]) == 0
    printed = capsys.readouterr().out
    assert "Discounted optimum: this is to fish x out" in printed
    assert "local optimum" in printed
    for what, words in (("optima", "fish x out"), ("path", "local optimum"), ("profit", "revenue")):
        export(scenario, tmp_path / "out.csv", what=what)
        header, *rows = csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
        assert {len(row) for row in rows} == {len(header)}
        assert words in str(rows)
    with pytest.raises(InputError, match=r"harvest\.profit"):
        export(example("opening"), tmp_path / "out.csv", what="profit")


def test_new_names_do_not_clash_with_the_model_s():
    priced = with_prices(fishery("r*x*(1 - x/price) - q*E*x", None, discount=None, price=60))
    assert (priced.harvest.profit, priced.harvest.discount) == ("price2*q*E*x - cost*E", "delta2")
    assert priced.parameters["price"].modal == 60


def test_the_page_sets_up_edits_and_removes_a_profit(tmp_path):
    before = example("logistic-effort").with_changes(view={"tab": "model"})
    session = Session(tmp_path, before)
    session.send(("prices", "prices", None), ("harvest.profit", "money", "price*Y - wage*E^2"))
    assert (session.scenario["model"], "wage = 1" in session.reply["message"]) == ("logistic-effort", True)
    assert set(session.scenario["parameters"]) - set(before.parameters) == {"price", "wage", "delta"}
    assert "Discount rate: " in session.send(("harvest.discount", "money", "x/10"))["errors"]["harvest.discount"]
    session.send(("harvest.profit", "money", ""), ("harvest.discount", "money", " "))
    assert Scenario(**session.scenario) == before


def test_the_path_comes_last_and_trying_it_loses_nothing(tmp_path):
    before = example("logistic-profit").with_changes(view={"tab": "harvest"})
    session = Session(tmp_path, before)
    session.send()
    while "best worst case" not in session.words("money"):
        assert session.send(refining=True)["pending"]
    assert "step 1 of" in session.words("path-words")
    session.settle()
    (button,) = (item for item in session.updates["path-controls"]["items"] if item["kind"] == "button")
    session.send((button["id"], button["action"], button["value"]), ("parameters.r", "set", 0.7))
    assert session.scenario["series"]["E"]["values"] == button["value"]["values"]
    assert "now follows the schedule" in session.words("path-words")
    session.send(("schedule", "end schedule", None))
    assert Scenario(**session.scenario) == before.with_changes(parameters={"r": 0.7})
