"""The commands of the floor, against real agents."""

import json
import subprocess

import pytest

from tests.support.deployed import PAINTLINE

SHOP = """
[line]
gate_every = 4
changeover = 1
lease_seconds = 60

[workstations.A]
width = [100, 500]

[workstations.B]
width = [600, 900]
"""
PARTS = """id,width,height,quantity,operation,order,due_cycle
a,400,700,2,white,K1,2
b,400,700,3,grey,K2,6
c,800,700,6,grey,K3,
"""


@pytest.fixture
def day(deployed, tmp_path):
    """A paints K1 in cycles 1 and 2, changes over, and paints K2 in 4 to 6. B paints K3."""
    (tmp_path / "shop.toml").write_text(SHOP)
    deployed.run("init", tmp_path / "shop.toml", "--once", "set-up")
    deployed.start_agents()
    deployed.run("inject", "-", "--batch", "monday", "--wait", stdin=PARTS)
    return deployed


def finishes(day):
    return {it["order"]: (it["finish_cycle"], it["late_cycles"]) for it in day.json("orders")["orders"]}


def test_stops_are_announced_and_withdrawn_and_a_late_order_is_named_at_once(day):
    said = day.run("station", "down", "A", "--from", 5, "--until", 6).stdout
    assert said.startswith("A will be down from cycle 5 until the end of cycle 6.\n")
    assert said.endswith("The finish goes from cycle 6 to 8 (+2). Now late: K2 by 2 cycles.\n")
    assert day.run("orders").stdout.splitlines() == [
        "order  painted  due      ready    slack",
        "K2     0 of 3   cycle 6  cycle 8  -         2 cycles late",
        "K1     0 of 2   cycle 2  cycle 2  0 cycles  open the gate early, after cycle 2",
        "K3     0 of 6   -        cycle 6  -",
    ]
    assert "withdrawn" in day.run("station", "up", "A", "--from", 6).stdout
    assert finishes(day)["K2"] == (6, 0)


def test_a_dry_run_changes_nothing_and_the_injection_then_does_what_it_said(day):
    words, rush = ("inject", "-", "--order", "R", "--due", 1, "--urgent"), "width,height,operation\n400,700,white\n"
    version = day.desk.board.read().version
    assert (
        "It would make other orders late: K1 by 1 cycle and K2 by 1 cycle."
        in day.run(*words, "--dry-run", stdin=rush).stdout
    )
    answer = json.loads(day.run(*words, "--dry-run", "--json", stdin=rush).stdout)
    assert (answer["parts"], day.desk.board.read().version) == (1, version)

    assert day.run(*words, stdin=rush).stdout.endswith("Now late: K1 by 1 cycle and K2 by 1 cycle.\n")
    assert answer["forecast"]["orders"] == [it for it in day.json("orders")["orders"] if it["order"] == "R"]


def test_booths_report_a_slip_is_undone_and_a_door_is_repainted(day, monkeypatch):
    monkeypatch.setenv("PAINTLINE_OPERATOR", "Ann")
    coming = day.run("gate", "--next").stdout
    assert "    cycle 3    change from white to grey, 1 cycle\n" in coming
    assert day.run("gate").stdout.startswith(coming) and day.run("gate", "--last").stdout == coming
    first = {row["workstation"]: row["part"] for row in day.json("status")["assignments"] if row["cycle"] == 1}
    assert "wrong door" in day.run("part", "done", first["B"], "--station", "A", "--cycle", 1, status=2).stderr
    day.run("part", "done", first["A"], "--station", "A", "--cycle", 1)
    assert "Cycle 1 has ended" in day.run("part", "done", first["B"], "--by", "Bo").stdout
    day.run("advance", "--cycle", 1, status=2)
    day.run("advance", "--to-gate")
    assert "back in the queue of A" in day.run("undo").stderr
    day.run("gate")
    assert "Now late: K1" in day.run("part", "repaint", first["A"], "--reason", "run").stdout
    day.run("order", "due", "K1", 30)
    day.run("order", "cancel", "K3")
    day.run("batch", "cancel", "monday")
    entries = day.json("log")["entries"][2:]
    assert [entry["event"] for entry in entries] == [
        *("gate", "part done", "part done", "advance", "undo", "gate"),
        *("part repaint", "order due", "order cancel", "batch cancel"),
    ]
    assert [entry["by"] for entry in entries[:3]] == ["Ann", "Ann", "Bo"]
    assert "[undone by 7]" in day.run("log", "--last", 7).stdout


def test_the_journal_and_undo_outlast_a_restore_and_go_out_with_the_archive(day, tmp_path):
    day.run("advance", 9)
    day.run("order", "due", "K1", 1)
    log = day.json("log")
    day.run("restore", "-", "--reset", stdin=day.run("save", "-").stdout)
    assert day.json("log") == log
    day.run("undo")
    assert finishes(day)["K1"] == (2, 0)
    for _ in range(2):
        day.run("archive", "--out", tmp_path / "monday.json", "--once", "K")
    kept = json.loads((tmp_path / "monday.json").read_text())
    assert [entry["event"] for entry in kept["journal"]] == ["inject", "advance", "order due", "undo"]
    assert {it["order"]: it["due_cycle"] for it in kept["orders"]} == {"K1": 2, "K2": 6, "K3": None}


def test_a_reader_who_leaves_early_does_not_cut_an_advance_short(day):
    with subprocess.Popen([*PAINTLINE, "advance", "12"], env=day.environment, stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait(120) == 0
    assert day.desk.plan().cycle == 12


def test_a_dry_run_and_a_quote_change_nothing(day):
    log = day.json("log")
    said = day.run("station", "down", "A", "--from", 5, "--until", 6, "--dry-run").stdout.splitlines()
    assert said[0].startswith("Dry run: nothing changes.")
    assert said[-2:] == [
        "order  ready before  ready after  due",
        "K2     cycle 6       cycle 8      cycle 6  late (was on time)",
    ]
    tried = day.json("advance", 5, "--dry-run")
    assert day.run("quote", "grey", "2:400x700").stdout.startswith("2 doors in grey can be promised for cycle 8.")
    assert day.json("log") == log
    assert day.json("advance", 5)["openings"] == tried["openings"] != []
