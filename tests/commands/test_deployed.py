"""Real agent processes on real RabbitMQ and Redis, driven by the real commands."""

import json
import re
from collections import Counter

from coordinator.running.remote import live_agents
from tests.support.cases import PLAIN_DAY, figure_2, random_case
from tests.support.deployed import until
from tests.support.oracles import assert_valid, least_makespan, maximum_matching
from workstation_agent.protocol.messages import TYPES

SHOP, BATCH, RUSH = (PLAIN_DAY / name for name in ("shop.toml", "batch.csv", "rush.csv"))


def watching(deployed):
    """Returns a function that gives the trace so far."""
    watcher = deployed.spawn("watch", "--json")
    until(lambda: "Watching" in watcher.err.read_text(), "the watcher")
    return lambda: [json.loads(line) for line in watcher.out.read_text().split("\n")[:-1]]


def test_twelve_agents_settle_a_batch_with_no_coordinator_while_two_people_watch(deployed):
    deployed.run("init", SHOP)
    deployed.start_agents()
    traces = [watching(deployed), watching(deployed)]
    assert "617 doors" in deployed.run("inject", BATCH).stdout
    until(lambda: deployed.desk.board.read().negotiation.settled, "the plan to settle")
    plan = deployed.json("show")
    assert (len(plan["assignments"]), plan["makespan"], plan["urgent_wait"], plan["optimal"]) == (617, 60, 31, True)
    deployed.run("station", "down", "W11", "--cycles", "30")  # a new batch is only claimed; now doors change hands
    until(lambda: deployed.desk.board.read().negotiation.settled, "the plan to settle again")
    plan = deployed.json("show")
    assert plan["messages"]["request"] > 0
    for trace in traces:
        until(lambda trace=trace: Counter(it["type"] for it in trace() if "to" in it) == Counter(plan["messages"]))


def test_the_papers_example_crosses_the_broker(deployed):
    shop, parts = figure_2()
    deployed.desk.init(shop, "paper")
    deployed.start_agents()
    trace = watching(deployed)
    deployed.desk.inject(parts)
    plan = deployed.desk.plan(settled=True)
    assert [(row.part, row.workstation) for row in plan.assignments] == list(
        zip("abcd", shop.workstations, strict=True)
    )
    routes = {"request W3 W2", "request W2 W1", "request W3 W4", "failure W1 W2", "failure W2 W3"}
    routes |= {"release W4 W3", "acknowledgement W3 W4"}
    until(lambda: {f"{it['type']} {it['from']} {it['to']}" for it in trace() if it["type"] in TYPES} == routes)


def test_under_the_brokers_own_order_each_policy_keeps_its_promise(deployed):
    shop, parts = random_case(11, most_parts=80, starts=True)
    deployed.desk.init(shop)
    deployed.start_agents()
    for policy in ("paper", "lookahead"):
        deployed.desk.init(shop, policy, reset=True)
        deployed.desk.inject(parts)
        plan = deployed.desk.plan(settled=True)
        assert_valid(shop, parts, plan)
        if policy == "lookahead":
            options = [part.workstations for part in parts]
            assert plan.makespan == least_makespan(options, dict.fromkeys(shop.workstations, 1))
            continue
        cycle_of = {row.part: row.cycle for row in plan.assignments}
        for cycle, painted in Counter(cycle_of.values()).items():
            assert painted == maximum_matching(shop, [part for part in parts if cycle_of[part.part_id] >= cycle])


def test_an_eventful_shift_runs_to_the_last_part(deployed, tmp_path):
    up = deployed.spawn("up", SHOP, "--port", 0)
    until(lambda: "inject" in up.out.read_text(), "the line to be set up")
    until(lambda: len(live_agents(deployed.desk.board.read(), deployed.desk.board.store)) == 12, "twelve agents")
    assert deployed.json("inject", BATCH, "--batch", "week-1", "--wait")["makespan"] == 60
    assert "nothing changed" in deployed.run("inject", BATCH, "--batch", "week-1").stdout
    assert "load 60" in deployed.run("gate").stdout
    deployed.run("advance", 7)
    rushed = deployed.json("inject", RUSH, "--wait")
    assert [row["cycle"] for row in rushed["assignments"] if row["part"].startswith("RUSH")] == [11, 11]

    assert re.search(
        r"doors moved: .*The finish goes from cycle \d+", deployed.run("station", "down", "W11", "--cycles", 6).stdout
    )
    deployed.run("tool", "set", "fine-sprinkler", 0)
    assert "no copy of fine-sprinkler" in deployed.run("show", "--wait", status=3).stdout
    deployed.run("advance", 5)
    assert "mid-batch" in deployed.run("tool", "set", "fine-sprinkler", 1).stderr
    planned = [row for row in deployed.json("show", "--wait")["assignments"] if row["state"] == "planned"]
    odd, moved, dropped, hurried = [row for row in planned if row["workstation"] == "W3"][-4:]
    deployed.run("part", "reject", odd["part"])
    deployed.run("part", "move", moved["part"], "W12")
    deployed.run("part", "cancel", dropped["part"])
    deployed.run("part", "urgent", hurried["part"])
    assert "cannot be moved" in deployed.run("part", "move", rushed["assignments"][0]["part"], "W12", status=2).stderr

    deployed.run("advance", 90)
    plan = deployed.json("show", "--wait")
    rows = {row["part"]: row for row in plan["assignments"]}
    assert len(rows) == len(plan["assignments"]) == 617 + 2 - 1 and dropped["part"] not in rows
    assert {row["state"] for row in rows.values()} == {"unloaded"}
    assert len({(row["workstation"], row["cycle"]) for row in rows.values()}) == len(rows)
    assert max(Counter((tool, row["cycle"]) for row in rows.values() for tool in row["tools"]).values()) == 1
    assert not [row for row in rows.values() if row["workstation"] == "W11" and 7 < row["cycle"] <= 13]
    assert rows[odd["part"]]["workstation"] != "W3" and rows[moved["part"]]["workstation"] == "W12"
    assert rows[hurried["part"]]["cycle"] == 16

    deployed.run("archive", "--out", tmp_path / "week-1.json")
    assert json.loads((tmp_path / "week-1.json").read_text())["assignments"] == plan["assignments"]
    assert deployed.json("show")["assignments"] == []
    up.terminate()
    assert up.wait(30) == 0


def test_with_no_agents_events_are_kept_and_a_wait_says_what_is_missing(deployed):
    assert "paintline init" in deployed.run("inject", RUSH, status=2).stderr
    deployed.run("init", SHOP)
    assert "617 rush" in deployed.run("inject", BATCH, "--urgent", "--dry-run").stdout
    assert "no agent is running" in deployed.run("inject", RUSH, "--wait", "--timeout", 0.2, status=1).stderr
    assert "not settled" in deployed.run("station", "down", "W1").stderr
    plan = deployed.json("show")
    assert (plan["settled"], len(plan["unplanned"]), plan["workstations"]["W1"]) == (False, 2, "down")


def test_an_agent_for_an_unknown_workstation_is_told_the_nearest(deployed):
    deployed.run("init", SHOP)
    assert "did you mean 'W12'" in deployed.run("agent", "w12", status=2).stderr
