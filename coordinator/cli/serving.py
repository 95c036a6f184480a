"""`serve` and `demo`: the web page and the HTTP API."""

import threading

import click

from coordinator.cli.agents import on_stop_signal
from coordinator.cli.logs import log_option, start_log
from coordinator.cli.options import server_options
from coordinator.cli.terminal import say
from coordinator.cli.web_options import web_options
from coordinator.web.access import Access
from workstation_agent.servers import Servers


@click.command("serve")
@web_options
@log_option
@server_options
def serve_command(access: Access, log_json: bool, servers: Servers) -> None:
    """Serve the web page and the HTTP API of a line.

    It waits for the servers and for `init`. Stopping it never affects planning.

    \b
    Examples:
      paintline serve
      PAINTLINE_TOKEN=secret paintline serve --host 0.0.0.0 --allow-host paint.example.com
    """
    from coordinator.web.server import listen, serving
    from coordinator.web.site import deployed_site

    start_log(log_json)
    stopping = threading.Event()
    on_stop_signal(stopping.set)
    with listen(access) as listener, deployed_site(servers) as site, serving(site, access, listener) as address:
        say(f"Line {servers.line!r} is at {address}")
        stopping.wait()


@click.command("demo")
@web_options
@log_option
def demo_command(access: Access, log_json: bool) -> None:
    """Run an example shift with its web page. It needs no servers and no files.

    The shift goes on by itself, with repaints, rush doors and short stops, until you pause it or act.

    \b
    Example:
      paintline demo
    """
    from coordinator.web.demo.shift import Shift
    from coordinator.web.server import listen, serving

    start_log(log_json)
    stopping = threading.Event()
    on_stop_signal(stopping.set)
    shift = Shift()
    with listen(access) as listener, serving(shift.site, access, listener) as address:
        say(f"The example line is at {address}\nCtrl-C stops it.")
        shift.run(stopping)
