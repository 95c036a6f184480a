"""One agent's answers to messages that are repeated, stale, or not messages at all."""

import msgspec
import pytest
from msgspec.structs import replace

from coordinator.running.embedded import embedded_desk
from tests.support.cases import door, figure_2, shop_of
from workstation_agent.agent import Agent
from workstation_agent.protocol.messages import MAX_BYTES, MAX_PARTS, WIRE_VERSION, Message, decode, encode


class Table:
    """Agents on one board, whose messages the test delivers by hand."""

    def __init__(self, shop, parts):
        desk = embedded_desk(shop, "paper")
        desk.inject(parts)
        self.board, self.post = desk.board, []
        self.agents = {name: Agent(name, desk.board, self.post.append) for name in shop.workstations}
        for agent in self.agents.values():
            agent.join()
        while not self.post:
            for agent in self.agents.values():
                agent.look()

    def take(self, what, sender, receiver):
        [message] = [it for it in self.post if (it.type, it.sender, it.receiver) == (what, sender, receiver)]
        self.post.remove(message)
        return message

    def deliver(self, message):
        """Returns what its receiver says in reply."""
        before = len(self.post)
        self.agents[message.receiver].receive(encode(message))
        return [(it.type, it.receiver) for it in self.post[before:]]

    def relay(self, *route):
        return self.deliver(self.take(*route))

    def holders(self):
        return {part.part_id: part.curr_assignment for part in self.board.line.parts.values()}


def test_a_repeated_request_gets_no_second_answer():
    table = Table(*figure_2())
    request = table.take("request", "W3", "W4")
    assert table.deliver(request) == [("release", "W3")]
    assert table.deliver(request) == []


@pytest.mark.parametrize("staleness", [{"stamp": (0, 2)}, {"stamp": (1, 1)}, {"incarnation": 1}, {"sender": "W9"}])
def test_stale_traffic_falls_away(staleness):
    table = Table(*figure_2())
    request = table.take("request", "W3", "W4")
    assert table.deliver(replace(request, **staleness)) == []
    assert table.deliver(request) == [("release", "W3")]


def test_a_path_that_breaks_half_way_leaves_every_part_with_at_most_one_holder():
    table = Table(shop_of("R A"), [door("a", "R A", start="A"), door("x", "A")])
    table.relay("request", "R", "A")
    assert table.holders() == {"a": "A", "x": None}
    table.relay("release", "A", "R")
    assert table.holders() == {"a": "R", "x": None}
    assert table.board.line.negotiation.current.busy == ("A",)
    acknowledgement = table.take("acknowledgement", "R", "A")
    table.deliver(acknowledgement)
    version = table.board.line.version
    table.deliver(acknowledgement)
    assert (table.holders(), table.board.line.version) == ({"a": "R", "x": "A"}, version)


def test_a_release_of_a_part_that_its_sender_does_not_hold_moves_nothing():
    table = Table(shop_of("R A B"), [door("a", "R A", start="A"), door("b", "B", start="B"), door("x", "A")])
    table.relay("request", "R", "A")
    release = replace(table.take("release", "A", "R"), parts=("b", "x", "nonsense"))
    assert table.deliver(release) == [("failure", "A")]
    assert table.holders() == {"a": "A", "b": "B", "x": None}


def test_what_cannot_be_read_is_counted_and_dropped():
    table = Table(*figure_2())
    request = table.take("request", "W3", "W4")
    junk = [
        b"",
        b"\xc1",
        encode(request)[:-3],
        msgspec.msgpack.encode({"type": "request"}),
        encode(replace(request, wire=WIRE_VERSION + 1)),
        encode(replace(request, amount=-1)),
        encode(replace(request, parts=("x" * MAX_BYTES,))),
    ]
    for data in junk:
        table.agents["W4"].receive(data)
    assert table.agents["W4"].dropped == len(junk)
    assert table.deliver(request) == [("release", "W3")]


def test_the_fullest_message_fits_the_limit():
    longest_id = "🚪" * 170  # a renamed part: its batch, then its own id
    fullest = Message(
        type="release",
        sender="A",
        receiver="B",
        incarnation=1,
        stamp=(1, 1),
        version=1,
        parts=(longest_id,) * MAX_PARTS,
    )
    assert decode(encode(fullest)) == fullest
