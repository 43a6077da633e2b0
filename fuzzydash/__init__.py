"""Fuzzy, fractional-order population models. The names listed here are the whole public API."""

import importlib
from typing import TYPE_CHECKING

from fuzzydash.version import __version__

if TYPE_CHECKING:
    from fuzzydash.api import *  # noqa: F403
else:
    # The solvers take a second or two to import. Putting that off lets the command take charge of Ctrl+C first.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'fuzzydash' has no attribute '{name}'")
        api = importlib.import_module("fuzzydash.api")
        globals().update({public: getattr(api, public) for public in api.__all__})
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Agreement", "Analysis", "Band", "BestPath", "Branch", "Cautious", "Condition", "Course", "CriticalDelay",
    "Dating", "Delayed", "Earnings", "Economics", "Equilibrium", "Event", "Fate", "Fit", "FuzzyEquilibrium",
    "FuzzyNumber", "Goodness", "Harvest", "InputError", "Joint", "Landmark", "MapOutcome", "MemoryTest", "Notice",
    "Observations", "Outcome", "OutcomeMap", "Peak", "Possible", "Residuals", "Scenario", "Sensitivity",
    "Series", "Simulation", "Sweep", "Threshold", "Yields", "__version__", "analyze", "example", "export", "fit",
    "fuzzy_equilibrium", "harvest", "load", "outcome", "outcome_map", "save", "sensitivity", "serve", "simulate",
    "sweep",
]  # fmt: skip


def serve(
    *,
    host: str = "127.0.0.1",
    port: int = 8050,
    workers: int | None = None,
    open_browser: bool = False,
    access_log: bool = False,
) -> None:
    """Serve the dashboard until interrupted. Refusals and failures are logged to standard error.

    Args:
        host: The address to listen on. "0.0.0.0" lets other computers in.
        port: Its port. 0 picks a free one.
        workers: How many processes to run under gunicorn. By default, this process serves.
        open_browser: Whether to open the page.
        access_log: Whether to log every request too.

    Example:
        >>> serve(port=80_500)
        Traceback (most recent call last):
        fuzzydash.errors.InputError: --port: Use a port from 1 to 65535, not 80500.
        >>> serve(open_browser=True)  # doctest: +SKIP
    """
    from fuzzydash.web.server.serving import run_server  # Here, so that the library alone never imports Dash.

    run_server(host, port, workers, open_browser, access_log)
