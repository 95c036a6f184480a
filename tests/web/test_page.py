"""The page in headless Chromium. The `page` fixture fails a test on any error in the console."""

import re

from playwright.sync_api import expect

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.floor.events.gate import Gate
from coordinator.plans.looks import looks_of
from coordinator.traffic.recent import RecentTraffic
from coordinator.web.routes.batches import Settings
from coordinator.web.site import deployed_site
from tests.support.deployed import until
from tests.web.helpers import (
    SHOP,
    address_of,
    choose_file,
    claim,
    client_of,
    doors,
    forgive_failed_requests,
    go,
    press,
    scan,
)

SHOP_FILE = """
[line]
lease_seconds = 600
[tools]
S1 = 1
[operations]
white = []
refinish = ["S1"]
[workstations]
W1 = {}
W2 = {}
W3 = {}
W4 = {}
"""
# The paper's Figure 2, which cannot settle without messages.
BATCH = """id,width,height,workstations,start
a,597,717,W1 W2,W1
b,597,717,W2 W3,W2
c,597,717,W3 W4,W4
d,597,717,W4,
"""
COLOURED_PIXELS = """(colour) => {
  const canvas = document.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.filter((_, at) => at % 4 === 0 && colour.every((value, part) => data[at + part] === value)).length > 500;
}"""
WHITE = list(bytes.fromhex(looks_of(SHOP)["white"].colour[1:]))


def await_chart(page):
    until(lambda: page.evaluate(COLOURED_PIXELS, WHITE), "the chart to be painted")


def test_a_shift_against_real_agents(deployed, page):
    (shop := deployed.folder / "shop.toml").write_text(SHOP_FILE)
    page.goto(address_of(deployed.spawn("up", shop, "--policy", "paper", "--port", 0)))
    report = page.locator("#report")
    expect(page.locator("#state")).to_contain_text("Up to date")
    expect(page.locator("#banners")).to_be_empty()
    expect(page.locator("main")).to_contain_text("No work")

    go(page, "Traffic")
    press(page, "Add part list")
    choose_file(page, BATCH)
    expect(page.get_by_role("dialog")).to_contain_text("4 doors, 0 rush")
    assert deployed.desk.plan().assignments == []
    page.get_by_text("How to read the file").click()
    page.get_by_label("Paint, where none is named").select_option("white")
    expect(page.get_by_role("dialog").get_by_role("cell", name="white")).to_have_count(4)
    press(page, "Add to the line")
    expect(report).to_contain_text("accepted: 4 doors")
    expect(page.locator(".step[data-type=acknowledgement] .words")).to_have_text("★ W3 has taken c from W4")
    expect(page.locator(".graph .wire.release")).to_have_count(1)

    go(page, "Plan")
    expect(page.locator("main")).to_contain_text("4 doors in 1 cycle, with 0 changeovers. Proven shortest")
    await_chart(page)
    page.locator("canvas").click(position={"x": 150, "y": 144})
    expect(page.get_by_role("dialog", name="c", exact=True)).to_contain_text("W3")
    press(page, "Close")

    press(page, "Add rush door")
    for label, value in (("Width", "500"), ("Height", "700"), ("Id (optional)", "RUSH")):
        page.get_by_label(label).fill(value)
    page.get_by_role("dialog").get_by_label("Paint").select_option("refinish")
    page.get_by_role("dialog").get_by_role("button", name="Add rush door").click()
    expect(report).to_contain_text("1 door, 1 rush")

    go(page, "Line")
    press(page, "Stop W4")
    press(page, "Stop the booth")
    expect(report).to_contain_text("W4 is down.")
    expect(page.get_by_role("row", name="W4")).to_contain_text("✕ Stopped")
    page.get_by_role("button", name="1 door is unplanned").click()
    expect(page.get_by_role("row", name="Waits because W4 is down").get_by_role("button")).to_have_text("d")
    press(page, "Close")

    page.get_by_role("link", name="The gate is due").click()
    press(page, "Open the gate")
    expect(page.locator("main")).to_contain_text("Opened")
    go(page, "Line")
    (rush,) = (row for row in deployed.desk.plan().assignments if row.urgent)
    page.get_by_role("link", name=rush.workstation, exact=True).click()
    expect(page.locator(".booth .now")).to_contain_text(re.compile(r"RUSH.*500\s×\s700\smm.*refinish.*Rush.*Tools: S1"))


