"""The store for a line in one process. Callers with several threads bring their own lock."""

import time
from collections import OrderedDict, deque
from collections.abc import Callable, Collection, Mapping
from itertools import islice
from typing import Any, TypeVar

from blackboard.stored.change import FACTS, HISTORY, Change, has_left
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.records import Batch, Due, Part, Receipt
from blackboard.stores import LOG_LENGTH, Head, Lease

K = TypeVar("K")
T = TypeVar("T")
RECEIPTS_KEPT = 10_000


class MemoryStore:
    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self.listeners: list[Callable[[Change], None]] = []  # called after each write; the bell of this store
        self.now = clock
        self._head = Head(0, "")
        self._log: deque[tuple[Head, Change]] = deque(maxlen=LOG_LENGTH)
        self._facts: dict[str, Any] = {}
        self._parts: dict[str, Part] = {}
        self._output: dict[str, Part] = {}
        self._batches: dict[str, Batch] = {}
        self._history: dict[str, dict[Any, Any]] = {name: {} for name in HISTORY}
        self._receipts: OrderedDict[str, Receipt] = OrderedDict()
        self._leases: dict[str, tuple[float, int]] = {}

    def describe(self) -> str:
        return "the line in this process"

    def snapshot(self) -> Change | None:
        if not self._facts:
            return None
        version, token = self._head
        return Change(version=version, token=token, anew=True, parts=tuple(self._parts.values()), **self._facts)

    def exchange(self, head: Head, change: Change | None) -> list[Change] | None:
        if head == self._head:
            if change is None:
                return []
            self._append(change)
            return [change]
        behind = self._head.version - head.version
        if head.version == 0 or not 0 < behind <= len(self._log) or self._log[-behind][0] != head:
            return None
        return [missed for _, missed in islice(self._log, len(self._log) - behind, None)]

    def output(self, ids: Collection[str] | None = None) -> list[Part]:
        return list(_among(self._output, ids).values())

    def batches(self, names: Collection[str] | None = None) -> list[Batch]:
        return list(_among(self._batches, names).values())

    def past_dues(self, orders: Collection[str] | None = None) -> dict[str, Due]:
        return _among(self._history["past_dues"], orders)

    def entries(self, numbers: Collection[int]) -> dict[int, Entry]:
        return _among(self._history["entries"], numbers)

    def trails(self, numbers: Collection[int]) -> dict[int, Trail]:
        return _among(self._history["trails"], numbers)

    def receipt(self, command: str) -> Receipt | None:
        return self._receipts.get(command)

    def confirm(self, command: str) -> Receipt | None:
        return self.receipt(command)

    def renew(self, workstation: str, dropped: int) -> dict[str, Lease]:
        self._leases[workstation] = self.now(), dropped
        return self.leases()

    def leases(self) -> dict[str, Lease]:
        return {name: Lease(self.now() - seen, dropped) for name, (seen, dropped) in self._leases.items()}

    def _append(self, change: Change) -> None:
        self._log.append((self._head, change))
        self._head = Head(change.version, change.token)
        if change.anew:
            self._parts, self._output, self._batches = {}, {}, {}
            self._history = {name: {} for name in HISTORY}
        for name in (*FACTS, "tools"):
            if (value := getattr(change, name)) is not None:
                self._facts[name] = value
        for part in change.parts:
            if has_left(part):
                self._parts.pop(part.part_id, None)
                self._output[part.part_id] = part
            else:
                self._parts[part.part_id] = part
        for part_id in (*change.archived, *change.recalled):
            self._output.pop(part_id, None)
        for part_id in change.withdrawn:
            del self._parts[part_id]
        for name in change.forgotten:
            del self._batches[name]
        for batch in change.batches:
            self._batches[batch.name] = batch
        for name, records in self._history.items():
            for key, record in getattr(change, name).items():
                records[key] = record
                if record is None:
                    del records[key]
        if change.receipt:
            self._receipts[change.receipt.command] = change.receipt
            if len(self._receipts) > RECEIPTS_KEPT:
                self._receipts.popitem(last=False)
        for listener in self.listeners:
            listener(change)


def _among(records: Mapping[K, T], keys: Collection[K] | None) -> dict[K, T]:
    return dict(records) if keys is None else {key: records[key] for key in keys if key in records}
