"""`review`: how a day or a week went."""

from datetime import datetime
from pathlib import Path

import click

from blackboard.errors import BadInput
from coordinator.cli import options as shared
from coordinator.cli.terminal import say, say_json
from coordinator.floor.recording.desk import Desk
from coordinator.reports.writing import check_writable, write_whole
from coordinator.review.review import review_of
from coordinator.review.telling import review_text


@click.command("review")
@click.option("--day", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Such as 2027-03-01. Default: today.")
@click.option("--week", is_flag=True, help="The whole week of that day, from Monday.")
@click.option("--out", type=shared.FILE, metavar="FILE", help="Also write it as a workbook (.xlsx).")
@shared.json_option
@shared.desk_options
def review_command(day: datetime | None, week: bool, out: Path | None, as_json: bool, desk: Desk) -> None:
    """Print how a day or a week went: orders on time, each booth's time, and repaints.

    \b
    Example:
      paintline review --week --out week.xlsx
    """
    if out:
        if out.suffix.lower() != ".xlsx":
            raise BadInput(f"cannot write {out}: the name must end in .xlsx")
        check_writable(out)
    orders = desk.plan().orders
    review = review_of(desk.scene(), orders, day.date() if day else None, week=week)
    if out:
        from coordinator.review.sheets import review_workbook  # XlsxWriter takes a while to load

        write_whole(out, review_workbook(review))
    if as_json:
        say_json(review)
    else:
        say(review_text(review))
