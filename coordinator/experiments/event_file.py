"""The event file: on each line a number of ended cycles, then a floor command. A stored format: add, never change."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from pathlib import Path

from blackboard.errors import BadInput, unknown
from blackboard.records import Part
from blackboard.shop import Shop
from coordinator.experiments.shift import Happening
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.floor.decisions import find_part
from coordinator.floor.desk import Desk
from coordinator.floor.event import MOST_CYCLES
from coordinator.floor.outcome import Outcome
from coordinator.reading.decoding import decode
from coordinator.reading.files import check_size, read_bytes
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import quoted

MAX_BYTES = 1_000_000
USAGE = {
    "inject": "inject PARTS [--urgent]",
    "station": "station down NAME [--cycles N], or station up NAME",
    "tool": "tool set NAME COPIES",
    "part": "part urgent|cancel|reject ID, or part move ID WORKSTATION",
    "gate": "gate",
}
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
        report = self._understand(command)
        match command:
            case ["part", "reject", part]:  # which workstation rejects it depends on the rule
                find_part(self._rehearsal.board.line, self._rehearsal.board.store, part)
            case _ if command != ["gate"]:
                report(self._rehearsal)
        self.happenings.append(Happening(cycle, " ".join(command), report))

    def _understand(self, command: list[str]) -> Callable[[Desk], Outcome]:
        match command:
            case ["inject", file] | ["inject", file, "--urgent"] | ["inject", "--urgent", file] if file != "--urgent":
                part_list = read_part_list(self._folder / file, self._shop, self._options)
                self.warnings += part_list.warnings
                return lambda desk: desk.inject(part_list.parts, urgent="--urgent" in command)
            case ["station", "down", name]:
                return lambda desk: desk.station_down(name)
            case ["station", "down", name, "--cycles" | "--for", count]:
                cycles = _number(count, "the number of cycles")
                return lambda desk: desk.station_down(name, cycles)
            case ["station", "up", name]:
                return lambda desk: desk.station_up(name)
            case ["tool", "set", name, count]:
                copies = _number(count, "the number of copies")
                return lambda desk: desk.set_tool(name, copies)
            case ["part", "urgent", part]:
                return lambda desk: desk.make_urgent(part)
            case ["part", "cancel", part]:
                return lambda desk: desk.cancel(part)
            case ["part", "reject", part]:
                return lambda desk: desk.reject(part)
            case ["part", "move", part, name]:
                return lambda desk: desk.move(part, name)
            case ["gate"]:
                return lambda desk: desk.gate()
            case [first, *_] if first in USAGE:
                raise BadInput(f"expected {USAGE[first]}")
            case [first, *_]:
                raise BadInput(unknown("event", first[:100], USAGE))
        raise BadInput(f"an event must follow the cycle: {', '.join(USAGE)}")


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
