"""Private servers in threes: Redis under Sentinel, and a RabbitMQ cluster. Both are set up as the manual says."""

from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import redis

from tests.support.deployed import until
from tests.support.private import HOST, PrivateRabbitMQ, RedisFromFiles

SERVICE = "paintline"
PASSWORD, SENTINEL_PASSWORD = "a/b@c", "d+e&f"


class ReplicatedRedis(ExitStack):
    """Server n and sentinel n stand for one machine. With `certificates`, all of them talk to each other in TLS.

    They run on the files in deploy/sentinel. Only two waits are shorter, and `settings` go to the servers.
    `primary_names` says what each sentinel calls the first primary.
    """

    def __init__(self, folder, certificates=None, down_after_ms=2000, primary_names=None, **settings):
        super().__init__()
        self._folder, self._certificates, self._down_after_ms = folder, certificates, down_after_ms
        self._host = "localhost" if certificates else HOST
        self._primary_names, self._settings = primary_names or [self._host] * 3, settings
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
        named = [server for server in self.servers if server.public_port in ports and server is not without]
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
        for n in range(3):
            names = ["redis.conf", "replica.conf"] if n else ["redis.conf"]
            settings = self._settings | {"repl_diskless_sync_delay": 0}
            self.servers.append(self._start(f"redis{n}", names, self._host, settings))
        # Sentinels that do not find the replicas at their first look take ten seconds over the next.
        until(lambda: self.servers[0].client.info().get("min_slaves_good_slaves", 2) == 2, "the replicas")
        until(lambda: all(it.client.info()["master_link_status"] == "up" for it in self.servers[1:]), "the replicas")

    def _start_sentinels(self):
        settings = {f"sentinel down-after-milliseconds {SERVICE}": self._down_after_ms}
        for n, first_host in enumerate(self._primary_names):
            self.sentinels.append(self._start(f"sentinel{n}", ["sentinel.conf"], first_host, settings))

    def _start(self, name, files, first_host, settings):
        values = {"THIS_HOST": self._host, "PASSWORD": PASSWORD, "SENTINEL_PASSWORD": SENTINEL_PASSWORD}
        if self.servers:
            values |= {"FIRST_HOST": first_host, "FIRST_PORT": self.servers[0].public_port}
        if self._certificates:
            files, values["TLS_FOLDER"] = [*files, "tls.conf"], Path(self._certificates.authority).parent
        return self.enter_context(RedisFromFiles(self._folder / name, files, values, settings))

    def _address(self, server):
        return f"{self._host}:{server.public_port}"


@contextmanager
def rabbitmq_cluster(folder):
    """Three nodes, since newer releases need a majority before a queue can be declared."""
    with ExitStack() as running:
        first = running.enter_context(PrivateRabbitMQ(folder / "node0"))
        yield [first, *(running.enter_context(PrivateRabbitMQ(folder / f"node{n}", joins=first)) for n in (1, 2))]
