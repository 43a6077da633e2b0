import random
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzydash import InputError, Scenario, example, load, save
from fuzzydash.scenario import catalog
from fuzzydash.scenario.files import MAX_FILE_BYTES, from_bytes, from_text, to_text
from fuzzydash.scenario.links import from_link, to_link
from fuzzydash.scenario.remodelling import standing_alone
from fuzzydash.scenario.sections import edge_names
from fuzzydash.web.exchange import Request
from fuzzydash.web.page.frame import OVER_LIMIT
from tests.session import Session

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
    opened, cautions = from_bytes(to_text(scenario).replace("\n", ending).encode(encoding))
    assert opened == scenario
    assert bool(cautions) == (encoding == "cp1252")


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


def largest(wide="\U0001d6fc"):
    """Every field at its limit, in characters that take the most bytes."""
    states, parameters = ([f"{wide * 37}{kind}{k:02}" for k in range(count)] for kind, count in (("s", 12), ("p", 60)))
    rate, names = "+".join(parameters[:48]).ljust(2000, "\n"), [*states, *parameters, "t"]
    values = {
        "parameters": dict.fromkeys(parameters, tuple(k / 7 for k in range(5))),
        "initial": dict.fromkeys(states, 1),
    }
    defined, driven = ([f"{wide * 37}{kind}{k:02}" for k in range(count)] for kind, count in (("d", 100), ("c", 12)))
    names, points = [*names, *defined, *driven], [(k - 900) / 7e100 for k in range(10_000 // 12)]
    system = {"equations": dict.fromkeys(edge_names(states), rate), "note": wide * 200}
    return Scenario(
        **values,
        **dict.fromkeys(("labels", "units"), dict.fromkeys(names, wide * 200)),
        note=wide * 4000,
        equations=dict.fromkeys(states, rate),
        definitions=dict.fromkeys(defined, rate),
        series={name: {"t": points, "values": points} for name in driven},
        harvest={"effort": parameters[0], "catches": dict.fromkeys(states, rate)},
        systems={f"system{k}": system for k in range(8)},
        overlays=[values] * 5,
        view={"source": wide * 60_000, "pinned": wide * 100_000, "controls": [wide * 200] * 100},
    )


def test_the_largest_scenario_opens_from_its_file_and_its_link(tmp_path):
    save(scenario := largest(), tmp_path / "large.toml")
    assert (tmp_path / "large.toml").stat().st_size > MAX_FILE_BYTES / 2
    assert load(tmp_path / "large.toml") == from_link(to_link(scenario)) == scenario


def test_what_could_not_be_opened_is_not_saved_and_its_link_is_not_called_damaged(tmp_path):
    scenario = example("opening").with_changes(view={"starts": [{"x" * MAX_FILE_BYTES: 1}]})
    with pytest.raises(InputError, match="not written"):
        save(scenario, tmp_path / "large.toml")
    with pytest.raises(InputError, match="holds too much"):
        from_link(to_link(scenario))


def test_save_works_when_the_scenario_is_too_heavy_to_draw(tmp_path):
    session = Session(tmp_path, example("opening"), max_request_seconds=1e-9)
    request = Request(scenario=session.scenario, download={"ending": ".toml"})
    reply = session.worker.answer(request, refining=False)
    assert (reply["tab"], from_text(reply["file"]["text"])) == ("", example("opening"))


def test_an_oversized_export_is_refused_at_once(tmp_path):
    scenario = example("opening").with_changes(run={"points": 20_001, "alphas": [k / 20 for k in range(21)]})
    reply = Session(tmp_path, scenario).send(download={"ending": ".csv", "what": "bands"})
    assert reply["file"] is None
    assert "the fuzzydash command" in reply["errors"]["download"]


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "\u3000", " \u200b", "\ufeff "])
def test_spaces_pasted_from_a_page_are_spaces_and_text_keeps_its_own(space):
    text = 'title~=~\'a~b\'~#~it\'s\nnote~=~"""~"~\n~"""\nmodel~=~"harvested"\n~[parameters]~\n~E~=~[1,~2,~3]\n'
    scenario = from_text(text.replace("~", space))
    assert (scenario.title, scenario.note) == (f"a{space}b", f'{space}"{space}\n{space}')
    assert scenario.parameters["E"].points == (1, 2, 3)


@pytest.mark.parametrize(
    ("line", "said"), [("E = −1", "minus sign"), ("E = 1e−3", "minus sign"), ("E = “1”", "left double quotation mark")]
)
def test_a_character_that_only_looks_right_is_named(line, said):
    with pytest.raises(InputError, match=said):
        from_text(f'model = "harvested"\n[parameters]\n{line}')


def test_edits_stop_at_the_request_s_limit(tmp_path):
    session = Session(tmp_path, example("opening"), max_request_seconds=1e-9)
    request = Request(scenario=session.scenario, edits=[{"id": "title", "action": "set", "value": "new"}])
    assert session.worker.answer(request, refining=False)["errors"]["title"] == OVER_LIMIT


@pytest.mark.parametrize(("mark", "name"), [("\u00a0", "U+00A0 no-break space"), ("\u200b", "U+200B zero width space")])
@pytest.mark.parametrize(
    "lines",
    [
        'model = "harvested~"',
        'model = "harvested"\n"title~" = "a"',
        'model = "harvested"\nparameters."E~" = 1',
        'model = "harvested"\nlabels."x~" = "a"',
        'model = "harvested"\nrun.populations = ["~x"]',
        'model = "harvested"\nrun.approach = "extension~"',
        'model = "harvested"\nharvest = { effort = "E~", catches = { x = "E*x" } }',
    ],
)
def test_a_hidden_character_inside_quotes_is_named(lines, mark, name):
    with pytest.raises(InputError) as caught:
        from_text(lines.replace("~", mark))
    assert name in str(caught.value) or ascii(mark).strip("'") in str(caught.value)
    assert mark not in str(caught.value)


def long_series(count):
    """Random numbers, which a link cannot compress."""
    pick = random.Random(0).random
    series = {"rain": {"t": [k + pick() for k in range(count)], "values": [pick() for _ in range(count)]}}
    return Scenario(equations={"x": "rain - x"}, initial={"x": 1}, series=series, run={"t_end": 1})


def test_a_large_scenario_can_be_pinned_and_reset(tmp_path):
    session = Session(tmp_path, scenario := long_series(10_000))
    assert session.send(("view.pinned", "pin", None), ("title", "set", "new"))["errors"]["view.pinned"] is None
    reset = Scenario(**session.send(("page", "reset", to_link(scenario)))["scenario"])
    assert (reset.title, from_link(reset.view.pinned)) == (scenario.title, scenario)


@pytest.mark.parametrize(("key", "words"), [("pinned", "too large to pin"), ("source", "characters")])
def test_text_that_is_too_long_is_not_called_a_list(key, words):
    with pytest.raises(InputError, match=words):
        example("opening").with_changes(view={key: "a" * 500_000})


def test_the_page_does_not_open_what_it_could_not_send_back(tmp_path):
    session = Session(tmp_path, example("opening"), max_request_mb=0.1)
    reply = session.send(("link", "link", to_link(long_series(3000))))
    assert "FUZZYDASH_MAX_REQUEST_MB" in reply["errors"]["link"]
    assert Scenario(**reply["scenario"]) == example("opening")
