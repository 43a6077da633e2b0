from importlib import resources

from selenium.webdriver import ActionChains, Keys

from fuzzydash.web.tabs import TABS

AXE = resources.files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
SCROLLS_SIDEWAYS = "return [...document.querySelectorAll('html, main')].some(box => box.scrollWidth > box.clientWidth)"


def serious_violations(user):
    user.script(AXE if user.script("return !window.axe") else "")
    found = user.driver.execute_async_script("axe.run({resultTypes: ['violations']}).then(arguments[0])")["violations"]
    return [
        (rule["id"], node["html"][:200])
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]


def test_every_tab_is_accessible_and_fits_a_phone(user):
    user.click(".group:last-child summary")
    user.click('[data-control="parameters.r1"] button[aria-expanded]')
    user.type("parameters.q1", "-")
    user.click(".verdict summary")
    for index, tab in enumerate(TABS):
        user.open_tab(tab.name)
        assert (tab.name, serious_violations(user)) == (tab.name, [])
        assert all(summary.get_attribute("textContent") for summary in user.find_all("figcaption"))
        if index == 2:
            user.click("#theme")

    user.open_tab("explore")
    user.click("#guide")
    assert serious_violations(user) == []
    user.click("#guide")
    user.resize(390, 844)
    user.wait_until_settled()
    assert (serious_violations(user), user.script(SCROLLS_SIDEWAYS)) == ([], False)
    assert not user.find("#sidebar").is_displayed()
    user.click(".fold.sliders")
    user.type("parameters.E", "4")
    assert "Only predator survives" in user.text("#verdict")


def test_a_lesson_is_presented_played_and_shared(user):
    user.click("#lessons")
    user.click("#course .panel button:nth-child(2)")
    user.find('[data-control="view.present"]').send_keys(Keys.ENTER)
    user.wait_until_settled()
    user.find("#lesson .primary").send_keys(Keys.ENTER)
    user.wait_until_settled()
    assert "step 2 of 4" in user.text("#lesson")
    assert (len(user.find_all(".plot")), len(user.find_all("#sidebar .slider"))) == (2, 1)
    assert user.figure("bands")["layout"]["font"]["size"] > 16

    user.click("#choose")
    user.click('[data-control="view.plots"] [value=phase]')
    user.click('[data-control="view.controls"] [value="view.time"]')
    assert serious_violations(user) == []
    ActionChains(user.driver).send_keys(Keys.ESCAPE).perform()

    user.find('[data-control="run.sigma"] .play').click()
    user.wait_for(lambda: user.scenario["run"]["sigma"] == 1)
    user.wait_for(lambda: not user.find_all(".play[aria-pressed=true]"))
    user.wait_until_settled()
    assert (user.text("#verdict-badge"), user.text("#local-verdict")) == ("Cycles", "◆ Near equilibrium: circles it")
    play_time = user.find('#sidebar [data-control="view.time"] .play')
    play_time.click()
    user.wait_for(lambda: user.scenario["view"].get("time", 0) > 21)
    play_time.click()
    user.wait_until_settled()
    assert user.scenario["view"]["time"] < 40

    user.visit(user.driver.current_url)
    assert [plot.get_attribute("id") for plot in user.find_all(".plot")] == ["bands"]
    assert len(user.find_all("#sidebar .slider")) == 2
    assert "step 2 of 4" in user.text("#lesson")
