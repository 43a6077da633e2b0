from fuzzydash import fit
from fuzzydash.scenario.links import to_link
from tests.truth import model


def test_tied_values_are_marked_plotted_in_pairs_and_untied(user, tmp_path):
    def mean_edge():
        edges = [y for trace in user.figure("bands")["data"] for y in trace["y"] if y is not None]
        return sum(edges) / len(edges)

    (tmp_path / "counts.csv").write_text("t,x\n0,98\n2,71\n4,60\n6,47\n8,49\n10,41\n12,43\n")
    start = model("a - b*x", 90, {"a": 5, "b": 0.2}, t_end=12, alphas=[0, 1])
    adopted = fit(start, tmp_path / "counts.csv", "a,b,x").scenario
    user.visit(f"{user.address}#{to_link(adopted.with_changes(view={'tab': 'explore', 'member': 'a'}))}")
    assert "tied" in user.text('[data-control="parameters.a"] .name')
    assert "95% confidence band" in user.text("#bands-caption")
    user.resize(1280, 720)
    user.wait_until_settled()
    assert user.faults() == []
    user.choose("view.partner", "b")
    assert user.figure("membership")["layout"]["xaxis"]["title"]["text"] == "b"
    assert user.faults() == []

    tied = mean_edge()
    user.script("document.querySelector('[data-control=joint]').closest('details').open = true")
    user.click('[data-control="joint"]')
    assert "joint" not in user.scenario
    assert mean_edge() > 1.1 * tied
