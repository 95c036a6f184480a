"""`paintline plan`, `--help`, and the Python function, as users meet them."""

import json
import re
import socket
import subprocess
from collections import Counter

import pytest

import coordinator
from coordinator.cli import COMMANDS, main
from tests.support.cases import PLAIN_DAY
from tests.support.deployed import PAINTLINE

SHOP, BATCH = PLAIN_DAY / "shop.toml", PLAIN_DAY / "batch.csv"


def run(*words, status=0):
    done = subprocess.run([*PAINTLINE, *map(str, words)], capture_output=True, text=True, timeout=120)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


@pytest.fixture
def parts(tmp_path):
    def write(text):
        (tmp_path / "parts.csv").write_text(text)
        return tmp_path / "parts.csv"

    return write


def test_the_summary_gives_the_cycles_the_proof_the_loads_and_the_messages():
    text = run("plan", SHOP, BATCH).stdout
    assert "617 doors in 60 cycles, proven shortest" in text
    assert "119 doors can only go to W11 and W12" in text
    assert sum(map(int, re.findall(r"^W\d+ +(\d+)", text, re.MULTILINE))) == 617
    assert re.search(r"Messages: \d+ requests", text)


def test_json_the_trace_and_the_python_function_agree(tmp_path):
    plan = json.loads(run("plan", SHOP, BATCH, "--json", "--seed", 3, "--trace", tmp_path / "trace").stdout)
    trace = [json.loads(line) for line in (tmp_path / "trace").read_text().splitlines()]
    heard = []
    assert coordinator.plan(SHOP, str(BATCH), seed=3, trace=heard.append).to_dict() == plan
    assert heard == trace
    assert Counter(entry["type"] for entry in trace if "to" in entry) == Counter(plan["messages"])
    claimed = [part for entry in trace if entry["type"] == "claim" for part in entry["parts"]]
    assert sorted(claimed) == sorted(row["part"] for row in plan["assignments"])
    assert (plan["format"], plan["settled"], plan["cycle"], plan["makespan"]) == (1, True, 0, 60)
    assert plan["bottleneck"].items() >= {"workstations": ["W11", "W12"], "tools": [], "parts": 119}.items()


def test_the_public_surface_is_four_names_and_refuses_bad_input():
    assert coordinator.__all__ == ["BadInput", "PaintlineError", "Plan", "plan"]
    with pytest.raises(coordinator.BadInput, match="did you mean 'paper'"):
        coordinator.plan(SHOP, BATCH, policy="papre")
    with pytest.raises(coordinator.BadInput, match=r"nowhere\.csv"):
        coordinator.plan(SHOP, "nowhere.csv")


def test_a_part_that_fits_nowhere_gives_status_3_and_the_rest_of_the_plan(parts):
    plan = json.loads(
        run("plan", SHOP, parts("id,width,height\nok,596,716\nwide,1400,716\n"), "--json", status=3).stdout
    )
    assert [row["part"] for row in plan["assignments"]] == ["ok"]
    assert plan["unplanned"][0]["reason"] == "1400 mm is wider than any booth takes (W12: 1250 mm)"


def test_bad_input_gives_status_2_the_place_and_the_cause(parts, tmp_path):
    done = run("plan", SHOP, parts("id,width,height\na,596,716\nb,596,\n"), "--json", status=2)
    assert done.stdout == "" and re.search(r"parts\.csv.*3.*height", done.stderr, re.DOTALL)
    (tmp_path / "shop.toml").write_text("[workstations.W1]\nwidht = [1, 2]\n")
    assert "did you mean 'width'" in run("plan", tmp_path / "shop.toml", BATCH, status=2).stderr
    assert "cannot write" in run("plan", SHOP, BATCH, "--trace", tmp_path / "no" / "trace", status=2).stderr


def test_an_input_is_never_overwritten(parts):
    source = parts("width,height\n596,716\n")
    assert "one of the inputs" in run("plan", SHOP, source, "--out", source, status=2).stderr
    assert source.read_text() == "width,height\n596,716\n"


def test_flags_that_cannot_work_are_refused(tmp_path):
    for trace in ("-", tmp_path / "plan.json"):
        assert (
            "of its own" in run("plan", SHOP, BATCH, "--out", tmp_path / "plan.json", "--trace", trace, status=2).stderr
        )
    assert "0 or more seconds" in run("show", "--timeout", "nan", status=2).stderr


def test_dry_run_shows_the_reading_and_plans_nothing():
    assert json.loads(run("plan", SHOP, BATCH, "--dry-run", "--json").stdout)["parts"] == 617


def test_users_text_cannot_drive_the_terminal(parts):
    done = run("plan", SHOP, parts("name,width,height\n\x1b[2Jdoor,596,716\n"), "--dry-run", status=0)
    assert "\x1b" not in done.stdout and "[2Jdoor" in done.stdout


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_with_an_example(name):
    assert f"paintline {name}" in main.get_command(None, name).help


def test_help_groups_the_commands_by_who_uses_them_and_puts_connection_flags_last():
    overview = run("help").stdout
    assert overview == run("--help").stdout
    assert re.search(
        r"For planners:\n  plan .*For the floor:.*\n  gate .*runs the servers:\n  up ", overview, re.DOTALL
    )
    for words in (["part", "done"], ["inject"], ["up"]):
        flags = re.findall(r"^  (--[\w-]+)", run("help", *words).stdout, re.MULTILINE)
        assert set(flags[flags.index("--line") :]) <= {"--line", "--redis-url", "--amqp-url", "--ca-file", "--timeout"}


def test_a_slip_in_a_commands_name_gets_a_suggestion():
    assert "inject" in run("injetc", status=2).stderr


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.mark.parametrize(
    ("words", "flag", "scheme", "server"),
    [
        (["init", SHOP], "--redis-url", "redis", "redis-server"),
        (["inject", BATCH], "--redis-url", "redis", "redis-server"),
        (["show"], "--redis-url", "redis", "redis-server"),
        (["watch"], "--amqp-url", "amqp", "rabbitmq-server"),
        (["up", SHOP, "--port", 0], "--amqp-url", "amqp", "rabbitmq-server"),
    ],
)
def test_an_unreachable_server_gets_one_line_without_its_password(words, flag, scheme, server, closed_port):
    done = run(*words, flag, f"{scheme}://user:s3cret@127.0.0.1:{closed_port}/0", status=1)
    [line] = done.stderr.splitlines()
    assert f"127.0.0.1:{closed_port}" in line and server in line and "s3cret" not in line


@pytest.mark.parametrize(
    "url", ["localhost:s3cret", "redis://:s3cret@127.0.0.1:port", "redis://:s3/cret@127.0.0.1:x/0"]
)
def test_a_malformed_address_is_refused_without_its_password(url):
    assert "s3" not in run("show", "--redis-url", url, status=2).stderr
