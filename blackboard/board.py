"""The blackboard as one reader sees it: a local copy of the line, and a write that fails if the copy is stale.

Every rule is checked in Python against the copy. The store only checks that nothing has been written since,
so all writes fall into one order and each was decided on exactly the state that it changes.
"""

import os
from collections.abc import Callable

from msgspec.structs import replace

from blackboard.errors import NoLine
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stores import Head, Store


class Blackboard:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._line: Line | None = None

    @property
    def line(self) -> Line:
        """The line as last seen, which may be behind."""
        return self._line or self.read()

    def read(self) -> Line:
        """Catch up with the store, at a cost that follows what has changed."""
        return self._catch_up(self.store.exchange(_head(self._line), None) if self._line else None)

    def write(self, change: Change) -> bool:
        """Store a change that was decided on `line`, unless someone wrote first. Either way `line` catches up."""
        change = _seal(change, self.line.version + 1)
        missed = self.store.exchange(_head(self.line), change)
        self._catch_up(missed)
        return missed is not None and missed[0].token == change.token

    def update(self, decide: Callable[[Line], Change | None]) -> Change | None:
        """Decide on the current line and write, again and again until nobody else has come between."""
        self.read()
        while (change := decide(self.line)) is not None:
            if self.write(change):
                return change
        return None

    def create(self, snapshot: Change) -> bool:
        """Store a line where there is none. False if there is one."""
        change = _seal(replace(snapshot, anew=True), 1)
        missed = self.store.exchange(Head(0, ""), change)
        return missed is not None and missed[0].token == change.token

    def _catch_up(self, missed: list[Change] | None) -> Line:
        if self._line is not None and missed is not None:
            for change in missed:
                self._line.apply(change)
            return self._line
        # The old copy stays if this call fails, so that a change decided on it is still known to be stale.
        snapshot = self.store.snapshot()
        self._line = None
        if snapshot is None:
            raise NoLine(
                f"{self.store.describe()} does not exist. "
                "Start it with `paintline up SHOP`, or only set it up with `paintline init SHOP`. "
                "If it did exist, Redis has been emptied: bring it back with `paintline restore FILE`."
            )
        self._line = Line(snapshot)
        return self._line


def _head(line: Line) -> Head:
    return Head(line.version, line.token)


def _seal(change: Change, version: int) -> Change:
    return replace(change, version=version, token=os.urandom(8).hex())
