"""A kitchen goes through primer, a night on the rack, a repaint and its top coat, all on the page."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.helpers import act, client_of, forgive_failed_requests, go, press, scan, told
from tests.web.looks import check_looks
from tests.web.timed import TimedLine

SHOP_FILE = """
[line]
cycle_seconds = 600
gate_every = 3
rack = 10
margin = 6
[operations]
primer = []
sage = []
[finishes]
sage = ["primer", "sage"]
[drying]
primer = 60
sage = 30
[calendar]
timezone = "Europe/Rome"
hours = { mon-fri = ["06:00-14:00"] }
[workstations]
W1 = { operations = ["primer"], area_per_cycle = 0.5 }
W2 = { operations = ["sage"] }
"""
KITCHEN = """id,order,width,height,operation,due
A,K07,1000,1000,sage,2027-03-02 12:00
B,K07,500,800,sage,2027-03-02 12:00
"""
CYCLE_NUMBER = re.compile(r"cycles? \d|\d cycles?", re.I)


@pytest.fixture
def line():
    """Half an hour before Monday's shift ends."""
    return TimedLine(SHOP_FILE, "2027-03-01T13:30+01:00")


@pytest.fixture
def client(line):
    with client_of(line.site) as client:
        client.post("/api/batches?batch=monday", content=KITCHEN).raise_for_status()
        yield client


def test_a_kitchen_is_primed_dries_overnight_is_repainted_and_gets_its_top_coat(line, client, page):
    main, order = page.locator("main"), page.locator(".orders tbody tr")

    def at(view):
        page.goto(f"{client.base_url}#/{view}")

    def through_the_gate(*scans):
        at("gate")
        expect(main).to_contain_text("Due now")
        for door, words in scans:
            told(page, door, words)

    def wait_for_the_gate(time):
        line.set_clock(time)
        act(client, "advance", to_gate=True)

    # The primer goes on before the shift ends. The large door takes two cycles.
    at("gate")
    expect(page.locator(".mix tbody tr").first).to_contain_text(re.compile(r"W1.*primer.*1\.4\sm²"))
    primed = [row["part"] for row in client.get("/api/gate").json()["next"]["load"]]
    through_the_gate(*((door, f"{door} goes into W1, place {place}") for place, door in enumerate(primed, 1)))
    at("booths/W1")
    for door in primed:
        minutes = {"A": 20, "B": 10}[door]
        expect(page.locator(".now")).to_contain_text(re.compile(f"{door}.*primer.*Coat 1 of 2 · {minutes} min"))
        line.now += 60 * minutes
        press(page, f"Painted: {door}")
        expect(page.locator(".verdict")).to_contain_text(f"W1 has painted coat 1 of 2 on {door}")

    # Both doors are wet when the shift ends, and dry in the morning.
    go(page, "Rack")
    expect(main).to_contain_text(re.compile("2 of 10 places taken.*2 wet.*K07.*Wet.*the last by 15:00.*primer.*sage"))
    scan(page, primed[1])
    expect(page.locator(".dryness")).to_have_text("◔ Wet until 15:00")
    press(page, "Close")
    go(page, "Orders")
    expect(order).to_contain_text(re.compile("2 of 4 coats.*Tue 12:00.*Tue 06:50.*Tue 06:30.*5 h 10 min.*On time"))
    line.set_clock("2027-03-02T06:00+01:00")
    scan(page, "B")
    expect(page.locator(".dryness")).to_have_text("✓ Dry")

    # The morning's light shows a run in B's primer.
    press(page, "Failed inspection: repaint")
    page.get_by_label("What is wrong with it?").fill("a run")
    press(page, "Repaint it")
    expect(page.locator("#report")).to_contain_text("goes round again from coat 1 of 2")
    expect(order).to_contain_text("1 of 4 coats")
    through_the_gate(
        ("A", "A goes straight back in: W2"),
        ("B", "B goes straight back in: W1"),
        ("A", "A goes into W2"),
        ("B", "B goes into W1"),
    )
    at("plan/B")
    expect(page.locator(".way li")).to_have_text(
        [
            re.compile(r"Coat 1.*primer.*W1 · 06:00–06:10"),
            re.compile("Dries 1 h.*until 07:10"),
            re.compile(r"Coat 2.*sage.*W2 · 07:30–07:40"),
            re.compile("Dries 30 min.*until 08:10"),
        ]
    )
    wait_for_the_gate("2027-03-02T06:30+01:00")
    through_the_gate(("B", "B goes to the rack until 07:10"), ("A", "A goes to the rack until 06:40"))
    for time in ("07:00", "07:30"):
        wait_for_the_gate(f"2027-03-02T{time}+01:00")
        act(client, "gate")

    # Its top coat completes the kitchen.
    at("booths/W2")
    expect(page.locator(".now")).to_contain_text(re.compile("B.*sage.*Coat 2 of 2"))
    line.set_clock("2027-03-02T07:40+01:00")
    at("gate/next")
    expect(page.locator(".complete")).to_have_text("K07 will be complete at this openingIt will be dry at 08:10.")
    at("booths/W2")
    expect(page.locator(".now")).to_be_visible()
    told(page, "B", "W2 has painted coat 2 of 2 on B")
    wait_for_the_gate("2027-03-02T08:00+01:00")
    through_the_gate(("B", "B goes to the rack until 08:10"))
    expect(page.locator(".complete")).to_have_text("✓ K07 is completeIt is dry at 08:10.")
    line.set_clock("2027-03-02T08:10+01:00")
    act(client, "advance")
    go(page, "Orders")
    expect(order).to_contain_text(re.compile("4 of 4 coats.*08:10.*✓ 08:00.*✓ Ready"))
    scan(page, "B")
    expect(page.get_by_role("dialog").locator("tbody tr")).to_have_text(
        [re.compile("primer.*Failed · a run"), re.compile("primer.*Painted"), re.compile("sage.*Painted")]
    )


