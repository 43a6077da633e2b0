"""Embedded Runge-Kutta pairs of orders 5 and 4, each with six stages of which the fifth is at the step's end.

Inside a step, at the share θ of it, a state is Hermite's cubic plus θ²(1 − θ)² times a sum of the slopes, the bulge,
which makes it of fourth order (Hairer, Nørsett and Wanner, 1993, II.6). The order conditions leave the bulge one free
weight. It is a round number at which the fifth-order error over the step is all but least.
"""

from typing import NamedTuple

import numpy as np

from fuzzydash.arrays import Array

STAGES = 6
AT_THE_END = 4  # the stage whose node is 1
BULGE_OF_NEW_SLOPE = 5 / 2  # the weight of the slope at the step's result, in both pairs


class Pair(NamedTuple):
    nodes: Array
    stages: Array  # a row of weights for each
    fifth: Array
    fourth: Array
    bulge: Array
    safety: float  # the share of the longest step that should pass which is tried next


# Fehlberg (1969). Khan's method names it, and every answer that is shown comes from it.
FEHLBERG = Pair(
    nodes=np.array([0, 1 / 4, 3 / 8, 12 / 13, 1, 1 / 2]),
    stages=np.array(
        [
            [0, 0, 0, 0, 0],
            [1 / 4, 0, 0, 0, 0],
            [3 / 32, 9 / 32, 0, 0, 0],
            [1932 / 2197, -7200 / 2197, 7296 / 2197, 0, 0],
            [439 / 216, -8, 3680 / 513, -845 / 4104, 0],
            [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
        ]
    ),
    fifth=np.array([16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55]),
    fourth=np.array([25 / 216, 0, 1408 / 2565, 2197 / 4104, -1 / 5, 0]),
    bulge=np.array([-619 / 720, 0, 14656 / 4275, -68107 / 13680, 171 / 100, -9 / 5]),
    safety=0.85,
)

# Cash and Karp (1990). At a loose tolerance it takes 30% fewer steps for the same error.
CASH_KARP = Pair(
    nodes=np.array([0, 1 / 5, 3 / 10, 3 / 5, 1, 7 / 8]),
    stages=np.array(
        [
            [0, 0, 0, 0, 0],
            [1 / 5, 0, 0, 0, 0],
            [3 / 40, 9 / 40, 0, 0, 0],
            [3 / 10, -9 / 10, 6 / 5, 0, 0],
            [-11 / 54, 5 / 2, -70 / 27, 35 / 27, 0],
            [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
        ]
    ),
    fifth=np.array([37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771]),
    fourth=np.array([2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4]),
    bulge=np.array([-1543 / 1536, 0, 6175 / 2688, -425 / 1024, 877 / 7168, -7 / 2]),
    safety=0.75,
)
