"""`quote`: a date for a kitchen that has no part list yet."""

import click

from coordinator.cli.options import desk_options, json_option
from coordinator.cli.terminal import Progress, say, say_json
from coordinator.explaining.quote import quote
from coordinator.floor.recording.desk import Desk


@click.command("quote")
@click.argument("finish")
@click.argument("doors", metavar="COUNT[:SIZE]...", nargs=-1, required=True)
@click.option("--due", metavar="WHEN", help="Also say what this date would cost the other orders.")
@json_option
@desk_options
def quote_command(finish: str, doors: tuple[str, ...], due: str | None, as_json: bool, desk: Desk) -> None:
    """Find an early date for a new kitchen that breaks no promise.

    SIZE is drawer, door, tall, or millimetres such as 600x2100. Nothing changes on the line.

    \b
    Examples:
      paintline quote matt-white 18
      paintline quote matt-white 12:door 4:drawer 2:600x2100 --due 2027-03-04
    """
    answer = quote(desk.scene(), finish, doors, due, Progress())
    if as_json:
        say_json(answer)
    else:
        say(answer.text)
