"""A supervisor, a loader and a painter work a day, each at a screen of their own, against real agents."""

import re

from playwright.sync_api import expect

from tests.web.helpers import address_of, choose_file, decoded, forgive_failed_requests, go, press, scan

SHOP_FILE = """
[line]
lease_seconds = 600
gate_every = 3
changeover = 1
[operations]
white = []
sage = []
[workstations]
W1 = { height = [100, 800] }
W2 = { height = [900, 2300] }
"""
# W1 paints two white doors, changes over, and paints the sage one. W2 paints the tall doors, which share a barcode.
KITCHENS = """id,order,width,height,operation,barcode,due_cycle
A1,K07,596,716,white,,2
A2,K07,596,716,white,,2
T1,K08,596,2000,white,4006381,9
T2,K08,596,2000,white,4006381,9
S1,K08,446,716,sage,,9
"""
WRONG_FILE = "id,order,width,height,operation,due_cycle\nX1,K99,596,716,white,1\nX2,K99,596,716,white,1\n"


def sit_down(page, address, name):
    page.goto(address)
    press(page, "Your name")
    page.get_by_role("textbox", name="Your name").fill(name)
    press(page, "Save")


def upload(page, text, batch, foreseen):
    press(page, "Add part list")
    page.get_by_label("Name of the list").fill(batch)
    choose_file(page, text)
    expect(page.locator(".forecast")).to_contain_text(foreseen)
    press(page, "Add to the line")
    expect(page.locator("#report")).to_contain_text(f"Batch {batch} accepted")


def printed_codes(page, link):
    """By part, as read off the labels."""
    with page.context.expect_page() as opened:
        page.get_by_role("link", name=link).click()
    with opened.value as sheet:
        expect(sheet.locator(".label").first).to_be_visible()
        return {it.locator(".part").inner_text(): decoded(it.screenshot())[0] for it in sheet.locator(".label").all()}


def test_a_day_without_a_terminal(deployed, new_page):
    (shop := deployed.folder / "shop.toml").write_text(SHOP_FILE)
    address = address_of(deployed.spawn("up", shop, "--port", 0))
    office, gate, booth = new_page(), new_page(device_scale_factor=2), new_page()
    sit_down(office, address, "supervisor")
    sit_down(gate, f"{address}#/orders", "loader")
    sit_down(booth, f"{address}#/booths/W1", "painter")
    expect(office.locator("#banners")).to_be_empty()

    def row_of(part):
        return next(row for row in deployed.desk.plan().assignments if row.part == part)

    # Two part lists arrive, and the second is the wrong one.
    upload(office, KITCHENS, "monday", re.compile("K07.*cycle 2.*On time"))
    upload(office, WRONG_FILE, "wrong", "break the promise for order K07")
    expect(office.locator(".attention")).to_contain_text("2 orders will be late")
    expect(booth.locator("footer")).to_contain_text(re.compile("supervisor.*Batch wrong accepted"))
    office.get_by_role("button", name=re.compile("Undo entry .*Batch wrong")).click()
    press(office, "Undo it")
    expect(office.locator(".attention")).not_to_contain_text("late")
    expect(office.get_by_role("button", name="End cycle")).to_be_disabled()

    # The loader prints labels, and scans the doors in. The first opens the gate.
    codes = printed_codes(gate, "Labels batch monday")
    assert list(codes) == ["A1", "A2", "S1", "T1", "T2"]
    go(gate, "Gate")
    expect(gate.locator(".queues .card").first).to_contain_text(re.compile("W1.*A1.*A2.*Change from white to sage"))
    scan(gate, codes["A1"])
    expect(gate.locator(".verdict.good")).to_contain_text("A1 goes into W1, place 1")
    scan(gate, codes["S1"])
    expect(gate.locator(".verdict.bad")).to_contain_text(re.compile("S1 is not on the list to load.*W1 in cycle 4"))
    expect(gate.locator("main")).to_contain_text("Opened")
    gate.reload()
    expect(gate.get_by_role("checkbox", name="A1")).to_be_checked()
    for ticked, code in enumerate(("4006381", "4006381", codes["A2"].lower()), 2):
        scan(gate, code, "Tab")
        expect(gate.locator(".ticked")).to_contain_text(f"{ticked} of 4 ticked")

    # The booths scan through a cycle. A wrong door is refused, and a second scan does no harm.
    expect(booth.locator(".now .id")).to_have_text("A1")
    scan(booth, codes["T1"])
    expect(booth.locator(".verdict.bad")).to_contain_text("T1 belongs to W2")
    for verdict in ("W1 has painted A1", "already painted A1"):
        scan(booth, codes["A1"])
        expect(booth.locator(".verdict")).to_contain_text(verdict)
    expect(booth.locator(".now")).to_contain_text("A2")
    deployed.run("part", "done", codes["T1"], "--station", "W2")

    # The supervisor ends a cycle too soon, with a double click at that, and takes it back.
    expect(office.locator(".cycle")).to_have_text("Cycle 2")
    office.get_by_role("button", name="End cycle").dblclick()
    expect(booth.locator(".now")).to_contain_text(re.compile("Changeover.*white.*sage"))
    office.get_by_role("button", name=re.compile("Undo entry .*Cycle 2 has ended")).click()
    press(office, "Undo it")
    press(booth, "Painted: A2")
    expect(booth.locator(".verdict")).to_contain_text("W1 has painted A2")
    assert (deployed.desk.plan().cycle, row_of("T2").state) == (1, "loaded")

    # On to the next gate, where A1 comes out with a run. The change back to white needs the next list.
    press(office, "Run to the gate")
    expect(gate.locator("main")).to_contain_text("Take out 4, load 1")
    press(gate, "Open the gate")
    expect(gate.locator("main")).to_contain_text("Opened")
    go(office, "Orders")
    expect(office.get_by_role("row", name="K07").first).to_contain_text("✓ Ready")
    scan(office, codes["A1"])
    press(office, "Failed inspection: repaint")
    office.get_by_label("What is wrong with it?").fill("a run")
    press(office, "Repaint it")
    expect(office.locator(".orders tbody tr").first).to_contain_text(re.compile("K07.*1 of 2.*6 cycles late"))
    assert [(it.part, it.cycle, it.reason) for it in deployed.desk.plan().repainted] == [("A1", 1, "a run")]

    # The customer agrees to wait.
    press(office, "Due date of K07")
    office.get_by_label("Due by cycle").fill("8")
    press(office, "Set the due date")
    expect(office.get_by_role("row", name="K07").first).to_contain_text(re.compile("cycle 8.*cycle 8.*On time"))

    # The next shift reads what happened.
    go(booth, "Journal")
    entries = booth.locator(".journal tbody tr")
    expect(entries.first).to_contain_text(re.compile("supervisor.*K07"))
    expect(entries.filter(has_text="painter")).to_have_text([re.compile("painted A2"), re.compile("painted A1")])
    expect(entries.filter(has_text="loader")).to_have_count(5)
    expect(entries.locator(".undone")).to_have_text([re.compile("Cycle 2 has ended"), re.compile("Batch wrong")])
    for page in (gate, booth):
        forgive_failed_requests(page)
