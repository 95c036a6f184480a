"""Each earlier release, taken from the repository's history, meets this one on a line."""

import subprocess
import sys
from collections import Counter

import pytest
from msgspec.structs import replace

from tests.deployments.platforms import ROOT
from tests.support.cases import door, shop_of
from tests.support.deployed import DeployedLine, fresh_name, until
from tests.support.private import program
from tests.support.servers import missing
from workstation_agent.protocol.messages import TYPES, Message, decode, encode

pytestmark = pytest.mark.faults

RELEASES = {1: "8b8067d", 2: "13ac639"}  # by the format that each stores
REFUSAL = "the line is stored in format 3, and this release reads format {}. Upgrade Paintline; nothing was changed."
SHOP = """
[line]
buffer = 3
gate_every = 3
[tools]
gun = 1
[operations]
matt = []
gloss = ["gun"]
[workstations.W1]
[workstations.W2]
[workstations.W3]
"""
DOORS = "part_id,width,height,operation\n" + "".join(
    f"P{n},500,700,{'matt' if n % 4 else 'gloss'}\n" for n in range(30)
)


@pytest.fixture(scope="module", params=RELEASES)
def old_format(request):
    return request.param


@pytest.fixture(scope="module")
def release(old_format, tmp_path_factory):
    """The words that start a Python which imports it."""
    words = [program("git"), "archive", RELEASES[old_format], "blackboard", "coordinator", "workstation_agent"]
    packed = subprocess.run(words, cwd=ROOT, capture_output=True)
    if packed.returncode:
        missing("needs the repository's history: git fetch --unshallow")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["tar", "-x"], input=packed.stdout, cwd=folder, check=True)
    return ["env", f"PYTHONPATH={folder}", sys.executable, "-P"]


@pytest.fixture
def old(release, old_format, deployed, tmp_path):
    """The same line as `deployed`, with that release's processes."""
    (tmp_path / "old").mkdir()
    (tmp_path / "shop.toml").write_text(SHOP)
    with DeployedLine(deployed.servers, tmp_path / "old") as line:
        line.program = [*release, "-m", "coordinator"]
        line.format, line.refusal = str(old_format).encode(), REFUSAL.format(old_format)
        yield line


def stored(line):
    store = line.desk.board.store
    return store.client.hgetall(store.keys.line)


def places(plan):
    return {row["part"]: (row["workstation"], row["cycle"]) for row in plan["assignments"]}


def mid_shift(old, tmp_path):
    """Some parts are unloaded, some painted, some loaded and some only planned."""
    old.run("init", tmp_path / "shop.toml")
    old.start_agents()
    old.run("inject", "-", "--wait", stdin=DOORS)
    openings = old.json("advance", 4)["openings"]
    assert stored(old)[b"format"] == old.format
    return openings


def stop_agents(line):
    for agent in line.agents.values():
        agent.terminate()
    assert [agent.wait(60) for agent in line.agents.values()] == [0] * 3


@pytest.mark.parametrize("kind", TYPES)
def test_a_message_has_that_releases_bytes(release, kind):
    fields = {"type": kind, "sender": "Łódź", "receiver": "W" * 40, "incarnation": 1 << 50, "stamp": (3, 300)}
    fields |= {"version": 70_000, "parts": tuple(f"P{n}" for n in range(20)), "amount": 200, "reached": ("W3",)}
    script = f"from workstation_agent.protocol.messages import *; print(encode(Message(**{fields!a})).hex())"
    packed = bytes.fromhex(subprocess.check_output([*release, "-c", script], text=True))
    assert (encode(Message(**fields)), decode(packed)) == (packed, Message(**fields))


def test_it_refuses_a_line_of_this_one(old, deployed, tmp_path):
    deployed.desk.init(shop_of("W1"))
    deployed.desk.inject([door("P1", "W1")])
    before = stored(deployed)
    for words in (["agent", "W1"], ["advance"], ["init", tmp_path / "shop.toml", "--reset"]):
        assert old.refusal in old.run(*words, status=2).stderr
    assert stored(deployed) == before


def test_its_running_agents_stop_at_this_releases_first_write_and_not_before(old, deployed, tmp_path):
    mid_shift(old, tmp_path)
    assert places(deployed.json("show")) == places(old.json("show"))
    deployed.run("doctor")
    deployed.run("save", tmp_path / "copy.json")
    assert stored(old)[b"format"] == old.format
    deployed.run("part", "urgent", "P29", "--timeout", 0.1)  # no agent will be left to settle the plan
    for agent in old.agents.values():
        assert agent.wait(60) == 2
        assert old.refusal in agent.err.read_text() and "Traceback" not in agent.err.read_text()


def test_the_manuals_steps_upgrade_a_line_in_mid_shift(old, deployed, tmp_path):
    openings = mid_shift(old, tmp_path)
    before = old.json("show")
    old.run("save", tmp_path / "before.json")
    stop_agents(old)

    deployed.run("init", tmp_path / "shop.toml")  # as a deployment does at each start
    deployed.start_agents()
    until(lambda: deployed.desk.plan().settled, "the plan")
    deployed.run("doctor")
    assert stored(deployed)[b"format"] == b"3"
    assert places(deployed.json("show")) == places(before)
    openings += deployed.json("advance", 11)["openings"]
    for way in ("load", "unload"):
        assert Counter(row["part"] for it in openings for row in it[way]) == Counter(f"P{n}" for n in range(30))

    # The way back leads to another name, as that release will not write over this line.
    assert old.refusal in old.run("restore", tmp_path / "before.json", "--reset", status=2).stderr
    with DeployedLine(replace(old.servers, line=fresh_name()), old.folder) as back:
        back.program = old.program
        back.run("restore", tmp_path / "before.json")
        assert places(back.json("show")) == places(before)
