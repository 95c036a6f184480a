import json
from typing import get_args

import pytest
from click.testing import CliRunner

from blackboard.stored.negotiation import Task
from coordinator.cli import main
from coordinator.traffic.paper import figures_2_and_3
from coordinator.traffic.sentences import sentence
from tests.support.deployed import until
from tests.web.helpers import SHOP, claim, doors


def replay(entries, *words):
    lines = "".join(f"{json.dumps(entry)}\n" for entry in entries)
    return CliRunner().invoke(main, ["watch", "--replay", "-", *words], input=lines)


def test_a_saved_trace_is_replayed_through_the_filters():
    printed = replay(figures_2_and_3(), "--workstation", "W3", "--part", "c", "--type", "request", "--type", "release")
    assert [line.split(maxsplit=2)[1:] for line in printed.stdout.splitlines()] == [
        ["request", "W3 asks W4 for c"],
        ["release", "W4 can release c to W3"],
    ]
    assert [json.loads(line) for line in replay(figures_2_and_3(), "--json").stdout.splitlines()] == figures_2_and_3()


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"type": "request", "to": "W2", "parts": [], "amount": 3}, "W1 asks W2 for up to 3 doors"),
        ({"type": "failure", "to": "W2", "parts": []}, "W1 says no to W2"),
        ({"type": "acknowledgement", "to": "W2", "parts": list("abcdef")}, "W1 has taken a, b, c and 3 more from W2"),
        ({"type": "book", "parts": ["a", "b"]}, "W1 books a cycle for a and b"),
        ({"type": "retry"}, "W1 is in doubt, and starts the negotiation again"),
        ({"type": "silent", "workstation": "W2"}, "W1 finds that W2 has fallen silent"),
        ({"type": "back", "workstation": "W2"}, "W2 is back after a silence"),
        ({"type": "settled"}, "W1 finds that the plan has settled"),
        ({"type": "from-a-later-release", "size": 3}, "from: W1, size: 3"),
    ],
)
def test_each_type_reads_as_a_sentence(entry, words):
    assert sentence({"from": "W1"} | entry) == words


@pytest.mark.parametrize("task", get_args(Task))
def test_each_task_has_its_words(task):
    words = sentence({"type": "reset", "pass": 2, "task": task, "roots": ["W1"], "levels": [4, 4]})
    assert words.startswith("Pass 2, up to cycle 4: W1 to ") and not words.endswith(f" to {task}")


def test_an_id_can_neither_steer_the_terminal_nor_forge_a_line():
    assert replay([claim("a\x1b[2J\nb")]).stdout.endswith("W1 claims a\\x1b[2J\\nb\n")


def test_a_bad_trace_is_refused_with_its_line(tmp_path):
    refused = replay([claim("a"), {"parts": 3}])
    assert refused.exit_code == 2 and "line 2: not an entry of a trace" in refused.stderr
    absent = CliRunner().invoke(main, ["watch", "--replay", str(tmp_path / "absent")])
    assert absent.exit_code == 2 and "cannot be read" in absent.stderr


def test_live_traffic_is_filtered(deployed):
    deployed.desk.init(SHOP)
    watch = deployed.spawn("watch", "--json", "--type", "claim", "--workstation", "W3")
    deployed.start_agents()
    until(lambda: "Watching" in watch.err.read_text())
    deployed.desk.inject(doors(9))
    deployed.desk.settle()
    until(watch.out.read_text)
    watch.terminate()
    assert watch.wait(30) == 0
    entries = [json.loads(line) for line in watch.out.read_text().splitlines()]
    assert {(entry["type"], entry["from"]) for entry in entries} == {("claim", "W3")}
