"""Where a blackboard is kept. A store knows no rule of the shop: it appends changes in one order."""

from collections.abc import Collection
from typing import NamedTuple, Protocol

from msgspec import Struct

from blackboard.stored.change import Change
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.records import Batch, Due, Part, Receipt

LOG_LENGTH = 512  # a reader that is further behind takes a snapshot


class Head(NamedTuple):
    """The last change that a reader has seen."""

    version: int
    token: str


class Lease(Struct, frozen=True):
    age_seconds: float  # since the agent last renewed it, by the store's clock
    dropped: int  # messages that the agent could not read


class Store(Protocol):
    def describe(self) -> str:
        """The line and its place, for people, without any password."""

    def snapshot(self) -> Change | None:
        """The whole line except the output area, or None if there is no line."""

    def exchange(self, head: Head, change: Change | None) -> list[Change] | None:
        """Append `change` if `head` is the latest, and return all changes after `head`.

        None means that the log cannot connect `head` to the present. Repeating a call changes nothing.
        """

    def output(self, ids: Collection[str] | None = None) -> list[Part]:
        """Unloaded and cancelled parts that are not archived: all, or those among `ids`."""

    def batches(self, names: Collection[str] | None = None) -> list[Batch]:
        """Batches ever injected: all, or those among `names`."""

    def past_dues(self, orders: Collection[str] | None = None) -> dict[str, Due]:
        """The promises of orders that have left the line and are not archived: all, or those among `orders`."""

    def entries(self, numbers: Collection[int]) -> dict[int, Entry]:
        """Those of these journal entries that are still kept, in the order asked."""

    def trails(self, numbers: Collection[int]) -> dict[int, Trail]:
        """The trails of those of these entries that can still be undone."""

    def receipt(self, command: str) -> Receipt | None: ...

    def confirm(self, command: str) -> Receipt | None:
        """The receipt, once no failover can take it back. A command is acknowledged only on this answer.

        If it is missing, or tells of less than was done, a failover has lost the rest, which must be done again.
        Raises Unreachable if no replica answers: the command then may or may not stand.
        """

    def renew(self, workstation: str, dropped: int) -> dict[str, Lease]:
        """Renew one lease and return all. Leases are outside the log, so they never make a write stale."""

    def leases(self) -> dict[str, Lease]: ...

    def now(self) -> float:
        """The store's clock, in seconds since 1970."""
