"""`new`, `shop` and `colour`: a shop to start from, the line's shop as a file, and one more colour."""

import shlex
from datetime import date
from pathlib import Path

import click
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop
from coordinator.cli import options as shared
from coordinator.cli.reading_options import reading_options
from coordinator.cli.shift import reports
from coordinator.cli.terminal import say, warn
from coordinator.floor.recording.desk import Desk
from coordinator.reading.files import STREAM, read_input
from coordinator.reading.limits import MAX_BYTES
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import parse_part_list
from coordinator.reading.shop_file import parse_shop
from coordinator.reports.writing import check_writable, write_whole
from coordinator.shops.edits import ColourAdd, file_on
from coordinator.shops.starter import bare_shop, local_timezone, starter_file, starter_parts, starter_shop

_COLUMNS_OF_BOOTHS = dict.fromkeys(("workstations", "start", "pin"), "")


@click.command("new")
@click.argument("folder", type=click.Path(path_type=Path), default=".")
@click.option("--from", "parts", type=shared.FILE, metavar="PARTS", help="Suit the booths and colours to this list.")
@reading_options
def new_command(folder: Path, parts: Path | None, options: ReadOptions) -> None:
    """Write a commented shop.toml to start from, and a small parts.csv.

    With --from there is no parts.csv. It never replaces a file.

    \b
    Examples:
      paintline new my-shop
      paintline new --from order-2291.xlsx
    """
    shop = _suited_to(parts, options) if parts else starter_shop(local_timezone())
    files = {folder / "shop.toml": starter_file(shop)}
    if not parts:
        files[folder / "parts.csv"] = starter_parts(date.today())
    _write_new(files)
    shop_path, parts_path = (shlex.quote(str(path)) for path in (folder / "shop.toml", parts or folder / "parts.csv"))
    say(f"Wrote {' and '.join(map(str, files))}. The shop's figures are guesses: put in your own.")
    say(f"See a plan:    paintline plan {shop_path} {parts_path}\nRun the line:  paintline up {shop_path}")


def _suited_to(parts: Path, options: ReadOptions) -> Shop:
    data, name = read_input(parts, MAX_BYTES)
    timezone = local_timezone()
    without_booths = replace(options, columns=_COLUMNS_OF_BOOTHS | options.columns)
    part_list = parse_part_list(data, name, bare_shop(timezone), without_booths)
    warn(part_list.warnings)
    shop = parse_shop(starter_file(starter_shop(timezone, part_list.parts, options.columns)).encode(), "the new shop")
    try:
        parse_part_list(data, name, shop, options)
    except BadInput as refusal:
        warn([f"give the new shop's booths the names that the list has for them:\n{refusal}"])
    return shop


def _write_new(files: dict[Path, str]) -> None:
    for path in files:
        if path.exists() or path.is_symlink():
            raise BadInput(f"{path} exists already, and nothing was written; name another folder")
    for path, text in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise BadInput(f"cannot write {path}: {error.strerror}") from None


@click.command("shop")
@click.option("--out", type=shared.FILE, metavar="FILE", default=STREAM, help="Write it to this file.")
@shared.desk_options
def shop_command(out: Path, desk: Desk) -> None:
    """Print the line's shop as a shop file, with its comments and any changes made on the page.

    \b
    Example:
      paintline shop --out shop.toml
    """
    check_writable(out)
    write_whole(out, file_on(desk.board.read()).encode())


@click.group("colour")
def colour_command() -> None:
    """Add a colour to the line's shop.

    \b
    Example:
      paintline colour add matt-teal --like matt-sage
    """


@colour_command.command("add")
@click.argument("name")
@click.option("--like", metavar="COLOUR", help="Paint it as this one: in its booths, with its coats and drying times.")
@reports(ColourAdd)
def add_colour() -> None:
    """Add a colour that a part list names and the shop does not have.

    \b
    Example:
      paintline colour add matt-teal --like matt-sage
    """
