"""Fuzzy, fractional-order population models. The names listed here are the whole public API."""

import importlib
from typing import TYPE_CHECKING

from fuzzydash.version import __version__

if TYPE_CHECKING:
    from fuzzydash.api import *  # noqa: F403
else:
    # The solvers take a second or two to import. Putting that off lets the command take charge of Ctrl+C first.
    def __getattr__(name: str) -> object:
        api = importlib.import_module("fuzzydash.api")
        globals().update({public: getattr(api, public) for public in api.__all__})
        if name not in globals():
            raise AttributeError(f"module 'fuzzydash' has no attribute '{name}'")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Analysis",
    "Band",
    "Equilibrium",
    "Fit",
    "FuzzyEquilibrium",
    "FuzzyNumber",
    "Harvest",
    "InputError",
    "Notice",
    "Outcome",
    "OutcomeMap",
    "Scenario",
    "Sensitivity",
    "Simulation",
    "Sweep",
    "__version__",
    "analyze",
    "example",
    "export",
    "fit",
    "fuzzy_equilibrium",
    "harvest",
    "load",
    "outcome",
    "outcome_map",
    "save",
    "sensitivity",
    "serve",
    "simulate",
    "sweep",
]


def serve(
    *,
    host: str = "127.0.0.1",
    port: int = 8050,
    workers: int | None = None,
    open_browser: bool = False,
    access_log: bool = False,
) -> None:
    """Serve the dashboard until interrupted: in this process, or with `workers` under gunicorn.

    Refusals and failures are logged to standard error. With `access_log`, so is every request.
    """
    from fuzzydash.web.server.serving import run_server  # Here, so that the library alone never imports Dash.

    run_server(host, port, workers, open_browser, access_log)
