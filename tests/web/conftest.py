import os
import shutil
from contextlib import ExitStack

import pytest

from coordinator.web.demo.shift import Shift
from tests.support.ports import port_without_listener
from tests.support.servers import missing
from tests.web.helpers import SHOP, client_of

BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the quickest
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
)


class NoShift(Shift):
    def step(self):
        """The demo's server, without the cost of planning its kitchens."""


@pytest.fixture
def site():
    """An empty line with its agents in this process."""
    site = NoShift().site
    with site.desk() as desk:
        desk.init(SHOP, reset=True)
        desk.settle()
    return site


@pytest.fixture
def client(site):
    with client_of(site) as client:
        yield client


@pytest.fixture
def dead_port():
    with port_without_listener() as port:
        yield port


def chromium_path():
    return os.environ.get("PAINTLINE_CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    if not (path := chromium_path()):
        missing("needs Chromium: put it on PATH, or set PAINTLINE_CHROMIUM")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def new_page(browser):
    """Each is a device of its own. An error in its console fails the test, unless it is taken out of `page.errors`."""
    pages = []

    def open_page(**device):
        page = contexts.enter_context(browser.new_context(viewport={"width": 1280, "height": 800}, **device)).new_page()
        page.errors = []
        page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        pages.append(page)
        return page

    with ExitStack() as contexts:
        yield open_page
        assert [error for page in pages for error in page.errors] == []


@pytest.fixture
def page(new_page):
    return new_page()
