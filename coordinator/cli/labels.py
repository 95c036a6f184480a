"""`labels`: a label for each part, with a code for the scanners at the gate and the booths."""

from pathlib import Path

import click

from blackboard.errors import BadInput
from coordinator.cli import options as shared
from coordinator.cli.terminal import say
from coordinator.floor.recording.desk import Desk
from coordinator.plans.wording import counted
from coordinator.reports.writing import check_writable, write_whole


@click.command("labels")
@click.option("--batch", metavar="NAME", help="All doors of this batch.")
@click.option("--order", metavar="NAME", help="All doors of this order.")
@click.option(
    "--out",
    type=shared.FILE,
    metavar="FILE.html",
    required=True,
    help="The HTML file to write. Give - for standard output.",
)
@shared.desk_options
def labels_command(batch: str | None, order: str | None, out: Path, desk: Desk) -> None:
    """Write labels to print: order, size, finish and a code to scan.

    Without --batch or --order, they are for every door that has yet to be painted.

    \b
    Example:
      paintline labels --order K07 --out K07.html
    """
    from coordinator.reports.labels import labels_of, to_label

    to_file = out != Path("-")
    if to_file and out.suffix.lower() != ".html":
        raise BadInput(f"cannot write {out}: the name must end in .html")
    check_writable(out)
    plan = desk.plan()
    rows = to_label(plan, batch=batch, order=order)
    write_whole(out, labels_of(plan, rows).encode())
    if to_file:
        say(f"Wrote {counted(len(rows), 'label')} to {out}. Open it in a browser and print it at 100%.")
