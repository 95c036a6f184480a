"""`log` and `archive`: what has happened, and taking the record of finished work away."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import click

from blackboard.errors import BadInput
from coordinator.cli.effects import event_options, report_effect
from coordinator.cli.options import FILE, desk_options, json_option
from coordinator.cli.standard_output import check_kept, deliver
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.floor.events.archive import Archived
from coordinator.floor.recording.desk import Desk
from coordinator.floor.recording.journal import Logged, read_log
from coordinator.floor.recording.rehearsal import PrivateDesk
from coordinator.reports.files import FORMS, check_target, write_plan
from coordinator.reports.writing import check_lasting
from coordinator.times.clock import zone_of


@click.command("log")
@click.option("--last", type=click.IntRange(min=0), metavar="N", help="Only the latest N entries.")
@json_option
@desk_options
def log_command(last: int | None, as_json: bool, desk: Desk) -> None:
    """Print the journal: who reported what, and when.

    \b
    Example:
      paintline log --last 20
    """
    shop = desk.board.read().setup.shop
    entries = read_log(desk.board, limit=last)
    if as_json:
        say_json({"entries": entries})
        return
    zone, names = zone_of(shop) if shop.calendar else None, max((len(entry.by) for entry in entries), default=0)
    lines = (
        f"{entry.number:>5}  {datetime.fromisoformat(entry.time).astimezone(zone):%a %d %b %H:%M:%S}  "
        + ("" if zone else f"after cycle {entry.cycle:<4}  ")
        + " ".join(filter(None, (f"{entry.by:<{names}} " if names else "", *_words(entry))))
        for entry in entries
    )
    say("\n".join(lines) or "The journal is empty.")


def _words(entry: Logged) -> Iterator[str]:
    yield entry.text
    yield from (f"({warning})" for warning in entry.warnings)
    if entry.undone_by:
        yield f"[undone by {entry.undone_by}]"


@click.command("archive")
@click.argument("batches", metavar="[BATCH]...", nargs=-1)
@click.option("--out", type=FILE, metavar="FILE", help="A new .json, .csv, .xlsx or .html file.")
@click.option(
    "--format",
    "form",
    type=click.Choice([suffix[1:] for suffix in FORMS]),
    help="The format for standard output, when there is no --out. Default: json.",
)
@event_options
def archive_command(
    batches: tuple[str, ...],
    out: Path | None,
    form: str | None,
    desk: Desk,
    command: str | None,
    by: str,
    as_json: bool,
) -> None:
    """Write finished batches to a file with their journal, and drop them from the line.

    With no BATCH, it takes every batch whose doors are all out and dry, or cancelled.

    \b
    Examples:
      paintline archive > week-51.json
      paintline archive --out week-51.xlsx
    """
    if isinstance(desk, PrivateDesk):
        report_effect(desk, desk.archive(batches, lambda plan: None, command=command, by=by), as_json)
        return
    if out is None or str(out) == "-":
        suffix = f".{form or 'json'}"

        def to_output(plan: Archived) -> None:
            check_kept()
            deliver(FORMS[suffix](plan))

        outcome = desk.archive(batches, to_output, command=command, by=by)
        tell(outcome.text)
    else:
        check_target(out)
        check_lasting(out)
        if (suffix := out.suffix.lower()) != f".{form or suffix[1:]}":
            raise BadInput(f"{out} is not the name of a .{form} file")
        if not command:  # a retry finds the file that its first try wrote
            _check_new(out)
        outcome = desk.archive(batches, lambda plan: write_plan(plan, _check_new(out)), command=command, by=by)
        report_effect(desk, outcome, as_json)
    if outcome.changed and suffix == ".csv":
        warn(["a CSV file has no room for the journal; `paintline log --json` still has those entries"])


def _check_new(out: Path) -> Path:
    if out.exists():
        raise BadInput(f"{out} exists and may be the only record of earlier batches; choose another name")
    return out
