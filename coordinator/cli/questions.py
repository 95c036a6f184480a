"""`explain` and `verify`: questions about a plan, on files or on a running line. Neither writes anything."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from blackboard.stored.records import Part, Policy, Stop
from blackboard.stored.shop import Shop
from coordinator.cli.options import FILE, json_option, open_desk, policy_option, server_options, timeout_option
from coordinator.cli.reading_options import reading_options
from coordinator.cli.situation_options import down_option, now_option
from coordinator.cli.terminal import Progress, say, say_json, warn
from coordinator.reading.files import STREAM
from coordinator.reading.options import ReadOptions
from coordinator.times.circumstances import idle_now, read_now, read_stops
from workstation_agent.servers import Servers

if TYPE_CHECKING:
    from coordinator.verifying.proposal import Proposal

FAULTY = 1


@click.command("explain")
@click.argument("words", metavar="[SHOP PARTS] [PART | ORDER]", nargs=-1)
@click.option("--order", "is_order", is_flag=True, help="Ask about the order, where a door has the same name.")
@json_option
@policy_option
@down_option
@now_option
@reading_options
@server_options
def explain_command(
    words: tuple[str, ...],
    is_order: bool,
    as_json: bool,
    policy: Policy | None,
    down: tuple[str, ...],
    now: str | None,
    options: ReadOptions,
    servers: Servers,
) -> None:
    """Say what limits the batch, when an order will be ready, or what a door waits for.

    Name a door or an order to ask about that one. Name neither to learn what you would gain from one more tool or
    booth, a larger rack or a more frequent gate.

    With SHOP and PARTS it plans those files. Without them it asks about the running line.

    \b
    Examples:
      paintline explain shop.toml parts.csv
      paintline explain shop.toml parts.csv K07 --down W3=10-14
      paintline explain K07.12
    """
    from coordinator.explaining.answers import about_batch, about_name, batch_text
    from coordinator.running.embedded import stopped_desk

    if len(words) > 3 or (is_order and len(words) in (0, 2)):
        raise click.UsageError("give SHOP PARTS or nothing, and after that one PART or ORDER if you like")
    if len(words) >= 2:
        shop, parts, stops, moment = _read(Path(words[0]), Path(words[1]), options, down, now)
        desk = stopped_desk(shop, policy or "lookahead", stops=stops, now=moment)
        warn(desk.inject(parts).warnings)
        desk.settle()
    elif policy or down or now or options != ReadOptions():
        raise click.UsageError("--policy, --down, --now and the flags for reading a part list need SHOP and PARTS")
    elif words and words[0].endswith(".toml") and Path(words[0]).is_file():
        raise click.UsageError("a shop file needs its part list: paintline explain SHOP PARTS")
    else:
        desk = open_desk(servers)

    if len(words) in (1, 3):
        told = about_name(desk.scene(), words[-1], is_order=is_order)
        _answer(told, told.text, as_json)
    else:
        batch = about_batch(desk.scene(), Progress())
        _answer(batch, batch_text(batch), as_json)


@click.command("verify")
@click.argument("files", metavar="[SHOP PARTS] [PLAN]", nargs=-1, type=FILE)
@json_option
@down_option
@now_option
@reading_options
@server_options
@timeout_option
def verify_command(
    files: tuple[Path, ...],
    as_json: bool,
    down: tuple[str, ...],
    now: str | None,
    options: ReadOptions,
    servers: Servers,
    timeout: float,
) -> None:
    """Check a plan against the shop's rules, and say how far it can be from the best.

    PLAN is JSON, CSV or XLSX. It has a row for each coat, with the part, the workstation and the
    coat's last cycle. The exit status is 1 if there is a fault.

    Without SHOP and PARTS, PLAN is checked against the running line. With no file at all, the
    line's own plan is checked once it has settled.

    \b
    Examples:
      paintline verify shop.toml parts.csv by-hand.xlsx
      paintline verify
    """
    from coordinator.plans.forecast import plan_of
    from coordinator.plans.time_words import words_of
    from coordinator.times.present import clock_of
    from coordinator.verifying.findings import verdict_text
    from coordinator.verifying.from_files import of_files
    from coordinator.verifying.proposal import proposal_of
    from coordinator.verifying.situation import of_line
    from coordinator.verifying.verdict import verify

    if len(files) not in (0, 1, 3):
        raise click.UsageError("give SHOP PARTS PLAN; or, for the running line, PLAN or nothing")
    if files.count(STREAM) > 1:
        raise click.UsageError("only one of the files can be standard input")
    if len(files) == 3:
        shop, parts, stops, moment = _read(files[0], files[1], options, down, now)
        proposal = _read_plan(files[2])
        situation = of_files(shop, parts, proposal, stops, moment)
    elif down or now or options != ReadOptions():
        raise click.UsageError("--down, --now and the flags for reading a part list need SHOP and PARTS")
    else:
        saved = _read_plan(files[0]) if files else None
        desk = open_desk(servers, timeout)
        if saved is None:
            desk.settle()
        line, output, moment = desk.board.line, desk.board.store.output(), desk.now()
        situation = of_line(line, output, desk.board.store.past_dues(), moment)
        proposal = saved or proposal_of(plan_of(line, output, now=moment))
    verdict, words = verify(situation, proposal), words_of(clock_of(situation.shop, situation.floor, moment))
    _answer(verdict, verdict_text(verdict, words), as_json)
    if not verdict.valid:
        raise click.exceptions.Exit(FAULTY)


def _read(
    shop_file: Path, parts_file: Path, options: ReadOptions, down: tuple[str, ...], now: str | None
) -> tuple[Shop, list[Part], list[tuple[str, Stop]], datetime | None]:
    from coordinator.reading.part_list import read_part_list
    from coordinator.reading.shop_doubts import doubt_shop
    from coordinator.reading.shop_file import read_shop

    shop = read_shop(shop_file)
    stops, moment = read_stops(down, shop), read_now(now, shop)
    part_list = read_part_list(parts_file, shop, options)
    warn(doubt_shop(shop) + part_list.warnings + idle_now(moment, shop))
    return shop, list(part_list.parts), stops, moment


def _read_plan(file: Path) -> "Proposal":
    from coordinator.verifying.plan_file import read_plan

    proposal, warnings = read_plan(file)
    warn(warnings)
    return proposal


def _answer(value: object, text: str, as_json: bool) -> None:
    if as_json:
        say_json(value)
    else:
        say(text)
