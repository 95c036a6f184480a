"""`init`, `inject`, `show` and `orders`: put work on a deployed line and see what the agents made of it."""

from pathlib import Path
from typing import Any

import click
from msgspec.structs import asdict, replace

from blackboard.errors import BadInput
from coordinator.cli import options as shared
from coordinator.cli.effects import effect_if_known, event_options, has_settled, recording_options, report_effect
from coordinator.cli.plan_output import present
from coordinator.cli.reading_options import describe, reading_options
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.equipment import Init
from coordinator.floor.order_book import order_book, orders_text
from coordinator.floor.outcome import effect_of
from coordinator.floor.recording.desk import Desk
from coordinator.floor.recording.rehearsal import forecast_of
from coordinator.floor.telling import effect_text, forecast_text, promises_text, warnings_of
from coordinator.reading.options import ReadOptions
from coordinator.reading.orders import with_order
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop_file
from coordinator.reading.understood import PartList, UnknownOperations
from coordinator.reports.files import check_target
from coordinator.running.shop_files import apply_file, start_with_file
from coordinator.shops.colours import how_to_add
from coordinator.times.clock import read_when

wait_option = click.option("--wait", is_flag=True, help="Wait for the plan to settle, and print it.")


@click.command("init")
@click.argument("shop", type=shared.FILE)
@shared.policy_option
@shared.start_option
@click.option("--reset", is_flag=True, help="Discard every door and the line's history.")
@click.option(
    "--if-changed",
    is_flag=True,
    help="For a start script: keep the line's shop unless the file has changed since it was applied.",
)
@event_options
def init_command(shop: Path, if_changed: bool, desk: Desk, command: str | None, as_json: bool, **fields: Any) -> None:
    """Set up a line for this shop, or change the shop of a running line.

    Work is kept unless you give --reset. A line keeps its policy unless you give another.

    \b
    Example:
      paintline init shop.toml --policy paper
    """
    file, apply = read_shop_file(shop), start_with_file if if_changed else apply_file
    report_effect(desk, apply(desk, Init(file.shop, text=file.text, **fields), command), as_json)


@click.command("inject")
@click.argument("parts", type=shared.FILE)
@click.option("--batch", metavar="ID", help="Name the batch. Sending the same one again then changes nothing.")
@click.option("--urgent", is_flag=True, help="These are all rush doors.")
@click.option("--order", metavar="NAME", help="The order of the doors that name none. Default: the batch's name.")
@click.option("--due", metavar="WHEN", help="For orders that the file gives no due time: a cycle, or a date and time.")
@wait_option
@click.option("--dry-run", is_flag=True, help="Only say how the list was read, and when its orders would be ready.")
@reading_options
@recording_options
def inject_command(
    parts: Path,
    batch: str | None,
    urgent: bool,
    order: str | None,
    due: str | None,
    wait: bool,
    by: str,
    command: str | None,
    as_json: bool,
    dry_run: bool,
    options: ReadOptions,
    desk: Desk,
) -> None:
    """Add a part list to the line. The agents then plan its doors.

    \b
    Examples:
      paintline inject order-2291.csv --batch 2291 --wait
      paintline inject - --urgent < rush.csv
    """
    shop = desk.board.read().setup.shop
    try:
        part_list = read_part_list(parts, shop, options)
    except UnknownOperations as refusal:
        raise BadInput(f"{refusal}\n{how_to_add(refusal.unknown)}") from None
    warn(part_list.warnings)
    if part_list.unknown:
        tell(how_to_add(part_list.unknown))
    when = None if due is None else read_when(due, shop, options.dates)
    ordered = with_order(part_list.parts, order, when, part_list.from_form)
    event = Inject(ordered, batch, urgent, by=by)
    if dry_run:
        _rehearse(desk, event, part_list, as_json)
        return
    outcome = desk.record(event, command)
    warn(outcome.warnings if wait else warnings_of(outcome))
    report = tell if as_json else say
    report(outcome.text)
    if wait:
        desk.settle()
        effect = effect_of(outcome, desk.board.line)
        if outcome.changed and (told := effect_text(effect) if effect.finish_before else promises_text(effect)):
            report(told)
        present(replace(desk.plan(settled=True), warnings=[*part_list.warnings, *outcome.warnings]), as_json, desk=desk)
        return
    # Only a line with promises is worth the wait.
    if desk.board.line.dues and (known := effect_if_known(desk, outcome)) and (told := promises_text(known)):
        report(told)
    if as_json:
        say_json(desk.plan())


def _rehearse(desk: Desk, event: Inject, part_list: PartList, as_json: bool) -> None:
    scene = desk.scene()
    warn(event.doubts(scene))
    if as_json:
        say_json(asdict(part_list.understood) | {"forecast": forecast_of(scene, event)})
        return
    say(describe(replace(part_list, parts=[replace(door, urgent=door.urgent or event.urgent) for door in event.parts])))
    if forecast := forecast_of(scene, event):
        say(f"\n{forecast_text(forecast)}")


@click.command("orders")
@shared.json_option
@shared.desk_options
def orders_command(as_json: bool, desk: Desk) -> None:
    """Print each order's progress, due time and expected finish.

    \b
    Example:
      paintline orders
    """
    desk.board.read()
    has_settled(desk)
    book = order_book(desk.plan())
    if as_json:
        say_json(book)
    else:
        say(orders_text(book.orders) if book.orders else "There is no order on the line.")


@click.command("show")
@wait_option
@shared.json_option
@shared.out_option
@shared.desk_options
def show_command(wait: bool, as_json: bool, out: Path | None, desk: Desk) -> None:
    """Print the plan as it stands, painted doors included.

    \b
    Example:
      paintline show --wait --out plan.xlsx
    """
    if out:
        check_target(out)
    present(desk.plan(settled=wait), as_json, out, desk)
