"""The commands of a shift. Each names its options as the fields of its event's record, and that is all it takes."""

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

from coordinator.cli.effects import event_options, report_effect
from coordinator.cli.options import Command, desk_options, json_option
from coordinator.cli.terminal import Progress, say, say_json, warn
from coordinator.floor.event import Event
from coordinator.floor.events.equipment import ToolSet
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import Opening, gate_lists
from coordinator.floor.opening_text import opening_text
from coordinator.floor.outcome import Outcome
from coordinator.floor.rack import rack_of, rack_text
from coordinator.floor.recording.desk import Desk
from coordinator.plans.wording import counted

name_argument = click.argument("name")


def reports(record: Callable[..., Event]) -> Callable[[Command], Command]:
    """Make a command of an event's record. The function that it decorates gives only its name and its help."""

    def decorate(described: Command) -> Command:
        @functools.wraps(described)
        def report(desk: Desk, command: str | None, as_json: bool, **fields: Any) -> None:
            report_with_lists(desk, desk.record(record(**fields), command), as_json)

        return event_options(report)

    return decorate


def report_with_lists(desk: Desk, outcome: Outcome, as_json: bool) -> None:
    """An event that opens the gate prints its list first."""
    for opening in () if as_json else outcome.openings:
        say(opening_text(opening))
    report_effect(desk, outcome, as_json)


@click.command("gate")
@click.option("--next", "shown", flag_value="next", help="Only print the list of the coming opening.")
@click.option("--last", "shown", flag_value="last", help="Only print the list of the latest opening again.")
@click.option(
    "--scan", metavar="ID", help="Scan a door. It counts as coming out if it is listed to, and otherwise as going in."
)
@event_options
def gate_command(shown: str | None, desk: Desk, command: str | None, as_json: bool, **fields: Any) -> None:
    """Open the gate, and print its list.

    The list says where each door goes that comes out, what to load into each booth, and what to mix.

    \b
    Examples:
      paintline gate --next
      paintline gate
    """
    if not shown:
        report_with_lists(desk, desk.record(Gate(**fields), command), as_json)
        return
    if shown == "next":
        desk.settle()
    opening = getattr(gate_lists(desk.board.read(), desk.board.store), shown)
    if as_json:
        say_json(opening)
    elif opening:
        warn(opening.warnings)
        say(opening_text(opening))
    else:
        say(f"There is no list of the {shown} opening.")


@click.command("advance")
@click.argument("cycles", metavar="[N]", type=int, required=False)
@click.option("--cycle", type=int, metavar="C", help="Only if cycle C is the one in progress.")
@click.option("--to-gate", is_flag=True, help="Stop when the gate is due, and leave it shut. Without N, go that far.")
@click.option(
    "--unscanned",
    type=click.Choice(["inside", "missing"]),
    help="If some doors were not scanned in, say whether they are inside or missing. Missing ones are held.",
)
@event_options
def advance_command(desk: Desk, command: str | None, as_json: bool, **fields: Any) -> None:
    """Report that N cycles have ended. Default: 1.

    The gate opens whenever it is due on the way, and its list is printed.

    \b
    Example:
      paintline advance 5
    """
    progress = Progress()

    def opened(opening: Opening) -> None:
        progress(f"the gate has opened {counted(opening.number, 'time')}")
        if not as_json and (opening.load or opening.unload or opening.changes):
            with suppress(BrokenPipeError):  # the cycles have ended whether or not anybody reads on
                say(opening_text(opening))

    outcome = desk.record(Advance(**fields), command, opened)
    for opening in () if outcome.changed else outcome.openings:
        opened(opening)
    report_effect(desk, outcome, as_json)


@click.command("rack")
@json_option
@desk_options
def rack_command(desk: Desk, as_json: bool) -> None:
    """List the doors on the rack: when each is dry, and which coat comes next.

    \b
    Example:
      paintline rack
    """
    rack = rack_of(desk.board.read(), desk.now())
    if as_json:
        say_json(rack)
    else:
        say(rack_text(rack))


@click.command("undo")
@click.option("--entry", type=int, metavar="N", help="The entry with this number in `paintline log`.")
@click.option("--station", metavar="NAME", help="The latest door that this booth has reported done.")
@reports(Undo)
def undo_command() -> None:
    """Take back the latest event, or an earlier one.

    It says which doors to move by hand.

    \b
    Examples:
      paintline undo
      paintline undo --entry 41
    """


@click.group("station")
def station_command() -> None:
    """Stop a booth, now or later, or bring it back.

    WHEN is a cycle's number or, with a calendar, a time such as 2027-03-01T14:00.

    \b
    Examples:
      paintline station down W3 --cycles 10
      paintline station down W4 --from 40 --until 55
      paintline station up W3
    """


@station_command.command("down")
@name_argument
@click.option("--from", "begins", metavar="WHEN", help="Announce a stop that begins later. Default: now.")
@click.option("--cycles", "--for", type=int, metavar="N", help="It returns by itself after N cycles.")
@click.option("--until", metavar="WHEN", help="It returns by itself after this cycle, or at this time.")
@reports(StationDown)
def down() -> None:
    """Stop a booth.

    Its doors go to the others, or wait for its return. A coat that the stop interrupts is painted again.
    """


@station_command.command("up")
@name_argument
@click.option("--from", "begins", metavar="WHEN", help="Withdraw the stop that covers this cycle or time.")
@reports(StationUp)
def up() -> None:
    """Bring the booth back. It is loaded at the next gate opening."""


@click.group("tool")
def tool_command() -> None:
    """Record a broken tool or a new copy.

    \b
    Example:
      paintline tool set S1 0
    """


@tool_command.command("set")
@name_argument
@click.argument("copies", type=int)
@reports(ToolSet)
def set_copies() -> None:
    """Say how many copies of the tool are in working order."""
