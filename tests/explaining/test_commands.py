import json
from datetime import datetime
from pathlib import Path

import pytest

import coordinator
from coordinator.floor.events.stops import StationUp
from tests.explaining.helpers import paintline, rome

SAVED = Path(__file__).with_name("saved")
FILES = (SAVED / "shop.toml", SAVED / "parts.csv")


@pytest.mark.parametrize("name", ["format-1.json", "format-1.csv", "format-1.xlsx"])
def test_plans_of_the_first_release_still_open(name):
    """These files were written by release 1.0.0. Never write them again."""
    assert json.loads(paintline("verify", *FILES, SAVED / name, "--json").stdout) == {
        "format": 1,
        "valid": True,
        "faults": [],
        "notes": [],
        "assigned": 6,
        "coats": 6,
        "unplanned": 1,
        "makespan": 4,
        "lower_bound": 4,
        "urgent_wait": 3,
        "urgent_wait_bound": 3,
        "optimal": True,
        "lateness": 0,
        "lateness_bound": 0,
        "changeovers": 0,
        "orders": [],
        "assumes": "",
    }


def test_verify_exits_1_on_a_fault_and_2_on_an_unreadable_file(tmp_path):
    faulty = (SAVED / "format-1.csv").read_text().replace("T-1,W2", "T-1,W1")
    assert "T-1 is on W1 in cycle 1, but it is" in paintline("verify", *FILES, "-", stdin=faulty, status=1).stdout
    assert "cannot be read" in paintline("verify", *FILES, tmp_path / "none.json", status=2).stderr


def test_explain_on_files():
    told = json.loads(paintline("explain", *FILES, "--json").stdout)
    assert told["limit"] == "4 doors taller than 1400 mm fit only W2"
    assert told["reasons"] == {"2600 mm is taller than any booth takes (W2: 2300 mm)": 1}
    assert [(it["change"], it["name"], it["makespan"]) for it in told["what_if"]] == [
        ("tool", "S1", 5),
        ("workstation", "W2", 2),
    ]
    part = json.loads(paintline("explain", *FILES, "T-4", "--json", "--policy", "paper").stdout)
    assert (part["state"], part["workstation"], part["can_go_to"]) == ("planned", "W2", ["W2"])
    assert "2 doors cannot do without S1" in paintline("explain", *FILES, "--where", "operation=refinish").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("explain", *FILES, "T-44"), "did you mean 'T-4'"),
        (("explain", FILES[0]), "needs its part list"),
        (("explain", "--policy", "paper"), "need SHOP and PARTS"),
        (("explain", *FILES, "a", "b"), "give SHOP PARTS"),
        (("explain", "--down", "W1=1-2"), "need SHOP and PARTS"),
        (("explain", *FILES, "--down", "W9=1-2"), "unknown booth"),
        (("explain", *FILES, "--order"), "one PART or ORDER"),
        (("verify", "--now", "2027-03-01T06:00"), "need SHOP and PARTS"),
        (("verify", *FILES), "give SHOP PARTS PLAN"),
        (("verify", "--unit", "cm"), "need SHOP and PARTS"),
        (("verify", FILES[0], "-", "-"), "only one of the files"),
    ],
)
def test_misuse(words, cause):
    assert cause in paintline(*words, status=2).stderr


@pytest.fixture
def kitchen(tmp_path):
    (shop := tmp_path / "shop.toml").write_text(
        '[line]\ncycle_seconds = 3600\n[calendar]\ntimezone = "Europe/Rome"\n'
        '[calendar.hours]\nmon-fri = ["06:00-14:00"]\n[workstations.W1]\n'
    )
    (parts := tmp_path / "parts.csv").write_text("id,width,height,quantity,order,due\nd,596,716,7,K1,2027-03-01\n")
    return shop, parts


def test_plan_explain_verify_and_the_python_function_take_the_same_stops_and_time(kitchen):
    flags = "--down", "W1=2-3", "--now", "2027-03-01T06:00"
    planned = paintline("plan", *kitchen, *flags, "--json").stdout
    assert json.loads(planned)["finish"] == "2027-03-02T07:00:00+01:00"
    for now in ("2027-03-01T06:00", datetime(2027, 3, 1, 6), rome(1, 6)):
        assert coordinator.plan(*kitchen, down=["W1=2-3"], now=now).to_dict() == json.loads(planned)
    order = json.loads(paintline("explain", *kitchen, "K1", *flags, "--json").stdout)
    assert (order["finish_cycle"], order["late_cycles"]) == (9, 1)
    assert "7 doors are due by Mon 01 Mar 24:00, and W1 has 6 slots." in order["text"]
    verdict = json.loads(paintline("verify", *kitchen, "-", *flags, "--json", stdin=planned).stdout)
    assert (verdict["optimal"], verdict["lateness"], verdict["notes"]) == (True, 1, [])
    assert (
        "W1 is down in cycle 4"
        in paintline("verify", *kitchen, "-", "--down", "W1=4-4", stdin=planned, status=1).stdout
    )


@pytest.mark.parametrize(
    ("given", "cause"), [({"down": ["W1=3-2"]}, "the first comes before"), ({"now": "soon"}, "soon")]
)
def test_the_python_function_refuses_a_bad_stop_or_time(kitchen, given, cause):
    with pytest.raises(coordinator.BadInput, match=cause):
        coordinator.plan(*kitchen, **given)


def test_a_due_date_in_the_past_and_a_time_that_changes_nothing_are_warned_of(kitchen):
    warning = "the due time of K1 has already passed"
    assert warning in paintline("plan", *kitchen, "--now", "2027-03-03T06:00").stderr
    assert coordinator.plan(*kitchen, now="2027-03-03T06:00").warnings == [warning]
    assert not paintline("plan", *kitchen, "--now", "2027-03-01T06:00").stderr
    assert "--now is ignored" in paintline("plan", *FILES, "--now", "2027-03-01T06:00", status=3).stderr


def test_on_a_running_line(deployed, tmp_path):
    servers = deployed.servers

    def ask(*words, status=0):
        return paintline(*words, "--line", servers.line, "--redis-url", servers.redis_url, status=status)

    ask("init", FILES[0])
    deployed.start_agents()
    ask("inject", FILES[1])
    deployed.desk.advance(1)
    ask("show", "--wait", "--out", saved := tmp_path / "plan.csv", status=3)
    before = deployed.desk.plan().assignments
    assert "one more booth like W2: ends in cycle 3, 1 cycle sooner" in ask("explain").stdout
    assert "It is planned on W2 for cycle 4." in ask("explain", "T-4").stdout
    assert "Makespan 4, equal to the lower bound" in ask("verify").stdout
    assert "is valid" in ask("verify", saved).stdout
    assert deployed.desk.plan().assignments == before
    deployed.desk.station_down("W2")
    assert "T-4 is on W2 in cycle 4, but W2 is down" in ask("verify", saved, status=1).stdout
    assert "is valid" in ask("verify").stdout
    deployed.desk.record(StationUp("W2"))
    deployed.desk.advance(20)
    advice = "Opening the gate now would end the plan in cycle 22"
    (rush := tmp_path / "rush.csv").write_text("id,width,height,operation\nR,596,716,white\n")
    assert advice in ask("inject", rush, "--urgent", "--wait", status=3).stdout
    assert advice in ask("show", status=3).stdout and advice in ask("explain").stdout
    deployed.desk.gate()
    assert deployed.desk.plan(settled=True).makespan == 22
