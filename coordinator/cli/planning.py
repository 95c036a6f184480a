"""`plan`: the whole job with no servers."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
import msgspec
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.records import Policy, Start
from coordinator.cli.logs import search_progress
from coordinator.cli.options import FILE, dry_run_option, json_option, out_option, policy_option, start_option
from coordinator.cli.plan_output import present
from coordinator.cli.reading_options import describe, reading_options
from coordinator.cli.situation_options import down_option, now_option
from coordinator.cli.terminal import Progress, say, say_json, warn
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_doubts import doubt_shop
from coordinator.reading.shop_file import read_shop
from coordinator.reading.understood import PartList
from coordinator.reports.files import check_target
from coordinator.reports.writing import warn_if_fleeting
from coordinator.running.embedded import plan_parts
from coordinator.times.circumstances import idle_now, read_now, read_stops
from workstation_agent.trace import Entry, Tracer

QUICK_PARTS = 20_000  # smaller batches are planned before progress would be worth its cost


@click.command("plan")
@click.argument("shop", type=FILE)
@click.argument("parts", type=FILE)
@policy_option
@start_option
@click.option("--seed", type=int, default=0, help="Another seed may give another plan. It also shuffles the messages.")
@down_option
@now_option
@json_option
@out_option
@click.option("--trace", type=FILE, metavar="FILE", help="Write every message between the agents, as JSON Lines.")
@dry_run_option
@reading_options
def plan_command(
    shop: Path,
    parts: Path,
    policy: Policy | None,
    start: Start | None,
    seed: int,
    down: tuple[str, ...],
    now: str | None,
    as_json: bool,
    out: Path | None,
    trace: Path | None,
    dry_run: bool,
    options: ReadOptions,
) -> None:
    """Plan a part list, and say when each order is ready. It needs no servers.

    \b
    Examples:
      paintline plan shop.toml parts.csv --out plan.html
      paintline plan shop.toml parts.csv --down W3=10-14 --now 2027-03-01T06:00
      paintline plan shop.toml parts.xlsx --policy paper --trace messages.jsonl
    """
    # Nearly all that is made here lives to the end, so looking for garbage among it is time lost, at the exit too.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    the_shop = read_shop(shop)
    stops, moment = read_stops(down, the_shop), read_now(now, the_shop)
    part_list = read_part_list(parts, the_shop, options)
    warn(warnings := doubt_shop(the_shop) + part_list.warnings + idle_now(moment, the_shop))
    if dry_run:
        show_understood(part_list, as_json)
        return
    if out:
        check_target(out)
    if trace and (str(trace) == "-" or (out and trace.resolve() == out.resolve())):
        raise BadInput("--trace needs a file of its own")
    for target in filter(None, (out, trace)):
        if target.exists() and any(source.exists() and target.samefile(source) for source in (shop, parts)):
            raise BadInput(f"{target} is one of the inputs; write to another file")
    with search_progress(), _tracer(trace, slow=policy == "paper" or len(part_list.parts) > QUICK_PARTS) as tracer:
        plan = plan_parts(
            the_shop, part_list.parts, policy or "lookahead", start or "claims", seed, tracer, stops, moment
        )
    warn(plan.warnings)
    present(replace(plan, warnings=warnings + plan.warnings), as_json, out)


def show_understood(part_list: PartList, as_json: bool) -> None:
    if as_json:
        say_json(part_list.understood)
    else:
        say(describe(part_list))


@contextmanager
def _tracer(path: Path | None, *, slow: bool) -> Iterator[Tracer | None]:
    progress = Progress()

    def follow(entry: Entry) -> None:
        if entry["type"] == "reset":
            progress(f"the agents are negotiating, pass {entry['pass']}")

    if path is None:
        yield follow if slow else None
        return
    try:
        with path.open("wb") as file:

            def write(entry: Entry) -> None:
                file.write(msgspec.json.encode(entry) + b"\n")
                follow(entry)

            yield write
        warn_if_fleeting(path)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
