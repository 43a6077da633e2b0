"""The Dash application: its layout, its two callbacks and its health check."""

from pathlib import Path

from dash import ClientsideFunction, Dash, Input, Output
from flask import abort
from pydantic import ValidationError

from fuzzydash.analysis.possibility import analyze
from fuzzydash.approaches.bands import simulate
from fuzzydash.arrays import Json
from fuzzydash.scenario.core import Scenario
from fuzzydash.web import frame
from fuzzydash.web.cache import ResultCache
from fuzzydash.web.exchange import Request, answer
from fuzzydash.web.settings import Settings, read_settings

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
    for method in ({"solver": "abm"}, {"approach": "stepwise"}):
        simulate(scenario.with_changes(run=method))
    analyze(scenario)


def _connect(app: Dash, cache: ResultCache, lane: str) -> None:
    @app.callback(Output(f"{lane}-reply", "data"), Input(f"{lane}-request", "data"), prevent_initial_call=True)
    def respond(request: str) -> Json:
        try:
            parsed = Request.model_validate_json(request)
        except ValidationError:
            abort(400)
        return answer(parsed, cache, refining=lane == "slow")

    app.clientside_callback(ClientsideFunction("fuzzydash", lane), Input(f"{lane}-reply", "data"))


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or read_settings()
    app = Dash(
        __name__,
        title="fuzzydash",
        update_title=None,
        assets_folder=str(ASSETS),
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        health_endpoint="healthz",
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.index_string = _INDEX.replace("ICON", app.get_asset_url("icon.svg"))
    app.layout = frame.layout()
    cache = ResultCache(settings.cache_dir, settings.cache_mb)
    for lane in frame.LANES:
        _connect(app, cache, lane)
    warm_up()
    return app
