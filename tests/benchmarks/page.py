"""The page with 10,000 coats on the line, beside version 2 with 10,000 doors. It needs Chromium and the servers."""

import sys
import time
from collections import defaultdict
from statistics import median

import httpx
from playwright.sync_api import sync_playwright

from tests.benchmarks.sources import ROOT, source_of
from tests.support import servers as finding
from tests.support.deployed import DeployedLine, fresh_name
from tests.support.finishing import write_day
from tests.support.kitchens import write_kitchens
from tests.web.conftest import QUIET, chromium_path
from tests.web.helpers import act, address_of
from workstation_agent.servers import Servers

TURNS = 9
DRAWN = {  # by view: whether it shows the line
    "line": "document.querySelector('main .chip')",
    "orders": r"/K\d/.test(document.querySelector('main')?.textContent)",
    "gate": "document.querySelector('main .queues')",
    "plan": "document.querySelector('main')?.textContent.includes('changeovers')",
}


def page(scratch):
    doors = write_kitchens(scratch / "doors", "week", 1, 10_000, 300, 12, 50)
    coats = write_day(scratch / "coats", "coats", 1, 3_000)
    runs = [_times(*run, scratch) for run in ((source_of(2, scratch), doors), (ROOT, doors), (ROOT, coats))]
    yield "what", "version 2, 10,000 doors", "now, the same doors", "ratio", "now, 10,000 coats", "ratio"
    for what, then in runs[0].items():
        now = [cell for run in runs[1:] for cell in (f"{run[what] * 1000:.0f} ms", f"{run[what] / then:.2f}")]
        yield what, f"{then * 1000:.0f} ms", *now


def _times(source, folder, scratch):
    """Each turn ends a cycle first, so the server must read the plan again."""
    with (
        finding.amqp_url() as amqp_url,
        finding.redis_url() as redis_url,
        DeployedLine(Servers(amqp_url=amqp_url, redis_url=redis_url, line=fresh_name()), scratch) as line,
        sync_playwright() as playwright,
    ):
        line.program = ["env", "-C", str(source), f"PYTHONPATH={source}", sys.executable, "-m", "coordinator"]
        address = address_of(line.spawn("up", folder / "shop.toml", "--port", 0))
        line.run("inject", folder / "parts.csv", "--wait", "--timeout", 100)
        line.run("advance", 40)
        browser, times = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET), defaultdict(list)
        with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
            for _ in range(TURNS):
                act(client, "advance")
                times["the first read after an event"].append(_seconds(client.get, "/api/line"))
                times["the gate's list"].append(_seconds(client.get, "/api/gate"))
                for view in DRAWN:
                    with browser.new_page(bypass_csp=True) as tab:
                        times[f"opening the view {view.title()}"].append(_seconds(_open, tab, address, view))
        return {what: median(taken) for what, taken in times.items()}


def _open(tab, address, view):
    tab.goto(f"{address}#/{view}", wait_until="commit")
    tab.wait_for_function(f"() => {DRAWN[view]}")  # asked at every frame


def _seconds(action, *arguments):
    started = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - started
