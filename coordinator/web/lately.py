"""What the journal's latest entries mean to each booth: what it was told to do by hand, and what it can take back."""

import re

from msgspec import Struct

from blackboard.board import Blackboard
from blackboard.line import Line
from blackboard.stored.journal import Entry
from blackboard.stores import Store
from coordinator.floor.events.booths import PartDone, reporter
from coordinator.floor.events.gate import Gate
from coordinator.floor.events.scans import PartLoad, PartUnload

ENTRIES_READ = 400
MOST_NOTICES = 20
_SCANS = (Gate.words, PartLoad.words, PartUnload.words)  # whoever scans has read their warnings


class Notice(Struct, frozen=True):
    """A warning that names a workstation, such as that a listed changeover is withdrawn."""

    entry: int
    text: str
    workstations: list[str]


class LastReport(Struct, frozen=True):
    entry: int
    part: str


class Lately(Struct, frozen=True):
    notices: list[Notice]  # since about the latest gate opening
    reports: dict[str, LastReport]  # by workstation, while the door is still inside


def lately(board: Blackboard) -> Lately:
    line, store = board.line, board.store
    since = line.floor.gate_due - line.setup.shop.gate_every
    entries = store.entries(range(1, line.floor.entries + 1)[-ENTRIES_READ:]).values()
    standing = [entry for entry in entries if entry.cycle >= since and not entry.undone_by]
    return Lately(_notices(line, standing)[-MOST_NOTICES:], _reports(line, store, standing))


def _notices(line: Line, entries: list[Entry]) -> list[Notice]:
    def named_in(text: str) -> list[str]:
        return [name for name in line.setup.shop.workstations if re.search(rf"(?<!\S){re.escape(name)}(?![\w-])", text)]

    warnings = ((entry.number, text) for entry in entries if entry.event not in _SCANS for text in entry.warnings)
    return [Notice(number, text, names) for number, text in warnings if (names := named_in(text))]


def _reports(line: Line, store: Store, entries: list[Entry]) -> dict[str, LastReport]:
    trails = store.trails([entry.number for entry in entries if entry.event == PartDone.words])
    latest = {reporter(trails[number]): number for number in sorted(trails)}
    reports = {}
    for name, number in latest.items():
        for part_id, was in trails[number].parts.items():
            door = line.inside.get(name or "", {}).get(was.cycle or 0)
            if name and was.part_status == "loaded" and door and door.part_id == part_id:
                reports[name] = LastReport(number, part_id)
    return reports
