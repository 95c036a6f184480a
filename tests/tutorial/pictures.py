"""The manual's pictures of the page."""

import io
from contextlib import contextmanager

from PIL import Image
from playwright.sync_api import sync_playwright

from coordinator.web.demo.shift import Shift
from tests.tutorial.day import DOCS
from tests.web.conftest import QUIET, chromium_path
from tests.web.helpers import client_of

WIDTH = 1280
HEIGHTS = {"line": 760, "plan": 470, "gate": 800, "orders": 364}
COLOURS = 255  # a palette makes the file about a third of the size


class Pictures:
    def __init__(self, browser):
        self._browser = browser

    def of_the_demo(self):
        """A cycle into its second stop, when there are doors with either coat on the line."""
        shift, stops = Shift(), set()
        while len(stops) < 2:
            shift.step()
            stops |= {shift.news} if "stops for" in shift.news else set()
        shift.step()
        self._take(shift.site, "line", "line.png")

    def of_the_tutorial(self, site, view):
        self._take(site, view, f"tutorial-{view}.png")

    def _take(self, site, view, name):
        viewport = {"width": WIDTH, "height": HEIGHTS[view]}
        with client_of(site) as client, self._browser.new_context(viewport=viewport) as device:
            page = device.new_page()
            page.goto(f"{client.base_url}#/{view}")
            page.get_by_text("Up to date").wait_for()
            if site.demo:
                page.get_by_label("Hide this introduction").click()
            page.wait_for_timeout(3000)  # for the data, the fonts and what slides in
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        picture.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(DOCS / "images" / name, optimize=True)


@contextmanager
def camera():
    with sync_playwright() as playwright:
        yield Pictures(playwright.chromium.launch(executable_path=chromium_path(), args=QUIET))
