"""Chromium's options, and a user's hands on the page. The benchmarks use these too."""

import os
import shutil
import time
from pathlib import Path

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

from fuzzydash.scenario.links import to_link

FLAGS = (
    "--headless --disable-background-networking --disable-component-update --disable-sync --no-first-run "
    "--disable-quic --enable-unsafe-swiftshader --window-size=1440,1050"
)
SCREENS = ((1280, 720), (1366, 768), (390, 844))
_INSPECT = Path(__file__).with_name("inspect.js").read_text(encoding="utf-8")
# In the page, since asking from outside takes processor time from the work that is waited for.
_SETTLED = """
const done = arguments[0];
const isReady = () => document.body.dataset.busy === 'false' && !document.querySelector('.plot.pending');
(function look(times) {
  if (times === 2) return done();
  if (isReady()) requestAnimationFrame(() => setTimeout(() => look(isReady() ? times + 1 : 0), 30));
  else setTimeout(look, 20, 0);
})(0);
"""


def chromium_options():
    os.environ.setdefault("SE_OFFLINE", "true")
    if driver := shutil.which("chromedriver"):
        os.environ.setdefault("SE_CHROMEDRIVER", driver)
    options = webdriver.ChromeOptions()
    options.binary_location = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), ""
    )
    for flag in FLAGS.split():
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return options


class User:
    def __init__(self, driver):
        self.driver = driver

    def resize(self, width=1440, height=900):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def visit(self, address):
        self.driver.get("about:blank")
        self.driver.get(address)
        self.wait_until_settled()

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def wait_for(self, condition, seconds=60):
        return WebDriverWait(self.driver, seconds, poll_frequency=0.03).until(lambda _: condition())

    def wait_until_settled(self):
        """Until no request is out, and every plot has been drawn."""
        self.driver.set_script_timeout(90)
        self.driver.execute_async_script(_SETTLED)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def find_all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.script("return document.querySelector(arguments[0])?.textContent ?? null", selector)

    @property
    def scenario(self):
        return self.script("return fuzzydash.session.state.scenario")

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def figure(self, name):
        """The traces as Plotly drew them, and the layout."""
        return self.script(
            """const plot = document.querySelector(`#${arguments[0]} .js-plotly-plot`);
            const list = values => [...(values ?? [])].map(value => Number.isFinite(value) ? value : null);
            const data = plot._fullData.map(
                trace => ({type: trace.type, name: trace.name, x: list(trace.x), y: list(trace.y)}));
            return JSON.parse(JSON.stringify({data, layout: plot.layout}))""",
            name,
        )

    def faults(self):
        """Overlapping or clipped text, data outside their axes, and empty plots."""
        return self.script(f"if (!window.faults) {{ {_INSPECT} }} return faults()")

    def open(self, scenario):
        """As following a link would, but without loading the page again."""
        self.script("fuzzydash.session.edit('link', 'link', arguments[0])", to_link(scenario))
        self.wait_until_settled()

    def click(self, selector):
        self.find(selector).click()
        self.wait_until_settled()

    def open_tab(self, name):
        self.click(f"[data-tab={name}]")

    def choose(self, control, value, action="set"):
        Select(self.find(f'select[data-control="{control}"][data-action="{action}"]')).select_by_value(value)
        self.wait_until_settled()

    def type(self, control, text, index=0):
        field = self.find_all(f'[data-control="{control}"] input')[index]
        field.send_keys(Keys.CONTROL, "a")
        field.send_keys(text or Keys.DELETE, Keys.ENTER)
        self.wait_until_settled()
        return field

    def mouse(self, kind, x, y):
        event = {"type": kind, "x": x, "y": y, "button": "left", "buttons": int(kind != "mouseReleased")}
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {**event, "clickCount": 1})

    def hold_and_move(self, control, offsets, index=0, pause=0.0):
        """Take a handle and move it to each offset in pixels. Returns the function that lets go."""
        handle = self.find_all(f'[data-control="{control}"] [role=slider]')[index]
        x, y = self.script(
            """arguments[0].scrollIntoView({block: 'center'});
            const box = arguments[0].getBoundingClientRect();
            return [box.left + box.width / 2, box.top + box.height / 2]""",
            handle,
        )
        self.mouse("mousePressed", x, y)
        for offset in offsets:
            self.mouse("mouseMoved", x + offset, y)
            time.sleep(pause)
        return lambda: self.mouse("mouseReleased", x + offsets[-1], y)

    def click_in_plot(self, name, right, up):
        """Click at an offset in pixels from the middle of a plot, and wait for the edit that it makes."""
        before = self.scenario
        area = self.find(f"#{name} .nsewdrag")
        ActionChains(self.driver).move_to_element_with_offset(area, right, -up).click().perform()
        self.wait_for(lambda: self.scenario != before, 10)
        self.wait_until_settled()

    def write(self, control, text):
        """Replace an editor's text, as a paste would, and apply it."""
        area = self.find(f'[data-control="{control}"] textarea')
        area.send_keys(Keys.CONTROL, "a")
        self.driver.execute_cdp_cmd("Input.insertText", {"text": text})
        self.click(f'[data-control="{control}"] .primary')

    def upload(self, control, path):
        redraws = self.script("return fuzzydash.session.state.redraws")
        self.find(f'[data-control="{control}"] input[type=file]').send_keys(str(path))
        self.wait_for(lambda: self.script("return fuzzydash.session.state.redraws") > redraws)
        self.wait_until_settled()

    def download(self, folder, *selectors):
        """Click each of these in turn, and give the file that arrives in an empty folder."""
        folder.mkdir()
        self.driver.execute_cdp_cmd("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
        for selector in selectors:
            self.find(selector).click()
        return self.wait_for(
            lambda: next((path for path in folder.glob("[!.]*") if path.suffix != ".crdownload"), None)
        )
