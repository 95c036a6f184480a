"""The latest traffic, kept for viewers. Each viewer holds only its place in it, so a slow one costs nothing."""

import threading
import time
from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from workstation_agent.protocol.messages import TYPES
from workstation_agent.trace import Entry

MOST_ENTRIES = 50_000
MOST_BYTES = 16_000_000
MOST_NEGOTIATIONS = 100
GAP = b'{"type":"gap"}'  # stands for entries that are missing
_STRAGGLER_SECONDS = 5.0  # after this, a settled negotiation's number means that the line has begun anew


class Heard(Struct, kw_only=True):
    """One negotiation, as far as this server heard it."""

    id: int  # of its first entry
    number: int
    time: float  # of its first entry, in seconds since 1970
    seconds: float = 0.0  # from its first entry to its last
    messages: int = 0
    claimed: int = 0  # parts
    handed_over: int = 0  # parts
    booked: int = 0  # parts
    door: str | None = None  # the first for which a place was sought, after an everyday event
    drafted: bool = False  # by foresight
    settled: bool = False
    complete: bool = True  # False once its first entries have been forgotten, or if a gap cut it short


class Kept(NamedTuple):
    id: int
    negotiation: int  # its `Heard.id`, or 0 for a gap
    json: bytes


class RecentTraffic:
    """For any number of threads. `on_settled` hears how many seconds each negotiation took."""

    def __init__(self, most_entries: int = MOST_ENTRIES, most_bytes: int = MOST_BYTES) -> None:
        # Ids start at the clock, so one from before a restart is never taken for one of ours.
        self.last_id = time.time_ns() // 1000
        self.on_settled: Callable[[float], None] = lambda seconds: None
        self._most_entries, self._most_bytes = most_entries, most_bytes
        self._lock = threading.Lock()
        self._kept: deque[Kept] = deque()
        self._bytes = 0
        self._heard: deque[Heard] = deque(maxlen=MOST_NEGOTIATIONS)

    def add(self, entry: Entry) -> None:
        now = time.time()
        encoded = msgspec.json.encode(entry | {"time": round(now, 4)})
        with self._lock:
            self.last_id += 1
            heard = self._negotiation_of(entry, now)
            self._count(heard, entry, now)
            self._keep(Kept(self.last_id, heard.id, encoded))

    def add_gap(self) -> None:
        """Entries may have passed unheard since the last one."""
        with self._lock:
            self.last_id += 1
            if self._heard and not self._heard[-1].settled:
                self._heard[-1].complete = False
            self._keep(Kept(self.last_id, 0, GAP))

    def after(self, last_id: int, most: int) -> tuple[int, list[Kept]]:
        """The id to go on from, which is not `last_id` if entries were missed, and the entries that follow it."""
        with self._lock:
            before_first = self.last_id - len(self._kept)
            if not before_first <= last_id <= self.last_id:
                last_id = before_first
            start = last_id - before_first
            return last_id, list(islice(self._kept, start, start + most))

    def negotiations(self) -> list[Heard]:
        """Those in which something was said, claimed or booked, the latest first."""
        with self._lock:
            first = self._kept[0] if self._kept else Kept(self.last_id + 1, 0, b"")
            return [
                replace(heard, complete=heard.complete and heard.id >= first.id)
                for heard in reversed(self._heard)
                if _is_eventful(heard) and (heard.id >= first.id or heard.id == first.negotiation)
            ]

    def entries_of(self, negotiation: int) -> list[Entry]:
        with self._lock:
            found = [kept.json for kept in self._kept if kept.negotiation == negotiation]
        return [msgspec.json.decode(encoded) for encoded in found]

    def _keep(self, kept: Kept) -> None:
        self._kept.append(kept)
        self._bytes += len(kept.json)
        while len(self._kept) > self._most_entries or self._bytes > self._most_bytes:
            self._bytes -= len(self._kept.popleft().json)

    def _negotiation_of(self, entry: Entry, now: float) -> Heard:
        number = entry.get("negotiation")
        number = number if isinstance(number, int) else 0
        # Each agent has its own connection, so entries of two negotiations can overtake each other.
        for heard in islice(reversed(self._heard), 2):
            is_over = heard.settled and now - heard.time - heard.seconds > _STRAGGLER_SECONDS
            if heard.number == number and not is_over:
                return heard
        # Every cycle ends in a quiet negotiation, and these must not crowd out the others.
        if len(self._heard) > 1 and not _is_eventful(self._heard[-2]):
            del self._heard[-2]
        self._heard.append(Heard(id=self.last_id, number=number, time=now))
        return self._heard[-1]

    def _count(self, heard: Heard, entry: Entry, now: float) -> None:
        what, parts = entry["type"], len(entry.get("parts", ()))
        heard.seconds = max(0.0, now - heard.time)
        heard.messages += what in TYPES
        heard.claimed += parts if what == "claim" else 0
        heard.handed_over += parts if what == "acknowledgement" else 0
        heard.booked += parts if what == "book" else 0
        heard.drafted |= what == "advice" and bool(entry.get("workstations"))
        if what == "reset" and parts:
            heard.door = heard.door or entry["parts"][0]
        if what == "settled":
            heard.settled = True
            self.on_settled(heard.seconds)


def _is_eventful(heard: Heard) -> bool:
    return bool(heard.messages or heard.claimed or heard.booked)
