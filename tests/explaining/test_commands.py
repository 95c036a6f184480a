import json
from pathlib import Path

import pytest

from tests.explaining.helpers import paintline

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
    assert told["reasons"] == {"2600 mm is taller than any workstation takes (W2: 2300 mm)": 1}
    assert [(it["change"], it["name"], it["makespan"]) for it in told["what_if"]] == [
        ("tool", "S1", 5),
        ("workstation", "W2", 2),
    ]
    part = json.loads(paintline("explain", *FILES, "T-4", "--json", "--policy", "paper").stdout)
    assert (part["state"], part["workstation"], part["can_go_to"]) == ("planned", "W2", ["W2"])
    assert "2 parts cannot do without S1" in paintline("explain", *FILES, "--where", "operation=refinish").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("explain", *FILES, "T-44"), "did you mean 'T-4'"),
        (("explain", FILES[0]), "needs its part list"),
        (("explain", "--policy", "paper"), "need SHOP and PARTS"),
        (("explain", *FILES, "a", "b"), "give SHOP PARTS"),
        (("verify", *FILES), "give SHOP PARTS PLAN"),
        (("verify", "--unit", "cm"), "need SHOP and PARTS"),
        (("verify", FILES[0], "-", "-"), "only one of the files"),
    ],
)
def test_misuse(words, cause):
    assert cause in paintline(*words, status=2).stderr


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
    assert "one more workstation like W2: ends in cycle 3, 1 cycle sooner" in ask("explain").stdout
    assert "It is planned on W2 for cycle 4." in ask("explain", "T-4").stdout
    assert "Makespan 4, equal to the lower bound" in ask("verify").stdout
    assert "is valid" in ask("verify", saved).stdout
    assert deployed.desk.plan().assignments == before
    deployed.desk.station_down("W2")
    assert "T-4 is on W2 in cycle 4, but W2 is down" in ask("verify", saved, status=1).stdout
    assert "is valid" in ask("verify").stdout
