"""Private servers in threes: Redis under Sentinel, and a RabbitMQ cluster. Both are set up as the manual says."""

from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import quote

import redis

from tests.support.deployed import until
from tests.support.private import HOST, PrivateRabbitMQ, PrivateRedis, PrivateSentinel

SERVICE = "paintline"
PASSWORD, SENTINEL_PASSWORD = "a/b@c", "d+e&f"


class ReplicatedRedis(ExitStack):
    """Server n and sentinel n stand for one machine. With `certificates`, all of them talk to each other in TLS."""

    def __init__(self, folder, certificates=None, down_after_ms=2000, **settings):
        super().__init__()
        self._folder, self._certificates, self._down_after_ms = folder, certificates, down_after_ms
        self._host = "localhost" if certificates else HOST
        self._shared = {"tls_replication": "yes"} if certificates else {}
        self._settings = {"requirepass": PASSWORD, "masterauth": PASSWORD, "min_replicas_to_write": 1} | settings
        self.servers, self.sentinels = [], []

    def __enter__(self):
        with ExitStack() as undo:
            undo.push(self)
            self._start_servers()
            self._start_sentinels()
            self.await_health()
            undo.pop_all()
        return self

    @property
    def url(self):
        scheme, hosts = "rediss" if self._certificates else "redis", ",".join(map(self._address, self.sentinels))
        login, query = f":{quote(PASSWORD, safe='')}", f"sentinel_password={quote(SENTINEL_PASSWORD, safe='+')}"
        return f"{scheme}+sentinel://{login}@{hosts}/{SERVICE}/1?{query}"

    def sentinel_beside(self, server):
        return self.sentinels[self.servers.index(server)]

    def primary(self, without=None):
        """As the sentinels have it, leaving out the one beside a lost server."""
        asked = [it for it, server in zip(self.sentinels, self.servers, strict=True) if server is not without]
        ports = {it.client.sentinel_get_master_addr_by_name(SERVICE, return_responses=True)[1] for it in asked}
        named = [server for server in self.servers if self._port(server) in ports and server is not without]
        return named[0] if len(named) == 1 else None

    def await_promotion(self, lost):
        return until(lambda: self.primary(without=lost), "a promotion", seconds=120)

    def await_health(self):
        def sees_all(sentinel):
            with suppress(redis.RedisError):
                primary, replicas = sentinel.client.sentinel_master(SERVICE), sentinel.client.sentinel_slaves(SERVICE)
                peers = sentinel.client.sentinel_sentinels(SERVICE)
                following = [it for it in replicas if it["flags"] == "slave" and it["master-link-status"] == "ok"]
                return (
                    primary["flags"] == "master"
                    and len(following) == sum(it["flags"] == "sentinel" for it in peers) == 2
                )

        until(lambda: all(map(sees_all, self.sentinels)) and self.primary(), "three whole machines", seconds=120)

    def _start_servers(self):
        settings = self._shared | self._settings | {"repl_diskless_sync_delay": 0, "replica_announce_ip": self._host}
        for n in range(3):
            server = PrivateRedis(self._folder / f"redis{n}", self._certificates, **settings)
            self.servers.append(self.enter_context(server))
            settings["replicaof"] = self._address(self.servers[0]).replace(":", " ")
        # Sentinels that do not find the replicas at their first look take ten seconds over the next.
        until(lambda: self.servers[0].client.info().get("min_slaves_good_slaves", 2) == 2, "the replicas")
        until(lambda: all(it.client.info()["master_link_status"] == "up" for it in self.servers[1:]), "the replicas")

    def _start_sentinels(self):
        rules = [
            "resolve-hostnames yes",
            f"announce-hostnames {'yes' if self._certificates else 'no'}",
            f"announce-ip {self._host}",
            f"monitor {SERVICE} {self._host} {self._port(self.servers[0])} 2",
            f"auth-pass {SERVICE} {PASSWORD}",
            f"down-after-milliseconds {SERVICE} {self._down_after_ms}",
            f"failover-timeout {SERVICE} 5000",
        ]
        for n in range(3):
            folder, settings = self._folder / f"sentinel{n}", self._shared | {"requirepass": SENTINEL_PASSWORD}
            self.sentinels.append(self.enter_context(PrivateSentinel(folder, rules, self._certificates, **settings)))

    def _port(self, server):
        return server.tls_port if self._certificates else server.port

    def _address(self, server):
        return f"{self._host}:{self._port(server)}"


@contextmanager
def rabbitmq_cluster(folder):
    """Three nodes, since newer releases need a majority before a queue can be declared."""
    with ExitStack() as running:
        first = running.enter_context(PrivateRabbitMQ(folder / "node0"))
        yield [first, *(running.enter_context(PrivateRabbitMQ(folder / f"node{n}", joins=first)) for n in (1, 2))]
