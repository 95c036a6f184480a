"""The event file: on each line a number of ended cycles, then a floor command. A stored format: add, never change."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import FieldInfo, fields

from blackboard.errors import BadInput, unknown
from blackboard.records import Part
from blackboard.shop import Shop
from coordinator.clock import read_when
from coordinator.experiments.shift import Happening
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.floor.archive import Archive
from coordinator.floor.arrivals import Inject
from coordinator.floor.booths import PartDone
from coordinator.floor.catalogue import EVENTS
from coordinator.floor.decisions import PartReject, PartRepaint, find_part
from coordinator.floor.event import MOST_CYCLES, Event, When
from coordinator.floor.gate import Advance, Gate
from coordinator.floor.undo import Undo
from coordinator.reading.decoding import decode
from coordinator.reading.files import check_size, read_bytes
from coordinator.reading.options import ReadOptions
from coordinator.reading.orders import with_order
from coordinator.reading.part_list import read_part_list
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import quoted

R = TypeVar("R", bound=Struct)
MAX_BYTES = 1_000_000
# The file itself says when cycles end, and it has no journal or archive to go back to.
_RECORDS = {record.words: record for record in EVENTS if record not in (Advance, PartDone, Undo, Archive)}
_FIRST_WORDS = list(dict.fromkeys(["inject", *(words.split()[0] for words in _RECORDS)]))
_ALIASES = {"--for": "--cycles"}
_WORD = re.compile(r'"[^"]*"|\S+')


def read_events(
    path: Path, shop: Shop, parts: Sequence[Part], options: ReadOptions
) -> tuple[list[Happening], list[str]]:
    """Give the happenings in order of time and the warnings, or raise BadInput with every fault."""
    data = read_bytes(path, MAX_BYTES)
    check_size(data, str(path), MAX_BYTES)
    reader = _Reader(path, shop, parts, options)
    for number, text in enumerate(decode(data, str(path)).text.split("\n"), 1):
        try:
            reader.read(text)
        except BadInput as fault:
            reader.remarks.fault(number, str(fault))
    reader.remarks.refuse_if_faulty()
    return reader.happenings, reader.warnings


class _Reader:
    """Tries each event on a line where no cycle ends, so that the desk itself finds what no rule could carry out."""

    def __init__(self, path: Path, shop: Shop, parts: Sequence[Part], options: ReadOptions) -> None:
        self.remarks = Remarks(str(path))
        self.happenings: list[Happening] = []
        self.warnings: list[str] = []
        self._folder = path.absolute().parent
        self._shop = shop
        self._options = options
        self._rehearsal = operators_desk(shop)
        self._rehearsal.inject(parts)

    def read(self, text: str) -> None:
        if not (words := _words(text)):
            return
        cycle = _number(words[0], "the cycle that begins the line")
        if self.happenings and cycle < (latest := self.happenings[-1].cycle):
            raise BadInput(f"cycle {cycle} comes after cycle {latest}; keep the events in order of time")
        command = words[1:]
        event = self._understand(command)
        if isinstance(event, PartReject | PartRepaint):  # where the part is by then depends on the rule
            find_part(self._rehearsal.board.line, self._rehearsal.board.store, event.part)
        elif not isinstance(event, Gate):
            self._rehearsal.record(event)
        self.happenings.append(Happening(cycle, " ".join(command), lambda desk: desk.record(event)))

    def _understand(self, command: list[str]) -> Event:
        if not command:
            raise BadInput(f"an event must follow the cycle: {', '.join(_FIRST_WORDS)}")
        if command[0] == "inject":
            arrival = _filled(_Arrival, "inject", command[1:])
            part_list = read_part_list(self._folder / arrival.parts, self._shop, self._options)
            self.warnings += part_list.warnings
            due = None if arrival.due is None else read_when(arrival.due, self._shop, self._options.dates)
            return Inject(with_order(part_list.parts, arrival.order, due), arrival.batch, arrival.urgent)
        for length in (1, 2):
            if record := _RECORDS.get(" ".join(command[:length])):
                return _filled(record, record.words, command[length:])
        if near := [_usage(record, words) for words, record in _RECORDS.items() if words.split()[0] == command[0]]:
            raise BadInput(f"expected {', or '.join(near)}")
        raise BadInput(unknown("event", command[0][:100], _FIRST_WORDS))


class _Arrival(Struct):
    parts: str
    batch: str | None = None
    urgent: bool = False
    order: str | None = None
    due: str | None = None


def _filled(record: type[R], name: str, words: list[str]) -> R:
    """As on the command line: the fields that a record requires in their order, and the others as flags."""
    required = [field for field in fields(record) if field.required]
    flags = {f"--{field.encode_name}": field for field in fields(record) if not field.required}
    given: dict[str, object] = {}
    rest = iter(words)
    for word in rest:
        field = flags.get(_ALIASES.get(word, word))
        value = True if field and field.type is bool else next(rest, None) if field else word
        if (field := field or (required.pop(0) if required else None)) is None or value is None:
            break
        counts = field.type in (int, int | None) and isinstance(value, str)
        given[field.name] = _number(str(value), f"the number of {field.name}") if counts else value
    else:
        if not required:
            return record(**given)
    raise BadInput(f"expected {_usage(record, name)}")


def _usage(record: type[Struct], name: str) -> str:
    def shown(field: FieldInfo) -> str:
        if field.required:
            return field.name.upper()
        value = {bool: "", int | None: " N", When | None: " WHEN"}.get(field.type, f" {field.name.upper()}")
        return f"[--{field.encode_name}{value}]"

    return " ".join((name, *(shown(field) for field in fields(record) if field.name not in ("by", "digest"))))


def _words(text: str) -> list[str]:
    """Not a shell's rules, because ids and paths hold apostrophes, backslashes and a # within a word."""
    words = list(takewhile(lambda word: not word.startswith("#"), _WORD.findall(text)))
    if any(word.startswith('"') and not word[1:].endswith('"') for word in words):
        raise BadInput("a quotation mark is not closed")
    return [word[1:-1] if word.startswith('"') else word for word in words]


def _number(word: str, what: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 10 and int(word) <= MOST_CYCLES):
        raise BadInput(f"{what} must be a whole number from 0 to {MOST_CYCLES:,}, not {quoted(word)}")
    return int(word)
