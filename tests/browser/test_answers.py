from fuzzydash import save
from tests.truth import model


def test_stability_and_harvest(user):
    marks = [mark.get_attribute("title") for mark in user.find_all('[data-control="parameters.E"] .mark')]
    assert [mark.split(" (")[0] for mark in marks] == ["Prey back at 4.623", "Predator lost at 12.5", "Prey lost at 13"]

    user.find("[data-tab=stability]").click()
    user.wait_for(lambda: user.find_all(".waiting") and "Draft" in user.text("#status"))
    user.type("parameters.E", "12.3")
    assert "Losing the predator is possible up to α = 0.85" in user.text("#verdict")
    assert "0.147" in user.text("#sureness")
    assert "12.504 and 13 (transcritical)" in user.text("#sweep-caption")
    assert "uncertain at α = 0.5" in user.text("#map")
    assert (user.faults(), user.find_all(".waiting")) == ([], [])

    user.script("document.querySelector('#map').scrollIntoView()")
    user.click_in_plot("map", -150, 0)
    assert user.scenario["parameters"]["E"] < 4
    assert abs(user.scenario["run"]["sigma"] - 0.55) < 0.02
    assert "Only predator survives" in user.text("#verdict")

    user.open_tab("harvest")
    assert user.text("#safety").startswith("E from 4.85 to 11.39")
    assert "That drives the predator to extinction" in user.text("#peaks")
    assert user.faults() == []
    user.type("view.floor", "3")
    assert user.text("#safety").startswith("From this start, no effort")
    user.choose("example", "logistic-prey", "example")
    assert "Choose the parameter" in user.text("#effort")
    assert not user.find("#safety-card").is_displayed()


def test_a_collapse_is_stopped_at_zero_in_one_click(user, tmp_path):
    save(model("x*(1 - x/100) - H", 30, {"H": 23}, t_end=5), tmp_path / "quota.toml")
    user.upload("file", tmp_path / "quota.toml")
    assert "x falls below zero at t = 4.18" in user.text("#notices")
    user.click('#notices [data-control="run.populations"].primary')
    assert user.scenario["run"]["populations"] == ["x"]
    assert (user.text("#verdict"), user.text("#verdict-badge")) == ("x dies out by t = 4.18.", "Extinction")
    assert "stable" not in user.find("#verdict-badge").get_attribute("class").split()
    assert "This one goes elsewhere" in user.text("#contrast")
    assert min(y for trace in user.figure("bands")["data"][:1] for y in trace["y"]) == 0


def test_basins_and_the_range_of_a_cycle(user, tmp_path):
    rates = {"x": "x*(x - 0.2)*(1 - x) - x*y", "y": "y*(x - m)"}
    allee = model(rates, {"x": 0.8, "y": 0.1}, {"m": 0.7}, t_end=60)
    save(allee.with_changes(view={"map_x": "x(0)", "map_y": "y(0)"}), tmp_path / "allee.toml")
    user.upload("file", tmp_path / "allee.toml")
    user.click('[data-control="view.basins"]')
    traces = user.figure("phase")["data"]
    assert [trace["type"] for trace in traces].count("heatmap") == 2
    assert {"extinction", "coexistence"} <= {trace["name"] for trace in traces}

    user.open_tab("stability")
    assert "The run cycles for m from about 0.5" in user.text("#sweep-caption")
    user.script("document.querySelector('#map').scrollIntoView()")
    user.click_in_plot("map", -180, 0)
    assert user.scenario["initial"]["x"] < 0.2
    assert user.text("#verdict") == "Both species die out in the long run."
    assert user.faults() == []


def test_room_that_a_notice_takes_in_a_drag_is_kept_until_the_release(user, tmp_path):
    save(model("x*(1 - x/100) - H", 30, {"H": 15}, t_end=5), tmp_path / "quota.toml")
    user.upload("file", tmp_path / "quota.toml")
    top = "return document.querySelector('#pane').offsetTop"
    before, let_go = user.script(top), user.hold_and_move("parameters.H", [40, 90])
    user.wait_for(lambda: "falls below zero" in user.text("#notices") and "Refined" in user.text("#status"))
    pushed = user.script(top)
    assert (pushed > before, user.faults()) == (True, [])
    user.mouse("mouseMoved", 40, 400)
    user.wait_for(lambda: not user.text("#notices"))
    assert user.script(top) == pushed
    let_go()
    user.wait_until_settled()
    assert user.script(top) < pushed
