from selenium.webdriver import ActionChains

from fuzzydash.scenario import catalog

EDITOR = '[data-control="equations"] textarea'
REMARK = '[data-control="time unit"]'
NOTE_IN_VIEW = """const box = document.querySelector('#note').getBoundingClientRect();
    return document.elementFromPoint(box.left + 5, box.top + 5)?.id === 'note'"""
SELECTED = """const field = document.activeElement;
    return field.value?.slice(field.selectionStart, field.selectionEnd)"""


def test_the_classics_come_first_and_open_with_their_notes_in_view(user):
    user.resize(1280, 720)
    offered = [option.get_attribute("value") for option in user.find_all("#picker option")]
    assert offered[1 : 2 + len(catalog.classics())] == [catalog.OWN_MODEL, *catalog.classics()]
    for name in catalog.classics():
        user.script("document.querySelector('main').scrollTo(0, 1000)")
        user.choose("example", name, "example")
        assert user.text("#note") == catalog.models()[name]["note"]
        assert (name, user.script(NOTE_IN_VIEW), user.faults(), user.errors()) == (name, True, [], [])
        assert user.find("#verdict-badge").text in ("Steady", "Cycles", "Irregular")


def test_the_unit_of_time_is_remarked_on_only_with_memory(user):
    user.choose("example", "sir", "example")
    assert user.text(REMARK) is None
    user.type("run.sigma", "0.5")
    assert "divide them by 24σ = 4.9" in user.text(REMARK)
    assert len(user.find_all(f"{REMARK} sup")) == 2


def test_ones_own_model_is_typed_at_once_and_loses_nothing(user):
    user.type("parameters.E", "7")
    before = user.scenario
    user.choose("example", catalog.OWN_MODEL, "example")
    user.wait_for(lambda: user.script(SELECTED) == "x' = growth*x*(1 - x/ceiling)", 10)
    assert user.scenario["run"]["sigma"] == 1

    ActionChains(user.driver).send_keys("n' = -k*n").perform()
    user.driver.back()
    user.wait_for(lambda: user.scenario == before)
    user.wait_until_settled()

    user.choose("example", catalog.OWN_MODEL, "example")
    assert user.find(EDITOR).get_attribute("value") == "n' = -k*n"
    user.click('[data-control="equations"] .primary')
    assert (list(user.scenario["equations"]), list(user.scenario["parameters"])) == (["n"], ["k"])
