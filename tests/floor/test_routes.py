"""Each event's route, with the names that its command has."""

import pytest

from coordinator.web.demo.shift import Shift
from tests.floor.lines import COATED, TIMED
from tests.support.cases import door, shop_of
from tests.web.helpers import client_of

PARTS = "id,width,height,operation,order,due_cycle\nw,500,700,white,K1,1\ng,500,700,grey,K2,3\n"


@pytest.fixture
def client():
    site = Shift().site
    with site.desk() as desk:
        desk.init(shop_of("A", changeover=1, gate_every=3, **TIMED), reset=True)
    with client_of(site) as client:
        client.post("/api/batches?batch=monday", content=PARTS).raise_for_status()
        yield client


def post(client, route, **body):
    return client.post(f"/api/{route}", json=body).raise_for_status().json()


def finishes(client):
    return [(it["order"], it["finish_cycle"]) for it in client.get("/api/orders").json()["orders"]]


def test_a_stop_is_announced_and_withdrawn(client):
    report = post(client, "station/down", name="A", until=4, **{"from": 3})
    assert report["effect_text"].endswith("Now late: K2 by 20 min.")
    assert finishes(client) == [("K2", 5), ("K1", 1)]
    post(client, "station/up", name="A", **{"from": "4"})
    assert finishes(client) == [("K1", 1), ("K2", 3)]


def test_a_preview_gives_the_forecast_on_request_and_changes_nothing(client):
    def send(query):
        rush = "width,height,operation\n500,700,white\n"
        return client.post(f"/api/batches?urgent=true&order=R&due=1&{query}", content=rush).json()

    log = client.get("/api/log").json()
    assert send("dry_run=true")["forecast"] is None
    forecast = send("dry_run=true&forecast=true")["forecast"]
    assert [(it["order"], it["due_cycle"], it["finish_cycle"]) for it in forecast["orders"]] == [("R", 1, 1)]
    assert client.get("/api/log").json() == log
    assert send("")["effect"]["late"] == forecast["broken"] != []


def test_a_cycle_is_loaded_reported_undone_and_read_back(client):
    coming = client.get("/api/gate").json()["next"]
    [change] = coming["changes"]
    assert (change["before"], change["after"], change["cycles"], change["part"]) == ("white", "grey", [2], "g")
    assert change["starts_at"] and change["ends_at"]
    post(client, "gate", digest=coming["digest"])
    wrong = client.post("/api/part/done", json={"part": "g", "station": "A", "cycle": 1})
    assert wrong.is_client_error and "wrong door" in wrong.text
    post(client, "undo", entry=post(client, "part/done", part="w", by="Bo")["entry"])
    post(client, "advance", cycles=4)
    post(client, "part/repaint", part="w", reason="run")
    post(client, "order/due", name="K1", when=20)
    post(client, "order/cancel", name="K1")
    assert not post(client, "batch/cancel", name="monday")["changed"]
    entries = client.get("/api/log?limit=6").json()["entries"]
    assert [it["event"] for it in entries] == [
        "part done",
        "undo",
        "advance",
        "part repaint",
        "order due",
        "order cancel",
    ]
    assert (entries[0]["by"], entries[0]["undone_by"]) == ("Bo", entries[1]["number"])


def test_batches_are_dropped_only_with_the_token_of_a_copy_that_is_still_true(client):
    post(client, "advance", cycles=4)
    stale = client.get("/api/archive").headers["Paintline-Copy"]
    post(client, "part/repaint", part="w")
    post(client, "advance", cycles=6)
    assert client.post("/api/archive", json={"copy": stale}).is_client_error
    copy = client.get("/api/archive")
    assert len(copy.json()["repainted"]) == 1
    assert post(client, "archive", copy=copy.headers["Paintline-Copy"])["changed"] and finishes(client) == []


@pytest.mark.parametrize(("query", "body"), [("?dry_run=true", {}), ("", {"dry_run": True})])
def test_a_dry_run_changes_nothing_and_the_event_does_what_it_said(client, query, body):
    log = client.get("/api/log").json()
    tried = post(client, f"station/down{query}", name="A", cycles=2, **body)
    assert (tried["dry_run"], tried["changed"], tried["would_change"], tried["entry"]) == (True, False, True, None)
    assert client.get("/api/log").json() == log
    assert post(client, "station/down", name="A", cycles=2)["effect"] == tried["effect"] and tried["effect"]["orders"]
    assert client.post("/api/gate", json={"dry_run": "maybe"}).is_client_error


def test_a_quote(client):
    answer = client.get("/api/quote?finish=grey&doors=2:door&doors=1:600x2100&due=2").json()
    assert (answer["doors"], answer["earliest"]["due_cycle"], answer["wished"]["kept"]) == (3, 6, False)
    assert client.get("/api/quote?finish=grey&doors=many").is_client_error
    assert client.get("/api/quote/sizes").json()["sizes"]["door"] == [450, 720]


def test_doors_are_scanned_held_and_looked_up(client):
    assert post(client, "part/load", part="w", station="A")["openings"]
    gate = client.get("/api/gate").json()
    assert ([row["scanned"] for row in gate["last"]["load"]], gate["unscanned"]) == ([True, False], ["g"])
    assert client.post("/api/advance", json={}).is_client_error
    post(client, "part/hold", part="g", reason="missing")
    post(client, "advance", to_gate=True)
    assert post(client, "part/unload", part="w")["text"] == "w goes to dispatch."
    [card] = client.get("/api/door?code=g").json()["doors"]
    assert (card["held"], card["hold_reason"], card["coats"][0]["state"]) == (True, "missing", "waiting")
    assert client.get("/api/door?code=nobody").is_client_error
    assert post(client, "order/resume", name="K2")["changed"]


def test_the_rack_is_a_route_and_a_metric():
    site = Shift().site
    with site.desk() as desk:
        desk.init(shop_of("A", gate_every=3, rack=4, **COATED), reset=True)
        desk.inject([door("d", "", "white", order="K")])
        desk.advance(3)
    with client_of(site) as client:
        [row] = client.get("/api/rack").json()["doors"]
        assert (row["part"], row["order"], row["coat"], row["next_operation"]) == ("d", "K", 1, "top")
        metrics = client.get("/metrics").text
        assert "paintline_rack_doors 1.0" in metrics and "paintline_rack_places 4.0" in metrics
