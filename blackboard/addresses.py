"""Names and addresses that are safe to use in keys and to show to people."""

from urllib.parse import quote, urlsplit


def line_prefix(line: str) -> str:
    """Escaped, so that no line's name can reach into another line's keys or end the Redis hash tag."""
    return f"paintline:{{{quote(line, safe='')}}}"


def without_password(url: str) -> str:
    """The scheme, host, port and path. The query goes too, as it may hold a password."""
    scheme, _, rest = url.partition("://")
    try:
        parts = urlsplit(f"//{rest.rpartition('@')[2]}")
    except ValueError:
        return "a malformed address"
    return f"{scheme}://{parts.netloc}{parts.path}" if rest else "a malformed address"
