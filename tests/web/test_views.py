"""Every view on a line where much is amiss: what it says, and that everybody can see and reach it."""

import io
import json
import re

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from coordinator.reading.shop_file import parse_shop
from tests.web.helpers import act, choose_file, forgive_failed_requests, go, press, scan
from tests.web.looks import check_looks

SHOP_FILE = """
[line]
lease_seconds = 600
gate_every = 3
cycle_seconds = 240
changeover = 1
[calendar]
timezone = "Asia/Kolkata"
hours = { mon-sun = ["00:00-24:00"] }
[tools]
fine-sprinkler = 1
[operations]
matt-white = []
matt-black = []
refinish = ["fine-sprinkler"]
[workstations]
W1 = { height = [900, 2300] }
""" + "".join(f"W{number} = {{ height = [100, 800] }}\n" for number in range(2, 13))
PARTS = """id,name,order,width,height,quantity,operation,urgent,due
K07.1,Fridge door,K07,596,1246,1,matt-white,yes,2001-03-01 14:00
K07.2,Larder door,K07,596,1946,2,matt-black,,
K08.1,Base door,Hotel Bellavista second floor,496,716,60,matt-white,,2099-03-01
K08.2,Wall door,Hotel Bellavista second floor,496,576,1,refinish,yes,
K09.1,End panel,K09,596,2600,1,matt-black,,
"""
VIEWS = {
    "line": "1 order will be late",
    "orders": "Part lists",
    "gate": "Change from matt-white to matt-black",
    "gate/next": "The list may still change",
    "rack": "No door is drying",
    "booths": "doors to paint",
    "booths/W1": "Change from matt-white to matt-black",
    "plan": "changeovers",
    "review": "The records reach back to",
    "shop": "Add a booth",
    "journal": "Batch monday accepted",
    "traffic/paper": "augmenting path",
    "search/K07": "Larder door",
}


@pytest.fixture
def amiss(site, client):
    with site.desk() as desk:
        desk.init(parse_shop(SHOP_FILE.encode(), "the shop"), reset=True)
    client.post("/api/batches?batch=monday", content=PARTS).raise_for_status()
    act(client, "station/down", name="W4")
    act(client, "station/down", **{"name": "W5", "from": 4, "cycles": 2})
    act(client, "gate")
    return str(client.base_url)


def visit(page, address, view):
    page.goto(f"{address}#/{view}")
    expect(page.locator("main")).to_contain_text(VIEWS[view])


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 390)])
def test_no_view_is_cut_off_or_has_a_serious_finding_by_axe(amiss, new_page, scheme, width):
    page = new_page(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})

    for view in VIEWS:
        visit(page, amiss, view)
        check_looks(page, view)
        if not view.startswith("traffic"):
            assert not re.search("bound|augmenting", page.locator("main").text_content()), view
    scan(page, "K07.1")
    expect(page.get_by_role("dialog")).to_contain_text("Fridge door")
    check_looks(page, "a door")
    press(page, "Close")
    press(page, "Add part list")
    choose_file(page, PARTS)
    expect(page.locator(".forecast")).to_be_visible()
    expect(page.get_by_role("dialog")).to_contain_text("monday")  # the same list is on the line
    check_looks(page, "a part list")


def test_the_line_leads_with_what_is_amiss_and_all_twelve_booths_fit(amiss, page):
    visit(page, amiss, "line")
    expect(page.locator(".matter strong")).to_have_text(
        ["1 order will be late", "1 door is unplanned", "W4 is stopped"]
    )
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_in_viewport()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(page.locator(".matter").first).to_be_focused()
    press(page, "End cycle")
    expect(page.locator("#report")).to_contain_text("Work is reported up to")
    expect(page.get_by_role("button", name="Stop W12")).to_be_in_viewport(ratio=1)
    page_box, report_box = page.locator("#scroller").bounding_box(), page.locator("#report").bounding_box()
    assert page_box["y"] + page_box["height"] <= report_box["y"] + 0.5


def test_what_leaves_a_part_unplanned_is_no_success(amiss, page):
    visit(page, amiss, "line")
    press(page, "Add rush door")
    page.get_by_label("Width").fill("500")
    page.get_by_label("Height").fill("5000")
    expect(page.locator(".what-if")).to_contain_text("would stay unplanned")
    page.keyboard.press("Enter")
    expect(page.locator("#report > .bad")).to_contain_text("accepted")
    press(page, "Stop W1")
    press(page, "Stop the booth")
    expect(page.locator("#report > .bad")).to_contain_text(re.compile("W1 is down.*Take K07.1 and .* out of the queue"))


def test_a_booth_shows_its_changeovers_and_stops_as_steps(amiss, client, page):
    act(client, "station/down", **{"name": "W1", "from": 4, "cycles": 2})
    visit(page, amiss, "booths/W1")
    expect(page.locator(".now .id")).to_have_text("K07.1")
    expect(page.locator(".next")).to_contain_text(re.compile(r"Next · by .*\d\d:\d\d.*Change from.*K07.2"))
    expect(page.locator(".later li")).to_have_text([re.compile(r"Stop from .*\d\d:\d\d until"), re.compile("K07.2")])
    press(page, "Painted: K07.1")
    expect(page.locator(".done")).to_contain_text("K07.1")
    expect(page.locator(".now")).to_contain_text(re.compile("Changeover.*matt-white.*matt-black.*4 min"))
    act(client, "advance", cycles=2)
    expect(page.locator(".now .id")).to_contain_text("K07.2")
    expect(page.locator(".now")).not_to_contain_text("Change")  # it is over


