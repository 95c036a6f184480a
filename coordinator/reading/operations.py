"""Give each row its operation, from its finish and its colour: "Matt" beside "White" is `matt-white`.

An operation or a finish that the shop does not have refuses the list. A colour that it does not have earns a warning,
since the column may as well name the board or an edge.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from blackboard.errors import BadInput, unknown
from blackboard.stored.shop import Shop
from coordinator.reading.layout import Layout
from coordinator.reading.limits import MAX_FAULTS, MAX_NAME
from coordinator.reading.operation_names import OperationNames, pieces_of
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import is_blank
from coordinator.reading.spelling import quoted, without_decimals, words
from coordinator.reading.table import Cell, text_of
from coordinator.reading.understood import UnknownOperation, UnknownOperations

_COLOUR_CHARTS = ("ral", "ncs")  # under such a header, 9010 may be the shop's "RAL 9010"
_NAMED_IN_WARNING = 8


class _Match(NamedTuple):
    operation: str
    missing: str = ""  # the name that the shop would need, to tell these doors from others
    refused: bool = False


class OperationColumns:
    """`form` has what stands above the table. `default` is for the rows that name nothing."""

    def __init__(self, layout: Layout, form: dict[str, str], shop: Shop, default: str | None, remarks: Remarks) -> None:
        self._layout, self._form, self._remarks, self._names = layout, form, remarks, OperationNames(shop)
        self._finish_columns = layout.joined.get("operation", [])
        self._colour_columns = layout.joined.get("colour", [])
        self._columns = self._finish_columns + self._colour_columns
        titles = [word for column in self._colour_columns for word in words(layout.name(column))]
        self._charts = [chart for chart in _COLOUR_CHARTS if chart in titles]
        self.default = self._default(text_of(default or ""))
        if self.default:  # a flag counts for more than a form
            self._form = {}
        self._match = cache(self._match_cells)
        self._spellings: dict[tuple[str, ...], str] = {}
        self._doors: Counter[_Match] = Counter()
        self._refused: list[tuple[int, str]] = []

    def read(self, line: int, cells: Sequence[Cell], doors: int) -> str:
        match = self._match(*[cells[column] for column in self._columns])
        if match.missing:
            self._doors[match._replace(operation="")] += doors
        if match.refused:
            self._refused.append((line, match.missing))
        return match.operation

    def refuse_or_warn(self) -> tuple[UnknownOperation, ...]:
        """Once all rows are read. Gives the names that the shop lacks, unless it raises them."""
        lacking = tuple(
            UnknownOperation(name=match.missing, doors=doors, nearest=self._names.nearest(match.missing[:MAX_NAME]))
            for match, doors in list(self._doors.items())[:MAX_FAULTS]
        )
        if self._refused:
            try:
                self._refuse({operation.name for operation in lacking})
            except BadInput as refusal:
                raise UnknownOperations(str(refusal), lacking) from None
        if lacking:
            self._warn(lacking)
        return lacking

    def _default(self, text: str) -> str:
        if text and (name := self._names.usable(text)) is None:
            raise BadInput(f"--operation: {self._why_not(text)}")
        return text and (name or "")

    def _match_cells(self, *cells: Cell) -> _Match:
        finishes, colours = cells[: len(self._finish_columns)], cells[len(self._finish_columns) :]
        finish = "-".join(filter(None, map(text_of, finishes))) or self._form.get("operation", "")
        codes = [without_decimals(text_of(cell)) for cell in colours or [self._form.get("colour", "")]]
        match = self._match_texts(finish, [code for code in codes if not is_blank(code)])
        missing = self._spellings.setdefault(tuple(pieces_of(match.missing)), match.missing) if match.missing else ""
        return match._replace(missing=missing, refused=match.refused and bool(finishes))

    def _match_texts(self, finish: str, colours: list[str]) -> _Match:
        names, whole = self._names, _joined(finish, *colours)
        if not whole:
            return _Match(self.default)
        for text in self._spellings_of(finish, colours):
            if len(text) <= 2 * MAX_NAME and (name := names.known(text)):
                return _Match(name)
        # What the shop knows is safer than a new name, which its workstations may not offer.
        if name := names.known(finish or self.default):
            return _Match(name, whole)
        if name := names.usable(whole):
            return _Match(name)
        if name := names.usable(finish) if finish and colours else None:
            return _Match(name, whole)
        if name := next(filter(None, map(names.known, colours)), None):
            return _Match(name, whole)
        return _Match(self.default, whole, refused=bool(finish))

    def _spellings_of(self, finish: str, colours: list[str]) -> Iterator[str]:
        """Two columns of colours, such as a name and a code, may say the same thing twice."""
        yield _joined(finish, *colours)
        for colour in colours:
            for spelled in (colour, *(_joined(chart, colour) for chart in self._charts)):
                yield from (_joined(finish, spelled), _joined(spelled, finish))

    def _why_not(self, text: str) -> str:
        if len(text) > MAX_NAME:
            return f"the operation {quoted(text)} is longer than {MAX_NAME} characters"
        return unknown("operation", text, self._names.names)

    def _refuse(self, named: set[str]) -> None:
        why_not = cache(lambda name: self._why_not(name) if name in named else f"unknown operation {quoted(name)}")
        place = " and ".join(f"column {column + 1}" for column in self._columns)
        for line, name in self._refused:
            self._remarks.fault(line, f"{why_not(name)} ({place})")
        self._remarks.refuse_if_faulty()

    def _warn(self, lacking: Sequence[UnknownOperation]) -> None:
        listed = ", ".join(
            f"{quoted(operation.name)} ({operation.doors:,} door{'s' * (operation.doors > 1)}"
            + (f"; is it {quoted(operation.nearest)}?)" if operation.nearest else ")")
            for operation in lacking[:_NAMED_IN_WARNING]
        )
        self._remarks.warn(
            f"the shop has no operation for {listed}{', ...' * (len(lacking) > _NAMED_IN_WARNING)}, so the plan does "
            "not tell these colours apart. Add them to [operations] or [finishes], or name the columns that hold the "
            "shop's operations, as in --column operation=Finish+Colour"
        )


def _joined(*texts: str) -> str:
    """With hyphens, and without what another text says too: "Matt white" and "White" are "Matt white"."""
    kept: list[str] = []
    for text in filter(None, texts):
        pieces = set(pieces_of(text))
        if not any(pieces <= set(pieces_of(other)) for other in kept):
            kept = [other for other in kept if not set(pieces_of(other)) <= pieces] + [text]
    return "-".join(kept)
