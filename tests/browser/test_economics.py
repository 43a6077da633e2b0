def test_prices_are_added_and_the_best_schedule_is_tried(user):
    user.choose("example", "logistic-effort", "example")
    user.open_tab("harvest")
    assert not user.find("#profit-card").is_displayed()
    user.click('[data-action="prices"]')
    assert "Open access64" in user.text("#money")
    assert {"revenue", "cost", "profit"} <= {trace["name"] for trace in user.figure("profit")["data"]}
    assert "local optimum" in user.text("#path-caption")

    before = user.scenario
    user.click('[data-action="try schedule"]')
    assert len(user.scenario["series"]["E"]["t"]) > 1
    assert "now follows the schedule" in user.text("#path-words")
    assert user.faults() == []
    user.click('[data-action="end schedule"]')
    assert user.scenario == before
    assert (user.faults(), user.errors()) == ([], [])
