"""The gate and the booths as people work them: out of step, with slips, and on a network that fails."""

import re

import pytest
from playwright.sync_api import expect

from coordinator.plans.codes import code_of
from coordinator.reading.shop_file import parse_shop
from tests.web.helpers import act, client_of, forgive_failed_requests, go, press, scan, told

SHOP_FILE = """
[line]
lease_seconds = 600
gate_every = 3
changeover = 1
[tools]
gun = 1
[operations]
white = []
sage = []
clear = ["gun"]
[workstations]
W1 = { height = [100, 800] }
W2 = { height = [900, 2300] }
"""
# W1 has room for three of the four like doors, and W2 for the three tall ones.
DOORS = "id,order,width,height,operation\n" + "".join(
    [f"a{number},K07,596,716,white\n" for number in range(1, 5)]
    + [f"t{number},K08,{500 + number},2000,white\n" for number in range(1, 4)]
)
PHONE = {"width": 360, "height": 640}


@pytest.fixture
def site(site):
    with site.desk() as desk:
        desk.init(parse_shop(SHOP_FILE.encode(), "the shop"), reset=True)
        desk.settle()
    return site


def add(client, doors):
    client.post("/api/batches", content=doors).raise_for_status()


def listed(client, booth, which="next"):
    return [row["part"] for row in client.get("/api/gate").json()[which]["load"] if row["workstation"] == booth]


def journal(client, event):
    entries = client.get("/api/log").json()["entries"]
    return [entry["text"] for entry in entries if entry["event"] == event and not entry["undone_by"]]


def open_at(page, client, view, words):
    page.goto(f"{client.base_url}#/{view}")
    expect(page.locator("main")).to_contain_text(words)
    return page


def test_two_loaders_work_one_gate_and_two_booths_go_at_their_own_speed(client, new_page):
    add(client, DOORS)
    (a, b, c), (x, y, z) = listed(client, "W1"), listed(client, "W2")
    (twin,) = {"a1", "a2", "a3", "a4"} - {a, b, c}
    left, right = (open_at(new_page(), client, "gate", "The first scan opens the gate") for _ in range(2))

    # One loader's scan opens the gate, and shows on the other's screen. So does a tick.
    told(left, code_of(a), f"{a} goes into W1, place 1", ".good")
    expect(right.get_by_role("checkbox", name=a)).to_be_checked()
    expect(right.locator("main")).to_contain_text(re.compile("Opened.*1 of 6 ticked"))
    right.get_by_role("checkbox", name=x).check()
    expect(left.get_by_role("checkbox", name=x)).to_be_checked()
    told(left, twin, f"It takes the place of its twin {b}", ".good")
    expect(right.locator(".door", has_text=f"In place of its twin {b}").get_by_role("checkbox")).to_be_checked()

    # One screen loses the server. Its scans wait, outlast a reload, and are sent once.
    right.route("**/api/gate", lambda route: route.abort() if route.request.method == "POST" else route.continue_())
    told(right, y, f"{y} is kept")
    told(right, "nobody", "nobody is kept")
    right.reload()
    expect(right.locator(".banner.pending")).to_contain_text(f"2 scans wait to be sent: {y} and nobody")
    expect(right.locator("#state")).to_contain_text("No answer")
    assert journal(client, "gate")[2:] == []
    right.unroute("**/api/gate")
    expect(left.get_by_role("checkbox", name=y)).to_be_checked()
    expect(right.locator(".banner.refused")).to_contain_text(re.compile("Not recorded: nobody.*Unknown door", re.I))
    press(right, "Got it")
    expect(right.locator("#banners")).to_be_empty()
    assert journal(client, "gate")[2:] == [f"{y} goes into W2, place 2."]

    # A door is missing. It is held, and nobody is told to load it.
    press(left, f"Missing: {z}")
    press(left, "Hold it")
    expect(right.locator(".withdrawn")).to_have_text(f"{z} has left this list. Do not load it.")
    expect(right.locator(".held")).to_contain_text("Missing at the gate · return unknown")
    told(left, c, f"{c} goes into W1, place 3")

    # W1 paints its whole queue before W2 has reported a door.
    quick, slow = open_at(left, client, "booths/W1", a), open_at(right, client, "booths/W2", x)
    for door in (a, twin, c):
        expect(quick.locator(".now .id")).to_have_text(door)
        told(quick, door, f"W1 has painted {door}", ".good")
    expect(quick.locator(".now")).to_contain_text("Waiting for the gate")
    assert client.get("/api/plan").json()["cycle"] == 0
    press(slow, f"Painted: {x}")
    expect(slow.locator(".now .id")).to_have_text(y)

    # Each painter can take back their own last report, though a cycle has ended since, and no other.
    expect(quick.get_by_role("button", name="Undo")).to_have_count(1)
    press(quick, f"Undo: {c}")
    press(quick, "Take it back")
    expect(quick.locator(".now .id")).to_have_text(c)
    assert [text.split(".")[0] for text in journal(client, "part done")] == [
        f"W1 has painted {a}",
        f"W1 has painted {twin}",
        f"W2 has painted {x}",
    ]

    # The missing door turns up, and is on the next list.
    go(slow, "Gate")
    press(slow, f"It is here: {z}")
    expect(slow.locator(".load")).to_contain_text([b, z])
    for page in (left, right):
        forgive_failed_requests(page)