def test_names_stay_text_in_every_view(site, client, page):
    name, other, operation, tool = "<img/src=x>", "__proto__", "<b>coat</b>", "<i>'\"&amp;"
    ids = ["<img src=x onerror=alert(1)>", "../a?b#c%", "</script><u>"]
    with site.desk() as desk:
        workstations = {name: Workstation(), other: Workstation()}
        desk.init(Shop(workstations=workstations, tools={tool: 1}, operations={operation: (tool,)}), reset=True)
        alike = {"label": "<s>x", "order": "<u>order", "barcode": "<b>code", "opn_type": operation, "pin": name}
        desk.inject([Part(part_id=it, part_dim=(5, 7), **alike) for it in ids], "<q>")
        desk.record(Gate(by="<i>me"))
    page.goto(str(client.base_url))

    def shows(*texts):
        for text in texts:
            expect(page.locator("body")).to_contain_text(text)
        expect(page.locator("body :is(b, i, u, s, q, script), main img, dialog img")).to_have_count(0)

    shows(name, other, operation, tool, "<u>order", "<i>me")
    page.get_by_role("link", name=name).click()
    shows(*ids, "<s>x", tool)
    scan(page, "<b>scanned")
    shows("<b>scanned")
    for view, *texts in (
        ("Traffic", f"{name} claims"),
        ("Orders", "Part lists", "<u>order", "<q>"),
        ("Gate", "Load, in this order", *ids),
        ("Journal", "Batch <q> accepted"),
    ):
        go(page, view)
        shows(*texts)
    for part in ids:
        scan(page, part)
        expect(page.get_by_role("dialog").get_by_role("heading")).to_have_text(part)
        shows("<s>x", "<b>code")
    page.keyboard.press("Escape")
    page.get_by_label("Search").fill("<S>")
    shows("Search for “<S>”", *ids)
    press(page, "Add part list")
    choose_file(page, "id,name,width,height,<u>\n<b>new,<i>label,5,7,1\n")
    shows("<b>new", "<i>label")
    page.goto(f"{client.base_url}api/labels")
    shows(*ids, "<u>order", operation)
    forgive_failed_requests(page)


def test_the_example_is_replayed_step_by_step_and_filtered(client, page):
    page.goto(f"{client.base_url}#/traffic/paper")
    press(page, "Step")
    expect(page.locator(".caption")).to_contain_text("1 of 20. Pass 1")
    expect(page.locator(".node.on-path")).to_have_count(0)
    page.locator(".sequence").press("ArrowDown")
    expect(page.locator(".caption")).to_contain_text("2 of 20")
    press(page, "W3 → c → W4 → d")
    expect(page.locator(".caption")).to_contain_text("W4 claims d")
    expect(page.locator(".node.on-path")).to_have_text([re.compile("W3holds c"), re.compile("W4holds d")])
    page.get_by_label("Filters").get_by_label("Booth").first.select_option("W2")
    page.get_by_label("Type").select_option("failure")
    page.get_by_label("Door", exact=True).fill("a")
    expect(page.locator(".step .words")).to_have_text(["W1 says no to W2 about a"])


def test_ten_thousand_parts_take_one_canvas_that_the_keyboard_can_work(site, client, page):
    with site.desk() as desk:
        desk.inject(doors(10_000))
        last = next(row for row in reversed(desk.plan(settled=True).assignments) if row.cycle == 3334)
    page.goto(f"{client.base_url}#/plan")
    expect(page.locator("main")).to_contain_text("10,000 doors in 3,334 cycles")
    await_chart(page)
    assert page.locator("*").count() < 200
    press(page, "Now")
    for key in ("Home", "End", *["ArrowDown"] * list(SHOP.workstations).index(last.workstation), "Enter"):
        page.get_by_role("application").press(key)
    expect(page.get_by_role("dialog").get_by_role("heading")).to_have_text(last.part)
    await_chart(page)
    press(page, "Cancel the door")
    press(page, "Cancel the door")
    expect(page.locator(".caption")).to_contain_text(f"{last.workstation}, cycle 3334: free")
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.get_by_label("Search").fill("d")
    expect(page.locator("main")).to_contain_text("The first 200 of 10,000 doors")


