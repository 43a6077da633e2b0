"""Solutions in time, by SciPy and by the textbook's Caputo method."""

import math

import numpy as np
from scipy.integrate import solve_ivp


def ordinary(rates, start, times):
    """A row for each time. The start may have a column for each of many runs."""
    start = np.array(start, dtype=float)

    def flat(_, state):
        return rates(state.reshape(start.shape)).ravel()

    solution = solve_ivp(flat, (0, times[-1]), start.ravel(), "DOP853", times, rtol=1e-10, atol=1e-12)
    return solution.y.T.reshape(len(times), *start.shape)


def caputo(rates, start, sigma, t_end, steps):
    """Diethelm, Ford and Freed's predictor-corrector, with its whole history. Its order is 1 + σ."""
    scale, ages = (t_end / steps) ** sigma, np.arange(steps + 2.0)
    rectangles = scale / math.gamma(sigma + 1) * np.diff(ages**sigma)
    newest = scale / math.gamma(sigma + 2)
    trapezoids = newest * np.diff(ages ** (sigma + 1), 2)
    states, slopes = np.empty((2, steps + 1, len(start)))
    states[0], slopes[0] = start, rates(start)
    for n in range(steps):
        predicted = start + rectangles[: n + 1] @ slopes[n::-1]
        oldest = newest * (n ** (sigma + 1) - (n - sigma) * (n + 1) ** sigma)
        states[n + 1] = start + oldest * slopes[0] + trapezoids[:n] @ slopes[n:0:-1] + newest * rates(predicted)
        slopes[n + 1] = rates(states[n + 1])
    return states
