"""Equilibria: where they are, how far they could move, and how they change along an input."""

from collections.abc import Callable, Mapping, Sequence

from fuzzydash.equilibria import analysis, bifurcations, possibility
from fuzzydash.equilibria import fuzzy_equilibrium as spread
from fuzzydash.equilibria.analysis import Equilibrium
from fuzzydash.equilibria.axes import resolve_axis
from fuzzydash.exports import plates, rows
from fuzzydash.library.result import Part, Result
from fuzzydash.reports import summaries
from fuzzydash.scenario.core import Scenario, as_extension


class Analysis(analysis.Analysis, Result):
    """Every equilibrium: feasible ones first, and among them those with most species present.

    Its views are "eigenvalues", of the equilibrium that its sentence is about, and "phase".
    """

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {
            "eigenvalues": lambda: plates.eigenvalues(self._scenario, self),
            "phase": lambda: plates.phase(self._scenario, analysis=self),
        }

    def _rows(self) -> rows.Rows:
        return rows.equilibria(self._scenario, self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_analysis(self._scenario, self)


class FuzzyEquilibrium(spread.FuzzyEquilibrium, Result):
    """Where one equilibrium could be, at each of the rising `alphas`. Its views are "position" and "eigenvalues"."""

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        about = self._scenario, self._asked("equilibrium"), self
        return {"position": lambda: plates.position(*about), "eigenvalues": lambda: plates.cloud(*about)}

    def _rows(self) -> rows.Rows:
        return rows.positions(self._scenario, self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_fuzzy_equilibrium(self._scenario, self._asked("equilibrium"), self)


class Sweep(bifurcations.Sweep, Result):
    """Branches of equilibria along one input, and their bifurcations. Its plot also shows where the run settles."""

    def _views(self) -> Mapping[str, Callable[[], plates.Plate]]:
        return {"bifurcations": lambda: plates.bifurcations(self._scenario, self, self._asked("axis"))}

    def _rows(self) -> rows.Rows:
        return rows.branches(self)

    def _parts(self) -> Sequence[Part]:
        return summaries.of_sweep(self._scenario, self)


def analyze(scenario: Scenario) -> Analysis:
    """Every equilibrium of the system being solved, infeasible ones included, with its local verdict.

    Args:
        scenario: The system is its model at the modal values, or at the ranks under `defuzzified`.
            Under `endpoint` and `hukuhara` it is the edge system at `alpha`.

    Example:
        >>> logistic = Scenario(equations={"x": "x*(1 - x/K)"}, parameters={"K": 100}, initial={"x": 5})
        >>> [(round(found.state["x"]), found.verdict) for found in analyze(logistic).equilibria]
        [(100, 'stable'), (0, 'unstable')]
    """
    return Analysis._of(possibility.analyze(scenario), scenario)


def fuzzy_equilibrium(scenario: Scenario, equilibrium: Equilibrium) -> FuzzyEquilibrium:
    """Follow one equilibrium over the α-cuts.

    Args:
        scenario: A scenario with fuzzy parameters.
        equilibrium: An isolated one of those that `analyze` gives for it under `extension`.

    Example:
        >>> logistic = Scenario(equations={"x": "x*(1 - x/K)"}, parameters={"K": [80, 100, 130]}, initial={"x": 5})
        >>> band = fuzzy_equilibrium(logistic, analyze(logistic).equilibria[0]).state["x"]
        >>> print(f"{band.lower[0]:.0f} to {band.upper[0]:.0f}")
        80 to 130
    """
    found = spread.fuzzy_equilibrium(scenario, equilibrium)
    return FuzzyEquilibrium._of(found, as_extension(scenario), equilibrium=equilibrium)


def sweep(scenario: Scenario, parameter: str, start: float, stop: float) -> Sweep:
    """Follow every equilibrium as one input runs over a range, and locate the bifurcations.

    Args:
        scenario: The system is the one that `analyze` examines.
        parameter: A parameter's name, or "sigma".
        start: One end of the range.
        stop: The other end.

    Example:
        >>> quota = Scenario(equations={"x": "x*(1 - x/100) - H"}, parameters={"H": 10}, initial={"x": 80})
        >>> [(event.kind, round(event.value, 3)) for event in sweep(quota, "H", 1, 40).events]
        [('fold', 25.0)]
    """
    found = bifurcations.sweep(scenario, parameter, start, stop)
    return Sweep._of(found, scenario, axis=resolve_axis(scenario, parameter, start, stop))
