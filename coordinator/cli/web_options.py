"""The flags of every command that serves the web page."""

import functools
from typing import Any

import click

from coordinator.cli.options import Command
from coordinator.web.access import Access

_FLAGS = (
    click.option(
        "--host",
        metavar="ADDRESS",
        default=Access.host,
        help="Where the page listens. Default: this machine only. Any other address needs a token.",
    ),
    click.option(
        "--port",
        type=click.IntRange(0, 65535),
        metavar="N",
        default=Access.port,
        help=f"Default: {Access.port}. 0 takes any free port.",
    ),
    click.option(
        "--token",
        metavar="SECRET",
        envvar="PAINTLINE_TOKEN",
        show_envvar=True,
        help="Required of every request. Prefer the variable: other users can see a flag.",
    ),
    click.option(
        "--allow-host",
        "allow_hosts",
        metavar="NAME",
        multiple=True,
        envvar="PAINTLINE_ALLOW_HOSTS",
        show_envvar=True,
        help="A further name by which the page is reached. Repeatable, or separated by commas.",
    ),
)


def web_options(command: Command) -> Command:
    """The command receives `access`."""

    @functools.wraps(command)
    def with_access(*args: Any, host: str, port: int, token: str | None, allow_hosts: tuple[str], **more: Any) -> Any:
        names = tuple(" ".join(allow_hosts).replace(",", " ").split())
        return command(*args, access=Access(host, port, token or None, names), **more)

    for flag in reversed(_FLAGS):
        flag(with_access)
    return with_access
