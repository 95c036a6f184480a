"""A floor event is a function from the line to an `Event`. It raises BadInput where it is impossible."""

from msgspec import Struct

from blackboard.change import Change

MOST_CYCLES = 100_000  # that one event may span


class Event(Struct, frozen=True):
    text: str  # what happened, for people
    change: Change | None = None  # None when there is nothing to change
    warnings: tuple[str, ...] = ()
