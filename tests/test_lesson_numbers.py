"""Every number in a lesson's prose, against the product's value and one found without it.

A function for each lesson yields, step by step, a list of the numbers in the order in which they are quoted. A setting
is read from the step's scenario. A result is a pair: the independent value, and the product's.
"""

import io
import math
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, least_squares, minimize_scalar
from scipy.stats import t as student

from fuzzydash import analyze, harvest, outcome, simulate, sweep
from fuzzydash.fitting.synthetic import true_curves
from fuzzydash.harvesting.economics.accounts import Accounts
from fuzzydash.harvesting.economics.answer import find_landmarks
from fuzzydash.harvesting.fishery import Fishery
from fuzzydash.reports.verdict import principal
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import overlaid
from fuzzydash.scenario.lessons import find_step, step_counts, step_scenario


def steps(lesson):
    return [step_scenario(f"{lesson} {at + 1}") for at in range(len(catalog.lessons()[lesson]["steps"]))]


def value(scenario, name):
    return {**scenario.parameters, **scenario.initial}[name].modal


def values(scenario, names):
    return [value(scenario, name) for name in names]


def changed(scenario, **parameters):
    return scenario.with_changes(parameters=parameters)


def band(scenario, state="x"):
    """Times and edges at the step's own α."""
    result = simulate(scenario.with_changes(run={"alphas": [scenario.run.alpha]}))
    return result.t, result.states[state].lower[0], result.states[state].upper[0]


def fate(scenario):
    return outcome(scenario).modal


def collapse_level(scenario):
    return max((one.possibility for one in outcome(scenario).possible if not one.survivors), default=0)


def run(rates, start, t_end):
    t = np.linspace(0, t_end, 4001)
    return solve_ivp(lambda _, u: rates(*u), (0, t_end), start, "DOP853", t, rtol=1e-8, atol=1e-11).y


def caputo(rates, start, sigma, t_end, count):
    """Diethelm's predictor and corrector."""
    k, h = np.arange(count + 2.0), (t_end / count) ** sigma
    predict, correct = np.diff(k**sigma), np.diff(k ** (sigma + 1), 2)
    u, f = np.tile(np.array(start, float), (count + 1, 1)), np.tile(rates(*start), (count + 1, 1)).astype(float)
    for n in range(count):
        guess = u[0] + h / math.gamma(sigma + 1) * predict[n::-1] @ f[: n + 1]
        past = (n ** (sigma + 1) - (n - sigma) * (n + 1) ** sigma) * f[0] + correct[:n][::-1] @ f[1 : n + 1]
        u[n + 1] = u[0] + h / math.gamma(sigma + 2) * (rates(*guess) + past)
        f[n + 1] = rates(*u[n + 1])
    return u.T


def lotka_volterra(a, b, c, d):
    return lambda x, y: np.array([a * x - b * x * y, d * x * y - c * y])


def critical_order(trace, determinant):
    return 2 / math.pi * math.acos(trace / (2 * math.sqrt(determinant)))


def alpha_cuts():
    one, two, three, four = steps("alpha-cuts")
    low, best, high = one.parameters["r"].points
    yield [best, low, high, (best, one.parameters["r"].cut(1)[0]), one.run.alpha]
    yield list(zip([(low + best) / 2, (best + high) / 2], two.parameters["r"].cut(two.run.alpha), strict=True))

    def size(r, t, capacity=100):
        return capacity / (1 + (capacity / value(one, "x") - 1) * math.exp(-r * t))

    widest = minimize_scalar(lambda t: size(low, t) - size(high, t), bounds=(0, 20)).x
    t, lower, upper = band(three)
    at = np.abs(t - round(widest)).argmin()
    edges = [(size(low, t[at]), lower[at]), (size(high, t[at]), upper[at])]
    yield [three.run.alpha, (widest, t[(upper - lower).argmax()]), *edges]
    t, lower, upper = band(four)
    least, most = four.parameters["K"].cut(0.5)
    yield [four.run.alpha, (size(0.5, t[-1], least), lower[-1]), (size(0.8, t[-1], most), upper[-1])]


def memory():
    one, two, three, four = steps("memory")
    a, b, c, d = values(one, "abcd")
    yield [one.run.sigma]
    yield [two.run.sigma, (c / d, fate(two).mean["x"]), (a / b, fate(two).mean["y"])]
    prey = caputo(lotka_volterra(a, b, c, d), values(three, "xy"), three.run.sigma, three.run.t_end, 2000)[0, -1]
    gap = band(three)[1][-1] - c / d
    assert abs(band(overlaid(three, 0))[1][-1] - c / d) < gap / 2
    yield [three.run.sigma, three.overlays[0].sigma, three.run.t_end, (prey - c / d, gap)]
    boost = c / d / 200
    yield [(critical_order(a * boost, a * c * (1 + boost)), principal(analyze(four)).critical_sigma)]


