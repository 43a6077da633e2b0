"""A saved file names a built-in model and holds none of its equations, so those must never change."""

import tomllib
from pathlib import Path

import pytest

from fuzzydash import Scenario
from fuzzydash.scenario import catalog

PINNED = [
    pytest.param(name, pinned, id=name)
    for path in sorted((Path(__file__).parent / "released" / "models").glob("*.toml"))
    for name, pinned in tomllib.loads(path.read_text(encoding="utf-8")).items()
]


def test_every_built_in_model_is_pinned():
    assert {entry.id for entry in PINNED} == set(catalog.models())


@pytest.mark.parametrize(("name", "pinned"), PINNED)
def test_a_model_is_as_it_was_released(name, pinned):
    """Text is compared, and not values: under `hukuhara`, x*(1 - x) and x - x^2 are different models."""
    scenario = Scenario(model=name)
    assert list(scenario.equations.items()) == list(pinned["equations"].items())
    assert dict(scenario.definitions) == pinned.get("definitions", {})
    assert set(scenario.parameters) == set(pinned["parameters"])
    for key, system in pinned.get("systems", {}).items():
        assert dict(scenario.systems[key].equations) == system["equations"]
        assert dict(scenario.systems[key].forms) == system.get("forms", {})
    assert set(scenario.systems) == set(pinned.get("systems", {}))
