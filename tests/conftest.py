import hypothesis
import pytest

from tests.browser.chromium import chromium_options

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
hypothesis.settings.load_profile("seeded")


def pytest_setup_options():
    return chromium_options()


@pytest.fixture
def coarse_maps(monkeypatch):
    """For a page in this process. A whole map of cycles takes tens of seconds, and a test of the page needs none."""
    monkeypatch.setattr("fuzzydash.web.tabs.map_card._SIZE", 24)


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYDASH_CACHE_DIR", str(tmp_path / "cache"))
