"""Vinothini and Kavitha (2024): the equilibria on the boundary, in closed form, at the printed ranks."""

from tests.paper_oracle.facts import known, value, verdict
from tests.paper_oracle.sources import MODELS, rates_of

NAMES = ("r", "beta", "g", "k", "a", "eps", "s", "nu", "mu1", "mu2")
SET_1 = dict(zip(NAMES, (0.5, 0.15, 0.8, 10, 0.5, 0.2, 0.8, 0.2, 0.05, 0.32), strict=True))
SET_2 = dict(zip(NAMES, (0.57, 0.24, 0.46, 10, 0.15, 0.4, 0.08, 0.02, 0.05, 0.32), strict=True))


def without_predator(p):
    x = p["k"] * (1 - p["beta"] / p["r"])
    return x, p["beta"] * x / p["mu1"], 0


def without_young(p):
    y = p["mu2"] / (p["g"] * p["eps"] - p["nu"] * p["mu2"])
    return 0, y, -p["mu1"] * (1 + p["nu"] * y) / p["eps"]


def derive():
    first, second = (rates_of(MODELS["stage-structured"], p) for p in (SET_1, SET_2))
    yield "vinothini-e1", known(value(0, SET_1["beta"] * without_predator(SET_1)[0], 0))
    yield "vinothini-e2", known(verdict(first, without_young(SET_1)))
    yield "vinothini-e3-set-2", known(verdict(second, without_predator(SET_2)))
    b3, b4 = 0.5, 0.54  # of our pentagon for r, with memberships 1 and ½
    yield "vinothini-cut", known(*(value(b3 + 2 * (1 - alpha) * (b4 - b3)) for alpha in (0.6, 1)))
