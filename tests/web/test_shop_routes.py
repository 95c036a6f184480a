import pytest

from coordinator.web.demo.shift import Shift
from tests.web.helpers import act, client_of

FILE = """# Ours.
[operations]
white = []
9010 = []

# The small one.
[workstations.A]
width = [100, 600]

[workstations.B]
"""


@pytest.fixture
def ours(client):
    client.post("/api/shop?reset=true", files={"file": ("shop.toml", FILE)}).raise_for_status()
    client.post("/api/batches", content="width,height,quantity,order,operation\n500,700,6,K1,white").raise_for_status()
    return client


def at(table, *keys):
    for key in keys:
        table = dict(table["pairs"])[key]
    return table


def test_an_edit_in_the_forms_is_previewed_journalled_and_keeps_the_comments(ours):
    assert ours.get("/api/shop").text == FILE
    form = ours.get("/api/shop/form").json()
    at(form["shop"], "workstations")["pairs"].append(['C "]', {"pairs": []}])
    query = {"edition": form["edition"], "by": "Ada"}

    preview = ours.post("/api/shop/form", json=form["shop"], params=query | {"dry_run": True}).json()
    assert [(order["before"], order["after"]) for order in preview["effect"]["orders"]] == [(3, 2)]
    assert ours.get("/api/shop").text == FILE

    saved = ours.post("/api/shop/form", json=form["shop"], params=query).json()
    assert (saved["text"], saved["effect"]["finish_after"]) == ('Shop updated; added C "].', 2)
    text = ours.get("/api/shop").text
    assert text.startswith("# Ours.\n") and "# The small one.\n[workstations.A]" in text
    assert [(entry["event"], entry["by"]) for entry in ours.get("/api/log?limit=1").json()["entries"]] == [
        ("shop", "Ada")
    ]
    act(ours, "undo")
    assert ours.get("/api/shop").text == FILE


def test_the_second_of_two_editors_is_refused(ours):
    tag = {"If-Match": ours.get("/api/shop").headers["ETag"]}
    form = ours.get("/api/shop/form").json()
    assert ours.post("/api/shop", content=FILE + "# first\n", headers=tag).status_code == 200
    assert ours.post("/api/shop", content=FILE + "rotate = true\n", headers=tag).status_code == 409
    assert ours.post("/api/shop/form", json=form["shop"], params={"edition": form["edition"]}).status_code == 409
    assert ours.post("/api/shop/form", json=form["bare"], params={"edition": "none"}).status_code == 409
    assert ours.get("/api/shop").text == FILE + "# first\n"


def test_faults_come_with_their_keys_in_the_readers_words(ours):
    shop = ours.get("/api/shop/form").json()["shop"]
    at(shop, "workstations", "A", "width")[0] = 700
    at(shop, "operations")["pairs"].append(["white", []])
    faults = {fault["key"]: fault["cause"] for fault in ours.post("/api/shop/check", json=shop).json()["faults"]}
    assert faults.keys() == {"workstations.A.width", "operations.white"}
    assert (
        faults["workstations.A.width"] in ours.post("/api/shop", content=FILE.replace("[100", "[700")).json()["error"]
    )
    assert ours.post("/api/shop/form", json=shop).status_code == 400
    assert ours.post("/api/shop?dry-run=true", content=FILE + "[workstations.C]").status_code == 400
    assert ours.get("/api/shop").text == FILE


def test_a_list_with_a_new_colour_goes_in_once_that_is_added(ours):
    doors = "width,height,quantity,operation\n500,700,2,Off White"
    assert ours.post("/api/batches", content=doors).json()["unknown"] == [
        {"name": "Off White", "doors": 2, "nearest": "white"}
    ]
    act(ours, "colour/add", name="Off White", like="white")
    assert ours.post("/api/batches", content=doors).status_code == 200


def test_in_the_demo_an_order_that_nothing_disturbs_is_dry_exactly_as_forecast(client):
    calendar = '[line]\ncycle_seconds = 600\n[calendar]\ntimezone = "UTC"\nhours.mon-sun = ["06:00-14:00"]\n'
    client.post("/api/shop?reset=true", content=FILE + calendar).raise_for_status()
    client.post("/api/batches", content="width,height,quantity\n900,700,3").raise_for_status()
    for _ in range(3):
        act(client, "advance")
    [order] = client.get("/api/review").json()["orders"]
    assert order["dry_at"] == order["forecast_at"] and "T06:30" in order["dry_at"]


def test_the_demo_takes_a_visitors_shop_and_gets_its_own_back():
    shift = Shift()
    with client_of(shift.site) as client:
        example = client.get("/api/shop").text
        client.post("/api/shop?reset=true", content=FILE).raise_for_status()
        shift.step()
        assert (client.get("/api/line").json()["demo"]["own_shop"], client.get("/api/shop").text) == (True, FILE)
        client.post("/api/demo", json={"running": True})
        shift.step()
        assert client.get("/api/shop").text == example and client.get("/api/plan").json()["assignments"]
