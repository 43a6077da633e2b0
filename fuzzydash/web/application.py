"""The Dash application: its layout, its two channels and its health check."""

import gc
from importlib import metadata
from pathlib import Path

from dash import ClientsideFunction, Dash, Input
from dash.exceptions import DependencyException
from dash.fingerprint import build_fingerprint
from werkzeug.exceptions import NotFound

from fuzzydash.approaches.bands import simulate
from fuzzydash.equilibria.possibility import analyze
from fuzzydash.outcomes.answer import outcome
from fuzzydash.scenario.core import Scenario
from fuzzydash.web import channels
from fuzzydash.web.exchange import Request, Worker
from fuzzydash.web.page import frame
from fuzzydash.web.server import logs
from fuzzydash.web.server.delivery import Delivery
from fuzzydash.web.server.settings import Settings, read_settings

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the assets inside the package; a checkout has them beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON" type="image/svg+xml">{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def warm_up() -> None:
    """Compile or load every kernel, so that no user waits for one."""
    for sigma in (0.9, 1):
        run = {"sigma": sigma, "t_end": 1, "points": 2, "alphas": [0]}
        scenario = Scenario(equations={"x": "1 - x"}, initial={"x": [0, 2]}, run=run)
        simulate(scenario)
        outcome(scenario)
    for method in ({"solver": "abm"}, {"approach": "stepwise"}):
        simulate(scenario.with_changes(run=method))
    simulate(scenario.with_changes(definitions={"N": "2*x"}), definitions=["N"])
    analyze(scenario)
    analyze(scenario.with_changes(equations={"x": "1 - x(t - 1)"}))


def _plotly_script(prefix: str) -> str:
    """Dash would load it late and from an address with no version, which a browser cannot keep."""
    versioned = build_fingerprint("package_data/plotly.min.js", metadata.version("plotly"), 0)
    return f"{prefix}_dash-component-suites/plotly/{versioned}"


def create_app(settings: Settings | None = None, *, access_log: bool = False, refining_at_once: int = 1) -> Dash:
    settings = settings or read_settings()
    logs.set_up(access_log=access_log)
    app = Dash(
        __name__,
        title="fuzzydash",
        update_title=None,
        assets_folder=str(ASSETS),
        url_base_pathname=settings.url_prefix,
        external_scripts=[_plotly_script(settings.url_prefix)],
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.index_string = _INDEX.replace("ICON", app.get_asset_url("icon.svg"))
    app.layout = frame.layout()
    channels.connect(app, Worker(settings, refining_at_once))
    app.clientside_callback(ClientsideFunction("fuzzydash", "start"), Input("app", "id"))
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = settings.max_request_bytes
    logs.watch(server)
    server.register_error_handler(DependencyException, lambda _: NotFound())  # Dash raises it for an unknown script.
    server.after_request(Delivery(app).finish)
    # Without the prefix too, so that a container's health check need not know it.
    for address in {"/healthz", f"{settings.url_prefix}healthz"}:
        server.add_url_rule(address, address, lambda: ("ok", {"Content-Type": "text/plain"}))
    warm_up()
    # What the opening page remembers about its model is then shared by all workers. It must not open the disk cache.
    Worker(settings.model_copy(update={"cache_mb": 0})).answer(Request(), refining=False)
    # Otherwise each full collection walks all of Numba's objects, which stalls a draft and unshares forked memory.
    gc.freeze()
    return app
