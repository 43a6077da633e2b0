import json
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fuzzydash.cli import main
from fuzzydash.reproduction import claims, measures, wording
from fuzzydash.scenario import catalog
from fuzzydash.web.tabs import papers
from tests.prose import doc, quoted, rounded
from tests.session import Session

DOC = doc("reproduction")
DIFFERING = [name for name, claim in claims.claims().items() if claim.expect == "differs"]


@cache
def finding(name):
    return claims.check(claims.claims()[name])


def ours(name, fact="value"):
    return np.squeeze(finding(name).rows[0].facts[fact]).tolist()


def printed(name):
    figure = claims.claims()[name].cases[0]["printed"]
    return next(iter(figure.values())) if isinstance(figure, dict) else figure


def largest_difference(*names):
    return np.max([row.difference for name in names for row in finding(name).rows])


@pytest.mark.parametrize("name", claims.claims())
def test_each_claim_comes_out_as_expected(name):
    found = finding(name)
    assert found.rows
    assert found.agrees == found.should_agree
    assert [wording.computed(found, at) for at in range(len(found.rows)) if not found.row_passes(at)] == []
    assert found.passes


@pytest.mark.parametrize("name", DIFFERING)
def test_to_differ_from_the_paper_is_not_enough(name):
    found = finding(name)
    *others, last = found.rows
    assert not replace(found, rows=tuple(others)).passes
    assert not replace(found, rows=(*found.rows, last)).passes
    for key, fact in last.facts.items():
        errors = (2 * found.known.within, math.nan, math.inf)
        for wrong in ["marginal"] if key == "words" else [np.add(fact, error).tolist() for error in errors]:
            assert not replace(found, rows=(*others, replace(last, facts={**last.facts, key: wrong}))).passes


def test_a_claim_cannot_differ_without_a_known_value():
    with pytest.raises(ValueError, match=r"known\.toml"):
        claims.Claim(**claims.claims()["de-table-4"].model_dump() | {"expect": "differs"})


def only(monkeypatch, claim):
    monkeypatch.setattr(claims, "claims", lambda: {claim.id: claim})


