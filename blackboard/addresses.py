"""Names and addresses that are safe to use in keys and to show to people."""

import re
from urllib.parse import quote

from blackboard.errors import BadInput

_HOST = re.compile(r"([^:]*|\[.*\])(:\d+)?")


def line_prefix(line: str) -> str:
    """Escaped, so that no line's name can reach into another line's keys or end the Redis hash tag."""
    return f"paintline:{{{quote(line, safe='')}}}"


def without_password(url: str) -> str:
    """The scheme, host, port and path. The query goes too, as it may hold a password."""
    scheme, _, rest = url.partition("://")
    if _password_breaks(url):
        rest = rest.rpartition("@")[2]
    authority, path = _split(re.split("[?#]", rest)[0])
    return f"{scheme}://{authority.rpartition('@')[2]}{path}" if rest else "a malformed address"


def check_password(url: str) -> None:
    """Worth its own message, because the URL looks right once the password is left out of it."""
    if _password_breaks(url):
        raise BadInput(
            f"the password for {without_password(url)} holds a sign that means something in a URL. "
            "Percent-encode it: %2F for /, %3F for ?, %23 for #, %5B for [ and %5D for ]."
        )


def _password_breaks(url: str) -> bool:
    scheme, _, rest = url.partition("://")
    authority, tail = _split(rest)
    login, _, hosts = authority.rpartition("@")
    if "[" in login or "]" in login:
        return True
    if "@" not in tail:
        return False
    if not all(_HOST.fullmatch(host) for host in hosts.split(",")):
        return True
    # What came before the sign happens to pass for a host. An @ is at home in a query, a socket or a virtual host.
    path = tail.partition("?")[0]
    return "@" in path if scheme.startswith("redis") else scheme != "unix" and bool(re.search("@.*[:/]", path))


def _split(rest: str) -> tuple[str, str]:
    authority = re.split("[/?#]", rest)[0]
    return authority, rest.removeprefix(authority)
