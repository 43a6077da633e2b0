from fuzzydash import Scenario
from fuzzydash.scenario.links import to_link


def test_a_delay_and_a_fuzzy_order_show_in_the_local_views(user):
    scenario = Scenario(
        equations={"x": "x*(1 - x(t - tau))"}, parameters={"tau": 1}, initial={"x": 0.5}, run={"sigma": [0.7, 0.8, 0.9]}
    )
    user.visit(f"{user.address}#{to_link(scenario)}")
    assert "stable only for τ below 1.885" in user.text("#eigenvalues-caption")
    assert "the test at zero delay" in user.text("#eigenvalues-card")
    assert user.text("#eigenvalues-title") == "Stability: roots"
    assert "x(t − τ)" in user.figure("phase")["layout"]["xaxis"]["title"]["text"]
    assert user.figure("membership")["layout"]["xaxis"]["title"]["text"] == "σ"
    user.type("parameters.tau", "0")
    assert user.faults() == []
    user.type("parameters.tau", "2")
    assert "A nudge can grow: the characteristic equation" in user.text("#eigenvalues-caption")
