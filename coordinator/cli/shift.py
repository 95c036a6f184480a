"""The commands of a shift. Each names its options as the fields of its event's record, and that is all it takes."""

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

from coordinator.cli.effects import event_options, report_effect
from coordinator.cli.options import Command
from coordinator.cli.terminal import Progress, say, say_json
from coordinator.floor.event import Event
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartRepaint, PartUrgent
from coordinator.floor.events.equipment import ToolSet
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import Opening, gate_lists
from coordinator.floor.recording.desk import Desk
from coordinator.floor.telling import opening_text

part_argument = click.argument("part", metavar="ID")
name_argument = click.argument("name")


def reports(record: Callable[..., Event]) -> Callable[[Command], Command]:
    """Make a command of an event's record. The function that it decorates gives only its name and its help."""

    def decorate(described: Command) -> Command:
        @functools.wraps(described)
        def report(desk: Desk, command: str | None, as_json: bool, **fields: Any) -> None:
            report_effect(desk, desk.record(record(**fields), command), as_json)

        return event_options(report)

    return decorate


@click.command("gate")
@click.option("--next", "shown", flag_value="next", help="Only print the list of the coming opening.")
@click.option("--last", "shown", flag_value="last", help="Only print the list of the latest opening again.")
@event_options
def gate_command(shown: str | None, desk: Desk, command: str | None, by: str, as_json: bool) -> None:
    """Open the gate: unload what is painted, and print what to load where.

    \b
    Examples:
      paintline gate --next
      paintline gate
    """
    if shown:
        if shown == "next":
            desk.settle()
        opening = getattr(gate_lists(desk.board.read(), desk.board.store), shown)
        if as_json:
            say_json(opening)
        else:
            say(opening_text(opening) if opening else f"There is no list of the {shown} opening.")
        return
    outcome = desk.record(Gate(by=by), command)
    for opening in () if as_json else outcome.openings:
        say(opening_text(opening))
    report_effect(desk, outcome, as_json)


@click.command("advance")
@click.argument("cycles", metavar="[N]", type=int, required=False)
@click.option("--cycle", type=int, metavar="C", help="Only if cycle C is the one in progress.")
@click.option("--to-gate", is_flag=True, help="Stop where the gate falls due, and leave it shut. With no N, go there.")
@event_options
def advance_command(desk: Desk, command: str | None, as_json: bool, **fields: Any) -> None:
    """End N machine cycles, opening the gate whenever it is due.

    \b
    Example:
      paintline advance 5
    """
    progress = Progress()

    def opened(opening: Opening) -> None:
        progress(f"cycle {opening.cycle} has ended")
        if not as_json and (opening.load or opening.unload or opening.changes):
            with suppress(BrokenPipeError):  # the cycles have ended whether or not anybody reads on
                say(opening_text(opening))

    outcome = desk.record(Advance(**fields), command, opened)
    for opening in () if outcome.changed else outcome.openings:
        opened(opening)
    report_effect(desk, outcome, as_json)


@click.command("undo")
@click.option("--entry", type=int, metavar="N", help="As `paintline log` numbers it. Default: the latest that stands.")
@reports(Undo)
def undo_command() -> None:
    """Take back an event, and say which doors to move by hand.

    \b
    Example:
      paintline undo --entry 41
    """


@click.group("station")
def station_command() -> None:
    """Stop a workstation, now or later, or bring it back.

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
    """Stop it. Its parts, loaded ones included, go to the others or wait for its return."""


@station_command.command("up")
@name_argument
@click.option("--from", "begins", metavar="WHEN", help="Withdraw the stop that covers this cycle or time.")
@reports(StationUp)
def up() -> None:
    """Bring the workstation back. It is loaded at the next gate opening."""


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
    """Say how many working copies the magazine has."""


@click.group("part")
def part_command() -> None:
    """Report one part done, or repaint, reject, move, cancel or rush it.

    ID may also be the door's barcode, or the code on its label.

    \b
    Examples:
      paintline part done D16 --station W4 --cycle 12
      paintline part move D17 W4
      paintline part repaint D18 --reason run
    """


@part_command.command("done")
@part_argument
@click.option("--station", metavar="NAME", help="The workstation that reports, so that a wrong door is known.")
@click.option("--cycle", type=int, metavar="C", help="The cycle that it reports, so that a repeat is known.")
@reports(PartDone)
def done() -> None:
    """Its workstation has painted it. The last report of a cycle ends that cycle."""


@part_command.command("repaint")
@part_argument
@click.option("--reason", default="", metavar="TEXT", help="What was wrong with it.")
@click.option("--urgent", is_flag=True, help="Paint it first after the next gate opening.")
@reports(PartRepaint)
def repaint() -> None:
    """It has come out and failed its inspection: it goes round again."""


@part_command.command("reject")
@part_argument
@reports(PartReject)
def reject() -> None:
    """It does not fit its workstation after all: it goes elsewhere and never returns there."""


@part_command.command("move")
@part_argument
@click.argument("workstation")
@reports(PartMove)
def move() -> None:
    """Pin the part to a workstation."""


@part_command.command("cancel")
@part_argument
@reports(PartCancel)
def cancel() -> None:
    """Take an unpainted part off the line."""


@part_command.command("urgent")
@part_argument
@reports(PartUrgent)
def urgent() -> None:
    """Paint the part first after the next gate opening."""


@click.group("order")
def order_command() -> None:
    """Change an order's promise, or cancel it.

    \b
    Examples:
      paintline order due K07 2027-03-01T14:00
      paintline order cancel K07
    """


@order_command.command("due")
@name_argument
@click.argument("when")
@reports(OrderDue)
def due() -> None:
    """Promise the order for the end of a cycle or, with a calendar, for a date and time."""


@order_command.command("cancel")
@name_argument
@reports(OrderCancel)
def cancel_order() -> None:
    """Take all its unpainted parts off the line."""


@click.group("batch")
def batch_command() -> None:
    """Cancel a whole batch.

    \b
    Example:
      paintline batch cancel week-51
    """


@batch_command.command("cancel")
@name_argument
@reports(BatchCancel)
def cancel_batch() -> None:
    """Take all its unpainted parts off the line."""
