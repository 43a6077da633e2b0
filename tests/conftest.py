import hypothesis
import pytest

from tests.browser.chromium import chromium_options

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
hypothesis.settings.load_profile("seeded")


def pytest_setup_options():
    return chromium_options()


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYDASH_CACHE_DIR", str(tmp_path / "cache"))
