"""Draws the manual's pictures again: `make pictures`."""

import contextlib
import tempfile
from pathlib import Path

from plotly.graph_objects import Figure
from selenium import webdriver
from selenium.webdriver import ActionChains

from tests.browser.chromium import User, chromium_options
from tests.manual import ROOT, blocks
from tests.servers import server


def tutorial_figures():
    """Those on the last line of a block, which a notebook would show."""
    names = {}
    for code, _ in blocks("docs/tutorial.md"):
        *body, last = code.splitlines()
        exec("\n".join(body), names)
        if isinstance(shown := eval(last, names), Figure):
            yield shown


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        webdriver.Chrome(options=chromium_options()) as driver,
    ):
        user = User(driver)
        user.resize()
        for number, figure in enumerate(tutorial_figures(), 1):
            figure.write_html("figure.html", config={"displayModeBar": False})
            driver.get(Path("figure.html").absolute().as_uri())
            user.find(".svg-container").screenshot(str(ROOT / f"docs/pictures/tutorial-{number}.png"))
        with server(folder) as process:
            user.visit(process.address)
            ActionChains(driver).move_to_element(user.find('[data-control="parameters.E"] .name')).pause(0.5).perform()
            driver.save_screenshot(ROOT / "docs/pictures/screenshot.png")


if __name__ == "__main__":
    main()
