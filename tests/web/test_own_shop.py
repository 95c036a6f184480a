"""A shop's owner at the page, from an empty line to the day's review."""

import re

from playwright.sync_api import expect

from coordinator.reading.shop_file import parse_shop
from tests.web.helpers import act, address_of, choose_file, forgive_failed_requests, go, press
from tests.web.looks import check_looks

PARTS = """id,order,width,height,quantity,operation
a,Müller,500,700,3,Matt White
b,<b>Rossi</b>,500,700,2,Matt Teal
"""


def add_row(page, button, name):
    """The new row's name has the focus."""
    press(page, button)
    page.keyboard.type(name)
    page.keyboard.press("Tab")


def test_from_an_empty_line_to_the_days_review(deployed, page):
    page.goto(address_of(deployed.spawn("serve", "--port", 0)))
    dialog, main = page.get_by_role("dialog"), page.locator("main")
    page.get_by_role("link", name="Set up your shop").click()
    press(page, "Add a booth")
    press(page, "Add a booth")
    third = page.get_by_role("group", name="Booth W3")
    third.get_by_label("Least height").fill("900")
    third.get_by_label("Greatest height").fill("800")
    expect(third.locator(".fault")).to_contain_text("a greatest size")
    check_looks(page, "a fault in the shop")
    third.get_by_label("Greatest height").fill("2300")
    add_row(page, "Add a colour", "primer")
    add_row(page, "Add a colour", "matt-white")
    add_row(page, "Add a finish", "matt-white")
    press(page, "Add a coat to matt-white")
    add_row(page, "Add a drying time", "primer")
    page.get_by_label("primer: minutes").fill("4")
    page.get_by_label("Hours", exact=True).fill("00:00-24:00")
    for day in ("Sat", "Sun"):
        page.get_by_label(day, exact=True).check()
    press(page, "Set up the line")
    press(page, "Save the shop")
    expect(main).to_contain_text("paintline agent --line")
    shop = deployed.desk.board.read().setup.shop
    assert (shop.coats_of("matt-white"), shop.drying) == (("primer", "matt-white"), {"primer": 4})
    assert [booth.height for booth in shop.workstations.values()] == [None, None, (900, 2300)]
    deployed.start_agents()

    press(page, "Add part list")
    choose_file(page, PARTS)
    expect(dialog.get_by_label("Paint Matt Teal (2 doors) like")).to_have_value("matt-white")
    press(page, "Add it to the shop")
    expect(dialog.locator(".forecast")).to_contain_text("<b>Rossi</b>")
    press(page, "Add to the line")
    expect(page.locator("#report")).to_contain_text("5 doors")
    assert deployed.desk.board.read().setup.shop.coats_of("matt-teal") == ("primer", "matt-teal")
    entries = deployed.desk.board.line.floor.entries

    press(page, "Quote")
    press(page, "Work out the date")
    expect(dialog).to_contain_text(re.compile("You can promise it for .*24 doors, 48 coats"))
    check_looks(page, "a quote")
    press(page, "Close")

    go(page, "Line")
    press(page, "Stop W1")
    expect(dialog.get_by_role("row").filter(has_text="later").first).to_be_visible()
    check_looks(page, "a stop")
    press(page, "Go back")
    assert deployed.desk.board.read().floor.entries == entries

    deployed.desk.advance(20)
    page.get_by_role("searchbox").fill("muller")
    page.keyboard.press("Enter")
    expect(main).to_contain_text("Müller")
    go(page, "Review")
    expect(page.locator(".finished tbody tr")).to_have_count(2)
    expect(main).to_contain_text("The records reach back to")
    expect(page.locator(".booth-times tr").filter(has_text="W3")).to_contain_text("1 h 20 min")  # idle throughout
    check_looks(page, "the review")
    forgive_failed_requests(page)


def test_two_people_edit_the_shop_at_once_and_both_edits_stand(client, new_page):
    ada, ben = new_page(), new_page()
    for page in (ada, ben):
        page.goto(f"{client.base_url}#/shop")
    ada.get_by_label("Places on the rack").fill("50")
    ada.get_by_label("Margin in cycles").fill("3")
    ben.get_by_label("Margin in cycles").fill("9")
    ben.get_by_label("Colour", exact=True).first.fill('pure "white"')
    ben.get_by_label("Tool", exact=True).fill("9010")
    press(ada, "Preview and save")
    press(ada, "Save the shop")
    expect(ben.get_by_role("button", name="Preview and save")).to_be_disabled()
    press(ben, "Add mine to theirs")
    expect(ben.locator("main")).to_contain_text("You both changed line: margin")
    press(ben, "Preview and save")
    press(ben, "Save the shop")
    expect(ada.get_by_label("Tool", exact=True)).to_have_value("9010")

    with ada.expect_download() as download:
        press(ada, "Download shop.toml")
    shop = parse_shop(download.value.path().read_bytes(), "the download")
    assert (shop.rack, shop.margin, shop.operations) == (50, 3, {'pure "white"': (), "refinish": ("9010",)})


def test_a_visitor_of_the_demo_swaps_in_a_shop_from_the_example_or_from_a_file(client, page):
    client.post("/api/batches", content="width,height,operation\n500,700,white").raise_for_status()
    page.goto(f"{client.base_url}#/shop/own")
    press(page, "Fill in an example")
    page.get_by_label("Colour", exact=True).nth(1).fill("chalk")
    press(page, "Remove matt-sage")
    press(page, "Set up the line")
    press(page, "Save the shop")
    expect(page.get_by_role("heading", name="Shop", exact=True)).to_be_visible()
    shop = parse_shop(client.get("/api/shop").content, "the download")
    assert shop.finishes == {"chalk": ("primer", "chalk"), "gloss-red": ("primer", "gloss-red")}
    assert client.get("/api/plan").json()["assignments"] == []

    with page.expect_file_chooser() as chooser:
        press(page, "Open a shop file")
    chooser.value.set_files({"name": "mine.toml", "mimeType": "text/plain", "buffer": b"[workstations.Mine]"})
    press(page, "Save the shop")
    expect(page.get_by_label("Name", exact=True).first).to_have_value("Mine")


def test_a_due_date_a_rush_and_a_cancellation_show_each_order_before_and_after(client, page):
    orders = "".join(f"1000,700,2,K{number},{2 * number}\n" for number in range(1, 16))
    parts = "width,height,quantity,order,due_cycle\n" + orders  # only W3 takes them, and each is just on time
    page.goto(f"{client.base_url}#/orders")
    dialog = page.get_by_role("dialog")
    press(page, "Add part list")
    choose_file(page, parts)
    press(page, "Show all 15 orders")
    expect(dialog.locator(".forecast tbody tr")).to_have_count(15)
    press(page, "Add to the line")

    def row(order):
        return dialog.get_by_role("row").filter(has=page.get_by_role("cell", name=order, exact=True))

    press(page, "Due date of K15")
    dialog.get_by_label("Due by").fill("29")
    expect(row("K15")).to_contain_text("Late")
    press(page, "Go back")
    press(page, "Add rush door")
    dialog.get_by_label("Width").fill("1000")
    dialog.get_by_label("Height").fill("700")
    expect(dialog.get_by_role("row").filter(has_text="Late").first).to_contain_text("later")
    press(page, "Go back")
    press(page, "Cancel order K15")
    expect(row("K15")).to_contain_text(re.compile("cycle 30.*Cancelled"))
    assert len(client.get("/api/log").json()["entries"]) == 2
    press(page, "Cancel the order")
    expect(dialog).to_have_count(0)
    assert act(client, "undo")["text"].startswith("Undid entry 4 (order cancel")
