"""The ways in: the equations, the guide, Undo, room for a plot, and a finger."""

from selenium.webdriver import ActionChains, Keys

from fuzzydash import example

LIT = "return [...document.querySelectorAll('.term:has([data-lit])')].map(term => term.textContent)"
PLACE = "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()"


def press(user, *keys):
    chain = ActionChains(user.driver)
    for key in keys[:-1]:
        chain.key_down(key)
    chain.send_keys(keys[-1])
    for key in keys[:-1]:
        chain.key_up(key)
    chain.perform()
    user.wait_until_settled()


def ranges(user, name):
    layout = user.figure(name)["layout"]
    return layout["xaxis"]["range"], layout["yaxis"]["range"]


def test_terms_light_up_and_changes_are_undone(user):
    for control, terms in {"parameters.E": ["−q1E)", "−q2E)"], "parameters.r2": ["y(r2"]}.items():
        ActionChains(user.driver).move_to_element(user.find(f'[data-control="{control}"] .name')).perform()
        assert user.script(LIT) == terms
    user.click("#guide")
    assert all(word in user.text("#help .panel") for word in ("Shading", "α", "σ", "Marks"))
    press(user, Keys.ESCAPE)
    assert not user.find_all(".panel")

    play = '[data-control="parameters.E"] .play'
    opening, place = user.scenario, user.script(PLACE, play)
    assert not user.find("#undo").is_enabled()
    user.type("parameters.E", "9")
    assert user.script(PLACE, play) == place
    let_go = user.hold_and_move("parameters.q1", [10, 20], pause=0.4)
    let_go()
    user.wait_until_settled()
    dragged = user.scenario["parameters"]
    user.open_tab("model")
    press(user, Keys.CONTROL, "z")
    assert (user.scenario["parameters"]["E"], user.scenario["parameters"]["q1"]) == (9, 0.2)
    user.click("#undo")
    assert user.scenario == opening
    user.click("#redo")
    press(user, Keys.CONTROL, Keys.SHIFT, "z")
    assert (user.scenario["parameters"], user.find("#redo").is_enabled()) == (dragged, False)

    user.choose("example", "sir", "example")
    user.click("#undo")
    user.click("#reset")
    assert user.scenario["parameters"] == opening["parameters"]


def test_a_zoom_lasts_until_it_is_reset_and_a_card_fills_the_screen(user):
    whole = ranges(user, "phase")
    drag = ActionChains(user.driver).move_to_element(user.find("#phase .nsewdrag")).click_and_hold()
    drag.move_by_offset(-40, 30).move_by_offset(-80, 40).release().perform()
    user.wait_for(lambda: user.find_all("#phase.zoomed"), 5)
    zoomed = ranges(user, "phase")
    assert all(part != both for part, both in zip(zoomed, whole, strict=True))
    user.type("parameters.E", "5")
    user.open_tab("model")
    user.open_tab("explore")
    assert ranges(user, "phase") == zoomed
    user.type("parameters.E", "8")
    ActionChains(user.driver).double_click(user.find("#phase .nsewdrag")).perform()
    user.wait_for(lambda: ranges(user, "phase") == whole, 5)

    opacity = "return getComputedStyle(document.querySelector(`#${arguments[0]} .modebar`)).opacity"
    user.wait_for(lambda: (user.script(opacity, "phase"), user.script(opacity, "bands")) == ("1", "0"), 5)
    user.click("#bands-card .fill")
    filled = user.script(PLACE, "#bands .main-svg")
    assert (filled["width"] > 1000, filled["height"] > 700, user.faults()) == (True, True, [])
    press(user, Keys.ESCAPE)
    assert user.find("#phase").is_displayed()


def test_three_species_without_webgl_are_shown_in_a_plane(user):
    source = """const getContext = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            return kind.includes('webgl') ? null : getContext.call(this, kind, ...rest); }"""
    user.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})
    user.visit(user.address)
    user.open(example("amirian-figure-3").with_changes(view={"plane": "3d"}))
    assert {trace["type"] for trace in user.figure("phase")["data"]} == {"scatter"}
    assert ("WebGL" in user.text("#phase-card"), user.faults()) == (False, [])


def test_on_a_phone_a_swipe_scrolls_and_a_finger_drags(user):
    def swipe(selector, across, down):
        box = user.script(PLACE, selector)
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        path = [[{"x": x + across * step / 8, "y": y + down * step / 8}] for step in range(9)]
        for kind, points in zip(["touchStart", *["touchMove"] * 8, "touchEnd"], [*path, []], strict=True):
            user.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        user.wait_until_settled()

    user.resize(390, 844)
    user.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True})
    user.visit(user.address)
    assert (user.find(".equations").is_displayed(), user.find("#share").is_displayed()) == (True, False)
    before, whole = user.scenario, ranges(user, "bands")
    swipe("#bands .nsewdrag", 15, -150)
    assert user.script("return document.querySelector('main').scrollTop") > 100
    assert (user.scenario, ranges(user, "bands")) == (before, whole)

    user.click(".fold.tools")
    user.click(".fold.sliders")
    assert user.find("#share").is_displayed()
    handle = '[data-control="run.alpha"] .handle'
    assert user.script(PLACE, handle)["width"] >= 24
    swipe(handle, 80, 20)
    assert (user.scenario["run"]["alpha"] > 0.65, user.faults()) == (True, [])