def test_the_plan_shows_the_night_and_an_order_with_its_drying_and_slack(client, page):
    page.goto(f"{client.base_url}#/plan")
    expect(page.locator("main")).to_contain_text("4 coats on 2 doors")
    chart, caption = page.get_by_role("application"), page.locator(".caption")
    chart.press("Home")
    chart.press("Enter")
    expect(page.locator(".way li")).to_have_count(4)
    press(page, "By order")
    chart.press("Home")
    expect(caption).to_have_text("K07: ready Tue 06:50 · due Tue 12:00 · 5 h 10 min to spare · On time")
    chart.press("Enter")
    expect(page.locator(".way li")).to_have_text(
        [
            re.compile("Coat 1.*2 doors · W1 · 13:30–14:00"),
            re.compile("until 15:00"),
            re.compile("Coat 2.*2 doors · W2 · Tue 06:00–06:20"),
            re.compile("until Tue 06:50"),
        ]
    )
    page.locator("canvas").hover(position={"x": page.evaluate(NIGHT_AT), "y": 70})
    expect(caption).to_have_text("Nobody works from 14:00 until Tue 06:00. Paint dries for those 16 h.")


NIGHT_AT = """() => {
  const { data } = document.querySelector("canvas").getContext("2d").getImageData(0, 70, 2000, 1);
  const isNight = (x) => [0x56, 0x63, 0x82].every((value, at) => data[4 * x + at] === value);
  return Array.from({ length: 2000 }, (_, x) => x).find(isNight) + 4;
}"""


def test_an_order_whose_margin_is_mostly_spent_is_flagged_and_a_held_one_is_not_on_time(client, page):
    act(client, "order/due", name="K07", when="2027-03-02T07:00")
    page.goto(str(client.base_url))
    expect(page.locator(".attention")).to_contain_text("1 order is close to lateMargin mostly spent: K07")
    go(page, "Orders")
    order = page.locator(".orders tbody tr")
    expect(order).to_contain_text(re.compile("10 min.*Margin mostly spent"))
    press(page, "Hold order K07")
    page.get_by_label("Why?").fill("at the saw")
    press(page, "Hold it")
    expect(order).to_contain_text("2 doors held")
    expect(page.locator(".held li").first).to_contain_text("K07 · At the saw · return unknown")
    press(page, "Resume order K07")
    expect(order).to_contain_text("Margin mostly spent")


def test_with_a_calendar_nobody_is_shown_a_cycles_number(line, client, page):
    act(client, "gate")
    line.now += 1200
    act(client, "advance", cycles=2)
    views = {"line": "Next gate", "orders": "Part lists", "gate": "Take out", "rack": "places taken"}
    for view, words in (views | {"booths/W1": "Coat 1", "plan": "4 coats", "search/K07": "Search for"}).items():
        page.goto(f"{client.base_url}#/{view}")
        expect(page.locator("main")).to_contain_text(words)
        assert not CYCLE_NUMBER.search(page.locator(".page").inner_text()), view
    page.goto(f"{client.base_url}#/booths/W2")
    expect(page.locator(".now")).to_be_visible()
    last = client.get("/api/gate").json()["last"]["load"][-1]["part"]
    told(page, last, f"{last} belongs to W1, by 14:00", ".bad")
    forgive_failed_requests(page)


@pytest.mark.parametrize(("scheme", "width"), [("dark", 1280), ("light", 360)])
def test_no_view_of_coats_is_cut_off_or_has_a_serious_finding_by_axe(line, client, new_page, scheme, width):
    page = new_page(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    first, second = (row["part"] for row in client.get("/api/gate").json()["next"]["load"])
    act(client, "part/load", part=first)
    act(client, "part/done", part=first)
    views = {"line": "Rack", "rack": "Wet", "booths/W1": "Spoiled", f"plan/{first}": "Dries", "gate": "Missing"}
    for view, words in views.items():
        page.goto(f"{client.base_url}#/{view}")
        expect(page.locator("main")).to_contain_text(words)
        if view == "gate":
            told(page, second, "goes into W1")
        check_looks(page, view)


def test_a_door_with_several_coats_is_counted_and_found_once(client):
    act(client, "advance", cycles=3)
    line = client.get("/api/line").json()["line"]
    assert line["parts"] == {"unplanned": 0, "planned": 0, "loaded": 0, "painted": 2, "unloaded": 0}
    assert (line["coats_painted"], line["coats"]) == (2, 4)
    assert line["rack"] == {"taken": client.get("/api/rack").json()["taken"], "places": 10}
    assert client.get("/api/batches").json()["batches"][0]["painted"] == 0
    found = client.get("/api/search", params={"text": "sage"}).json()
    assert sorted((row["part"], row["coat"]) for row in found["parts"]) == [("A", 1), ("B", 1)]
