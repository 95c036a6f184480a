import io
import json
import re
import ssl
from contextlib import contextmanager

import httpx
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.floor.events.catalogue import EVENTS
from coordinator.web.access import Access
from coordinator.web.server import listen, serving
from tests.support.deployed import until

SHOP = Shop(
    workstations={
        "W1": Workstation(width=(100, 600)),
        "W2": Workstation(width=(100, 600)),
        "W3": Workstation(width=(100, 1200)),
    },
    tools={"S1": 1},
    operations={"white": (), "refinish": ("S1",)},
    buffer=4,
    gate_every=2,
    lease_seconds=600.0,  # so that a busy machine silences no agent
)
_UNUSED_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # or each client would load all certificates first


def doors(count, width=500):
    return [Part(part_id=f"D{number}", part_dim=(width, 700), opn_type="white") for number in range(count)]


def record(desk, words, **fields):
    return desk.record(next(event for event in EVENTS if event.words == words)(**fields))


def act(client, path, **body):
    answer = client.post(f"/api/{path}", json=body)
    assert answer.status_code == 200, answer.text
    return answer.json()


@contextmanager
def client_of(site, **access):
    """A real server, always on loopback, whichever address `access` believes that it has."""
    with (
        listen(Access(port=0)) as listener,
        serving(site, Access(**access), listener) as address,
        httpx.Client(base_url=address, timeout=60, trust_env=False, verify=_UNUSED_TLS) as client,
    ):
        yield client


def address_of(process):
    """Where a spawned `serve`, `up` or `demo` says that its page is."""

    def said():
        assert process.poll() is None, process.err.read_text()
        return re.search(r"http://\S+/", process.out.read_text())

    return until(said, "the page's address")[0]


@contextmanager
def events(client, last_id=None, **query):
    """The stream as pairs of an id and an entry."""

    def pairs(lines):
        for line in lines:
            if line.startswith("id: "):
                number = int(line[4:])
            elif line.startswith("data: "):
                yield number, json.loads(line[6:])

    headers = {} if last_id is None else {"Last-Event-ID": str(last_id)}
    with client.stream("GET", "/api/events", headers=headers, params=query) as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        yield pairs(response.iter_lines())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go(page, view):
    """The view opens a moment after the click. Until then, a scan would go to the one before."""
    link = page.get_by_role("navigation").get_by_role("link", name=view)
    link.click()
    expect(link).to_have_attribute("aria-current", "page")


def choose_file(page, text):
    page.locator("input[type=file]").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode()})


def scan(page, code, ending="Enter"):
    """As a scanner does: keys, wherever the focus happens to be."""
    page.keyboard.type(code)
    page.keyboard.press(ending)


def told(page, code, words, tone=""):
    """Scan a door, and read the answer."""
    scan(page, code)
    expect(page.locator(f".verdict{tone}")).to_contain_text(words)


def decoded(picture):
    """The codes that a camera reads off a screenshot."""
    return [found.text for found in zxingcpp.read_barcodes(Image.open(io.BytesIO(picture)))]


def forgive_failed_requests(page):
    page.errors[:] = [error for error in page.errors if not error.startswith("Failed to load resource")]


def claim(part, negotiation=1, sender="W1"):
    return {"type": "claim", "from": sender, "parts": [part], "negotiation": negotiation, "pass": 1}
