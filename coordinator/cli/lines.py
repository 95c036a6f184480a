"""`init`, `inject` and `show`: put work on a deployed line and see what the agents made of it."""

from pathlib import Path

import click
from msgspec.structs import replace

from blackboard.records import Policy, Start
from coordinator.cli import options as shared
from coordinator.cli.effects import report_effect
from coordinator.cli.plan_output import present
from coordinator.cli.planning import show_understood
from coordinator.cli.reading_options import reading_options
from coordinator.cli.terminal import say, say_json, tell, warn
from coordinator.floor.desk import Desk
from coordinator.floor.outcome import effect_of
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.reports.files import check_target
from coordinator.reports.summary import effect_text

wait_option = click.option("--wait", is_flag=True, help="Wait for the plan to settle, and print it.")


@click.command("init")
@click.argument("shop", type=shared.FILE)
@shared.policy_option
@shared.start_option
@click.option("--reset", is_flag=True, help="Discard every part and the line's history.")
@shared.json_option
@shared.desk_options
def init_command(
    shop: Path, policy: Policy | None, start: Start | None, reset: bool, as_json: bool, desk: Desk
) -> None:
    """Put the shop on the blackboard, or change it on a running line.

    Work is kept unless you give --reset. A line keeps its policy unless you give another.

    \b
    Example:
      paintline init shop.toml --policy paper
    """
    report_effect(desk, desk.init(read_shop(shop), policy, start, reset=reset), as_json)


@click.command("inject")
@click.argument("parts", type=shared.FILE)
@click.option("--batch", metavar="ID", help="Name the batch, which makes it safe to inject again.")
@click.option("--urgent", is_flag=True, help="Every part is urgent.")
@wait_option
@shared.json_option
@shared.dry_run_option
@reading_options
@shared.desk_options
def inject_command(
    parts: Path,
    batch: str | None,
    urgent: bool,
    wait: bool,
    as_json: bool,
    dry_run: bool,
    options: ReadOptions,
    desk: Desk,
) -> None:
    """Add a part list to the line. The agents notice it by themselves.

    \b
    Examples:
      paintline inject order-2291.csv --batch 2291 --wait
      paintline inject - --urgent < rush.csv
    """
    part_list = read_part_list(parts, desk.board.read().setup.shop, options)
    warn(part_list.warnings)
    if dry_run:
        parts_as_injected = [replace(part, urgent=part.urgent or urgent) for part in part_list.parts]
        show_understood(replace(part_list, parts=parts_as_injected), as_json)
        return
    outcome = desk.inject(part_list.parts, batch, urgent=urgent)
    warn(outcome.warnings)
    (tell if as_json else say)(outcome.text)
    if wait:
        desk.settle()
        if outcome.before and outcome.changed:
            (tell if as_json else say)(effect_text(effect_of(outcome, desk.board.line)))
        present(replace(desk.plan(settled=True), warnings=[*part_list.warnings, *outcome.warnings]), as_json)
    elif as_json:
        say_json(desk.plan())


@click.command("show")
@wait_option
@shared.json_option
@shared.out_option
@shared.desk_options
def show_command(wait: bool, as_json: bool, out: Path | None, desk: Desk) -> None:
    """Print the plan as it stands, painted parts included.

    \b
    Example:
      paintline show --wait --out plan.xlsx
    """
    if out:
        check_target(out)
    present(desk.plan(settled=wait), as_json, out)
