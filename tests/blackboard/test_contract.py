"""One contract for both stores."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import NoLine, UnreadableLine
from blackboard.stored.change import Change
from blackboard.stored.records import FORMAT, Batch, Floor, Receipt, Setup
from blackboard.stores import LOG_LENGTH, Head
from blackboard.stores.memory import MemoryStore
from blackboard.stores.redis import RedisStore
from coordinator.floor.events.equipment import empty_line
from tests.support.cases import door, doors, shop_of
from tests.support.deployed import forget_line

EMPTY = empty_line(Setup(shop=shop_of("W2 W10 W1", tools={"S1": 1})))


@pytest.fixture
def redis_store(redis_url, line_name):
    store = RedisStore(redis_url, line_name)
    yield store
    store.close()


@pytest.fixture(params=["memory", "redis"])
def store(request):
    return MemoryStore() if request.param == "memory" else request.getfixturevalue("redis_store")


@pytest.fixture
def board(store):
    board = Blackboard(store)
    assert board.create(EMPTY)
    return board


def held_by(name, part):
    return Change(parts=(replace(part, part_status="planned", curr_assignment=name),))


def test_a_missing_line_is_not_an_empty_one(store):
    with pytest.raises(NoLine, match="paintline init"):
        Blackboard(store).read()


def test_a_line_is_created_once_and_keeps_the_ranking(board, store):
    assert not Blackboard(store).create(empty_line(Setup(shop=shop_of("X"))))
    line = Blackboard(store).read()
    assert (line.working, line.tools) == (("W2", "W10", "W1"), {"S1": 1})


def test_of_two_claims_on_one_part_the_second_fails_and_learns_why(board, store):
    board.write(Change(parts=(door("a"),)))
    other = Blackboard(store)
    other.read()
    assert board.write(held_by("W1", door("a")))
    assert not other.write(held_by("W2", door("a")))
    assert other.line.parts["a"].curr_assignment == "W1"
    assert Blackboard(store).read().parts["a"].curr_assignment == "W1"


def test_a_write_sent_twice_is_applied_once(board, store):
    head = Head(board.line.version, board.line.token)
    change = Change(version=head.version + 1, token="once", floor=Floor(cycle=1))
    assert store.exchange(head, change) == store.exchange(head, change) == [change]
    assert board.read().version == head.version + 1


@pytest.mark.parametrize("writes", [1, LOG_LENGTH, LOG_LENGTH + 1])
def test_a_reader_catches_up_from_any_distance(board, store, writes):
    behind = Blackboard(store)
    behind.read()
    for part in doors("p", writes):
        board.write(Change(parts=(part,)))
    assert behind.read().parts == board.line.parts
    assert sum(map(len, behind.line.exposed.values())) == writes


def test_a_reader_from_another_history_may_not_write(board, store):
    assert (
        store.exchange(Head(board.line.version, "elsewhere"), Change(version=2, token="t", floor=Floor(cycle=9)))
        is None
    )
    assert board.read().floor.cycle == 0


def test_parts_that_leave_are_kept_apart_until_archived(board, store):
    gone = door("a", part_status="unloaded", curr_assignment="W1", cycle=1)
    board.write(Change(parts=(door("a"), door("b"))))
    board.write(Change(parts=(gone,)))
    assert list(Blackboard(store).read().parts) == ["b"]
    assert store.output() == store.output(["a", "b"]) == [gone]
    assert store.output([]) == []
    board.write(Change(archived=("a",)))
    assert store.output() == []


def test_batches_and_receipts_are_stored_with_their_change(board, store):
    batch, receipt = Batch(name="b", number=1, digest="d", parts=0), Receipt(command="c", version=2, done=3)
    assert store.receipt("c") is None
    board.write(Change(batches=(batch,), receipt=receipt))
    assert (store.batches(), store.batches(["x"]), store.receipt("c")) == ([batch], [], receipt)


def test_starting_anew_forgets_all_work(board, store):
    board.write(Change(parts=(door("a"), door("b", part_status="cancelled"))))
    board.write(EMPTY)
    assert (board.line.parts, Blackboard(store).read().parts, store.output()) == ({}, {}, [])


def test_a_large_write_with_odd_text_comes_back_whole(board, store):
    parts = (*doors("p", 9000), door('}{ "*\n\\ żółw 🚪', label="=1+1\x00"))
    board.write(Change(parts=parts))
    assert Blackboard(store).read().parts == {part.part_id: part for part in parts}


def test_a_lease_does_not_make_a_write_stale(board, store):
    board.read()
    assert store.renew("W1", dropped=2)["W1"].dropped == 2
    assert store.leases().keys() == {"W1"}
    assert board.write(Change(floor=Floor(cycle=1)))


def test_redis_puts_racing_writers_in_one_order(redis_store):
    Blackboard(redis_store).create(EMPTY)

    def count(_):
        board = Blackboard(redis_store)
        for _ in range(25):
            board.update(lambda line: Change(floor=Floor(cycle=line.floor.cycle + 1)))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count, range(4)))
    assert Blackboard(redis_store).read().floor.cycle == 100


def test_redis_shows_the_papers_records_as_json(redis_store, line_name):
    board = Blackboard(redis_store)
    board.create(EMPTY)
    board.write(held_by("W1", door("a", operation="primer")))
    record = json.loads(redis_store.client.hget(f"paintline:{{{line_name}}}:PART_MEM", "a"))
    papers = {
        "part_id": "a",
        "part_status": "planned",
        "part_dim": [596, 716],
        "curr_assignment": "W1",
        "opn_type": "primer",
    }
    assert record.items() >= papers.items()
    assert redis_store.client.hgetall(f"paintline:{{{line_name}}}:TOOL_MEM") == {b"S1": b"1"}


def test_redis_leaves_a_newer_format_untouched(redis_store):
    board = Blackboard(redis_store)
    board.create(EMPTY)
    board.read()
    redis_store.client.hset(redis_store.keys.line, "format", FORMAT + 1)
    before = redis_store.client.hgetall(redis_store.keys.line)
    with pytest.raises(UnreadableLine, match=f"format {FORMAT + 1}"):
        board.write(Change(floor=Floor(cycle=1)))
    assert redis_store.client.hgetall(redis_store.keys.line) == before


def test_redis_keeps_lines_apart_whatever_their_names(redis_store, redis_url, line_name):
    Blackboard(redis_store).create(EMPTY)
    name = f"{line_name}}}:PART_MEM"
    try:
        assert Blackboard(RedisStore(redis_url, name)).create(empty_line(Setup(shop=shop_of("X"))))
        assert Blackboard(redis_store).read().working == ("W2", "W10", "W1")
    finally:
        forget_line(redis_url, name)
