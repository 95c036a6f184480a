"""What came of a negotiation, in words. The real agents play each one."""

import pytest
from playwright.sync_api import expect

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.running.embedded import embedded_desk
from coordinator.traffic.recent import RecentTraffic
from coordinator.traffic.story import Story, story_of
from tests.web.helpers import record
from tests.web.test_watch import replay

SHOP = Shop(
    workstations={name: Workstation() for name in ("W3", "W4", "W5")},
    operations={"white": (), "sage": ()},
    gate_every=1,
)
PATH = "W3 took K07.1; to make room, it gave K07.4 to W5."


def door(name, booths, colour="white", **more):
    return Part(part_id=name, part_dim=(500, 700), opn_type=colour, workstations=booths, due_cycle=3, **more)


@pytest.fixture(scope="module")
def traces():
    """W3's queue is full, and only K07.4 could go elsewhere."""
    heard, traces = [], {}
    desk = embedded_desk(SHOP, trace=heard.append)

    def keep(name):
        desk.settle()
        traces[name] = heard.copy()
        heard.clear()

    for_w3 = [door("K07.1", ("W3",), urgent=True), door("K07.2", ("W3",)), door("K07.4", ("W3", "W5"), start="W3")]
    others = [door(name, ("W4",)) for name in "abc"] + [door(name, ("W5",), "sage") for name in "de"]
    desk.inject(for_w3 + others)
    keep("batch")
    desk.advance()
    desk.settle()
    heard.clear()
    desk.gate()
    keep("gate")
    record(desk, "part repaint", part="K07.1")
    keep("repaint")
    record(desk, "part cancel", part="c")
    keep("cancel")
    return traces


def test_a_repaint_is_told_as_the_path_that_it_took(traces):
    assert story_of(traces["repaint"]) == Story("negotiation", "The booths settled it between them.", [PATH])


def test_a_draft_is_told_by_workstation_though_no_message_was_sent(traces):
    story = story_of(traces["batch"])
    assert story.decided_by == "foresight" and story.who.startswith("Foresight drafted the plan")
    assert story.lines == ["W3 took K07.1, K07.2 and K07.4.", "W4 took a, b and c.", "W5 took d and e."]


def test_nobody_decides_where_nothing_is_planned_anew(traces):
    assert story_of(traces["gate"]) == story_of(traces["cancel"]) == Story()


def test_a_path_that_foresight_has_replaced_is_not_told(traces):
    advice = {"type": "advice", "from": "W3", "pass": 9}
    confirmed = story_of([*traces["repaint"], advice | {"workstations": []}])
    assert (confirmed.decided_by, confirmed.lines) == ("negotiation", [PATH])
    assert confirmed.who.endswith("Foresight looked too, and found nothing better.")
    taking = {"type": "acknowledgement", "from": "W4", "to": "W3", "parts": ["K07.1"], "coats": [2], "pass": 10}
    replaced = story_of([*traces["repaint"], advice | {"workstations": ["W3", "W4"]}, taking])
    assert (replaced.decided_by, replaced.lines) == ("foresight", ["W4 took K07.1 (coat 2) from W3."])


def test_a_longer_path_is_told_in_its_order():
    entries = [
        {"type": "reset", "task": "search", "roots": ["W1"], "parts": ["x"]},
        {"type": "acknowledgement", "from": "W1", "to": "W2", "parts": ["a"]},
        {"type": "acknowledgement", "from": "W2", "to": "W3", "parts": ["b"]},
        {"type": "claim", "from": "W3", "parts": ["x"]},
    ]
    assert story_of(entries).lines == ["W3 took x; to make room, it gave b to W2; W2 in turn gave a to W1."]


def test_watch_ends_a_negotiation_with_its_outcome(traces):
    def outcome(*flags):
        lines = (line.split(maxsplit=2) for line in replay(traces["repaint"], *flags).stdout.splitlines())
        return [text for _, kind, text in lines if kind == "outcome"]

    assert outcome() == outcome("--part", "K07.4") == ["The booths settled it between them.", PATH]
    assert outcome("--part", "a") == outcome("--type", "claim") == []


def test_the_page_tells_both_stories(site, client, page, traces):
    site.traffic = RecentTraffic()
    for entry in traces["batch"] + traces["repaint"]:
        site.traffic.add(entry)
    page.goto(f"{client.base_url}#/traffic")
    expect(page.locator(".story")).to_have_text(f"The booths settled it between them.{PATH}")
    expect(page.locator(".node.on-path")).to_have_count(2)
    expect(page.get_by_role("button", name="a place for K07.1")).to_be_visible()
    page.get_by_role("button", name="drafted by foresight").click()
    expect(page.locator(".story")).to_contain_text("W4 took a, b and c.")
    expect(page.locator(".caption")).to_contain_text("No message was needed")
