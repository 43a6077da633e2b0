"""Khan et al. (2019)."""

import numpy as np
from scipy.optimize import root

from tests.paper_oracle.facts import jacobian, kind, known, linearised, stability, value, verdict
from tests.paper_oracle.integration import caputo, ordinary
from tests.paper_oracle.sources import MODELS, printed, rates_of

SET_A = {
    "r1": (2.5, 2.6, 2.7), "r2": (3, 3.3, 3.5), "b11": (0.2, 0.3, 0.6), "b12": (0.3, 0.6, 0.7),
    "b21": (0.1, 0.3, 0.5), "b22": (0.6, 0.8, 0.9), "k1": (50, 55, 60), "k2": (30, 35, 40),
}  # fmt: skip
SET_B = {
    "r1": (0.001, 0.002, 0.003), "r2": (0.009, 0.01, 0.02), "b11": (0.2, 0.4, 0.6), "b12": (0.4, 0.42, 0.44),
    "b21": (0.4, 0.42, 0.44), "b22": (0.09, 0.1, 0.3), "k1": (53, 65, 69), "k2": (74, 80, 85),
}  # fmt: skip
STARTS = {"x": (0.3, 0.5, 0.9), "y": (0.4, 0.5, 0.7)}
SYSTEMS, PRINTED = MODELS["harvested"]["systems"], printed("khan")
LAST_DIGIT = 1e-4  # of Tables 2-5


def cuts(triangles, alpha):
    return {
        f"{name}_{end}": foot + alpha * (peak - foot)
        for name, (low, peak, high) in triangles.items()
        for end, foot in (("l", low), ("u", high))
    }


def start_at(alpha):
    return np.array(list(cuts(STARTS, alpha).values()))


TABLE_1 = cuts(SET_A, 0.5) | {"q1": 0.2, "q2": 0.5, "E": 11}
TABLES_2_TO_5 = cuts(SET_B, 0.6) | {"q1": 0.02, "q2": 0.001, "E": 7}


def laplace(system, values, start, sigma):
    """σu′ + (1 − σ)m = f. Form i measures an edge from the other's start; form ii swaps the two rows of m."""
    rates, other = rates_of(system, values), [1, 0, 3, 2]
    edge = np.where(np.repeat([form == "i" for form in system["forms"].values()], 2), range(4), other)
    return lambda state: (rates(state) - (1 - sigma) * (state[edge] - start[other])) / sigma


def table_1_roots():
    """The root that each printed point stands for, which is within 0.11 of it once negatives are read as 0."""
    for claim in PRINTED["khan-table-1-signs"]["cases_of"]:
        for case in PRINTED[claim]["cases"]:
            run = case["changes"]["run"]
            rates = laplace(SYSTEMS[run["system"]], TABLE_1, start_at(0.5), run["sigma"])
            for point in np.array(case["printed"], dtype=float):
                # A printed 0 may hide a negative of any size.
                guesses = (np.where(point == 0, -depth, point) for depth in (0, 0.1, 1, 10))
                found = (root(rates, guess, tol=1e-13).x.round(11) for guess in guesses)
                near = (at for at in found if np.abs(np.maximum(at, 0) - point).max() <= 0.11)
                yield next(at for at in near if np.abs(rates(at)).max() < 1e-8)


def band_rows(edges):
    """A band runs from the lesser edge to the greater."""
    return [value(*np.sort(row.reshape(2, 2)).ravel()) for row in edges]


def converged_table(system):
    rates = rates_of(system, TABLES_2_TO_5)
    coarse, fine = (caputo(rates, start_at(0.6), 0.95, 1, steps)[:: steps // 10] for steps in (100, 200))
    assert np.abs(fine - coarse).max() < LAST_DIGIT / 100
    return band_rows(fine)


def as_printed_table(claim):
    for case in PRINTED[claim]["cases"]:
        rates = laplace(case["changes"]["systems"]["as-printed"], TABLES_2_TO_5, start_at(0.6), 0.95)
        yield from band_rows(ordinary(rates, start_at(0.6), np.linspace(0, 1, 11)))


def coexistence(system):
    """With Table 1's settings at σ = 1. Each rate is an edge times a linear factor, and all four factors vanish."""
    rates = rates_of(SYSTEMS[system], TABLE_1)
    own = np.where(np.repeat([form == "i" for form in SYSTEMS[system]["forms"].values()], 2), range(4), [1, 0, 3, 2])
    ones = np.ones(4)
    return rates, ones - np.linalg.solve(jacobian(lambda state: rates(state) / state[own], ones), rates(ones))


def quartic():
    matrix = linearised(*coexistence("khan-14"))
    _, a1, a2, a3, a4 = np.poly(matrix).real
    return {"words": stability(matrix), "conditions": [a1, a1 * a2 - a3, a1 * a2 * a3 - a3**2 - a1**2 * a4, a4]}


def crisp_equilibria(effort):
    """The rates at the peaks of set A, and the points with neither species, one, the other and both."""
    p = {name: peak for name, (_, peak, _) in SET_A.items()} | {"q1": 0.2, "q2": 0.7, "E": effort}
    growth = p["r1"] - p["q1"] * effort, p["r2"] - p["q2"] * effort
    crowding = p["b11"] / p["k1"], p["b22"] / p["k2"]
    both = np.linalg.solve([[crowding[0], p["b12"]], [-p["b21"], crowding[1]]], growth)
    return rates_of(MODELS["harvested"], p), [(0, 0), (growth[0] / crowding[0], 0), (0, growth[1] / crowding[1]), both]


def derive():
    signs = ({"words": "feasible" if min(point) >= 0 else "negative", "point": point} for point in table_1_roots())
    yield "khan-table-1-signs", known(*signs)
    for table, system in enumerate(SYSTEMS.values(), 2):
        converged = known(*converged_table(system), within=LAST_DIGIT)
        yield f"khan-table-{table}-gl", converged
        yield f"khan-table-{table}-abm", converged
    for claim in ("khan-system-15", "khan-systems-4-6"):
        yield claim, known(*as_printed_table(claim), within=LAST_DIGIT)
    yield "khan-theorem-4-1", known(verdict(*coexistence("khan-15")))
    yield "khan-quartic", known(quartic())
    yield "khan-equilibria", known(value(sum(min(point) >= 0 for point in crisp_equilibria(4.65)[1])))
    rates, points = crisp_equilibria(8)
    yield "khan-limit-cycles", known(kind(rates, points[-1]))
