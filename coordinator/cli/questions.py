"""`explain` and `verify`: questions about a plan, on files or on a running line. Neither writes anything."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from blackboard.records import Part, Policy
from blackboard.shop import Shop
from coordinator.cli.options import FILE, json_option, open_desk, policy_option, server_options, timeout_option
from coordinator.cli.reading_options import reading_options
from coordinator.cli.terminal import Progress, say, say_json, warn
from coordinator.reading.files import STREAM
from coordinator.reading.options import ReadOptions
from workstation_agent.servers import Servers

if TYPE_CHECKING:
    from coordinator.analysis.verifying.proposal import Proposal

FAULTY = 1


@click.command("explain")
@click.argument("words", metavar="[SHOP PARTS] [PART]", nargs=-1)
@json_option
@policy_option
@reading_options
@server_options
def explain_command(
    words: tuple[str, ...], as_json: bool, policy: Policy | None, options: ReadOptions, servers: Servers
) -> None:
    """Say what limits the batch, or why one part waits.

    Without PART it also plans a private copy with one more tool or workstation, and says
    what each would save. Without SHOP and PARTS it asks about the running line.

    \b
    Examples:
      paintline explain shop.toml parts.csv
      paintline explain shop.toml parts.csv P17
      paintline explain P17
    """
    from coordinator.analysis.explaining.answers import about_batch, about_part, batch_text
    from coordinator.embedded import embedded_desk
    from coordinator.floor.decisions import find_part

    if len(words) > 3:
        raise click.UsageError("give SHOP PARTS, SHOP PARTS PART, PART, or nothing")
    if len(words) >= 2:
        shop, parts = _read(Path(words[0]), Path(words[1]), options)
        desk = embedded_desk(shop, policy or "lookahead")
        warn(desk.inject(parts).warnings)
        desk.settle()
    elif policy or options != ReadOptions():
        raise click.UsageError("--policy and the flags for reading a part list need SHOP and PARTS")
    elif words and words[0].endswith(".toml") and Path(words[0]).is_file():
        raise click.UsageError("a shop file needs its part list: paintline explain SHOP PARTS")
    else:
        desk = open_desk(servers)

    line = desk.board.read()
    if len(words) in (1, 3):
        part = about_part(line, find_part(line, desk.board.store, words[-1]))
        _answer(part, part.text, as_json)
    else:
        batch = about_batch(line, desk.board.store.output(), Progress())
        _answer(batch, batch_text(batch), as_json)


@click.command("verify")
@click.argument("files", metavar="[SHOP PARTS] [PLAN]", nargs=-1, type=FILE)
@json_option
@reading_options
@server_options
@timeout_option
def verify_command(
    files: tuple[Path, ...], as_json: bool, options: ReadOptions, servers: Servers, timeout: float
) -> None:
    """Check a plan against the rules, and score it against the bound.

    PLAN is JSON, CSV or XLSX with a part, a workstation and a cycle in each row. Without SHOP
    and PARTS it is checked against the running line, and with no file at all the line's own
    plan is, once it has settled. The exit status is 1 if there is a fault.

    \b
    Examples:
      paintline verify shop.toml parts.csv by-hand.xlsx
      paintline verify
    """
    from coordinator.analysis.verifying.from_files import of_files
    from coordinator.analysis.verifying.proposal import proposal_of
    from coordinator.analysis.verifying.situation import of_line
    from coordinator.analysis.verifying.verdict import verdict_text, verify
    from coordinator.forecast import plan_of

    if len(files) not in (0, 1, 3):
        raise click.UsageError("give SHOP PARTS PLAN; or, for the running line, PLAN or nothing")
    if files.count(STREAM) > 1:
        raise click.UsageError("only one of the files can be standard input")
    if len(files) == 3:
        shop, parts = _read(files[0], files[1], options)
        proposal = _read_plan(files[2])
        verdict = verify(of_files(shop, parts, proposal), proposal)
    elif options != ReadOptions():
        raise click.UsageError("the flags for reading a part list need SHOP and PARTS")
    else:
        saved = _read_plan(files[0]) if files else None
        desk = open_desk(servers, timeout)
        if saved is None:
            desk.settle()
        line, output = desk.board.line, desk.board.store.output()
        verdict = verify(of_line(line, output), saved or proposal_of(plan_of(line, output)))
    _answer(verdict, verdict_text(verdict), as_json)
    if not verdict.valid:
        raise click.exceptions.Exit(FAULTY)


def _read(shop_file: Path, parts_file: Path, options: ReadOptions) -> tuple[Shop, list[Part]]:
    from coordinator.reading.part_list import read_part_list
    from coordinator.reading.shop_file import read_shop

    shop = read_shop(shop_file)
    part_list = read_part_list(parts_file, shop, options)
    warn(part_list.warnings)
    return shop, list(part_list.parts)


def _read_plan(file: Path) -> "Proposal":
    from coordinator.analysis.verifying.plan_file import read_plan

    proposal, warnings = read_plan(file)
    warn(warnings)
    return proposal


def _answer(value: object, text: str, as_json: bool) -> None:
    if as_json:
        say_json(value)
    else:
        say(text)
