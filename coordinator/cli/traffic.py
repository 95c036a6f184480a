"""`watch`: the message traffic in the terminal, live or from a file."""

import queue
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import click

from blackboard.errors import Unreachable
from coordinator.cli.agents import on_stop_signal
from coordinator.cli.options import FILE, json_option, server_options
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.traffic.filters import Filter
from coordinator.traffic.saved import read_trace
from coordinator.traffic.sentences import ENTRY_TYPES, sentence
from coordinator.traffic.story import story_of
from workstation_agent.servers import Servers
from workstation_agent.trace import Entry

MOST_WAITING = 50_000
NEGOTIATIONS_KEPT = 3  # that have not settled


@click.command("watch")
@click.option(
    "--workstation", "workstations", metavar="NAME", multiple=True, help="Only what this booth sends or receives."
)
@click.option("--part", "parts", metavar="ID", multiple=True, help="Only entries that name this door.")
@click.option("--type", "types", metavar="TYPE", multiple=True, help=f"Only this type: {', '.join(ENTRY_TYPES)}.")
@click.option("--replay", type=FILE, metavar="FILE", help="Read a saved trace instead; this needs no servers.")
@json_option
@server_options
def watch_command(
    workstations: tuple[str, ...],
    parts: tuple[str, ...],
    types: tuple[str, ...],
    replay: Path | None,
    as_json: bool,
    servers: Servers,
) -> None:
    """Print the agents' messages as they pass, or replay a saved trace.

    Each filter can be repeated. A line begins with the numbers of its negotiation and its pass. Once the plan
    has settled, lines marked `outcome` say who decided and who took which door.

    \b
    Examples:
      paintline watch --workstation W3 --type request --type release
      paintline watch --json > trace.jsonl
      paintline watch --replay trace.jsonl --part P17
    """
    chosen = Filter(workstations, parts, types)
    entries = read_trace(replay) if replay else _live(servers)
    if as_json:
        for entry in filter(chosen.passes, entries):
            say_json(entry)
    else:
        for line in _lines(entries, chosen):
            say(line)


def _lines(entries: Iterable[Entry], chosen: Filter) -> Iterator[str]:
    under_way: dict[str, list[Entry]] = {}
    for entry in entries:
        number = str(entry.get("negotiation", "-"))
        under_way.setdefault(number, []).append(entry)
        if chosen.passes(entry):
            yield _line(f"{number}.{entry.get('pass', '-')}", entry["type"], sentence(entry))
        if entry["type"] == "settled":
            heard = under_way.pop(number)
            if not chosen.types and any(map(chosen.passes, heard)) and (story := story_of(heard)).who:
                yield from (_line(number, "outcome", text) for text in (story.who, *story.lines))
        elif len(under_way) > NEGOTIATIONS_KEPT:
            del under_way[next(iter(under_way))]


def _line(stamp: str, kind: str, text: str) -> str:
    return f"{stamp:<8}{kind:<17}{text}".replace("\n", "\\n")


def _live(servers: Servers) -> Iterator[Entry]:
    from workstation_agent.transports.tap import tap

    inbox: queue.Queue[Entry | str | None] = queue.Queue(MOST_WAITING)
    stopping, dropped, trouble = False, 0, None

    def offer(item: Entry | str | None) -> None:
        nonlocal dropped
        try:
            inbox.put_nowait(item | {"time": round(time.time(), 4)} if isinstance(item, dict) else item)
        except queue.Full:
            dropped += 1

    def stop() -> None:
        nonlocal stopping
        stopping = True

    on_stop_signal(stop)
    with tap(servers, offer, offer):
        if isinstance(first := inbox.get(), str):
            raise Unreachable(first)
        tell(f"Watching line {servers.line!r}. Ctrl-C stops.")
        while not (stopping and inbox.empty()):
            with suppress(queue.Empty):
                item = inbox.get(timeout=0.2)
                if isinstance(item, dict):
                    yield item
                elif item != trouble:
                    trouble = item
                    tell(item or "Connected again; what passed meanwhile is missing.")
    if dropped:
        warn([f"{dropped:,} entries were left out, because the output was not read fast enough"])
