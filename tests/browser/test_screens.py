"""Every tab of every kind of scenario, and every lesson step, on a projector, a laptop and a phone."""

import pytest
from selenium.webdriver import ActionChains, Keys

from fuzzydash import example
from fuzzydash.scenario import catalog
from fuzzydash.scenario.lessons import step_scenario
from fuzzydash.web.tabs import TABS
from tests.browser.chromium import SCREENS

KINDS = {
    "two fuzzy species with memory and a harvest": "opening",
    "one species with a profit": "logistic-profit",
    "three species": "amirian-figure-3",
    "a delay": "hutchinson",
    "seasons": "seasonal-fishery",
    "edges that are solved for": "khan-table-2",
}
AREAS = """return [...document.querySelectorAll('.plot .nsewdrag')].map(area => area.getBoundingClientRect())
    .map(({height, top, bottom}) => [height, top, bottom])"""
SCROLLING = """return [...document.querySelectorAll('main, #lesson, #sidebar')]
    .filter(box => box.scrollHeight > box.clientHeight + 1).map(box => box.id || 'main')"""


def faults_on(user, screens):
    found = []
    for screen in screens:
        user.resize(*screen)
        user.wait_until_settled()
        found += [(screen, fault) for fault in user.faults()]
    return found


@pytest.mark.parametrize("name", KINDS.values(), ids=KINDS)
def test_every_tab_is_whole_on_every_screen(user, name):
    user.open(example(name))
    screens, found = list(SCREENS), {}
    for tab in TABS:
        user.open_tab(tab.name)
        found[tab.name] = faults_on(user, screens)
        screens.reverse()  # which saves a change of size
    assert {tab: faults for tab, faults in found.items() if faults} == {}


@pytest.mark.parametrize("lesson", catalog.lessons())
def test_a_lesson_owns_the_screen(user, lesson):
    names, count = list(catalog.lessons()), len(catalog.lessons()[lesson]["steps"])
    user.open(step_scenario(f"{lesson} 1").with_changes(view={"present": True}))
    for number in range(1, count + 1):
        key = f"{lesson} {number}"
        assert (key, faults_on(user, SCREENS[:1])) == (user.scenario["view"]["lesson"], [])
        assert not user.find("#verdict").is_displayed()
        before = user.script(AREAS)
        user.click(".lesson summary")
        assert (key, user.find("#verdict").is_displayed(), user.script(SCROLLING)) == (key, True, [])
        assert user.script(AREAS) == before
        assert before
        assert [(key, area) for area in before if area[0] < 150 or area[1] < 0 or area[2] > 720] == []
        assert (key, user.faults() + faults_on(user, SCREENS[1:])) == (key, [])
        ActionChains(user.driver).send_keys(Keys.PAGE_DOWN if number % 2 else Keys.RIGHT).perform()
        user.wait_until_settled()
    following = [f"{name} 1" for name in names[names.index(lesson) + 1 :]]
    assert user.scenario["view"].get("lesson") == next(iter(following), None)
    ActionChains(user.driver).send_keys(Keys.ESCAPE).perform()
    user.wait_for(lambda: not user.scenario.get("view", {}).get("present"), 10)