def test_parts_and_tools_are_acted_on_and_a_refusal_is_shown(site, client, page):
    with site.desk() as desk:
        desk.inject([Part(part_id="P", part_dim=(500, 700), opn_type="refinish", pin="W1")])
        desk.settle()
    page.goto(str(client.base_url))
    report = page.locator("#report")
    page.locator(".chip").click()
    page.get_by_label("Move and pin to").select_option("W3")
    press(page, "Move")
    expect(report).to_contain_text("P from W1 to W3")
    page.locator(".chip").click()
    press(page, "W3 cannot paint it")
    press(page, "Send it elsewhere")
    expect(report).to_contain_text("P will never return to W3")
    press(page, "Mark broken: one S1")
    press(page, "Take it out of use")
    page.get_by_role("button", name="1 door is unplanned").click()
    expect(page.get_by_role("dialog")).to_contain_text("there is no copy of S1")
    press(page, "Close")
    press(page, "Add part list")
    choose_file(page, "width,height\n500,tall\n")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("tall")
    expect(page.get_by_role("button", name="Add to the line")).to_be_disabled()
    forgive_failed_requests(page)


def test_a_negotiation_of_claims_alone_is_one_click_from_the_line(site, client, page):
    site.traffic = RecentTraffic()
    site.traffic.add(claim("a"))
    page.goto(str(client.base_url))
    go(page, "Traffic")
    expect(page.locator(".step .words")).to_have_text(["W1 claims a"])


def test_a_lost_reply_ends_one_cycle_and_a_lost_server_is_admitted(client, page):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    client.post("/api/gate")
    page.goto(str(client.base_url))
    page.route("**/api/advance", lose_the_reply, times=1)
    press(page, "End cycle")
    expect(page.locator("#report")).to_contain_text("already carried out")
    assert client.get("/api/plan").json()["cycle"] == 1

    page.context.set_offline(True)
    expect(page.locator("#banners")).to_contain_text("This is the line as it was at")
    expect(page.get_by_role("button", name="End cycle")).to_be_disabled()
    page.context.set_offline(False)
    expect(page.locator("#state")).to_contain_text("Up to date")
    forgive_failed_requests(page)


def test_the_token_is_asked_for_and_an_empty_line_says_what_it_lacks(deployed, page):
    with deployed_site(deployed.servers) as site, client_of(site, token="hush") as client:
        page.goto(f"{client.base_url}#/booths/W2")
        for token, answer in (("wrong", "not one of this line’s tokens"), ("hush", "not set up yet")):
            page.get_by_label("Token").fill(token)
            page.keyboard.press("Enter")
            expect(page.locator("body")).to_contain_text(answer)
        deployed.desk.init(SHOP)
        expect(page.locator("#banners")).to_contain_text("No agent is running")
        expect(page.get_by_role("heading", level=1)).to_have_text("W2")
        page.context.clear_cookies()
        page.goto(f"{client.base_url}?token=hush")
        expect(page).to_have_url(str(client.base_url))
        page.close()
    forgive_failed_requests(page)


def test_the_demo_needs_no_servers_and_runs_until_it_is_paused(deployed, page, dead_port):
    nowhere = {f"PAINTLINE_{kind.upper()}_URL": f"{kind}://127.0.0.1:{dead_port}" for kind in ("redis", "amqp")}
    page.goto(address_of(deployed.spawn("demo", "--port", 0, environment=nowhere)))
    expect(page.locator(".chip.loaded").first).to_be_visible()
    press(page, "Pause")
    expect(page.locator("#toolbar")).to_contain_text("Paused")
    expect(page.locator("#banners")).to_be_empty()


def test_every_setting_of_the_upload_form_reaches_the_reader(client, page):
    page.goto(str(client.base_url))
    press(page, "Add part list")
    names = page.locator("dialog [name]").evaluate_all("(fields) => fields.map((it) => it.name)")
    assert set(names) <= Settings.model_fields.keys()
    page.get_by_text("How to read the file").click()
    page.get_by_label("445 x 715 in one cell is").select_option("hxw")
    choose_file(page, "id,size\nA,715 x 445\n")
    expect(page.get_by_role("row", name=re.compile(r"445\s×\s715"))).to_be_visible()
