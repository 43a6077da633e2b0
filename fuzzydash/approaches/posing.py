"""The crisp problems that a scenario's approach and solver pose."""

from fuzzydash.approaches.edges import edge_problem
from fuzzydash.approaches.laplace import under_solver
from fuzzydash.inputs.problem import Problem, crisp_problem
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.remembering import once_per_scenario


@once_per_scenario
def single_problem(scenario: Scenario) -> Problem:
    """The model's own states, at the ranks under `defuzzified` and otherwise at the modal values."""
    ranked = scenario.run.approach == "defuzzified"
    problem = crisp_problem(scenario, lambda value: value.rank if ranked else value.modal)
    return under_solver(problem, scenario)


def analysed_problem(scenario: Scenario) -> Problem:
    """The system that is being solved, which is the one whose stability counts."""
    return edge_problem(scenario, scenario.run.alpha) if scenario.run.has_edges else single_problem(scenario)
