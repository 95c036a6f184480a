"""Read a part list: bytes become a table, its header gives a layout, and its rows become parts."""

from pathlib import Path

from blackboard.errors import BadInput, unknown
from blackboard.stored.shop import Shop
from coordinator.reading.by_values import settle_by_values
from coordinator.reading.coat_lengths import refuse_long_coats
from coordinator.reading.columns import SIZES
from coordinator.reading.doubts import doubt_columns, doubt_gaps, doubt_operations, doubt_sizes, name_unread_columns
from coordinator.reading.due_dates import settle_times
from coordinator.reading.faces import split_sizes, without_thickness
from coordinator.reading.files import check_size, read_input
from coordinator.reading.formats.detection import read_table
from coordinator.reading.layout import Layout, LayoutFinder
from coordinator.reading.limits import MAX_BYTES, MAX_ROWS
from coordinator.reading.no_header import why_no_header
from coordinator.reading.operations import OperationColumns
from coordinator.reading.options import FIELDS, ReadOptions, Unit
from coordinator.reading.order_form import read_form
from coordinator.reading.orders import OrderColumns
from coordinator.reading.parts import PartMaker
from coordinator.reading.remarks import Remarks
from coordinator.reading.rows import below_header, body_of
from coordinator.reading.selection import selected_lines, where_column
from coordinator.reading.spelling import Names, name_key, quoted
from coordinator.reading.stock_sheets import without_stock
from coordinator.reading.table import Row, Table
from coordinator.reading.understood import PartList, Understood

_DEFAULTS = ReadOptions()


def read_part_list(source: Path, shop: Shop, options: ReadOptions = _DEFAULTS) -> PartList:
    """Read a file, or standard input for `-`."""
    return parse_part_list(*read_input(source, MAX_BYTES), shop, options)


def parse_part_list(data: bytes, name: str, shop: Shop, options: ReadOptions = _DEFAULTS) -> PartList:
    """Give at least one part, or raise BadInput with every fault. `name` serves only the messages."""
    check_size(data, name, MAX_BYTES)
    given = _checked(options.columns)
    finder = LayoutFinder(given, shop.columns)
    remarks = Remarks(name)

    table = read_table(data, options, finder.has_header, remarks)
    remarks.row_word = table.row_word
    if not table.rows:
        raise BadInput(f"{name}: the file holds no doors")
    if len(table.rows) > MAX_ROWS:
        raise BadInput(f"{name}: more than the limit of {MAX_ROWS:,} rows")
    if (layout := finder.find(table.rows, remarks)) is None:
        raise BadInput(why_no_header(table, given, remarks))
    rows, layout, units = _body(table, layout, options, remarks)
    doubt_columns(layout, remarks)
    layout = settle_times(rows, settle_by_values(rows, layout, remarks))
    form = read_form([*table.heading, *table.rows[: max(0, layout.first_row - 1)]], layout, remarks)

    operations = OperationColumns(layout, form, shop, options.operation, remarks)
    orders = OrderColumns(rows, layout, form, shop, options.dates, remarks)
    workstations = Names("booth", shop.workstations)
    maker = PartMaker(rows, layout, units, options.decimal, workstations, operations, orders, remarks)
    parts = maker.make(selected_lines(rows, layout, options.where, remarks) if options.where else None)
    unknown_colours = operations.refuse_or_warn()
    remarks.refuse_if_faulty()
    if not parts:
        cause = "no doors match every --where" if options.where else "the file holds no doors"
        raise BadInput("\n".join([f"{name}: {cause}", *remarks.warnings()]))
    refuse_long_coats(parts, shop, name)
    doubt_sizes(parts, maker.size_reader, remarks)
    doubt_operations(parts, operations.default, remarks)
    doubt_gaps(rows, layout, remarks)
    name_unread_columns(rows, layout, {where_column(layout, title) or 0 for title, _ in options.where}, remarks)

    shown = [field for field in FIELDS if field not in SIZES or "size" not in layout.columns]
    understood = Understood(
        format=table.format,
        encoding=table.encoding,
        separator=table.separator,
        sheet=table.sheet,
        header_line=layout.header_line,
        columns={field: layout.source(field) for field in shown if field in layout.columns}
        | {field: f"{quoted(text)}, above the table" for field, text in form.items()},
        units={size: unit or "mm" for size, unit in units.items()},
        ignored=tuple(layout.ignored()),
        rows=maker.rows_read,
        skipped=remarks.skipped,
        filtered=maker.rows_filtered,
        parts=len(parts),
    )
    return PartList(
        parts=parts,
        warnings=remarks.warnings(),
        understood=understood,
        unknown=unknown_colours,
        from_form=frozenset(form),
    )


def _body(
    table: Table, layout: Layout, options: ReadOptions, remarks: Remarks
) -> tuple[list[Row], Layout, dict[str, Unit | None]]:
    """The rows of parts, with a column for the width and one for the height, and the unit of each."""
    rows, units_below = below_header(body_of(table, layout, remarks), layout, remarks)
    if not rows:
        raise BadInput(f"{remarks.name}: the file holds no doors, only a header")

    def unit_of(column: int) -> Unit | None:
        return units_below.get(column) or layout.unit(column) or options.unit

    if "size" in layout.columns:
        rows, layout = split_sizes(rows, layout, options.sizes, remarks)
    else:
        rows, layout = without_thickness(rows, layout, unit_of, remarks)
    units = {size: unit_of(layout.columns.get("size", layout.columns[size])) for size in SIZES}
    return without_stock(rows, layout, units, remarks), layout, units


def _checked(columns: dict[str, str]) -> dict[str, str]:
    for field in columns:
        if name_key(field) not in FIELDS:
            raise BadInput(f"--column: {unknown('field', field, FIELDS)}")
    return {name_key(field): wanted.strip() for field, wanted in columns.items()}
