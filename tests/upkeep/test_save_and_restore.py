import json

import pytest

from blackboard.errors import BadInput, UnreadableLine
from blackboard.stored.records import FORMAT
from coordinator.upkeep import saved_line
from coordinator.upkeep.files import read_saved, write_saved
from tests.support.cases import doors, shop_of
from tests.upkeep.stored import KEYS, SAVED, contents

DAMAGE = {
    "a garbled part": lambda client, keys: client.hset(keys.parts, "B5", b"\xff{"),
    "a garbled shop": lambda client, keys: client.hset(keys.line, "setup", "{"),
    "no floor": lambda client, keys: client.hdel(keys.line, "floor"),
    "no format": lambda client, keys: client.hdel(keys.line, "format"),
    "no LINE": lambda client, keys: client.delete(keys.line),
    "a string for LINE": lambda client, keys: client.set(keys.line, "x"),
    "a string for PART_MEM": lambda client, keys: client.set(keys.parts, "x"),
}


def edited(edit):
    document = json.loads(SAVED.read_bytes())
    edit(document)
    return json.dumps(document).encode()


def test_a_settled_plan_comes_back_as_it_was(deployed):
    deployed.desk.init(shop_of("W1 W2"))
    deployed.start_agents()
    deployed.desk.inject(doors("P", 30))
    deployed.desk.advance(7)
    before = deployed.desk.plan(settled=True)
    copy = deployed.run("save", "-").stdout
    deployed.desk.advance(2, command="undone")

    done = deployed.run("restore", "-", "--reset", stdin=copy)
    assert "30 doors, after 7 cycles" in done.stdout and "painted twice" in done.stderr
    after = deployed.desk.plan(settled=True)
    assert (after.assignments, after.cycle) == (before.assignments, 7)
    assert deployed.desk.advance(2, command="undone").changed


def test_work_is_discarded_only_with_the_flag(deployed, store):
    deployed.desk.init(shop_of("X"))
    deployed.desk.inject(doors("P", 1))
    before = contents(store)
    assert "--reset" in deployed.run("restore", SAVED, status=2).stderr
    assert contents(store) == before


def test_a_line_without_work_needs_no_flag(deployed, store):
    deployed.desk.init(shop_of("X"))
    saved_line.restore(store, read_saved(SAVED), discard=False)
    assert deployed.desk.plan().cycle == 10


def test_the_fence_stays_and_the_negotiation_number_rises(deployed, stored):
    for _ in range(3):
        deployed.desk.set_tool("S2", 5 - deployed.desk.board.read().tools["S2"])
    number = deployed.desk.board.read().negotiation.number
    saved_line.restore(stored, read_saved(SAVED), discard=True)
    line = deployed.desk.board.read()
    assert line.agents == json.loads(KEYS["LINE"]["agents"])
    assert line.negotiation.number == number + 1 > 16 + 3


def test_the_negotiation_number_rises_even_if_redis_was_emptied(deployed, store):
    numbers = []
    for _ in range(2):
        saved_line.restore(store, read_saved(SAVED), discard=False)
        numbers.append(deployed.desk.board.read().negotiation.number)
        store.client.delete(*contents(store))
    assert 16 < numbers[0] < numbers[1]


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_line_is_not_saved_and_is_replaced_only_with_the_flag(deployed, stored, damage):
    DAMAGE[damage](stored.client, stored.keys)
    before = contents(stored)
    with pytest.raises(UnreadableLine, match="damaged"):
        saved_line.save(stored)
    with pytest.raises(UnreadableLine, match="damaged"):
        deployed.desk.init(shop_of("X"))
    with pytest.raises(BadInput, match="--reset"):
        saved_line.restore(stored, read_saved(SAVED), discard=False)
    assert contents(stored) == before

    saved_line.restore(stored, read_saved(SAVED), discard=True)
    assert saved_line.save(stored).parts[:18] == read_saved(SAVED).parts[:18]


def test_init_with_reset_also_replaces_a_damaged_line(deployed, stored):
    DAMAGE["a garbled part"](stored.client, stored.keys)
    deployed.desk.init(shop_of("X"), reset=True)
    assert (deployed.desk.plan().workstations, deployed.desk.plan().assignments) == ({"X": "working"}, [])


def test_a_line_of_a_newer_format_is_refused_untouched(deployed, stored):
    stored.client.hset(stored.keys.line, "format", FORMAT + 1)
    stored.client.set(stored.keys.tools, "laid out in some new way")
    before = contents(stored)
    for attempt in (
        deployed.desk.plan,
        lambda: deployed.desk.init(shop_of("X"), reset=True),
        lambda: saved_line.save(stored),
        lambda: saved_line.restore(stored, read_saved(SAVED), discard=True),
    ):
        with pytest.raises(UnreadableLine, match=rf"format {FORMAT + 1}.*Upgrade"):
            attempt()
    assert contents(stored) == before


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (edited(lambda it: it.update(format=FORMAT + 1, parts="elsewhere")), f"format {FORMAT + 1}"),
        (b"", "not a whole file"),
        (SAVED.read_bytes()[:-50], "not a whole file"),
        (b'{"format": 1, "assignments": []}', "not a whole file"),
        (edited(lambda it: it["floor"].update(cycle="ten")), r"floor\.cycle"),
        (edited(lambda it: it["parts"].pop()), "wednesday should have 10 parts on the line, and has 9"),
        (edited(lambda it: it["parts"][1].update(part_id="B1")), "B1 is stored 2 times"),
        (edited(lambda it: it["parts"][5].update(cycle=11)), "W1 has 2 parts in cycle 11"),
        (edited(lambda it: it["tools"].pop("S1")), "no entry for S1"),
        (edited(lambda it: it["setup"]["shop"].update(gate_every=0)), "impossible"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(BadInput, match=cause):
        saved_line.decode(data, "line.json")


def test_saving_replaces_an_earlier_copy_and_nothing_else(tmp_path):
    saved, target = read_saved(SAVED), tmp_path / "line.json"
    target.write_bytes(edited(lambda it: it["floor"].update(cycle=9)))
    write_saved(saved, target)
    assert read_saved(target) == saved

    for other in (b"[workstations.W1]\n", edited(lambda it: it.update(format=FORMAT + 1))):
        target.write_bytes(other)
        with pytest.raises(BadInput, match="choose another name"):
            write_saved(saved, target)
        assert target.read_bytes() == other
    for place in (tmp_path, tmp_path / "nowhere" / "line.json"):
        with pytest.raises(BadInput, match="cannot write"):
            write_saved(saved, place)
    assert list(tmp_path.iterdir()) == [target]


def test_a_missing_line_is_not_saved(deployed):
    assert "does not exist" in deployed.run("save", deployed.folder / "line.json", status=2).stderr
    assert not (deployed.folder / "line.json").exists()
