import pytest

POLICY = """x' = g(x) - catch - C
g(u) = r*u*(1 - u/10)
catch = 2*x*heav(x - 6)
r = [0.7, 0.8, 0.9]; spare = 3
x(0) = 2"""


def test_a_typed_policy_gets_a_series_and_its_catch_is_plotted(user):
    user.open_tab("model")
    user.write("equations", POLICY)
    for words in ("Definitions: g(u), catch", "guesses: C = 1", "Nothing uses spare"):
        assert words in user.text(".message")
    assert len(user.find_all("#typeset math")) == 3
    user.choose("series", "C", "add series")
    user.write("series.C", "year\tcatch\n0\t0\n15\t0,5")
    user.open_tab("explore")
    user.click("#plotted")
    user.click('[data-control="view.plotted"] input[value=catch]')
    ends = [trace["y"][-1] for trace in user.figure("bands")["data"] if len(trace["y"]) == 401]
    assert ends[-3:] == pytest.approx([1.42, 1.54, 1.3], abs=0.01)
    cuts = [note["text"] for note in user.figure("membership")["layout"]["annotations"]]
    assert cuts[1:] == ["6", "1.8 to 2.04"]
    assert user.faults() == []


def test_open_takes_an_xppaut_file_and_keeps_the_page_when_it_refuses_one(user, tmp_path):
    (tmp_path / "good.ode").write_text("par a=2\nN'=a*n*(1-n)\ninit n=0.1\n@ total=5\ndone\n")
    (tmp_path / "bad.ode").write_text("x'=-x+w\nwiener w\ndone\n")
    user.upload("file", tmp_path / "good.ode")
    assert "settles at 1." in user.text("#verdict")
    user.upload("file", tmp_path / "bad.ode")
    assert "Line 2" in user.text(".message .problem")
    assert list(user.scenario["equations"]) == ["N"]
