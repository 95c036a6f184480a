"""`agent` and `up`: run the workstations' agents."""

import gc
import logging
import signal
import threading
from collections.abc import Callable
from pathlib import Path

import click

from blackboard.stored.records import Policy, Start
from coordinator.cli.logs import log_option, start_log
from coordinator.cli.options import FILE, open_desk, policy_option, server_options, start_option
from coordinator.cli.terminal import say, warn
from coordinator.cli.web_options import web_options
from coordinator.reading.shop_file import read_shop_file
from coordinator.web.access import Access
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
    """Run one booth's agent until it is stopped.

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
    gc.freeze()  # or each search for garbage goes through all the loaded code, and holds up a pass
    try:
        process.run()
    except Dismissed as reason:
        logging.getLogger("paintline.agent").warning("%s", reason)
        raise click.exceptions.Exit(reason.exit_status) from None


@click.command("up")
@click.argument("shop", type=FILE)
@policy_option
@start_option
@web_options
@log_option
@server_options
def up_command(
    shop: Path, policy: Policy | None, start: Start | None, access: Access, log_json: bool, servers: Servers
) -> None:
    """Run the line on this machine: an agent for each booth, and the web page.

    It needs RabbitMQ and Redis. A restart keeps the line's work. It also keeps a change of the shop that was made on
    the page, unless the file has changed too.

    \b
    Example:
      paintline up shop.toml --port 8080
    """
    from coordinator.floor.events.equipment import Init
    from coordinator.running.crew import Crew
    from coordinator.running.shop_files import start_with_file
    from coordinator.web.server import listen, serving
    from coordinator.web.site import deployed_site
    from workstation_agent.transports.tap import check_broker

    file, desk = read_shop_file(shop), open_desk(servers)
    check_broker(servers)
    listener = listen(access)
    outcome = start_with_file(desk, Init(file.shop, policy, start, text=file.text))
    warn(outcome.warnings)
    say(outcome.text)
    start_log(log_json)
    stopping = threading.Event()
    on_stop_signal(stopping.set)
    with (
        Crew(servers, log_json=log_json) as crew,
        deployed_site(servers) as site,
        serving(site, access, listener) as address,
    ):
        say(f"The line is at {address}")
        say("Add work there, or with `paintline inject PARTS`. Ctrl-C stops the agents and keeps the line.")
        crew.supervise(desk.board, stopping)
