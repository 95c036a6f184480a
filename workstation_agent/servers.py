"""Where a deployed line lives."""

from msgspec import Struct

DEFAULT_AMQP_URL = "amqp://guest:guest@localhost:5672/%2F"
DEFAULT_REDIS_URL = "redis://localhost:6379/0"


class Servers(Struct, frozen=True, kw_only=True):
    amqp_url: str = DEFAULT_AMQP_URL  # or several, for the nodes of one cluster, with spaces between them
    redis_url: str = DEFAULT_REDIS_URL
    line: str = "main"
    ca_file: str | None = None  # a private authority, for amqps:// and rediss://

    def environment(self) -> dict[str, str]:
        """The same settings for a child process, kept off its command line because of the passwords."""
        return {f"PAINTLINE_{name.upper()}": value for name in self.__struct_fields__ if (value := getattr(self, name))}
