def test_stability_and_harvest(user):
    marks = [mark.get_attribute("title") for mark in user.find_all('[data-control="parameters.E"] .mark')]
    assert [mark.split(" (")[0] for mark in marks] == ["Prey back at 4.623", "Predator lost at 12.5", "Prey lost at 13"]

    user.find("[data-tab=stability]").click()
    user.wait_for(lambda: user.find_all(".waiting") and "refining" in user.text("#status"))
    user.type("parameters.E", "12.3")
    assert "stable for every value above α = 0.85" in user.text("#verdict")
    assert "0.147" in user.text("#sureness")
    assert "transcritical at 12.504" in user.text("#sweep-caption")
    assert "uncertain at α = 0.5" in user.text("#map")
    assert (user.empty_plots(), user.find_all(".waiting")) == ([], [])

    user.script("document.querySelector('#map').scrollIntoView()")
    user.click_in_plot("map", -150, 0)
    assert user.scenario["parameters"]["E"] < 4
    assert abs(user.scenario["run"]["sigma"] - 0.55) < 0.02
    assert "Only predator survives" in user.text("#verdict")

    user.open_tab("harvest")
    assert user.text("#safety").startswith("E from 4.85 to 11.39")
    assert "That drives the predator to extinction" in user.text("#peaks")
    assert user.empty_plots() == []
    user.type("view.floor", "3")
    assert user.text("#safety").startswith("No effort")
    user.choose("example", "logistic-prey", "example")
    assert "declares no harvest" in user.text("#safety")