def test_the_command_fails_if_something_should_agree(monkeypatch, capsys):
    claim = claims.claims()["de-table-4-predator"]
    only(monkeypatch, claim)
    assert main(["reproduce", "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["findings"]
    assert found.keys() == {"id", "paper", "title", "reason", "should_agree", "tolerance", "rows", "agrees", "passes"}
    assert found["rows"] == [
        {"label": "y_u", "printed": "23.22", "computed": "33.2222", "agrees": False, "passes": True}
        | {"difference": pytest.approx(299 / 9 - 23.22), "known": {"value": pytest.approx([299 / 9])}}
    ]
    only(monkeypatch, claim.model_copy(update={"expect": "agrees", "known": None}))
    assert main(["reproduce"]) == 1
    assert "should agree" in capsys.readouterr().out


@pytest.mark.parametrize("wrong", [33.23, 23.22, math.nan])
def test_the_command_and_the_tab_fail_if_ours_is_wrong(wrong, monkeypatch, capsys):
    claim, meant = claims.claims()["de-table-4-predator"], measures._meant
    only(monkeypatch, claim)
    monkeypatch.setattr(measures, "_meant", lambda *arguments: replace(meant(*arguments), state={"y_u": wrong}))
    assert main(["reproduce", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["findings"][0]["passes"] is False
    assert main(["reproduce"]) == 1
    assert "In 1, ours is not the independently known value." in capsys.readouterr().out
    item = papers._finding_item(claims.check(claim))
    assert (item["status"], item["tone"]) == ("✗ ours is wrong", "unstable")
    assert item["computed"] == f"{wrong}; should be 33.22222"


def test_the_tab_shows_every_claim_passing_after_the_cache_has_held_it(tmp_path, monkeypatch):
    monkeypatch.setattr(papers, "check", lambda claim: finding(claim.id))
    session = Session(tmp_path)
    assert not any(session.settle(("view.tab", "set", "papers")).values())
    session.send()
    shown = {
        item["id"]: item["status"] for key in catalog.papers() for item in session.updates[f"paper-{key}"]["items"]
    }
    assert shown == {name: "≠ differs" if name in DIFFERING else "✓ agrees" for name in claims.claims()}


def test_the_figures_that_the_docs_quote_of_khan():
    tables, signs = [f"khan-table-{number}" for number in range(2, 6)], finding("khan-table-1-signs")
    assert {finding(name).tolerance for name in tables} == {quoted(DOC, "LFFRK columns, to #")}
    points, tolerance = quoted(DOC, "All # points of Table 1, to #")
    assert {finding(name).tolerance for name in claims.claims()[signs.id].cases_of} == {tolerance}
    assert len(signs.rows) == points
    assert sum(not signs.row_agrees(row) for row in signs.rows) == quoted(DOC, "# points have negative")
    gl, abm = (largest_difference(*(f"{name}-{solver}" for name in tables)) for solver in ("gl", "abm"))
    assert (gl, abm) == rounded(DOC, "up to # and #")
    assert largest_difference("khan-system-15") == rounded(DOC, "off by #")
    assert (ours("khan-limit-cycles", "real")[0], ours("khan-limit-cycles", "imaginary")[0]) == rounded(
        DOC, "λ = # ± #i"
    )


def test_the_figures_that_the_docs_quote_of_the_other_papers():
    assert ours("sukarsih-order") == rounded(DOC, "| Order #") == rounded(doc("methods"), "Its order is #")
    t_end = claims.scenario_of(claims.claims()["sukarsih-settling"], 0).run.t_end
    ends = (t_end, *ours("sukarsih-settling", "band"), *ours("sukarsih-settling", "extension"))
    assert ends == rounded(DOC, "At t = # the prey spans [#, #]…[#, #]")
    names = "amirian-trace", "amirian-determinant", "amirian-critical-order"
    assert (*map(printed, names), *map(ours, names)) == rounded(DOC, "Trace #, 4c = #, critical order # | #, # and #")
    assert (printed("de-table-4-predator"), ours("de-table-4-predator")) == rounded(DOC, "Table 4: # | #")


def test_the_figures_that_the_reasons_quote():
    for name, phrase, setting in [
        ("khan-theorem-4-1", "σ = #", lambda scenario: scenario.run.sigma),
        ("khan-equilibria", "At E = #", lambda scenario: scenario.parameters["E"].modal),
        ("sukarsih-prey-alone", "and E = #", lambda scenario: scenario.parameters["E"].modal),
        ("amirian-omega", "ψ = #", lambda scenario: scenario.parameters["psi"].modal),
        ("amirian-figure-3", "σ = #", lambda scenario: scenario.run.sigma),
    ]:
        claim = claims.claims()[name]
        assert setting(claims.scenario_of(claim, 0)) == quoted(claim.reason, phrase)
    orders = ours("sukarsih-order"), printed("sukarsih-order")
    assert tuple(2**order for order in orders) == rounded(finding("sukarsih-order").reason, "error by #…by #")
    assert ours("de-table-4-predator") == rounded(finding("de-table-4-predator").reason, "# is what")
    trace, four_c = printed("amirian-trace"), printed("amirian-determinant")
    implied = 2 / math.pi * math.acos(trace / math.sqrt(four_c))
    assert implied == pytest.approx(printed("amirian-critical-order"), abs=5e-4)


def test_the_picker_lists_everything_built_in():
    papers = catalog.papers().values()
    from_papers = [name for paper in papers for name in paper["examples"]]
    assert sorted([*catalog.economic_examples(), *from_papers]) == sorted(catalog.examples())
    of_papers = [name for paper in papers for name in paper["models"]]
    assert sorted([*catalog.classics(), *of_papers]) == sorted(catalog.models())
    assert all(document["note"] for document in catalog.examples().values())
