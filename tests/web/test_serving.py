"""The server beside real servers, and without them."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from blackboard.errors import NoLine
from coordinator.web.demo.shift import ROUND_CYCLES, Shift
from coordinator.web.site import deployed_site
from tests.support.deployed import until
from tests.web.helpers import SHOP, address_of, client_of, doors
from workstation_agent.servers import Servers


def test_with_neither_server_it_stays_up_and_says_what_is_wrong(dead_port):
    place = f"user:hush@127.0.0.1:{dead_port}"
    servers = Servers(redis_url=f"redis://{place}/0", amqp_url=f"amqp://{place}/")
    with deployed_site(servers) as site, client_of(site) as client:
        until(lambda: "cannot reach RabbitMQ" in client.get("/api/line").json()["broker_trouble"])
        status = client.get("/api/line")
        assert status.json()["line"] is None and "cannot reach Redis" in status.json()["line_trouble"]
        assert "hush" not in status.text
        assert [client.get(path).status_code for path in ("/", "/healthz", "/api/plan")] == [200, 200, 503]
        assert client.post("/api/gate").status_code == 503
        metrics = client.get("/metrics").text
        assert "paintline_blackboard_up 0.0" in metrics and "paintline_live_agents" not in metrics


def test_a_line_that_is_set_up_later_is_found_and_takes_events_with_no_agent(deployed):
    with deployed_site(deployed.servers, wait_seconds=0.1) as site, client_of(site) as client:
        assert client.get("/api/line").json()["set_up"] is False
        answer = client.get("/api/plan")
        assert answer.status_code == 409 and "paintline init" in answer.json()["error"]
        deployed.desk.init(SHOP)
        report = client.post("/api/batches", content=b"width,height\n500,700\n").json()
        assert (report["changed"], report["effect"]) == (True, None)
        answer = client.post("/api/gate")
        assert answer.status_code == 504 and "no agent is running" in answer.json()["error"]


def test_a_waiting_action_holds_up_nobody_and_its_retry_ends_no_second_cycle(deployed):
    deployed.desk.init(SHOP)
    deployed.desk.inject(doors(9))
    with deployed_site(deployed.servers, 60) as site, client_of(site) as client, ThreadPoolExecutor() as pool:
        waiting = [pool.submit(client.post, "/api/advance", headers={"Idempotency-Key": "k"}) for _ in range(2)]
        bell = deployed.desk.board.store.keys.bell("")
        until(lambda: deployed.desk.board.store.client.pubsub_numsub(bell)[0][1] == 2, "both to wait for the plan")
        assert client.post("/api/tool/set", json={"name": "S1", "copies": 2}).json()["changed"]
        assert client.get("/api/plan").json()["tools"] == {"S1": 2}
        assert not any(call.done() for call in waiting)
        deployed.start_agents()
        assert [call.result().status_code for call in waiting] == [200, 200]
        assert client.get("/api/plan").json()["cycle"] == 1


def test_serve_takes_its_settings_from_the_environment_and_logs_json(deployed):
    deployed.desk.init(SHOP)
    settings = {"PAINTLINE_TOKEN": "hush", "PAINTLINE_ALLOW_HOSTS": "web, paint.example"}
    serve = deployed.spawn("serve", "--port", 0, "--log-json", environment=settings)
    with httpx.Client(base_url=address_of(serve), timeout=60, trust_env=False) as client:
        assert client.get("/api/plan").status_code == 401
        client.get("/?token=hush")
        headers = {"Authorization": "Bearer hush", "Host": "paint.example"}
        assert client.post("/api/station/down", json={"name": "W1"}, headers=headers).status_code == 200
        with client.stream("GET", "/api/events"):
            serve.terminate()
            assert serve.wait(30) == 0
    assert "W1 is down." in [json.loads(line)["message"] for line in serve.err.read_text().splitlines()]
    assert "hush" not in serve.err.read_text() + serve.out.read_text()


def test_a_busy_port_is_one_line_and_changes_nothing(deployed):
    (shop := deployed.folder / "shop.toml").write_text("[workstations.W1]\n")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = deployed.run("up", shop, "--port", port, status=2)
    assert refused.stderr == f"paintline: port {port} is already in use; choose another with --port\n"
    with pytest.raises(NoLine):
        deployed.desk.plan()


def test_the_demo_negotiates_repaints_rush_doors_and_stops_and_does_not_grow():
    shift, plans, negotiated = Shift(), [], []
    while not plans or plans[-1]["cycle"] <= 2 * ROUND_CYCLES:
        before = shift.news
        shift.step()
        plans.append(json.loads(shift.site.lookout.look().plan_json))
        if shift.news != before and shift._desk.board.line.negotiation.decided_by == "negotiation":
            negotiated.append(shift.news)
    assert all(plan["settled"] for plan in plans)
    for event in ("failed its inspection", "comes back for refinishing", "stops for 18 min"):
        assert any(event in news for news in negotiated), event
    assert any(row["urgent"] and row["state"] == "painted" for plan in plans for row in plan["assignments"])
    assert any(row["coat"] == 2 and row["state"] == "painted" for plan in plans for row in plan["assignments"])
    assert "K101" not in {order["order"] for order in plans[-1]["orders"]}
    kitchens = [order for plan in plans for order in plan["orders"] if order["order"] != "Repairs"]
    # Its clock follows its cycles, so a promise stays in one cycle however fast the shift runs.
    promises = {(order["order"], order["due"], order["due_cycle"]) for order in kitchens}
    assert len(promises) == len({order["order"] for order in kitchens}) > 3
    assert all(order["due"] and not order["late_cycles"] for order in kitchens)


def test_the_demo_pauses_when_asked_or_when_someone_acts():
    shift = Shift()
    with client_of(shift.site) as client:

        def moves_on():
            before = client.get("/api/line").json()["version"]
            shift.step()
            return client.get("/api/line").json()["version"] != before

        assert moves_on()
        client.post("/api/demo", json={"running": False})
        assert not moves_on()
        client.post("/api/demo", json={"running": True})
        assert moves_on()
        client.post("/api/gate")
        assert not moves_on()
