"""The flags of every command that serves the web page."""

import functools
from collections.abc import Callable
from typing import Any

import click

from coordinator.cli.options import Command
from coordinator.web.access import Access
from coordinator.web.roles import VARIABLES, Role


def _token_flag(flag: str, role: Role, meaning: str) -> Callable[[Command], Command]:
    return click.option(flag, metavar="SECRET", envvar=VARIABLES[role], show_envvar=True, help=meaning)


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
    _token_flag(
        "--token",
        "planner",
        "For the planner: allows everything. Prefer the variable, since other users can see a flag.",
    ),
    _token_flag("--floor-token", "floor", "For the gate and the booths: allows reading, and reporting their work."),
    _token_flag("--view-token", "view", "For a wall screen or the sales desk: allows reading."),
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
    def with_access(*args: Any, host: str, port: int, allow_hosts: tuple[str], **more: Any) -> Any:
        names = tuple(" ".join(allow_hosts).replace(",", " ").split())
        tokens = {name: more.pop(name) or None for name in ("token", "floor_token", "view_token")}
        return command(*args, access=Access(host, port, allow_hosts=names, **tokens), **more)

    for flag in reversed(_FLAGS):
        flag(with_access)
    return with_access
