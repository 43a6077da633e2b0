import pytest

from fuzzydash.web.application import create_app
from fuzzydash.web.server.settings import Settings
from tests.browser.chromium import User


@pytest.fixture
def user(dash_duo, tmp_path_factory):
    """A person at the opening page. Any error in the browser's console fails the test."""
    # One cache for all, so that each test need not refine the opening page again.
    dash_duo.start_server(create_app(Settings(cache_dir=tmp_path_factory.getbasetemp() / "browser-cache")))
    person = User(dash_duo.driver)
    person.address = dash_duo.server_url
    person.resize()
    person.wait_until_settled()
    yield person
    assert person.errors() == []
