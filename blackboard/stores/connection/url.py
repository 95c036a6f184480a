"""Read a Redis URL, for one server or for a service under Sentinel."""

import re
from typing import Any, NamedTuple
from urllib.parse import unquote

from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry

TIMEOUT_SECONDS = 5.0
SENTINEL_PORT = 26379
EXAMPLES = "redis://host:6379/0, unix:///path/redis.sock or redis+sentinel://host:26379,host:26379/service/0"

_SENTINEL_URL = re.compile(
    r"(?P<scheme>rediss?)\+sentinel://(?P<login>[^/?#]*@)?(?P<hosts>[^/?#]+)"
    r"/(?P<service>[^/?#]+)(/(?P<db>\d*))?(\?(?P<query>[^#]*))?",
    re.IGNORECASE,
)
_ADDRESS = re.compile(r"(\[(?P<ipv6>[^]]+)\]|(?P<name>[^:\s]+))(:(?P<port>\d+))?")

Settings = dict[str, Any]  # for a connection of redis-py's


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Service(NamedTuple):
    """A primary and its replicas, as their sentinels know them."""

    name: str
    sentinels: list[Address]
    login: Settings  # the sentinels' own


def read_url(url: str, ca_file: str | None) -> tuple[Settings, Service | None]:
    """Raises ValueError. Under Sentinel the settings name no host, and hold for whichever server is the primary."""
    found = _SENTINEL_URL.fullmatch(url)
    if not found:
        return _settings(url, ca_file), None
    login, options = {}, []
    for option in (found["query"] or "").split("&"):
        name, _, value = option.partition("=")
        if name in ("sentinel_username", "sentinel_password"):
            login[name.removeprefix("sentinel_")] = unquote(value)  # a + stays a +, as in the other password
        else:
            options.append(option)
    hostless = f"{found['scheme']}://{found['login'] or ''}/{found['db'] or 0}?{'&'.join(options)}"
    sentinels = list(dict.fromkeys(_address(text) for text in found["hosts"].split(",")))
    return _settings(hostless, ca_file), Service(unquote(found["service"]), sentinels, login)


def _settings(url: str, ca_file: str | None) -> Settings:
    scheme = url.partition(":")[0].lower()
    # No retries in the client: only the caller knows whether a repeat is still wanted.
    settings: Settings = {"protocol": 2, "retry": Retry(NoBackoff(), 0)}
    settings |= {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}
    if scheme != "unix":
        settings["socket_keepalive"] = True
    if scheme == "rediss" and ca_file:
        settings["ssl_ca_certs"] = ca_file
    return settings | dict(parse_url(url))  # type: ignore[no-untyped-call]


def _address(text: str) -> Address:
    found = _ADDRESS.fullmatch(text)
    if not found or not 0 < (port := int(found["port"] or SENTINEL_PORT)) < 1 << 16:
        raise ValueError(text)
    return Address(found["ipv6"] or found["name"], port)
