import io
from concurrent.futures import ThreadPoolExecutor

import pytest
import xlsxwriter
from prometheus_client.parser import text_string_to_metric_families
from python_calamine import CalamineWorkbook

from tests.web.helpers import act

PARTS = b"id,width,height,operation\n" + b"".join(b"D%d,500,700,white\n" % n for n in range(9))


def places(client):
    return {row["part"]: row["workstation"] for row in client.get("/api/plan").json()["assignments"]}


def test_a_raw_body_is_planned_and_the_answer_says_what_changed(client):
    report = client.post("/api/batches?batch=A", content=PARTS).json()
    assert report["text"] == "Batch A accepted: 9 doors."
    assert [report["effect"][key] for key in ("moves", "finish_before", "finish_after")] == [[], 0, 3]
    assert sorted(places(client).values()) == ["W1"] * 3 + ["W2"] * 3 + ["W3"] * 3
    assert client.post("/api/batches?batch=A", content=PARTS).json()["changed"] is False


def test_a_form_takes_a_workbook_and_settings_as_fields(client):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([("id", "across", "height", "lot"), ("A", 50, 70, "x"), ("B", 50, 70, "y")]):
            sheet.write_row(at, 0, row)
    settings = {"column": "width=across", "where": "lot=y", "urgent": "true"}
    client.post("/api/batches?unit=cm", files={"file": ("a.xlsx", file.getvalue())}, data=settings).raise_for_status()
    (row,) = client.get("/api/plan").json()["assignments"]
    assert (row["part"], row["width"], row["urgent"]) == ("B", 500, True)


def test_a_dry_run_shows_the_reading_and_changes_nothing(client):
    preview = client.post("/api/batches?dry_run=true", content=PARTS + b"BIG,3000,700,white\n").json()
    assert preview["understood"]["parts"] == 10
    assert preview["first_parts"][0]["part"] == "D0"
    assert "no booth can paint BIG, which would stay unplanned" in preview["warnings"]
    assert places(client) == {}


def test_bad_requests_name_their_cause_and_change_nothing(client):
    before = client.get("/api/plan").headers["etag"]
    for path, request, cause in (
        ("batches", {"content": b"width,height\n500,tall\n"}, "tall"),
        ("batches", {"content": b""}, "the part list"),
        ("batches?dryrun=true", {"content": PARTS}, "dryrun"),
        ("batches?unit=furlong", {"content": PARTS}, "unit"),
        ("batches?column=width", {"content": PARTS}, "FIELD=COLUMN"),
        ("batches", {"files": {"file": ("a.csv", PARTS)}, "data": {"dryrun": "true"}}, "dryrun"),
        ("batches", {"files": {"batch": (None, "A")}}, "no file"),
        ("batches", {"content": PARTS, "headers": {"Content-Type": "multipart/form-data"}}, "boundary"),
        ("batches", {"content": PARTS, "headers": {"Content-Type": "multipart/form-data; boundary=x"}}, "multipart"),
        ("advance", {"json": {"cylces": 3}}, "unknown field `cylces`"),
        ("advance", {"json": {"cycle": 3}}, "cycle 1 is in progress"),
        ("advance", {"json": {"cycles": 0}}, "advance by 1 to"),
        ("advance", {"content": b"\xff{"}, "not the JSON"),
        ("advance", {"headers": {"Idempotency-Key": "k" * 201}}, "Idempotency-Key"),
        ("station/down", {"json": {"name": "w1"}}, "did you mean 'W1'"),
        ("station/down", {"json": {"name": "W1", "cycles": 10**30}}, "at most 100,000"),
        ("part/reject", {"json": {"part": "nothing"}}, "unknown door"),
    ):
        answer = client.post(f"/api/{path}", **request)
        assert answer.status_code == 400 and cause in answer.json()["error"], (path, answer.text)
    assert client.get("/api/plan", headers={"If-None-Match": before}).status_code == 304


def test_a_request_that_is_sent_again_with_its_key_is_carried_out_once(client):
    def advance(key):
        return client.post("/api/advance", headers={"Idempotency-Key": key}).json()["changed"]

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(advance, ["one"] * 4)) == [False, False, False, True]
    assert advance("two")
    for _ in range(2):
        client.post("/api/batches", content=PARTS, headers={"Idempotency-Key": "three"})
    plan = client.get("/api/plan").json()
    assert (plan["cycle"], len(plan["assignments"])) == (2, 9)