def enrichment():
    one, two, three, four = steps("enrichment")
    a, b, c, d, half = values(one, "abcdA")
    prey = c * half / (d - c)

    def predators(capacity):
        return a / b * (1 - prey / capacity) * (half + prey)

    def settled(step):
        return [(prey, fate(step).mean["x"]), (predators(value(step, "K")), fate(step).mean["y"])]

    yield [value(one, "K"), *settled(one)]
    yield [value(two, "K"), *settled(two)[::-1]]

    def rates(x, y):
        return a * x * (1 - x / value(three, "K")) - b * x * y / (half + x), d * x * y / (half + x) - c * y

    yield [value(three, "K"), (run(rates, values(three, "xy"), 500)[0, 2000:].min(), fate(three).low["x"])]

    def order_at(capacity):
        trace = prey * (b * predators(capacity) / (half + prey) ** 2 - a / capacity)
        return critical_order(trace, b * prey * d * half * predators(capacity) / (half + prey) ** 3)

    def hopf(sigma):
        found = sweep(four.with_changes(run={"sigma": sigma}), "K", 400, 2000).events[0].value
        return brentq(lambda capacity: order_at(capacity) - sigma, 800, 2000), found

    yield [0.95, hopf(1), 0.95, hopf(0.95)]


def stable_or_safe():
    one, two, three, four = steps("stable-or-safe")
    r, threshold, capacity, b, c, d = values(one, "rAKbcd")

    def path(start, needed=threshold):
        return run(
            lambda x, y: (r * x * (x / needed - 1) * (1 - x / capacity) - b * x * y, (d * x - c) * y), start, 100
        )

    prey, released = values(one, "xy")
    balance = [
        (c / d, fate(one).mean["x"]),
        (r / b * (prey / threshold - 1) * (1 - prey / capacity), fate(one).mean["y"]),
    ]
    yield [*balance, released]

    most = math.floor(brentq(lambda y: path([prey, y])[0, -1] - 1, released, value(two, "y"), xtol=0.01))
    assert [fate(two.with_changes(initial={"y": y})).survivors for y in (most, most + 1)] == [("x", "y"), ()]
    assert not fate(two).survivors
    yield [value(two, "y"), most]

    _, best, high = three.parameters["A"].points
    fatal, level = (
        brentq(lambda needed: path([prey, released], needed)[0, -1] - 1, best, high, xtol=1e-3),
        collapse_level(three),
    )
    assert principal(analyze(three)).necessity == 1
    yield [
        value(three, "y"),
        best,
        high,
        (fatal, high - level * (high - best)),
        ((high - fatal) / (high - best), level),
    ]

    assert fate(four).survivors == ("x", "y")
    yield [*values(four, "xy"), (path(values(four, "xy"))[1].min(), fate(four).lowest["y"])]


def overharvesting():
    one, two, three, four = steps("overharvesting")
    a, c, d, half, capacity = values(one, "acdAK")

    def prey(effort):
        return (c + effort) * half / (d - c - effort)

    unfished = overlaid(one, 0)
    yield [value(unfished, "E"), *((prey(value(step, "E")), fate(step).mean["x"]) for step in (one, unfished))]
    found = harvest(three, floor=three.view.floor)
    lost = (brentq(lambda effort: prey(effort) - capacity * (1 - effort / a), 0, 0.15), found.thresholds[0].effort)
    yield [value(two, "E"), lost, (a, found.thresholds[1].effort)]
    peak = (a / 2, found.peaks["x"].effort)
    assert 0 < found.safe_efforts[-1][1] < lost[0]
    yield [peak, tuple(np.divide(peak, lost)), three.view.floor]
    effort, least = value(four, "E"), four.parameters["a"].points[0]
    assert not fate(changed(four, a=effort - 1e-3)).survivors
    yield [effort, effort, a, ((effort - least) / (a - least), collapse_level(four))]


