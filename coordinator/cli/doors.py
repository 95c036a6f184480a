"""The commands about one door, one order or one batch."""

import click

from coordinator.cli.options import desk_options, json_option
from coordinator.cli.shift import name_argument, reports
from coordinator.cli.terminal import say, say_json
from coordinator.floor.door_card import card_text, door_cards
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.holds import OrderHold, OrderResume, PartHold, PartResume
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.scans import PartLoad, PartUnload
from coordinator.floor.recording.desk import Desk

part_argument = click.argument("part", metavar="ID")
until_option = click.option(
    "--until", metavar="WHEN", help="The hold ends by itself after this cycle, or at this time."
)
why_held_option = click.option("--reason", default="", metavar="TEXT", help="Why it cannot be loaded.")


@click.group("part")
def part_command() -> None:
    """Report what happens to one door, or look it up.

    ID is the door's id, its barcode, or the code on its label.

    \b
    Examples:
      paintline part show D16
      paintline part done D16 --station W4 --cycle 12
      paintline part repaint D18 --reason run
      paintline part hold D19 --reason missing
    """


@part_command.command("show")
@part_argument
@json_option
@desk_options
def show(desk: Desk, part: str, as_json: bool) -> None:
    """Say which coats the door has had, and whether it is dry."""
    cards = door_cards(desk.scene(), part)
    if as_json:
        say_json(cards)
    else:
        say("\n\n".join(map(card_text, cards.doors)))


@part_command.command("load")
@part_argument
@click.option("--station", metavar="NAME", help="The booth that it was put in, so that a wrong one is noticed.")
@reports(PartLoad)
def load() -> None:
    """The door has gone in through the gate.

    The first scan opens a gate that is due. A twin of a listed door takes that door's place.
    """


@part_command.command("unload")
@part_argument
@reports(PartUnload)
def unload() -> None:
    """The door has come out through the gate.

    The answer says where it goes. The first scan opens a gate that is due.
    """


@part_command.command("done")
@part_argument
@click.option("--station", metavar="NAME", help="The booth that reports, so that a wrong door is noticed.")
@click.option("--cycle", type=int, metavar="C", help="The cycle of the coat, so that a repeated report is noticed.")
@click.option(
    "--coat", type=int, metavar="N", help="The coat's number, so that a repeat is not taken for the next coat."
)
@click.option("--changed-over", is_flag=True, help="The booth is ahead of the others, and its changeover is done.")
@reports(PartDone)
def done() -> None:
    """The booth has painted this coat.

    A cycle ends when every coat that ends in it has been reported.
    """


@part_command.command("repaint")
@part_argument
@click.option("--from-coat", type=int, metavar="N", help="Go back to this coat. Default: the last that was painted.")
@click.option("--reason", default="", metavar="TEXT", help="What was wrong with it.")
@click.option("--urgent", is_flag=True, help="Paint it as soon as the gate and the drying allow.")
@reports(PartRepaint)
def repaint() -> None:
    """The door is spoiled, and goes round again.

    It may still be inside. The next list then takes it out.
    """


@part_command.command("hold")
@part_argument
@until_option
@why_held_option
@reports(PartHold)
def hold() -> None:
    """The door is missing, or not yet cut. Do not load it."""


@part_command.command("resume")
@part_argument
@reports(PartResume)
def resume() -> None:
    """End the hold on the door."""


@part_command.command("reject")
@part_argument
@reports(PartReject)
def reject() -> None:
    """The door does not fit its booth. It never goes there again."""


@part_command.command("move")
@part_argument
@click.argument("workstation")
@reports(PartMove)
def move() -> None:
    """Have this booth paint the door's next coat."""


@part_command.command("cancel")
@part_argument
@reports(PartCancel)
def cancel() -> None:
    """Take an unfinished door off the line."""


@part_command.command("urgent")
@part_argument
@reports(PartUrgent)
def urgent() -> None:
    """Paint the door as soon as the gate and the drying allow."""


@click.group("order")
def order_command() -> None:
    """Change when an order is due, hold it, or cancel it.

    WHEN is a cycle's number or, with a calendar, a time such as 2027-03-01T14:00.

    \b
    Examples:
      paintline order due K07 2027-03-01T14:00
      paintline order hold K08 --until 2027-03-02 --reason "at the saw"
      paintline order cancel K07
    """


@order_command.command("due")
@name_argument
@click.argument("when")
@reports(OrderDue)
def due() -> None:
    """Promise the order for a time, or for the end of a cycle."""


@order_command.command("hold")
@name_argument
@until_option
@why_held_option
@reports(OrderHold)
def hold_order() -> None:
    """Keep the order's doors out of the booths for now."""


@order_command.command("resume")
@name_argument
@reports(OrderResume)
def resume_order() -> None:
    """End the hold on the order's doors."""


@order_command.command("cancel")
@name_argument
@reports(OrderCancel)
def cancel_order() -> None:
    """Take the order's unfinished doors off the line."""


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
    """Take the batch's unfinished doors off the line."""
