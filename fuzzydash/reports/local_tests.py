"""Which test decides an equilibrium's stability, and what the others say."""

from collections.abc import Mapping, Sequence

from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.orders import order_cuts
from fuzzydash.reports.delays import explain_roots
from fuzzydash.reports.verdict import verdict_name
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario
from fuzzydash.text import short


def _by_matignon(equilibrium: Equilibrium, order: float, *, fuzzy: bool, separate: bool) -> str:
    """At an order that the states share. If they are `separate`, they need not share it at other values."""
    critical = short(equilibrium.critical_sigma, 4)
    sigma = f"{'the most plausible ' * fuzzy}σ = {short(order, 4)}"
    if all(condition.holds for condition in equilibrium.routh_hurwitz):
        every = "every shared σ" if separate else "every σ"
        return f"A nudge fades at {every} up to 1 (Routh-Hurwitz holds; critical order {critical})."
    if equilibrium.verdict == "stable":
        return (
            f"Memory makes a nudge fade: {sigma} is below the critical order {critical}. At σ = 1, Routh-Hurwitz fails."
        )
    if equilibrium.critical_sigma > 0:
        shared = "a shared order is " * separate
        now = f"It is {verdict_name(equilibrium)} at {sigma}"
        return f"{now}, and {shared}stable only below the critical order {critical}."
    if equilibrium.verdict == "marginal":
        return "This test cannot say if a nudge fades: an eigenvalue is zero."
    return f"A nudge can grow at every {'shared ' * separate}σ: a real eigenvalue is positive."


def explain_tests(scenario: Scenario, equilibrium: Equilibrium, orders: Sequence[float]) -> str:
    """`orders` are those of the system that was tested."""
    cuts = order_cuts(scenario)
    if equilibrium.kind == "non-smooth" and equilibrium.verdict == "unstable":
        return "A species is driven away from zero: a rate has an infinite slope here."
    if equilibrium.kind == "non-smooth":
        return "This test does not apply: the rates have no derivative here."
    if equilibrium.delayed:
        modal = " That is at the most plausible σ." * (cuts is not None)
        memory = " The grey bar is the branch cut that memory adds." if min(orders) < 1 else ""
        return explain_roots(equilibrium, equilibrium.delayed) + modal + memory
    if uses_laplace_form(scenario):
        return f"It is {verdict_name(equilibrium)} by Routh-Hurwitz, as the Laplace form has no memory."
    if len(set(orders)) > 1:
        return (
            f"It is {verdict_name(equilibrium)}. The {'most plausible ' * (cuts is not None)}orders differ, so the "
            "zeros of det(diag(s^σ) − J) decide; Routh-Hurwitz speaks only for σ = 1."
        )
    separate = cuts is not None and isinstance(scenario.run.sigma, Mapping) and len(orders) > 1
    words = _by_matignon(equilibrium, orders[0], fuzzy=cuts is not None, separate=separate)
    if cuts is None:
        return words
    if separate:
        return f"{words} Within the α-cut the orders can differ, and then no sector decides."
    low, high = cuts[0]
    across = ", across the critical order" if low <= equilibrium.critical_sigma <= high else ""
    return f"{words} The dotted edges are σ = {short(low, 4)} and {short(high, 4)}, the ends of its α-cut{across}."
