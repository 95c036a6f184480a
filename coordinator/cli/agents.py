"""`agent` and `up`: run the workstations' agents."""

import logging
import signal
import threading
from collections.abc import Callable
from pathlib import Path

import click

from blackboard.records import Policy, Start
from coordinator.cli.logs import log_option, start_log
from coordinator.cli.options import FILE, open_desk, policy_option, server_options, start_option
from coordinator.cli.terminal import say, warn
from coordinator.reading.shop_file import read_shop
from workstation_agent.protocol.membership import Dismissed
from workstation_agent.servers import Servers


def on_stop_signal(stop: Callable[[], None]) -> None:
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop())


@click.command("agent")
@click.argument("name")
@click.option(
    "--health-file",
    type=click.Path(path_type=Path, dir_okay=False, writable=True),
    envvar="PAINTLINE_HEALTH_FILE",
    show_envvar=True,
    help="Touch this file every second while both servers answer.",
)
@log_option
@server_options
def agent_command(name: str, health_file: Path | None, log_json: bool, servers: Servers) -> None:
    """Run one workstation's agent until it is stopped.

    It waits for the servers and for `init`, and takes over from any older agent of the same name.

    \b
    Example:
      paintline agent W1
    """
    from workstation_agent.process import AgentProcess

    def touch() -> None:
        try:
            if health_file:
                health_file.touch()
        except OSError as error:
            raise click.BadParameter(f"{health_file}: {error.strerror}", param_hint="--health-file") from None

    start_log(log_json)
    process = AgentProcess(name, servers, touch)
    on_stop_signal(process.stop)
    try:
        process.run()
    except Dismissed as reason:
        logging.getLogger("paintline.agent").warning("%s", reason)
        raise click.exceptions.Exit(reason.exit_status) from None


@click.command("up")
@click.argument("shop", type=FILE)
@policy_option
@start_option
@log_option
@server_options
def up_command(shop: Path, policy: Policy | None, start: Start | None, log_json: bool, servers: Servers) -> None:
    """Set up the line and run one agent process per workstation on this machine.

    \b
    Example:
      paintline up shop.toml
    """
    from coordinator.crew import Crew
    from workstation_agent.transports.tap import check_broker

    the_shop, desk = read_shop(shop), open_desk(servers)
    check_broker(servers)
    outcome = desk.init(the_shop, policy, start)
    warn(outcome.warnings)
    say(outcome.text)
    start_log(log_json)
    stopping = threading.Event()
    on_stop_signal(stopping.set)
    with Crew(servers, log_json=log_json) as crew:
        say("Add work with `paintline inject PARTS`. Ctrl-C stops the agents and keeps the line.")
        crew.supervise(desk.board, stopping)
