from fuzzydash import example
from fuzzydash.scenario import catalog


def test_an_example_of_each_model_and_approach_opens_with_nothing_wrong(user):
    kinds = {(example(name).model, example(name).run.approach): name for name in catalog.examples()}
    for name in kinds.values():
        document = catalog.examples()[name]
        user.choose("example", name, "example")
        assert user.scenario["title"] == document["title"]
        assert user.text("#note") == document["note"]
        assert (name, user.faults(), user.errors(), len(user.find_all(".plot"))) == (name, [], [], 4)
        assert "Refined" in user.text("#status")


def test_shapes_planes_and_marks(user):
    user.click('[data-control="parameters.E"] button[aria-expanded]')
    user.choose("parameters.E", "5", "shape")
    assert (
        len(user.find_all('[data-control="parameters.E"] [role=slider]')) == len(user.scenario["parameters"]["E"]) == 5
    )

    user.click(".group:last-child summary")
    stepwise = user.find('[data-control="run.approach"] [value=stepwise]')
    assert not stepwise.is_enabled()
    assert "needs σ = 1" in stepwise.text
    user.choose("run.approach", "endpoint", "approach")
    assert "diverges" in user.text("#notices")
    assert "diverges" in user.text("#bands")
    assert user.figure("bands")["layout"]["yaxis"]["range"][1] < 200
    assert "a₄ > 0" in user.text("#hurwitz")

    user.choose("example", "amirian-figure-3", "example")
    assert user.figure("phase")["data"][0]["type"] == "scatter3d"
    user.choose("view.plane", "y z")
    assert "Dolphins" in user.text("#phase")


def test_a_claim_opens_and_its_methods_compare(user):
    user.open_tab("papers")
    assert "differ for a known reason" in user.text("#papers-tally")
    assert "should agree" not in user.text("#pane")
    user.click('[title^="Open the scenario for Table 2, LFFRK"]')
    assert user.scenario["run"]["system"] == "khan-12"
    user.open_tab("methods")
    assert "[0.2819, 0.453]" in user.text("#values")
    user.click('[data-control="view.approaches"] [value=extension]')
    assert len(user.find_all("#distances tbody tr")) == 6
    assert user.faults() == []
