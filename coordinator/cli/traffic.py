"""`watch`: the message traffic in the terminal."""

import queue
from contextlib import suppress

import click

from blackboard.errors import Unreachable
from coordinator.cli.agents import on_stop_signal
from coordinator.cli.options import json_option, server_options
from coordinator.cli.terminal import say, say_json, tell
from workstation_agent.servers import Servers
from workstation_agent.trace import Entry


@click.command("watch")
@json_option
@server_options
def watch_command(as_json: bool, servers: Servers) -> None:
    """Print the agents' messages as they pass.

    \b
    Example:
      paintline watch --json > trace.jsonl
    """
    from workstation_agent.transports.tap import tap

    inbox: queue.Queue[Entry | str | None] = queue.Queue(50_000)
    stopping: list[bool] = []

    def offer(item: Entry | str | None) -> None:
        with suppress(queue.Full):
            inbox.put_nowait(item)

    on_stop_signal(lambda: stopping.append(True))
    with tap(servers, offer, offer):
        if isinstance(first := inbox.get(), str):
            raise Unreachable(first)
        tell(f"Watching line {servers.line!r}. Ctrl-C stops.")
        while not (stopping and inbox.empty()):
            with suppress(queue.Empty):
                item = inbox.get(timeout=0.2)
                if not isinstance(item, dict):
                    tell(item or "Connected again.")
                elif as_json:
                    say_json(item)
                else:
                    say(f"{item['from']} {item['type']} {item.get('to', '')} {' '.join(item.get('parts', ())[:6])}")
