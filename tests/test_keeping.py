import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydash import InputError, Scenario, example, load
from fuzzydash.scenario import catalog
from fuzzydash.scenario.files import from_bytes, from_text, to_text
from fuzzydash.scenario.links import from_link, to_link
from fuzzydash.scenario.remodelling import standing_alone

RELEASED = Path(__file__).parent / "released"

texts = st.text(st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from("\n\t\"'\\<[="), max_size=30)
numbers = st.floats(-1e100, 1e100)
fuzzy = st.lists(numbers, min_size=1, max_size=5).map(sorted)


@st.composite
def scenarios(draw):
    base = example(draw(st.sampled_from([*catalog.examples()])))
    base = Scenario(**standing_alone(base)) if draw(st.booleans()) else base
    names, states = st.sampled_from(list(base.parameters)), st.sampled_from(list(base.equations))
    sigma = st.floats(1e-3, 1) | st.fixed_dictionaries(dict.fromkeys(base.equations, st.floats(1e-3, 1)))
    return base.with_changes(
        title=draw(texts),
        note=draw(texts),
        parameters=draw(st.dictionaries(names, fuzzy)),
        initial=draw(st.dictionaries(states, fuzzy)),
        labels=draw(st.dictionaries(names | states, texts)),
        units=draw(st.dictionaries(states, texts)),
        run={"alpha": draw(st.floats(0, 1)), "sigma": 1 if base.run.approach == "stepwise" else draw(sigma)},
        view={
            "tab": draw(texts),
            "time": draw(st.none() | numbers),
            "source": draw(texts),
            "starts": draw(st.lists(st.dictionaries(states, numbers), max_size=2)),
            "solvers": draw(st.sampled_from([None, [], ["gl"]])),
            "pinned": draw(st.sampled_from([None, to_link(base)])),
        },
    )


@given(scenarios())
def test_files_and_links_lose_nothing(scenario):
    for copy in (from_text(to_text(scenario)), from_link(to_link(scenario))):
        assert copy == scenario
        assert (list(copy.equations), list(copy.parameters)) == (list(scenario.equations), list(scenario.parameters))


def test_text_that_looks_like_a_list_is_left_alone():
    scenario = example("opening").with_changes(note="a = [\n    1,\n    2,\n]")
    assert from_text(to_text(scenario)) == scenario


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_files_open_however_they_were_saved(encoding, ending):
    scenario = example("harvested").with_changes(title="Lièvres – 5 µg")
    opened, caution = from_bytes(to_text(scenario).replace("\n", ending).encode(encoding))
    assert opened == scenario
    assert bool(caution) == (encoding == "cp1252")


def test_a_link_cut_anywhere_is_reported():
    link = to_link(example("opening"))
    for length in range(len(link)):
        with pytest.raises(InputError, match="cut off"):
            from_link(link[:length])


def test_a_link_survives_a_message():
    link = to_link(example("opening"))
    assert from_link(f"http://lab.example/fuzzy/#{link[:70]}\n {link[70:]}).") == example("opening")
    with pytest.raises(InputError, match="newer"):
        from_link("2" + link[1:])


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.toml")), ids=lambda path: path.stem)
def test_what_a_release_saved_still_opens_whole(path):
    """These files and links were written by a release, and must never be edited."""

    def holds(actual, saved):
        if isinstance(saved, dict):
            return all(holds(actual[key], value) for key, value in saved.items())
        return actual == saved

    opened = load(path)
    assert holds(opened.to_dict(), tomllib.loads(path.read_text(encoding="utf-8")))
    assert from_link(path.with_suffix(".link").read_text()) == opened