def test_doors_that_were_not_scanned_are_asked_about_before_a_cycle_ends(client, page):
    add(client, DOORS)
    (a, b, c), tall = listed(client, "W1"), listed(client, "W2")
    for door in (a, *tall):
        act(client, "part/load", part=door)
    open_at(page, client, "gate", "4 of 6 ticked")
    press(page, "End cycle")
    expect(page.get_by_role("dialog")).to_contain_text("2 doors were not scanned in")
    press(page, "All are inside")
    page.get_by_role("radiogroup", name=c).get_by_label("Missing").check()
    press(page, "Go on")
    expect(page.locator(".cycle")).to_have_text("Cycle 2")
    line = client.get("/api/line").json()["line"]
    assert [door["part"] for door in line["held"]] == [c]
    assert [row["part"] for row in line["workstations"][0]["queue"] if row["state"] == "loaded"] == [b]


def test_a_tick_is_taken_back_and_a_rejected_door_is_to_be_taken_out(client, page):
    add(client, DOORS)
    a, b, _ = listed(client, "W1")
    for door in (a, b):
        act(client, "part/load", part=door)
    open_at(page, client, "gate", "2 of 6 ticked")
    page.get_by_role("checkbox", name=b).click()
    expect(page.locator(".ticked")).to_contain_text("1 of 6 ticked")
    act(client, "part/reject", part=a)
    expect(page.locator(".strays")).to_contain_text(re.compile(f"From W1.*{a}.*To the input area, unpainted"))
    told(page, a, f"{a} goes to the input area", ".good")
    expect(page.locator(".strays")).to_have_count(0)


def test_a_painters_slips_paint_no_door(client, page):
    add(client, DOORS)
    a, b, _ = listed(client, "W1")
    act(client, "gate")
    page.set_viewport_size(PHONE)
    open_at(page, client, "booths/W1", a)
    painted = page.get_by_role("button", name="Painted")
    expect(painted).to_be_in_viewport(ratio=1)

    page.get_by_role("button", name=f"Cannot paint it here: {a}").click()
    scan(page, a)
    expect(page.get_by_role("dialog")).to_contain_text(f"The scan of {a} was not recorded")
    press(page, "Go back")

    # The second tap comes once the next door has appeared under the finger.
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 3600)
    painted.click()
    expect(page.locator(".now .id")).to_have_text(b)
    painted.click(force=True)
    page.clock.resume()
    expect(painted).to_be_enabled()
    expect(painted).to_be_in_viewport(ratio=1)
    assert journal(client, "part done") == [f"W1 has painted {a}."]

    press(page, f"Spoiled: {a}")
    press(page, "Repaint it")
    expect(page.locator("#report")).to_contain_text(f"{a} failed its inspection")


def test_on_a_phone_a_long_colour_leaves_a_doors_id_on_one_line(client, page):
    act(client, "colour/add", name="supermatt-cashmere", like="white")
    add(client, "id,width,height,operation\nK104-05,596,716,supermatt-cashmere")
    page.set_viewport_size(PHONE)
    page.goto(f"{client.base_url}#/gate")
    expect(page.get_by_role("button", name="Missing: K104-05")).to_be_visible()
    assert page.locator(".door strong").bounding_box()["height"] < 30


def test_a_booth_goes_on_through_an_outage_and_a_lost_reply_paints_one_door(client, page):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    add(client, DOORS)
    a, b, c = listed(client, "W1")
    act(client, "gate")
    page.set_viewport_size(PHONE)
    open_at(page, client, "booths/W1", a)
    page.context.set_offline(True)
    press(page, f"Painted: {a}")
    expect(page.locator(".now .id")).to_have_text(b)
    told(page, code_of(b), "is kept")
    expect(page.locator(".now .id")).to_have_text(c)
    expect(page.locator("#state")).to_contain_text("Disconnected")
    for needed in (page.locator(".now .id"), page.get_by_role("button", name="Painted")):
        expect(needed).to_be_in_viewport(ratio=1)
    page.route("**/api/part/done", lose_the_reply, times=1)
    page.context.set_offline(False)
    expect(page.locator(".done strong")).to_have_text([f"✓ {b}", f"✓ {a}"])
    expect(page.locator("#banners")).to_be_empty()
    assert len(journal(client, "part done")) == 2
    forgive_failed_requests(page)


