"""The ways to write where the servers are, and the ways to get it wrong."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from blackboard.addresses import without_password
from blackboard.errors import BadInput, Unreachable
from blackboard.stores.connection import Connection
from blackboard.stores.connection.url import Service, read_url
from blackboard.stores.redis import RedisStore
from coordinator.upkeep.server_checks import check_redis
from tests.support.ports import port_without_listener
from tests.support.private import HOST, PrivateRedis
from workstation_agent.servers import Servers
from workstation_agent.transports.brokers import brokers_of
from workstation_agent.transports.tap import check_broker


def read(url):
    return brokers_of(Servers(amqp_url=url)) if url.startswith("amqp") else Connection(url)


def test_a_sentinel_url_in_full():
    url = "rediss+sentinel://me:p%2Fw@a,b:1,[::1]:2/paint%20shop/3?sentinel_password=x+y%26&client_name=c"
    settings, service = read_url(url, "ca.pem")
    assert service == Service("paint shop", [("a", 26379), ("b", 1), ("::1", 2)], {"password": "x+y&"})
    expected = {"username": "me", "password": "p/w", "db": 3, "client_name": "c", "ssl_ca_certs": "ca.pem"}
    assert expected.items() <= settings.items()


@pytest.mark.parametrize("rest", ["a:1", "a:1/", "a:x/s", "a:1,/s", "a:70000/s", "a:1/s/x", "a:1/s?colour=red"])
def test_a_malformed_sentinel_url_is_refused(rest):
    with pytest.raises(BadInput, match="not a valid Redis URL"):
        Connection(f"redis+sentinel://{rest}")


@pytest.mark.parametrize("password", ["hu/sh", "123/hush", "/hush", "hu?sh", "hu#sh", "hu[sh", "h@u:x/sh"])
@pytest.mark.parametrize(
    "url", ["redis://:{}@host:6379/0", "redis+sentinel://me:{}@a:1,b:2/s", "amqp://me:{}@host:5672/%2F"]
)
def test_a_raw_sign_in_a_password_is_named_and_the_password_is_not(url, password):
    with pytest.raises(BadInput, match="Percent-encode") as refusal:
        read(url.format(password))
    assert "sh" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("redis://:hu@sh@host:6379/0", "redis://host:6379/0"),
        ("redis://host:6379/0?password=hu@sh", "redis://host:6379/0"),
        ("redis://:hush@[::1]:6379", "redis://[::1]:6379"),
        ("unix://:hush@/run/redis@main/redis.sock?db=2", "unix:///run/redis@main/redis.sock"),
        ("redis+sentinel://:hush@a:1,[::1]:2/s?sentinel_password=hu@sh", "redis+sentinel://a:1,[::1]:2/s"),
        ("amqp://me:hu sh@host:5672/paint@shop", "amqp://host:5672/paint@shop"),
    ],
)
def test_unusual_urls_are_accepted_and_shown_without_passwords(url, shown):
    read(url)
    assert without_password(url) == shown


def test_redis_on_a_unix_socket(tmp_path):
    with TemporaryDirectory() as short:  # a socket's path has at most about 100 bytes
        socket = Path(short, "redis.sock")
        with PrivateRedis(tmp_path, unixsocket=socket, requirepass="hush"):
            store = RedisStore(f"unix://:hush@{socket}?db=2", "main")
            assert [finding.status for finding in check_redis(store)] == ["ok"] * 3
            assert store.renew("W1", 0).keys() == {"W1"}


def test_broker_nodes_are_tried_in_turn(amqp_url, line_name):
    with port_without_listener() as one, port_without_listener() as other:
        dead = [f"amqp://me:hush@{HOST}:{port}/" for port in (one, other)]
        assert check_broker(Servers(amqp_url=f" {dead[0]}  {dead[1]}\n{amqp_url}", line=line_name))
        with pytest.raises(Unreachable) as failure:
            check_broker(Servers(amqp_url=" ".join(dead), line=line_name))
    assert all(f":{port}/" in str(failure.value) for port in (one, other)) and "hush" not in str(failure.value)


def test_commas_between_broker_urls_are_refused():
    with pytest.raises(BadInput, match="put spaces between"):
        read("amqp://a/,amqp://b/")
