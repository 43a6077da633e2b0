"""Amirian et al. (2020): coexistence in system 4, with the values of Figure 2, in closed form."""

import math

from tests.paper_oracle.facts import kind, known, value
from tests.paper_oracle.sources import MODELS, rates_of


def derive():
    rho, psi, phi, e1, e2 = 1, 19, 2, 0.4, 1
    x = (1 + e2) / (psi - phi * (1 + e2))
    y = rho * (1 - x) - e1
    trace, determinant = -rho * x, psi * x * y / (1 + phi * x) ** 2
    yield "amirian-trace", known(value(trace))
    yield "amirian-determinant", known(value(4 * determinant))
    yield "amirian-critical-order", known(value(2 / math.pi * math.acos(trace / (2 * math.sqrt(determinant)))))
    rates = rates_of(MODELS["saturating"], {"rho": rho, "psi": psi, "phi": phi, "e1": e1, "e2": e2})
    yield "amirian-conditions", known(kind(rates, (x, y)), kind(rates, (0, 0)))
