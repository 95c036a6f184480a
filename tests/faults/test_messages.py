"""Messages are lost, repeated, late, out of order or junk."""

from random import Random

import msgspec
import pytest
from msgspec.structs import replace

from coordinator.floor.events.stops import StationUp
from tests.faults.rig.line import NAMES
from tests.faults.rig.outsider import Outsider
from tests.support.deployed import until
from workstation_agent.protocol.messages import MAX_BYTES, WIRE_VERSION, Message, encode
from workstation_agent.transports.rabbitmq import TAP, key_of

pytestmark = pytest.mark.faults


def test_half_open_connections_to_the_broker(line, proxy_to):
    broker = proxy_to(line.servers.amqp_url)
    line.set_up(lease_seconds=10.0)
    line.start(amqp_url=broker.url)
    broker.go_dark()
    line.desk.inject(line.parts)
    line.await_log("W1", "has stopped answering")
    line.await_log("W1", "cannot reach RabbitMQ")  # a new connection got no answer to its handshake
    until(lambda: [part.part_status for part in line.board.read().parts.values()].count("waiting") == 1)
    assert not line.board.line.negotiation.settled  # which is why these parts can show that a link has recovered
    broker.heal()
    line.assert_recovers()


@pytest.mark.parametrize("lost", ["request", "release", "acknowledgement"])
def test_a_message_is_lost_with_its_connection(line, proxy_to, lost):
    broker = proxy_to(line.servers.amqp_url)
    line.set_up("lookahead")
    line.start(amqp_url=broker.url)
    line.settled()
    trap = broker.trap(msgspec.msgpack.encode(lost), hang_up=True)
    line.desk.inject(line.parts)
    until(lambda: trap.sprung)
    line.assert_recovers()


def test_every_message_comes_again_at_once_and_later_out_of_order(line):
    line.set_up("lookahead")
    line.start()
    heard, random = [], Random(3)
    with Outsider(line.servers) as outsider:

        def echo(key, body):
            heard.append((key, body))
            outsider.send(key, body)
            outsider.send(*random.choice(heard[-10:]))

        outsider.overhear(echo)
        line.desk.inject(line.parts)
        for name in NAMES * 3:  # each return has to be given parts by its peers
            line.desk.station_down(name)
            line.settled()
            line.desk.record(StationUp(name))
            line.settled()
        until(lambda: len(heard) >= 27)
        line.assert_recovers()


def test_junk_is_counted_and_dropped(line):
    line.set_up("lookahead")
    line.start()
    watcher = line.spawn("watch", "--json")
    until(lambda: "Watching" in watcher.err.read_text())
    sound = Message(type="request", sender="W2", receiver="W1", incarnation=1, stamp=(1, 1), version=1)
    junk = [
        b"",
        b"\xc1 no msgpack",
        encode(sound)[:-3],
        msgspec.msgpack.encode({"type": "gossip"}),
        encode(replace(sound, wire=WIRE_VERSION + 1)),
        encode(replace(sound, parts=("x" * MAX_BYTES,))),
    ]
    with Outsider(line.servers) as outsider:
        for body in junk:
            outsider.send(key_of("W1"), body)
            outsider.send(TAP, body)
        outsider.send(key_of("W1"), encode(sound))  # readable, and merely stale
    until(lambda: line.board.store.leases()["W1"].dropped >= len(junk))

    line.desk.inject(line.parts)
    line.assert_recovers()
    assert {name: lease.dropped for name, lease in line.board.store.leases().items()} == {"W1": 6, "W2": 0, "W3": 0}
    assert "6 by W1" in line.run("doctor", status=None).stdout
    until(lambda: '"claim"' in watcher.out.read_text(), "the watcher to go on past the junk")
