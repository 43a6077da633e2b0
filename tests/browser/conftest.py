import contextlib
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


@pytest.fixture(autouse=True)
def _same_maps_for_all(coarse_maps):
    """They share a cache."""


@pytest.fixture(scope="session")
def browser():
    with webdriver.Chrome(options=chromium_options()) as driver:
        yield driver


@contextlib.contextmanager
def new_tab(browser, address):
    """Any error in the browser's console fails the test."""
    first = browser.window_handles[0]
    browser.switch_to.window(first)
    browser.switch_to.new_window("tab")
    person = User(browser)
    person.address, person.tab = address, browser.current_window_handle
    person.resize()
    browser.execute_cdp_cmd("Storage.clearDataForOrigin", {"origin": address, "storageTypes": "local_storage"})
    browser.get(address)
    person.wait_until_settled()
    yield person
    browser.switch_to.window(person.tab)
    errors = person.errors()
    browser.close()
    browser.switch_to.window(first)
    assert errors == []


@pytest.fixture
def user(browser, address):
    """A person at the opening page."""
    with new_tab(browser, address) as person:
        yield person


@pytest.fixture(scope="module")
def reader(browser, address):
    """A person who stays for a whole file of tests, each of which opens a scenario of its own."""
    with new_tab(browser, address) as person:
        yield person
