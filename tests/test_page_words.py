"""The page speaks of its controls and never of a file's keys, and offers a next step where it has nothing to draw."""

import base64
import re

import pytest

from fuzzydash import example
from fuzzydash.errors import InputError
from fuzzydash.outcomes.answer import outcome
from fuzzydash.scenario import catalog
from fuzzydash.scenario.sections import Contents
from fuzzydash.web.page.edits import Edit, apply_edit
from fuzzydash.web.page.private import Private
from fuzzydash.web.page.refusals import in_page_words
from fuzzydash.web.page.sidebar import sidebar
from tests.session import Session
from tests.truth import model

TABLES = "|".join(Contents.model_fields)
KEY = re.compile(rf"\[({TABLES})\]|\b({TABLES}|data)\.[a-zA-Z]|^({TABLES}|data|file|link)\b.{{0,20}}:|--[a-z]|t_end")
QUOTA = model("x*(1 - x/100) - H", 30, {"H": 10}, t_end=5)

BAD_EDITS = [
    *(("run.approach", "approach", name) for name in ("hukuhara", "endpoint", "stepwise", "none")),
    *(("run.alphas", "levels", text) for text in ("0; 0", "2", "x")),
    *((f"harvest.{key}", "money", text) for key in ("profit", "discount") for text in ("t", "x", "(", "x(t - 1)")),
    *(("harvest.catches.x", "catch", text) for text in ("", "unknown*x", "t", "1 +")),
    *(("equations", "equations", text) for text in ("", "x' = x(t - a)\na = -1", "x' = 1\ny(0) = 2", "x' = (")),
    *((path, "set", "a" * 5000) for path in ("title", "note", "labels.x", "units.t", "view.tab")),
    ("run.step", "type", ["1e-11"]),
    ("run.solver", "set", "none"),
    ("run.forms.x", "set", "ii"),
    ("run.system", "set", "none"),
    ("run.populations", "set", ["none"]),
    ("ranges.x", "type", ["2", "1"]),
    ("view.floor", "type", ["-1"]),
    ("prices", "prices", None),
    ("schedule", "end schedule", None),
    ("link", "link", "damaged"),
    ("example", "example", "none"),
    ("data.fit", "fit", None),
]


def controls(items):
    for item in items:
        yield from [item] if item["kind"] in ("slider", "field") else controls(item.get("items", ()))


def shown(part):
    """Every string that is there to be read."""
    if isinstance(part, list):
        yield from (text for one in part for text in shown(one))
    elif isinstance(part, dict):
        for key, value in part.items():
            if isinstance(value, str) and key in ("label", "children", "hint", "refusal", "title"):
                yield value
            elif key != "figure":
                yield from shown(value)


def hidden_cards(session):
    return {name.removesuffix("-card") for name, one in session.updates.items() if "-card" in name and one["hidden"]}


@pytest.mark.parametrize("name", catalog.models())
def test_no_error_names_a_key(name):
    scenario, refused = example(name), []
    texts = (["-1"], ["x"], ["1e200"], ["3", "2", "1"])
    typed = [(item["id"], "type", text) for item in controls(sidebar(scenario, ())) for text in texts]
    for id, action, value in [*typed, *BAD_EDITS]:
        try:
            apply_edit(scenario, Private(), Edit(id=id, action=action, value=value))
        except InputError as error:
            refused.append(in_page_words(scenario, error))
    assert len(refused) > len(typed) / 2
    assert [words for words in refused if KEY.search(words)] == []


@pytest.mark.parametrize("tab", ["explore", "stability", "harvest", "methods", "data", "model"])
@pytest.mark.parametrize("name", ["opening", "sir", "seasonal-fishery", "gestation-delay", "de-case-1", "negative"])
def test_no_tab_names_a_key(name, tab, tmp_path):
    session = Session(tmp_path, QUOTA.with_changes(parameters={"H": 40}) if name == "negative" else example(name))
    session.send(("view.tab", "set", tab))
    assert [text for text in shown(session.updates) if KEY.search(text)] == []


def test_only_an_opened_file_is_refused_by_its_keys(tmp_path):
    session = Session(tmp_path)
    typed = session.send(("parameters.b11", "type", ["3", "2", "1"]))["errors"]["parameters.b11"]
    assert typed == "b₁₁ prey self-limitation: The numbers must go from lowest to highest, but 2 follows 3."
    file = {"name": "bad.toml", "data": base64.b64encode(b'model = "harvested"\nparameters.b11 = [3, 2, 1]').decode()}
    assert session.send(("file", "open", file))["errors"]["file"].startswith("parameters.b11: ")


def test_a_headline_names_each_state_once():
    assert outcome(model("60 - x", 5)).sentence == "The population settles at 60."
    assert outcome(model("-60 - x", -5)).sentence == "x settles at −60."
    assert outcome(example("lotka-volterra")).sentence.startswith("Hares (9.35 to 81.6) and lynx (3.96 to 56) coexist")


def test_an_exact_model_is_offered_uncertainty_once(tmp_path):
    session = Session(tmp_path, QUOTA)
    session.settle(("view.tab", "set", "methods"))
    assert "Make H uncertain" in session.words("choice")
    session.settle(("view.tab", "set", "stability"))
    assert "Make H uncertain" in session.words("position-words")
    assert (hidden_cards(session), session.updates["position-figure"]["hidden"]) == ({"ranking"}, True)
    session.settle(("parameters.H", "shape", "3"))
    assert (hidden_cards(session), session.updates["position-figure"]["hidden"]) == (set(), False)
    assert session.figures["position"]["data"]


def test_the_harvest_tab_begins_with_the_effort(tmp_path):
    session = Session(tmp_path, QUOTA)
    session.settle(("view.tab", "set", "harvest"))
    assert hidden_cards(session) == {"safety", "peaks", "yield", "thresholds", "money", "profit", "path"}
    session.settle(("harvest.effort", "effort", "H"))
    assert hidden_cards(session) == {"profit", "path"}
    assert "Catch of x" in session.words("effort")
    assert "The catch of x" in session.words("peaks")
