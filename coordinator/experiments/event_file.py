"""The event file: on each line a number of ended cycles, then a floor command. A stored format: add, never change."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import takewhile
from operator import methodcaller
from pathlib import Path
from typing import NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import FieldInfo, fields, replace

from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.records import Floor, Part
from blackboard.stored.shop import Shop
from coordinator.experiments.shift import Happening
from coordinator.experiments.shift_time import ShiftTime
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.floor.doors import find_part
from coordinator.floor.event import MOST_CYCLES, Event, When
from coordinator.floor.events.archive import Archive
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.catalogue import EVENTS
from coordinator.floor.events.decisions import PartReject
from coordinator.floor.events.equipment import empty_line, known_workstation
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.scans import PartLoad, PartUnload
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.recording.desk import Desk
from coordinator.reading.decoding import decode
from coordinator.reading.files import check_size, read_bytes
from coordinator.reading.options import ReadOptions
from coordinator.reading.orders import with_order
from coordinator.reading.part_list import read_part_list
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import quoted
from coordinator.reading.understood import PartList
from coordinator.times.clock import read_when

R = TypeVar("R", bound=Struct)
MAX_BYTES = 1_000_000
MOST_PARTS = 200_000  # in the whole shift
# The file itself says when cycles end and doors pass, and it has no journal or archive to go back to.
_LEFT_OUT = (Advance, PartDone, PartLoad, PartUnload, Undo, Archive)
_RECORDS = {record.words: record for record in EVENTS if record not in _LEFT_OUT}
_FIRST_WORDS = list(dict.fromkeys(["inject", *(words.split()[0] for words in _RECORDS)]))
_ALIASES = {"--for": "--cycles"}
_WORD = re.compile(r'"[^"]*"|\S+')


def read_events(
    path: Path, shop: Shop, parts: Sequence[Part], options: ReadOptions, start: datetime | None = None
) -> tuple[list[Happening], list[str]]:
    """Give the happenings in order of time and the warnings, or raise BadInput with every fault."""
    data = read_bytes(path, MAX_BYTES)
    check_size(data, str(path), MAX_BYTES)
    reader, remarks = _Reader(path, shop, options), Remarks(str(path))
    lines: list[tuple[int, _Told | BadInput]] = []
    total = len(parts)
    decoded = decode(data, str(path))
    if decoded.guessed:
        remarks.caveat(f"is not UTF-8, so it was read as {decoded.encoding}; if names look wrong, save it as UTF-8")
    for number, text in enumerate(decoded.text.split("\n"), 1):
        try:
            if told := reader.read(text):
                lines.append((number, told))
        except BadInput as fault:
            lines.append((number, fault))
        else:
            total += len(told.event.parts) if told and isinstance(told.event, Inject) else 0
        if total > MOST_PARTS:  # before any of them is put on a line, which is what takes the time
            cause = f"a shift has at most {MOST_PARTS:,} doors, with those that it begins with; this makes {total:,}"
            raise BadInput(remarks.at(number, cause))
    rehearsal, happenings = operators_desk(shop, ShiftTime(shop, start)), []
    rehearsal.inject(parts)
    for number, line in lines:
        try:
            if isinstance(line, BadInput):
                raise line
            _rehearse(rehearsal, line)
            happenings.append(Happening(line.cycle, line.text, methodcaller("record", line.event)))
        except BadInput as fault:
            remarks.fault(number, str(fault))
    remarks.refuse_if_faulty()
    return happenings, remarks.warnings() + reader.warnings


class _Told(NamedTuple):
    cycle: int
    text: str
    event: Event


def _rehearse(desk: Desk, told: _Told) -> None:
    """Try the event on a line where no cycle ends, so that its own rule finds what could never be carried out."""
    scene, event = desk.scene(), told.event
    if isinstance(event, PartReject | PartRepaint):  # where the part is by then depends on who plans
        find_part(scene.line, scene.store, event.part)
    elif isinstance(event, StationDown | StationUp):
        known_workstation(scene.line, event.name)
        whens = [scene.read_when(when) for when in (event.begins, getattr(event, "until", None)) if when is not None]
        if all(isinstance(when, int) for when in whens):  # the cycle of a clock time depends on when the shift begins
            then = Line(replace(empty_line(scene.line.setup), floor=Floor(cycle=told.cycle)))
            event.rule(replace(scene, line=then))
    elif not isinstance(event, Gate):
        desk.record(event)


class _Reader:
    def __init__(self, path: Path, shop: Shop, options: ReadOptions) -> None:
        self.warnings: list[str] = []
        self._folder = path.absolute().parent
        self._shop = shop
        self._options = options
        self._lists: dict[str, PartList] = {}
        self._latest = 0

    def read(self, text: str) -> _Told | None:
        if not (words := _words(text)):
            return None
        cycle = _number(words[0], "the cycle that begins the line")
        if cycle < self._latest:
            raise BadInput(f"cycle {cycle} comes after cycle {self._latest}; keep the events in order of time")
        event = self._understand(words[1:])
        self._latest = cycle
        return _Told(cycle, " ".join(words[1:]), event)

    def _part_list(self, name: str) -> PartList:
        if name not in self._lists:
            part_list = read_part_list(self._folder / name, self._shop, self._options)
            self.warnings += part_list.warnings
            self._lists[name] = part_list
        return self._lists[name]

    def _understand(self, command: list[str]) -> Event:
        if not command:
            raise BadInput(f"an event must follow the cycle: {', '.join(_FIRST_WORDS)}")
        if command[0] == "inject":
            arrival = _filled(_Arrival, "inject", command[1:])
            due = None if arrival.due is None else read_when(str(arrival.due), self._shop, self._options.dates)
            part_list = self._part_list(arrival.parts)
            parts = with_order(part_list.parts, arrival.order, due, part_list.from_form)
            return Inject(parts, arrival.batch, arrival.urgent)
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
    due: When | None = None


def _filled(record: type[R], name: str, words: list[str]) -> R:
    """As on the command line: the fields that a record requires in their order, and the others as flags."""
    required = [field for field in fields(record) if field.required]
    flags = {_flag(field): field for field in fields(record) if not field.required}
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


def _flag(field: FieldInfo) -> str:
    return f"--{field.encode_name.replace('_', '-')}"


def _usage(record: type[Struct], name: str) -> str:
    def shown(field: FieldInfo) -> str:
        if field.required:
            return field.name.upper()
        value = {bool: "", int | None: " N", When | None: " WHEN"}.get(field.type, f" {field.name.upper()}")
        return f"[{_flag(field)}{value}]"

    return " ".join((name, *(shown(field) for field in fields(record) if field.name not in ("by", "digest", "scan"))))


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
