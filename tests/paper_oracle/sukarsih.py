"""Sukarsih et al. (2023)."""

import numpy as np

from tests.paper_oracle.facts import known, value, verdict
from tests.paper_oracle.integration import ordinary
from tests.paper_oracle.sources import MODELS, rates_of

CASE_1I = {"a": 0.5, "b": 0.254, "K": 1000, "A": 500, "c": 0.125, "d": 0.325, "p1": 1, "p2": 1, "E": 0}
RATES = rates_of(MODELS["holling"], CASE_1I)
STARTS = np.array([[1050, 1150], [850, 950]])
T_END, STEPS = 40, 400


def step(state, h):
    k1 = h * RATES(state)
    k2 = h * RATES(state + k1 / 3)
    k3 = h * RATES(state + k2 / 3)
    k4 = h * RATES(state + k3 / 2)
    k5 = h * RATES(state + k4)
    return state + (k1 + 4 * k4 + k5) / 6


def modal_end(steps):
    state = STARTS.mean(axis=1)
    for _ in range(steps):
        state = step(state, T_END / steps)
    return state


def order():
    """From the changes as the step is halved twice."""
    coarse, fine = np.abs(np.diff([modal_end(STEPS * times) for times in (1, 2, 4)], axis=0)).max(axis=1)
    return np.log2(coarse / fine)


def grid(box):
    return np.reshape(np.meshgrid(*np.linspace(*box.T, 21).T), (2, -1))


def hull(points):
    return np.column_stack([points.min(axis=1), points.max(axis=1)])


def settling():
    boxes = [STARTS]
    for _ in range(STEPS):
        boxes.append(hull(step(grid(boxes[-1]), T_END / STEPS)))
    halfway, last = boxes[STEPS // 2][0], boxes[-1][0]
    solutions = hull(ordinary(RATES, grid(STARTS), [T_END])[0])[0]
    return {"words": "narrows" if np.ptp(last) < np.ptp(halfway) else "widens", "band": last, "extension": solutions}


def derive():
    yield "sukarsih-order", known(value(order()), within=0.01)
    yield "sukarsih-settling", known(settling(), within=0.5)  # They are shown as whole numbers.
    p = CASE_1I | {"E": 0.05}
    prey_alone = (p["K"] * (1 - p["p1"] * p["E"] / p["a"]), 0)
    yield "sukarsih-prey-alone", known(verdict(rates_of(MODELS["holling"], p), prey_alone))