def test_the_header_admits_that_the_server_is_frozen(client, page):
    open_at(page, client, "booths/W1", "Nothing to paint")
    unanswered = []
    page.route("**/api/line", unanswered.append)
    expect(page.locator("#state")).to_contain_text("No answer")
    expect(page.locator("#banners")).to_contain_text("This is the line as it was at")
    page.unroute_all(behavior="ignoreErrors")
    expect(page.locator("#state")).to_contain_text("Up to date")
    forgive_failed_requests(page)


def test_a_quick_booth_is_told_that_it_waits_for_a_tool(client, page):
    add(client, "id,width,height,operation\na,596,716,clear\nt,596,2000,clear\n")
    act(client, "gate")
    first, second = client.get("/api/plan").json()["assignments"]
    open_at(page, client, f"booths/{second['workstation']}", f"the tool gun is in use at {first['workstation']}")
    expect(page.get_by_role("button", name="Painted")).to_have_count(0)
    act(client, "part/done", part=first["part"])
    press(page, f"Painted: {second['part']}")
    expect(page.locator(".verdict.good")).to_be_visible()


CHANGE_AT_W1 = (
    "id,width,height,operation,due_cycle,order\na,596,716,white,1,A\nb,596,716,sage,9,B\nt,596,2000,white,9,B\n"
)


def test_a_quick_booth_goes_on_once_its_painter_has_changed_over(client, page):
    add(client, CHANGE_AT_W1)
    act(client, "gate")
    act(client, "part/done", part="a")
    open_at(page, client, "booths/W1", re.compile("Changeover.*white.*sage"))
    told(page, "b", re.compile("must change from white to sage.*press Changeover done"), ".bad")
    press(page, "✓ Changeover done")
    press(page, "Painted: b")
    expect(page.locator(".verdict.good")).to_contain_text("W1 has painted b")
    forgive_failed_requests(page)


def test_a_withdrawn_changeover_is_told_until_it_has_been_read(client, page):
    add(client, CHANGE_AT_W1)
    act(client, "gate")
    act(client, "station/down", **{"name": "W1", "from": 2, "cycles": 2})
    act(client, "part/done", part="t")
    open_at(page, client, "booths/W2", "Painted, and still inside")
    expect(page.locator(".notice")).to_have_count(0)
    for view in ("gate", "booths/W1"):
        open_at(page, client, view, "W1: do not change from white to sage")
        page.locator(".notice", has_text="do not change").get_by_role("button").click()
        expect(page.locator("main")).not_to_contain_text("do not change")


def test_a_scanner_with_another_layout_opens_a_door_anywhere(client, page):
    add(client, "id,width,height,operation,barcode\na,596,716,white,4006381\n")
    open_at(page, client, "line", "W1")
    for key in "'àà-\"_&":  # 4006381 from a US scanner on a French computer
        page.dispatch_event("body", "keydown", {"key": key})
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").get_by_role("heading")).to_have_text("a")


def test_ticks_holds_and_repaints_are_offered_only_to_the_roles_that_may(site, client, new_page):
    add(client, DOORS)
    a, *_ = listed(client, "W1")
    act(client, "part/load", part=a)
    act(client, "part/done", part=a)
    act(client, "part/hold", part="t1")
    views = {"line": "Next gate", "orders": "Held doors", "gate": "ticked", "booths/W1": "Next"}
    for_the_floor = {"End cycle", "Stop", "It is here", "Missing", "✓ Painted", "Spoiled", "Failed inspection: repaint"}
    for_the_planner = {"Add part list", "Due date", "Hold", "Cancel", "Archive finished lists"}

    def offered(address, token):
        page, found = new_page(), set()
        page.goto(f"{address}?token={token}")
        for view, words in views.items():
            page.goto(f"{address}#/{view}")
            expect(page.locator("main")).to_contain_text(words)
            found |= {*page.get_by_role("button").all_inner_texts()}
            found |= {"tick"} if page.locator(".door input:enabled").count() else set()
        expect(page.get_by_role("contentinfo")).to_contain_text("t1 cannot be planned")
        go(page, "Line")
        scan(page, a)
        expect(page.get_by_role("dialog")).to_be_visible()
        return (found | {*page.get_by_role("button").all_inner_texts()}) & {*for_the_floor, *for_the_planner, "tick"}

    with client_of(site, token="plan", floor_token="floor", view_token="view") as guarded:
        assert offered(guarded.base_url, "plan") == {*for_the_floor, *for_the_planner, "tick"}
        assert offered(guarded.base_url, "floor") == {*for_the_floor, "tick"}
        assert offered(guarded.base_url, "view") == set()
