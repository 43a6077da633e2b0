"""Fuzzy, fractional-order population models. The names listed here are the whole public API."""

from fuzzydash.analysis.equilibria import Analysis, Equilibrium, analyze
from fuzzydash.approaches.bands import Band, Simulation, simulate
from fuzzydash.errors import InputError, Notice
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.scenario.core import Scenario, example
from fuzzydash.scenario.files import load, save
from fuzzydash.version import __version__

__all__ = [
    "Analysis",
    "Band",
    "Equilibrium",
    "FuzzyNumber",
    "InputError",
    "Notice",
    "Scenario",
    "Simulation",
    "__version__",
    "analyze",
    "example",
    "load",
    "save",
    "serve",
    "simulate",
]


def serve(*, host: str = "127.0.0.1", port: int = 8050, workers: int = 1, open_browser: bool = False) -> None:
    """Serve the dashboard until interrupted."""
    from fuzzydash.web.serving import run_server  # Here, so that the library alone never imports Dash.

    run_server(host, port, workers, open_browser)
