"""Where the server listens, and who may use it."""

import hmac
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from blackboard.errors import BadInput


@dataclass(frozen=True)
class Access:
    host: str = "127.0.0.1"
    port: int = 8000
    token: str | None = None
    allow_hosts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.token and not _is_loopback(self.host):
            raise BadInput(f"other machines could reach {self.host or 'every address'}, so set PAINTLINE_TOKEN first")
        if self.token and not (self.token.isprintable() and self.token == self.token.strip()):
            raise BadInput("PAINTLINE_TOKEN must be printable, with no space or line break at either end")
        for name in self.allow_hosts:
            if not _host_name(name) or "*" in name:
                raise BadInput(f"--allow-host takes a name such as paint.example.com, not {name!r}")

    def knows(self, host_header: str) -> bool:
        """A foreign page can point a name of its own at this server, so names must be known. Numbers are safe."""
        name = _host_name(host_header)
        if _is_loopback(name) or name in map(_host_name, self.allow_hosts):
            return True
        own_names = (self.host.lower(), socket.gethostname().lower())
        return not _is_loopback(self.host) and bool(name) and (name in own_names or _address(name) is not None)

    def accepts(self, token: bytes) -> bool:
        return self.token is not None and hmac.compare_digest(token, self.token.encode())

    @property
    def cookie(self) -> str:
        """Stands for the token in a browser, which would show a cookie to every other port of the same host."""
        return hmac.new((self.token or "").encode(), b"paintline cookie", "sha256").hexdigest()


def _host_name(authority: str) -> str:
    """Without the port, and empty if it is anything more than a host and a port."""
    try:
        parts = urlsplit(f"//{authority}")
        _ = parts.port
    except ValueError:
        return ""
    return (parts.hostname or "").rstrip(".") if parts.netloc == authority and "@" not in authority else ""


def _address(name: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"
