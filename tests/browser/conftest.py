import threading

import pytest
from selenium import webdriver
from werkzeug.serving import make_server

from fuzzydash.web.application import create_app
from fuzzydash.web.server.settings import Settings
from tests.browser.chromium import User, chromium_options


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """One server and one cache for all, so that each test need not refine the opening page again."""
    app = create_app(Settings(cache_dir=tmp_path_factory.mktemp("browser-cache")))
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


@pytest.fixture(scope="session")
def browser():
    with webdriver.Chrome(options=chromium_options()) as driver:
        yield driver


@pytest.fixture
def user(browser, address):
    """A person at the opening page, in a new tab. Any error in the browser's console fails the test."""
    first = browser.current_window_handle
    browser.switch_to.new_window("tab")
    person = User(browser)
    person.address = address
    person.resize()
    browser.execute_cdp_cmd("Storage.clearDataForOrigin", {"origin": address, "storageTypes": "local_storage"})
    browser.get(address)
    person.wait_until_settled()
    yield person
    errors = person.errors()
    browser.close()
    browser.switch_to.window(first)
    assert errors == []
