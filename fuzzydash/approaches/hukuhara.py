"""The generalised Hukuhara derivative, as a crisp system in the edges of the α-cut.

Each rate is evaluated in interval arithmetic, giving [f_l, f_u]. Form i is D^σ x_l = f_l and
D^σ x_u = f_u; form ii swaps the two.
"""

from functools import lru_cache

from fuzzydash.model.expression import variable
from fuzzydash.model.intervals import interval_ends
from fuzzydash.model.system import System
from fuzzydash.scenario.sections import edge_names


@lru_cache(maxsize=32)
def edge_system(system: System, forms: tuple[str, ...], fuzzy: frozenset[str]) -> System:
    """`fuzzy` names the parameters whose cuts have two ends."""
    ranges = {}
    for name in (*system.states, *fuzzy):
        lower, upper = map(variable, edge_names([name]))
        ranges[name] = lower, upper
    pairs = [
        ends if form == "i" else ends[::-1]
        for ends, form in zip(interval_ends(system.rates, ranges), forms, strict=True)
    ]
    return System(edge_names(system.states), tuple(rate for pair in pairs for rate in pair))
