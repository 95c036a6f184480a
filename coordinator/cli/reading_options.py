"""The flags of every command that reads a part list, and the text of --dry-run."""

import functools
from collections.abc import Callable
from typing import Any, get_args

import click

from coordinator.reading.options import FIELDS, DateOrder, DecimalMark, ReadOptions, SizeOrder, Unit
from coordinator.reading.understood import PartList

_PARTS_SHOWN = 5
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def _pairs(_: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    pairs = []
    for text in given:
        left, equals, right = text.partition("=")
        if not equals or not left.strip():
            raise click.BadParameter(f"write {flag.metavar}, not {text!r}")
        pairs.append((left.strip(), right.strip()))
    return tuple(pairs)


_FLAGS = (
    click.option(
        "--column",
        "columns",
        metavar="FIELD=COLUMN",
        multiple=True,
        callback=_pairs,
        help="Read a field from this header or position (from 1). operation=Finish+Colour joins two columns. "
        f"Repeatable. Fields: {', '.join(FIELDS)}.",
    ),
    click.option(
        "--unit",
        type=click.Choice(get_args(Unit), case_sensitive=False),
        help="Unit of the sizes for which the file gives none.  [default: mm]",
    ),
    click.option(
        "--decimal",
        type=click.Choice(get_args(DecimalMark), case_sensitive=False),
        help="The file's decimal mark, where it does not show what 1.197 or 1,197 means.",
    ),
    click.option(
        "--dates",
        type=click.Choice(get_args(DateOrder), case_sensitive=False),
        help="Whether the day or the month comes first, where the file does not show what 03/04/2027 means.",
    ),
    click.option(
        "--sizes",
        type=click.Choice(get_args(SizeOrder), case_sensitive=False),
        help="Whether the width or the height comes first in a cell like 445 x 715.  [default: as the header says]",
    ),
    click.option("--encoding", metavar="NAME", help="Encoding of a text file, such as cp1250.  [default: detected]"),
    click.option("--sheet", metavar="NAME", help="Sheet of a workbook, by name or position (from 1)."),
    click.option(
        "--where",
        metavar="COLUMN=VALUE",
        multiple=True,
        callback=_pairs,
        help="Take only the rows with this value; * stands for any text. Repeatable.",
    ),
    click.option("--operation", metavar="NAME", help="The colour or finish of the doors that name none."),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reading flags to a command, which receives them as one `options` keyword."""

    @functools.wraps(command)
    def with_options(*args: Any, **keywords: Any) -> Any:
        given = {name: keywords.pop(name) for name in ReadOptions.__struct_fields__}
        given["columns"] = dict(given["columns"])
        return command(*args, options=ReadOptions(**given), **keywords)

    for flag in reversed(_FLAGS):
        flag(with_options)
    return with_options


def describe(part_list: PartList) -> str:
    """Say how a file was understood, and show its first parts."""
    read = part_list.understood
    units = read.units | {"size": read.units.get("width", "mm")}
    kind = [read.format, read.encoding, _SEPARATORS.get(read.separator or "", read.separator)]
    facts = {
        "format": ", ".join(filter(None, kind)),
        "sheet": read.sheet,
        "header": read.header_line and f"line {read.header_line}",
        **{
            field: f"{column}, in {units[field]}" if field in units else column
            for field, column in read.columns.items()
        },
        "ignored": ", ".join(read.ignored),
        "rows": f"{read.rows} read, {read.skipped} skipped, {read.filtered} left out by --where",
        "doors": f"{read.parts}, of which {sum(part.urgent for part in part_list.parts)} rush",
    }
    lines = [f"{name:<14}{fact}" for name, fact in facts.items() if fact]
    for part in part_list.parts[:_PARTS_SHOWN]:
        size = "{:g} x {:g} mm".format(*part.part_dim)
        cells = (part.part_id, size, part.opn_type, "rush" if part.urgent else "", part.label, part.order)
        lines.append("  " + "  ".join(filter(None, cells)))
    if read.parts > _PARTS_SHOWN:
        lines.append(f"  and {read.parts - _PARTS_SHOWN} more")
    return "\n".join(lines)
