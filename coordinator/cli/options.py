"""Options that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click

from blackboard.addresses import line_prefix
from blackboard.stored.records import Policy, Start
from coordinator.cli.terminal import Progress
from workstation_agent.servers import DEFAULT_AMQP_URL, DEFAULT_REDIS_URL, Servers

if TYPE_CHECKING:
    from coordinator.floor.recording.desk import Desk

Command = Callable[..., Any]
FILE = click.Path(path_type=Path, allow_dash=True, readable=False)  # the readers name what is wrong with a file

json_option = click.option("--json", "as_json", is_flag=True, help="Print only JSON on standard output.")
out_option = click.option("--out", type=FILE, metavar="FILE", help="Write the plan as .json, .csv, .xlsx or .html.")
dry_run_option = click.option("--dry-run", is_flag=True, help="Only show how the part list was understood.")
policy_option = click.option(
    "--policy",
    type=click.Choice(get_args(Policy)),
    help="How to plan. The default, lookahead, may move a door until it is loaded. paper fixes each cycle in turn.",
)
start_option = click.option(
    "--start",
    type=click.Choice(get_args(Start)),
    help="How booths first take doors: all at once (claims, the default), or in the shop file's order (ranking).",
)


def _line_name(_context: click.Context, _option: click.Parameter, name: str) -> str:
    # RabbitMQ's names stop at 255 bytes.
    if not name or not name.isprintable() or len(line_prefix(name)) > 200:
        raise click.BadParameter("a line needs a short, printable name")
    return name


def _seconds(_context: click.Context, _option: click.Parameter, seconds: float) -> float:
    if not seconds >= 0:  # also true of nan
        raise click.BadParameter("give 0 or more seconds")
    return seconds


def setting(name: str, metavar: str, text: str, variable: str = "", **more: Any) -> Callable[[Command], Command]:
    variable = variable or f"PAINTLINE_{name.replace('-', '_').upper()}"
    return click.option(f"--{name}", envvar=variable, show_envvar=True, metavar=metavar, help=text, **more)


line_option = setting("line", "NAME", "The line to use. Default: main.", default="main", callback=_line_name)
_SERVER_OPTIONS = (
    line_option,
    setting("redis-url", "URL", "Where Redis is. Default: on this machine.", default=DEFAULT_REDIS_URL),
    setting("amqp-url", "URL", "Where RabbitMQ is. Default: on this machine.", default=DEFAULT_AMQP_URL),
    setting(
        "ca-file",
        "FILE",
        "The certificate of a private authority, for TLS.",
        type=click.Path(exists=True, dir_okay=False),
    ),
)
timeout_option = setting(
    "timeout", "SECONDS", "How long to wait for a settled plan. Default: 60.", default=60.0, callback=_seconds
)


def server_options(command: Command) -> Command:
    """The command receives `servers`."""

    @functools.wraps(command)
    def with_servers(*args: Any, **keywords: Any) -> Any:
        servers = Servers(**{name: keywords.pop(name) for name in Servers.__struct_fields__})
        return command(*args, servers=servers, **keywords)

    for option in reversed(_SERVER_OPTIONS):
        option(with_servers)
    return with_servers


def desk_options(command: Command) -> Command:
    """The command receives the `desk` of a deployed line."""

    @functools.wraps(command)
    def with_desk(*args: Any, servers: Servers, timeout: float, **keywords: Any) -> Any:
        return command(*args, desk=open_desk(servers, timeout), **keywords)

    return server_options(timeout_option(with_desk))


def open_desk(servers: Servers, timeout_seconds: float = 60.0) -> "Desk":
    from coordinator.running.remote import remote_desk

    return remote_desk(servers, timeout_seconds, Progress())
