import pytest

from fuzzydash.web.application import create_app
from tests.browser.chromium import User


@pytest.fixture
def user(dash_duo):
    """A person at the opening page. Any error in the browser's console fails the test."""
    dash_duo.start_server(create_app())
    person = User(dash_duo.driver)
    person.address = dash_duo.server_url
    person.resize()
    person.wait_until_settled()
    yield person
    assert person.errors() == []
