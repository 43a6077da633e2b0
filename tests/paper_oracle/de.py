"""De et al. (2021): in case II the upper edges are a Lotka-Volterra system of their own."""

from tests.paper_oracle.facts import known, value


def derive():
    s_u, delta_u, beta_l, gamma_l, capacity = 1.15, 0.015, 0.001, 0.085, 150
    x_u = gamma_l / beta_l
    yield "de-table-4-predator", known(value(s_u * (1 - x_u / capacity) / delta_u))