def test_floor_events_reach_the_plan(client):
    client.post("/api/batches", content=PARTS)
    held = {part for part, name in places(client).items() if name == "W1"}
    effect = act(client, "station/down", name="W1")["effect"]
    assert {move["part"] for move in effect["moves"]} == held and effect["finish_after"] == 5
    assert act(client, "station/up", name="W1")["effect"]["finish_after"] == 3
    act(client, "part/move", part="D0", workstation="W2")
    assert places(client)["D0"] == "W2"
    act(client, "part/reject", part="D0")
    assert places(client)["D0"] != "W2"
    assert client.get("/api/explain?part=D0").json()["suitable"] == ["W1", "W3"]
    act(client, "part/cancel", part="D1")
    act(client, "part/urgent", part="D8")
    act(client, "tool/set", name="S1", copies=0)
    (opening,) = act(client, "gate")["openings"]
    assert len(opening["load"]) == 6
    act(client, "advance", cycles=1)
    plan = client.get("/api/plan").json()
    assert (plan["tools"], [row["part"] for row in plan["cancelled"]]) == ({"S1": 0}, ["D1"])
    assert [(row["part"], row["state"]) for row in plan["assignments"] if row["urgent"]] == [("D8", "painted")]


@pytest.fixture
def busy(client):
    """W3 has four wide parts, the first of them in its booth with the tool; one part fits nowhere."""
    rows = (
        "id,width,height,quantity,operation,urgent\nR,900,700,1,refinish,yes\nW,900,700,3,white,\nX,3000,700,1,white,"
    )
    client.post("/api/batches", content=rows)
    act(client, "gate")
    return client


def test_the_line_at_a_glance(busy):
    line = busy.get("/api/line").json()["line"]
    assert (line["makespan"], line["lower_bound"], line["gate_due"], line["urgent"]) == (4, 4, 2, 1)
    assert line["parts"] == {"unplanned": 1, "planned": 2, "loaded": 2, "painted": 0, "unloaded": 0}
    assert line["tools"] == [{"name": "S1", "copies": 1, "stocked": 1, "in_use": ["W3"], "needed_by": 1}]
    assert [booth["name"] for booth in line["workstations"] if booth["limiting"]] == ["W3"]
    assert "W3" in line["bottleneck"] and "wider than any" in line["unplanned"][0]["reason"]


def figures(client):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return {(it.name, *sorted(it.labels.values())): it.value for family in families for it in family.samples}


def test_metrics_tell_of_lateness_and_changeovers(client):
    rows = "order,width,height,quantity,operation,due_cycle\nA,900,700,3,white,1\nB,900,700,1,refinish,9"
    client.post("/api/batches", content=rows)
    value = figures(client)
    assert [value[f"paintline_{name}",] for name in ("lateness_cycles", "late_orders", "changeovers")] == [2, 1, 1]


def test_metrics_agree_with_the_plan(busy):
    act(busy, "part/cancel", part="X")
    busy.post("/api/batches", content=PARTS)
    act(busy, "station/down", name="W1")
    plan = busy.get("/api/plan").json()
    value = figures(busy)
    assert {name: value["paintline_messages_total", name] for name in plan["messages"]} == plan["messages"]
    assert value["paintline_queue_length", "W3", "loaded"] == 2
    assert value["paintline_workstations", "down"] == 1
    assert value["paintline_live_agents",] == 3
    assert value["paintline_settle_seconds_count",] >= 4


def test_openapi_describes_bodies_and_answers(client):
    description = client.get("/openapi.json").json()
    schemas = description["components"]["schemas"]
    named = {piece.partition('"')[0] for piece in client.get("/openapi.json").text.split("#/components/schemas/")[1:]}
    assert named <= schemas.keys()
    assert schemas["Plan"]["properties"].keys() == client.get("/api/plan").json().keys()
    body = description["paths"]["/api/part/move"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    assert schemas[body["$ref"].rpartition("/")[2]]["required"] == ["part", "workstation"]


def test_the_plans_workbook_has_the_days_review(client):
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get("/api/report?format=xlsx").content))
    assert {"Summary", "W1", "Review", "Review of booths"} <= set(book.sheet_names)
