from selenium.webdriver import ActionChains, Keys


def test_the_opening_page_is_whole_and_needs_no_other_host(user):
    assert user.text("#verdict").startswith("Prey and predator coexist at 7.79")
    assert "Refined" in user.text("#status")
    assert len(user.find_all(".plot")) == 4
    assert user.faults() == []
    assert user.script("const main = document.querySelector('main'); return main.scrollHeight <= main.clientHeight")
    fetched = user.script("return performance.getEntriesByType('resource').map(entry => entry.name)")
    assert all(address.startswith(user.address) for address in fetched)
    assert "a₂ > 0" in user.text("#hurwitz")

    ActionChains(user.driver).move_to_element(user.find("#bands .nsewdrag")).move_by_offset(2, 0).perform()
    assert "α = 0.5, upper: " in user.wait_for(lambda: user.text("#bands .hoverlayer"), 5)

    light = user.figure("bands")["layout"]["paper_bgcolor"]
    user.click("#theme")
    assert user.figure("bands")["layout"]["paper_bgcolor"] != light


def test_a_drag_shows_drafts_and_a_release_refines(user):
    before = user.figure("bands")["data"]
    user.script(
        "window.said = []; fuzzydash.session.observers.push(reply => said.push(reply.updates.status.items[0].label))"
    )
    release = user.hold_and_move("parameters.E", range(-5, -90, -5))
    user.wait_for(lambda: "Only predator survives" in user.text("#verdict"))
    assert "Draft" in user.script("return said")
    assert user.find_all(".sketch path")
    release()
    user.wait_until_settled()
    assert "Refined" in user.text("#status")
    assert user.figure("bands")["data"] != before
    assert not user.find_all(".sketch")

    user.hold_and_move("parameters.r1", [20, 60])()
    user.wait_until_settled()
    low, middle, high = user.scenario["parameters"]["r1"]
    assert 2.7 < low == middle == high, "a handle pushes the others and never crosses them"
    user.find_all('[data-control="parameters.r1"] [role=slider]')[0].send_keys(Keys.LEFT)
    user.wait_until_settled()
    assert user.scenario["parameters"]["r1"] == [round(low - 0.01, 2), middle, high]


def test_typing_is_read_exactly_or_flagged(user):
    for text, value in (("0,37", 0.37), ("1e-3", 0.001)):
        user.type("parameters.q1", text)
        assert user.scenario["parameters"]["q1"] == value
    picture = user.figure("bands")
    field = user.type("parameters.q1", "-")
    assert "q₁ prey catchability" in user.text('[data-control="parameters.q1"] .problem')
    assert (field.get_attribute("value"), user.scenario["parameters"]["q1"]) == ("-", 0.001)
    assert user.figure("bands") == picture

    user.type("parameters.r1", "2.9", 1)
    assert "from lowest to highest" in user.text('[data-control="parameters.r1"] .problem')
    user.type("parameters.r1", "3", 2)
    assert user.scenario["parameters"]["r1"] == [2.5, 2.9, 3]
    assert user.text('[data-control="parameters.r1"] .problem') is None


def test_clicks_start_a_path_and_pick_a_time_and_zoom_survives(user):
    user.click_in_plot("phase", 0, 0)
    (start,) = user.scenario["view"]["starts"]
    for state, axis in (("x", "xaxis"), ("y", "yaxis")):
        low, high = user.figure("phase")["layout"][axis]["range"]
        assert 0.3 < (start[state] - low) / (high - low) < 0.7
    user.click_in_plot("bands", -100, 0)
    assert 4 < user.scenario["view"]["time"] < 7
    assert "x at t = 5" in user.text("#membership")

    drag = ActionChains(user.driver).move_to_element(user.find("#bands .nsewdrag")).click_and_hold()
    drag.move_by_offset(40, 0).move_by_offset(60, 0).release().perform()
    user.wait_for(lambda: user.figure("bands")["layout"]["xaxis"]["range"] != [0, 20], 5)
    zoomed = user.figure("bands")["layout"]["xaxis"]["range"]
    user.type("parameters.E", "9")
    assert user.figure("bands")["layout"]["xaxis"]["range"] == zoomed


def test_the_order_takes_a_shape_and_widens_the_bands(user):
    def area():
        heights = [y for trace in user.figure("bands")["data"] for y in trace["y"] if y is not None]
        return sum(heights) / len(heights)

    before = area()
    user.click('[data-control="run.sigma"] [aria-label^="Options"]')
    user.choose("run.sigma", "3", "shape")
    assert user.scenario["run"]["sigma"] == [0.81, 0.9, 0.99]
    user.hold_and_move("run.sigma", [-15, -30])()
    user.wait_until_settled()
    low, *others = user.scenario["run"]["sigma"]
    assert (0.6 < low < 0.75, others) == (True, [0.9, 0.99])
    assert area() > 1.2 * before
