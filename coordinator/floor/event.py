"""A floor event is one record with one rule. Its journal entry, its route and its line in an event file follow."""

from collections.abc import Collection
from datetime import datetime
from typing import Any, ClassVar, Literal

import msgspec
from msgspec import Struct

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.journal import Loading
from blackboard.stored.records import Due, Part
from blackboard.stores import Store
from coordinator.times.clock import Clock, read_when
from coordinator.times.present import clock_of

MOST_CYCLES = 100_000  # that one event may span
LONGEST_NAME = 60
LONGEST_REASON = 200

When = int | str  # a cycle's number or, with a calendar, a date and time


class Scene(Struct, frozen=True):
    """All that a rule may look at."""

    line: Line
    store: Store  # only to read what has left the line
    now: datetime
    done: int = 0  # steps that this command has already taken

    def clock(self) -> Clock:
        return clock_of(self.line.setup.shop, self.line.floor, self.now)

    def read_when(self, when: When, *, day_begins: bool = False) -> int | datetime:
        return read_when(str(when), self.line.setup.shop, day_begins=day_begins)

    def dues(self, orders: Collection[str]) -> dict[str, Due]:
        """The promises of those orders that have one, on the line or off it."""
        on_line = self.line.dues
        past = self.store.past_dues([order for order in orders if order not in on_line])
        return past | {order: on_line[order] for order in orders if order in on_line}


class Ruling(Struct, frozen=True):
    """What an event does by itself. `consequences` adds what follows for the queues, the promises and the plan."""

    text: str  # what happened, for people
    change: Change | None = None  # None when there is nothing to change
    warnings: tuple[str, ...] = ()
    plan: Literal["reopens", "carries on", "comes back", "is untouched"] = "reopens"
    promised: dict[str, Due | None] = {}  # by order; None takes the promise away
    recalled: tuple[Part, ...] = ()  # the parts of `change` that are in the output area, as they lie there
    concerns: tuple[str, ...] = ()  # batches, beyond those whose parts it changes
    loading: Loading | None = None
    outside: tuple[str, ...] = ()  # doors that lose their place in a queue, and are known not to be in the room
    missing: tuple[str, ...] = ()  # the same, where that is only to be supposed
    undoes: int | None = None
    done: int | None = None  # steps taken so far, where the command has more to do
    to_come: int = 0  # cycles that the command goes on to end


class Unsettled(Exception):
    """The rule needs a settled plan, and asks to be called again once there is one. The text says what waits."""


class Event(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True, omit_defaults=True):
    """A misspelt field is refused, so that it cannot silently become a default."""

    words: ClassVar[str]  # its command, its route and its name in the journal

    by: str = ""  # who reports it

    def rule(self, scene: Scene) -> Ruling:
        """Raises BadInput where the event is impossible. It may run several times, so it has no side effects."""
        raise NotImplementedError

    @property
    def steps(self) -> int:
        return 1

    @property
    def final(self) -> bool:
        """Whether it is beyond `undo`."""
        return False

    def details(self) -> dict[str, Any]:
        """What the journal keeps of the record."""
        fields: dict[str, Any] = msgspec.to_builtins(msgspec.structs.replace(self, by=""))
        return fields

    def essence(self) -> object:
        """What a retry must have in common with the first try."""
        return msgspec.structs.replace(self, by="")


def check_text(what: str, text: str, longest: int = LONGEST_NAME) -> None:
    if len(text) > longest or not text.isprintable():
        raise BadInput(f"{what} must be at most {longest} printable characters")
