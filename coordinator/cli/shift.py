"""The commands of a shift: what happened on the floor."""

from pathlib import Path

import click

from blackboard.errors import BadInput
from coordinator.cli.effects import report_effect
from coordinator.cli.options import FILE, Command, desk_options, json_option
from coordinator.cli.terminal import Progress, say
from coordinator.floor.archive import archive
from coordinator.floor.desk import Desk
from coordinator.floor.outcome import Opening
from coordinator.reports.files import check_target, write_plan
from coordinator.reports.summary import opening_text


def event_options(command: Command) -> Command:
    once = click.option("--once", "command", metavar="KEY", help="For scripts that retry: a key is carried out once.")
    return json_option(once(desk_options(command)))


@click.command("gate")
@event_options
def gate_command(desk: Desk, command: str | None, as_json: bool) -> None:
    """Open the gate: unload what is painted, and print what to load where.

    \b
    Example:
      paintline gate
    """
    outcome = desk.gate(command=command)
    for opening in () if as_json else outcome.openings:
        say(opening_text(opening))
    report_effect(desk, outcome, as_json)


@click.command("advance")
@click.argument("cycles", metavar="[N]", type=int, default=1)
@event_options
def advance_command(cycles: int, desk: Desk, command: str | None, as_json: bool) -> None:
    """End N machine cycles, opening the gate whenever it is due.

    \b
    Example:
      paintline advance 5
    """

    progress = Progress()

    def opened(opening: Opening) -> None:
        progress(f"cycle {opening.cycle} has ended")
        if not as_json and (opening.load or opening.unload):
            say(opening_text(opening))

    report_effect(desk, desk.advance(cycles, command=command, opened=opened), as_json)


@click.group("station")
def station_command() -> None:
    """Stop a workstation, or bring it back.

    \b
    Examples:
      paintline station down W3 --cycles 10
      paintline station up W3
    """


@station_command.command("down")
@click.argument("name")
@click.option("--cycles", "--for", type=int, metavar="N", help="It returns by itself after N cycles.")
@event_options
def down(name: str, cycles: int | None, desk: Desk, command: str | None, as_json: bool) -> None:
    """Give the workstation's unpainted parts, loaded ones included, to the others."""
    report_effect(desk, desk.station_down(name, cycles, command=command), as_json)


@station_command.command("up")
@click.argument("name")
@event_options
def up(name: str, desk: Desk, command: str | None, as_json: bool) -> None:
    """Bring the workstation back. It is loaded at the next gate opening."""
    report_effect(desk, desk.station_up(name, command=command), as_json)


@click.group("tool")
def tool_command() -> None:
    """Record a broken tool or a new copy.

    \b
    Example:
      paintline tool set S1 0
    """


@tool_command.command("set")
@click.argument("name")
@click.argument("copies", type=int)
@event_options
def set_copies(name: str, copies: int, desk: Desk, command: str | None, as_json: bool) -> None:
    """Say how many working copies the magazine has."""
    report_effect(desk, desk.set_tool(name, copies, command=command), as_json)


@click.group("part")
def part_command() -> None:
    """Reject, move, cancel or rush one part.

    \b
    Examples:
      paintline part move D17 W4
      paintline part reject D18
    """


@part_command.command("reject")
@click.argument("part", metavar="ID")
@event_options
def reject(part: str, desk: Desk, command: str | None, as_json: bool) -> None:
    """The part does not fit its workstation after all: it goes elsewhere and never returns there."""
    report_effect(desk, desk.reject(part, command=command), as_json)


@part_command.command("move")
@click.argument("part", metavar="ID")
@click.argument("workstation")
@event_options
def move(part: str, workstation: str, desk: Desk, command: str | None, as_json: bool) -> None:
    """Pin the part to a workstation."""
    report_effect(desk, desk.move(part, workstation, command=command), as_json)


@part_command.command("cancel")
@click.argument("part", metavar="ID")
@event_options
def cancel(part: str, desk: Desk, command: str | None, as_json: bool) -> None:
    """Take an unpainted part off the line."""
    report_effect(desk, desk.cancel(part, command=command), as_json)


@part_command.command("urgent")
@click.argument("part", metavar="ID")
@event_options
def urgent(part: str, desk: Desk, command: str | None, as_json: bool) -> None:
    """Paint the part first after the next gate opening."""
    report_effect(desk, desk.make_urgent(part, command=command), as_json)


@click.command("archive")
@click.argument("batches", metavar="[BATCH]...", nargs=-1)
@click.option("--out", type=FILE, required=True, metavar="FILE", help="A new .json, .csv, .xlsx or .html file.")
@json_option
@desk_options
def archive_command(batches: tuple[str, ...], out: Path, desk: Desk, as_json: bool) -> None:
    """Export finished batches, then drop them from the blackboard.

    With no BATCH, it takes every batch whose parts are all unloaded or cancelled.

    \b
    Example:
      paintline archive --out week-51.xlsx
    """
    check_target(out)
    if out.exists():
        raise BadInput(f"{out} exists and may be the only record of earlier batches; choose another name")
    outcome = desk.record(lambda line: archive(line, desk.board.store, batches, lambda plan: write_plan(plan, out)))
    report_effect(desk, outcome, as_json)
