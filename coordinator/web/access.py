"""Where the server listens, and who may use it."""

import hmac
import socket
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from blackboard.errors import BadInput
from coordinator.web.roles import VARIABLES, Role


@dataclass(frozen=True)
class Access:
    host: str = "127.0.0.1"
    port: int = 8000
    token: str | None = field(default=None, repr=False)  # the planner's
    allow_hosts: tuple[str, ...] = ()
    floor_token: str | None = field(default=None, repr=False)
    view_token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not self.token and not _is_loopback(self.host):
            raise BadInput(f"other machines could reach {self.host or 'every address'}, so set PAINTLINE_TOKEN first")
        for role, token in self.tokens.items():
            if not self.token:
                raise BadInput(f"{VARIABLES[role]} needs PAINTLINE_TOKEN too, or anybody could do everything")
            if not (token.isprintable() and token == token.strip()):
                raise BadInput(f"{VARIABLES[role]} must be printable, with no space or line break at either end")
            if (first := self.role_of(token.encode())) and first != role:
                raise BadInput(f"{VARIABLES[role]} must differ from {VARIABLES[first]}")
        for name in self.allow_hosts:
            if not _host_name(name) or "*" in name:
                raise BadInput(f"--allow-host takes a name such as paint.example.com, not {name!r}")

    @property
    def tokens(self) -> dict[Role, str]:
        """Those that are set."""
        every: dict[Role, str | None] = {"planner": self.token, "floor": self.floor_token, "view": self.view_token}
        return {role: token for role, token in every.items() if token}

    def knows(self, host_header: str) -> bool:
        """A foreign page can point a name of its own at this server, so names must be known. Numbers are safe."""
        name = _host_name(host_header)
        if _is_loopback(name) or name in map(_host_name, self.allow_hosts):
            return True
        own_names = (self.host.lower(), socket.gethostname().lower())
        return not _is_loopback(self.host) and bool(name) and (name in own_names or _address(name) is not None)

    def why_out_of_reach(self, host_header: str) -> str | None:
        """What keeps another device from opening the page under this name, as far as the server can tell."""
        name = _host_name(host_header)
        if _is_loopback(name):
            return f"a tablet takes {name} to mean itself; give the address by which it reaches this server"
        if self.knows(host_header):
            return None
        if _is_loopback(self.host):
            return "this server answers only its own machine; start it with --host 0.0.0.0"
        return f"this server does not answer to {name}; start it with --allow-host {name}"

    def role_of(self, token: bytes) -> Role | None:
        return next((role for role, own in self.tokens.items() if hmac.compare_digest(token, own.encode())), None)

    def role_of_cookie(self, cookie: bytes) -> Role | None:
        return next((role for role in self.tokens if hmac.compare_digest(cookie, self.cookie(role).encode())), None)

    def cookie(self, role: Role) -> str:
        """Stands for the token in a browser, which would show a cookie to every other port of the same host."""
        return hmac.new(self.tokens[role].encode(), b"paintline cookie", "sha256").hexdigest()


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