def test_a_double_scan_does_not_report_the_next_door_with_the_same_barcode(client, page):
    client.post("/api/batches", content="id,width,height,barcode\nT1,900,700,4006381\nT2,900,700,4006381\n")
    act(client, "gate")
    page.goto(f"{client.base_url}#/booths/W3")
    expect(page.locator(".now .id")).to_have_text("T1")
    for time, verdict in (("06:04:00", "has painted T1"), ("06:04:01", "already painted T1"), ("06:08", "painted T2")):
        page.clock.set_fixed_time(f"2027-03-01T{time}")
        scan(page, "4006381")
        expect(page.locator(".verdict")).to_contain_text(verdict)


def test_a_proof_names_its_condition_and_an_early_gate_is_offered(client, page):
    act(client, "gate")
    client.post("/api/batches", content="id,order,width,height,quantity,due_cycle\nD,K1,900,700,2,2\n")
    page.goto(f"{client.base_url}#/plan")
    expect(page.locator("main")).to_contain_text(re.compile("Proven .*, if the gate stays shut until cycle 2 has"))
    go(page, "Orders")
    press(page, "Why? Explain order K1")
    expect(page.get_by_role("dialog")).to_contain_text("It is due before the gate next opens")
    press(page, "Close")
    go(page, "Line")
    page.get_by_role("button", name=re.compile("An early gate would help.*2 cycles sooner")).click()
    expect(page.get_by_role("dialog")).to_contain_text("put K1 on time")
    press(page, "Open it now")
    expect(page.locator("main")).to_contain_text(re.compile("Opened.*load 2"))
    assert client.get("/api/orders").json()["orders"][0]["finish_cycle"] == 2
    assert client.get("/api/gate/early").json() == {"early_gate": None}


def test_times_are_the_shops_wherever_the_screen_is(amiss, client, new_page):
    page = new_page(timezone_id="America/Lima")
    visit(page, amiss, "orders")
    first, hotel = page.locator(".orders tbody tr").first, page.get_by_role("row", name="Hotel").first
    expect(first).to_contain_text(re.compile("K07.*1 Mar 2001 14:00.*days late"))
    expect(hotel).to_contain_text(re.compile("end of Sun,? 1 Mar 2099"))
    press(page, "Due date of K07")
    expect(page.get_by_label("Due by")).to_have_value("2001-03-01T14:00")
    page.get_by_label("Due by").fill("2098-07-01T09:30")
    press(page, "Set the due date")
    expect(page.get_by_role("row", name="K07").first).to_contain_text(re.compile("1 Jul 2098 09:30.*On time"))
    dues = {order["order"]: order["due"] for order in client.get("/api/orders").json()["orders"]}
    assert dues["K07"] == "2098-07-01T09:30:00+05:30"


def test_an_announced_stop_is_in_the_chart_and_can_be_withdrawn(amiss, client, page):
    visit(page, amiss, "plan")
    for keys, caption in (
        (["ArrowRight"] * 2, r"^W1, .*\d\d:\d\d: Change from matt-white to matt-black, 4 min$"),
        (["ArrowRight"] * 2 + ["ArrowDown"] * 4, r"^W5, .*\d\d:\d\d: stopped$"),
    ):
        for key in keys:
            page.get_by_role("application").press(key)
        expect(page.locator(".caption")).to_have_text(re.compile(caption))
    go(page, "Line")
    expect(page.get_by_role("row", name="W5").get_by_role("img", name="Stopped from")).to_have_count(2)
    press(page, "Stop W5")
    press(page, "Withdraw")
    expect(page.get_by_role("row", name="W5").get_by_role("img", name="Stopped")).to_have_count(0)
    assert [stop["workstation"] for stop in client.get("/api/plan").json()["stops"]] == ["W4"]


def test_a_scan_presses_no_button_and_a_list_that_may_change_cannot_be_ticked(amiss, client, page):
    visit(page, amiss, "gate")
    page.get_by_role("button", name="End cycle").focus()
    scan(page, "no such door")
    expect(page.locator(".verdict.bad")).to_contain_text("Unknown door 'no such door'")
    assert client.get("/api/plan").json()["cycle"] == 0

    page.emulate_media(media="print")
    expect(page.get_by_role("button")).to_have_count(0)
    expect(page.get_by_role("checkbox", name="K07.1")).to_be_visible()
    page.emulate_media(media="screen")

    page.goto(f"{amiss}#/gate/next")
    door = page.locator(".load .door").first
    expect(door).to_contain_text("K07.2-2")
    expect(door.get_by_role("checkbox")).to_be_disabled()
    forgive_failed_requests(page)


def test_an_order_is_cancelled_and_the_archive_is_saved_before_it_is_dropped(client, page):
    client.post("/api/batches?batch=A", content="id,order,width,height\na,K1,900,700\nb,K2,900,700\nc,K2,900,700\n")

    def parts():
        return [row["part"] for row in client.get("/api/plan").json()["assignments"]]

    def downloaded(button):
        with page.expect_download() as download:
            press(page, button)
        return download.value.path().read_bytes()

    page.goto(f"{client.base_url}#/orders")
    press(page, "Cancel order K2")
    expect(page.get_by_role("dialog")).to_contain_text("2 unpainted doors")
    press(page, "Cancel the order")
    expect(page.locator("#report")).to_contain_text("K2")
    assert parts() == ["a"]
    assert b"<!doctype html>" in downloaded("Download report").lower()
    book = CalamineWorkbook.from_filelike(io.BytesIO(downloaded("Download workbook")))
    assert any("a" in row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python())

    act(client, "advance", cycles=3)
    press(page, "Archive finished lists")
    assert [row["part"] for row in json.loads(downloaded("Download the archive"))["assignments"]] == parts() == ["a"]
    press(page, "It is saved: drop the doors")
    expect(page.locator("main")).to_contain_text("There is no order on the line")
    forgive_failed_requests(page)