def open_access():
    one, two, three, four, five = steps("open-access")
    r, capacity, q, price, cost = values(one, ["r", "K", "q", "price", "cost"])

    def landmarks(scenario):
        return find_landmarks(Accounts(Fishery(scenario)))

    def fleet(stock):
        return r / q * (1 - stock / capacity)

    def discounted(delta):
        """Clark's formula for the stock."""
        share = cost / (price * q * capacity)
        lead = share + 1 - delta / r
        stock = capacity / 4 * (lead + math.sqrt(lead**2 + 8 * share * delta / r))
        return fleet(stock), landmarks(changed(five, delta=delta))["optimal"].effort

    found, bare, subsidised = landmarks(one), cost / (price * q), value(three, "cost") / (price * q)
    owned = (capacity + bare) / 2
    best, profit = (fleet(owned), found["most_profit"].effort), (price * q * owned - cost) * fleet(owned)
    yield [price, cost, best, (profit, found["most_profit"].profit), (fleet(capacity / 2), found["most_yield"].effort)]
    assert fleet(bare) * bare < fleet(owned) * owned
    yield [(fleet(bare), landmarks(two)["open_access"].effort)]
    yield [cost, value(three, "cost"), (fleet(subsidised), landmarks(three)["open_access"].effort)]
    runs, stocks = [four, overlaid(four, 0), overlaid(four, 1)], [subsidised, owned, bare]
    fleets = [(fleet(stock), value(step, "E")) for stock, step in zip(stocks, runs, strict=True)]
    yield [*fleets, capacity, *((stock, fate(step).mean["x"]) for stock, step in zip(stocks, runs, strict=True))]
    yield [discounted(0), discounted(value(five, "delta")), value(five, "delta"), discounted(1), 1]


def forecast():
    one, untied, tied, four = steps("forecast")
    early, every = (np.loadtxt(io.StringIO(step_counts(f"forecast {at}")), delimiter=",", skiprows=1) for at in (3, 4))
    names = ["a", "b", "c", "d", "prey", "predator"]

    def curves(point, t_end):
        return caputo(lotka_volterra(*point[:4]), point[4:6], point[6], t_end, round(50 * t_end))

    def misfit(logs):
        return np.log(curves(np.exp(logs), early[-1, 0])[:, ::25].T / early[:, 1:]).ravel()

    # The stored fit must be the least-squares one, with the limits that its curvature implies.
    stored = np.array([*values(tied, names), tied.run.sigma.modal])
    refit = least_squares(misfit, np.log([1, 0.05, 1, 0.03, 70, 5, 0.9]))
    best, covariance = (
        np.exp(refit.x),
        np.linalg.inv(refit.jac.T @ refit.jac) * 2 * refit.cost / (early[:, 1:].size - 7),
    )
    assert stored == pytest.approx(best, rel=0.01)
    widths = [math.log(number.points[-1] / number.points[0]) for number in tied.joint.fitted]
    assert widths == pytest.approx(2 * student.ppf(0.975, 11) * np.sqrt(np.diag(covariance)), rel=0.1)
    assert step_counts("forecast 1") == step_counts("forecast 3")
    assert one.joint is untied.joint is None
    yield [len(early), *((best[at], stored[at]) for at in (0, 2, 6))]

    assert covariance[0, 1] > 0.7 * math.sqrt(covariance[0, 0] * covariance[1, 1])
    yield [(len(best), len(tied.joint.names))]

    (t, lower, upper), (_, least, most) = band(tied, "prey"), band(untied, "prey")
    width, ahead = upper - lower, t > early[-1, 0]
    assert (most - least).mean() > 3 * width.mean()
    assert width[ahead].max() > 3 * width[~ahead][-1]
    modal = band(tied.with_changes(run={"alpha": 1}), "prey")[1]
    yield [early[-1, 0], (4 + curves(best, 12)[0, 200:].argmax() / 50, t[ahead][modal[ahead].argmax()])]

    later, truth = every[len(early) :], true_curves()
    for column, state in enumerate(four.equations, 1):
        t, *edges = band(four, state)
        lower, upper = (np.interp(later[:, 0], t, edge) for edge in edges)
        real = truth.states[state].lower[0, len(early) :]
        assert ((lower < real) & (real < upper)).all()
        assert 0 < ((later[:, column] < lower) | (upper < later[:, column])).sum() < len(later) / 3
    yield [len(later)]


def methods():
    _, two, three, _ = steps("methods")
    low, best, high = two.initial["x"].points
    yield []
    t, lower, _ = band(two)
    yield [(math.log(best / (high - best)) / 2, np.interp(0, -lower, t))]
    t, lower, upper = band(three)
    slowest, _, fastest = three.parameters["k"].points
    yield [(math.log(high / low) / (fastest - slowest), t[np.abs(upper - lower).argmin()])]
    yield []


@pytest.mark.parametrize("lesson", catalog.lessons())
def test_every_number_that_a_lesson_quotes(lesson):
    expected = list(globals()[lesson.replace("-", "_")]())
    assert len(expected) == len(steps(lesson))
    wrong = []
    for number, found in enumerate(expected, 1):
        step = find_step(f"{lesson} {number}")
        quoted = re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", f"{step.question} {step.notice}")
        assert len(quoted) == len(found), (number, quoted, found)
        for text, sources in zip(quoted, found, strict=True):
            rounding = 0.5001 * 10 ** -len(text.partition(".")[2])
            if not np.all(np.abs(np.array(sources) - float(text.replace(",", ""))) <= rounding):
                wrong.append((number, text, sources))
    assert not wrong
