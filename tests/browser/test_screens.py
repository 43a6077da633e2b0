"""Every tab of every kind of scenario, and every lesson step, on a projector, a laptop and a phone."""

import pytest
from selenium.webdriver import ActionChains, Keys

from fuzzydash import example
from fuzzydash.scenario import catalog
from fuzzydash.scenario.lessons import step_scenario
from fuzzydash.web.tabs import TABS
from tests.browser.chromium import SCREENS
from tests.checks import every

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


def faults_on(reader, screens):
    found = []
    for screen in screens:
        reader.resize(*screen)
        reader.wait_until_settled()
        found += [(screen, fault) for fault in reader.faults()]
    return found


@pytest.mark.parametrize("name", KINDS.values(), ids=KINDS)
def test_every_tab_is_whole_on_every_screen(reader, name):
    reader.open(example(name))
    screens, found = list(SCREENS), {}
    for tab in TABS:
        reader.open_tab(tab.name)
        found[tab.name] = faults_on(reader, screens)
        screens.reverse()  # which saves a change of size
    assert ({tab: faults for tab, faults in found.items() if faults}, reader.errors()) == ({}, [])


def check_projector(reader):
    """Opening the answer moves no plot, and everything is still in view."""
    areas = reader.script(AREAS)
    reader.click(".lesson summary")
    assert (reader.find("#verdict").is_displayed(), reader.script(SCROLLING), reader.faults()) == (True, [], [])
    assert reader.script(AREAS) == areas
    assert every(height >= 150 and top >= 0 and bottom <= 720 for height, top, bottom in areas)


@pytest.mark.parametrize("lesson", catalog.lessons())
def test_a_lesson_owns_the_screen(reader, lesson):
    names, count = list(catalog.lessons()), len(catalog.lessons()[lesson]["steps"])
    reader.open(step_scenario(f"{lesson} 1").with_changes(view={"present": True}))
    screens = list(SCREENS)
    for number in range(1, count + 1):
        key = f"{lesson} {number}"
        assert (reader.scenario["view"]["lesson"], reader.find("#verdict").is_displayed()) == (key, False)
        for screen in screens:
            assert (key, faults_on(reader, [screen])) == (key, [])
            if screen == SCREENS[0]:
                check_projector(reader)
        screens.reverse()
        ActionChains(reader.driver).send_keys(Keys.PAGE_DOWN if number % 2 else Keys.RIGHT).perform()
        reader.wait_until_settled()
    following = [f"{name} 1" for name in names[names.index(lesson) + 1 :]]
    assert reader.scenario["view"].get("lesson") == next(iter(following), None)
    ActionChains(reader.driver).send_keys(Keys.ESCAPE).perform()
    reader.wait_for(lambda: not reader.scenario.get("view", {}).get("present"), 10)
