"""Find the width and the height of a part's face where a list gives them in one cell, or among three sides."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from msgspec.structs import replace

from coordinator.reading.headers import axes_in, axis_of, meanings
from coordinator.reading.layout import Layout
from coordinator.reading.options import SizeOrder, Unit
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import factors, letters, rough_size
from coordinator.reading.spelling import quoted
from coordinator.reading.table import Cell, Row, text_of

_THICKEST_MM = 60


def split_sizes(rows: list[Row], layout: Layout, order: SizeOrder | None, remarks: Remarks) -> tuple[list[Row], Layout]:
    """Give every row two more cells, with the width and the height from its size cell."""
    column = layout.columns["size"]
    usual = {"wxh": ["width", "height"], "hxw": ["height", "width"]}[order] if order else axes_in(layout.name(column))
    assumed: list[str] = []

    @cache
    def sides(cell: Cell) -> tuple[Cell, Cell]:
        found = factors(cell)
        if len(found) == 1:
            return cell, ""
        axes = [axis_of(letter) for letter in letters(cell)] or usual
        if len(found) == 3 and len(axes) == 3 and "thickness" in axes:
            thickness = axes.index("thickness")
        else:
            thickness = min(reversed(range(len(found))), key=lambda at: rough_size(found[at]))
        named = axes
        if len(found) == 3:
            del found[thickness]
            named = axes[:thickness] + axes[thickness + 1 :] if len(axes) == 3 else axes
        if (width := _width_among(named)) is None:
            assumed.append(text_of(cell))
        return found[width or 0], found[1 - (width or 0)]

    end = max(len(layout.header), max(layout.used()) + 1, min(len(cells) for _, cells in rows))
    rows = [(line, [*cells[:end], *sides(cells[column])]) for line, cells in rows]
    if assumed:
        remarks.warn(
            f"{layout.title(column)} does not say which size comes first, so {quoted(assumed[0])} is read as "
            "width x height; if it is the height, add --sizes hxw"
        )
    return rows, replace(layout, columns=layout.columns | {"width": end, "height": end + 1})


def without_thickness(
    rows: list[Row], layout: Layout, unit_of: Callable[[int], Unit | None], remarks: Remarks
) -> tuple[list[Row], Layout]:
    """With a length or a depth beside the width and the height, one of the three may be the board's thickness."""
    if not layout.chosen.isdisjoint(("width", "height")) or (third := _third_side(layout)) is None:
        return rows, layout
    width, height = layout.size_columns
    units = {column: unit_of(column) for column in (height, width, third)}

    flat = not any(rough_size(cells[height]) for _, cells in rows)  # as a drawing without depth gives it

    def thickness(cells: Sequence[Cell]) -> int | None:
        sides = {column: rough_size(cells[column], unit) for column, unit in units.items()}
        if flat and sides[third]:
            return height
        if not all(sides.values()):
            return None
        # The height is asked first, since a filler strip may be narrower than it is thick.
        thinnest = height if sides[height] <= _THICKEST_MM < sides[third] else min(sides, key=sides.__getitem__)
        return thinnest if sides[thinnest] <= _THICKEST_MM else -1

    thin = [thickness(cells) for _, cells in rows]
    votes = Counter(column for column in thin if column is not None)
    if not votes:
        return rows, layout
    if votes.pop(-1, 0) > votes.total():
        if axis_of(layout.name(third)) == "length":
            other = f"if {quoted(layout.name(third))} holds it, add --column height={third + 1}"
            remarks.warn(f"the height is read from {layout.title(height)}; {other}")
        return rows, layout
    usual = votes.most_common(1)[0][0]
    if usual != third:
        field = "width" if usual == width else "height"
        remarks.warn(
            f"{layout.title(usual)} is taken as the thickness, and the {field} is read from {layout.title(third)}; "
            f"if that is wrong, add --column {field}={usual + 1}"
        )
        layout = replace(layout, columns=layout.columns | {field: third})
    for index, own in enumerate(thin):
        if own is not None and own not in (-1, usual) and len(set(units.values())) == 1:
            line, cells = rows[index]
            # As a drawing program lists a box's sides: the third stands in for whichever is the thickness.
            face = {column: cells[third if column == own else column] for column in (width, height)}
            moved = {layout.columns["width"]: face[width], layout.columns["height"]: face[height]}
            rows[index] = line, [moved.get(column, cell) for column, cell in enumerate(cells)]
            remarks.warn_at(line, f"{layout.title(own)} is taken as the thickness")
    return rows, layout


def _third_side(layout: Layout) -> int | None:
    wanted = ("length", "depth") if axis_of(layout.name(layout.columns["height"])) == "height" else ("depth",)
    rivals = [column for column in layout.unused() if axis_of(layout.name(column)) in wanted]

    def rank(column: int) -> tuple[bool, tuple[int, ...]]:
        meaning = meanings(layout.name(column))[0]
        return meaning.axis == "depth", meaning.rank

    # A lone letter is as likely to be the name of a spreadsheet's column as a depth.
    return min((at for at in rivals if len(layout.name(at)) > 1 or not rank(at)[0]), key=rank, default=None)


def _width_among(axes: list[str]) -> int | None:
    """In "L x H" the length lies across, and in "L x W" upright."""
    sides = [axis for axis in axes if axis != "thickness"]
    if len(sides) == 3:  # but the cell has two, so it leaves out the last
        sides.pop()
    if len(sides) != 2 or sides[0] == sides[1]:
        return None
    if "width" in sides:
        return sides.index("width")
    return 1 - sides.index("height" if "height" in sides else "length")
