"""`doctor`, `save` and `restore`: look after a deployed line."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from coordinator.cli.options import FILE, json_option, server_options
from coordinator.cli.terminal import say, say_json, tell, warn
from workstation_agent.servers import Servers

if TYPE_CHECKING:
    from coordinator.upkeep.saved_line import SavedLine


@click.command("doctor")
@json_option
@server_options
def doctor_command(as_json: bool, servers: Servers) -> None:
    """Check the servers, the agents and the blackboard, and say how to mend each fault.

    The exit status is 1 if there is a fault. Warnings alone leave it 0.

    \b
    Example:
      paintline doctor
    """
    from coordinator.upkeep.doctor import examine

    findings = []
    for finding in examine(servers):
        findings.append(finding)
        if not as_json:
            say(f"{finding.status:<8} {finding.check:<12} {finding.text}")
            if finding.mend:
                say(f"{'':<21} {finding.mend}")
    healthy = all(finding.status != "fault" for finding in findings)
    if as_json:
        say_json({"healthy": healthy, "findings": findings})
    if not healthy:
        raise click.exceptions.Exit(1)


@click.command("save")
@click.argument("file", type=FILE)
@server_options
def save_command(file: Path, servers: Servers) -> None:
    """Copy the whole line to a file while it runs.

    An earlier copy of that name is replaced; any other file is left alone.

    \b
    Examples:
      paintline save line.json
      paintline save - | gzip > line.json.gz
    """
    from blackboard.stores.redis import RedisStore
    from coordinator.reading.files import STREAM
    from coordinator.upkeep.files import write_saved
    from coordinator.upkeep.saved_line import save

    saved = save(RedisStore(servers.redis_url, servers.line, servers.ca_file))
    write_saved(saved, file)
    (tell if file == STREAM else say)(f"Saved {_contents(saved)}.")


@click.command("restore")
@click.argument("file", type=FILE)
@click.option("--reset", is_flag=True, help="Discard the doors and the history that the line has now.")
@server_options
def restore_command(file: Path, reset: bool, servers: Servers) -> None:
    """Bring a line back from a file that `save` wrote. Running agents carry on from it.

    A line that holds work is replaced only if you give --reset.

    \b
    Example:
      paintline restore line.json
    """
    from blackboard.stores.redis import RedisStore
    from coordinator.upkeep.files import read_saved
    from coordinator.upkeep.saved_line import restore

    saved = read_saved(file)
    restore(RedisStore(servers.redis_url, servers.line, servers.ca_file), saved, discard=reset)
    say(f"Restored {_contents(saved)}.")
    when = f"{saved.saved_at.astimezone():%Y-%m-%d %H:%M %Z}"
    warn([f"the copy is from {when}; report what has happened on the floor since, or doors may be painted twice"])


def _contents(saved: "SavedLine") -> str:
    from coordinator.plans.wording import counted

    return f"the line with {counted(len(saved.parts), 'door')}, after {counted(saved.floor.cycle, 'cycle')}"
