"""Read or replace a whole line in Redis, history included. Replacing works whatever state its keys are in."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import redis
from msgspec.structs import replace

from blackboard.errors import BadInput, Unreachable, UnreadableLine
from blackboard.stored.change import WATCHERS, Change
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import FORMAT, Batch, Due, Part, Receipt
from blackboard.stores.connection import SCRATCH_SECONDS
from blackboard.stores.redis import RedisStore
from blackboard.stores.redis_layout import decode, refuse_newer

T = TypeVar("T")


class Whole(NamedTuple):
    snapshot: Change  # with the output area among its parts, every batch, and the history
    receipts: list[Receipt]


def read_whole(store: RedisStore) -> Whole | None:
    """Everything as it stood at one instant, or None if there is no line."""
    keys = store.keys
    snapshot, (output, batches, past_dues, entries, trails, *receipts) = store.snapshot_with(
        *[("HVALS", key) for key in (keys.output, keys.batches)],
        *[("HGETALL", key) for key in (keys.past_dues, keys.entries, keys.trails)],
        *[("GET", key) for key in _receipt_keys(store)],
    )
    if snapshot is None:
        return None
    snapshot = replace(
        snapshot,
        parts=(*snapshot.parts, *(decode(part, Part) for part in output)),
        batches=tuple(decode(batch, Batch) for batch in batches),
        past_dues={order.decode(errors="replace"): decode(due, Due) for order, due in past_dues.items()},
        entries={decode(number, int): decode(entry, Entry) for number, entry in entries.items()},
        trails={decode(number, int): decode(trail, Trail) for number, trail in trails.items()},
    )
    return Whole(snapshot, [decode(receipt, Receipt) for receipt in receipts if receipt])


def overwrite(store: RedisStore, snapshot: Change, receipts: Sequence[Receipt] = (), *, discard: bool) -> None:
    """Put `snapshot` in the place of whatever is stored, in one transaction. Only `discard` lets it replace work.

    The receipts are replaced too: a command that is undone here must not count as carried out.
    """
    keys = store.keys
    mark = f"{keys.scratch}:{os.urandom(8).hex()}"  # shows that this write outlived any failover
    with store.reaching(), store.client.pipeline(transaction=True) as together:
        while True:
            together.watch(keys.line)
            present = together.hgetall(keys.line) if together.type(keys.line) == b"hash" else {}
            refuse_newer(present)
            if not discard and together.exists(keys.parts, keys.output, keys.batches):
                raise BadInput(f"{store.describe()} holds work. Give --reset to discard it; nothing was changed.")
            change = _successor(snapshot, present, store.now())
            doomed: list[Any] = [keys.line, keys.log, *_receipt_keys(store)]
            if together.type(keys.leases) != b"hash":
                doomed.append(keys.leases)
            together.multi()
            together.delete(*doomed)
            together.hset(keys.line, mapping={"format": FORMAT, "version": change.version, "token": change.token})
            for command in (*keys.commands(change), *map(keys.keep, receipts)):
                together.execute_command(*command)
            if store.connection.fails_over:
                together.set(mark, "stands", ex=SCRATCH_SECONDS)
            try:
                together.execute()
            except redis.WatchError:  # somebody wrote first, or the reply was lost
                if store.client.hget(keys.line, "token") != change.token.encode():
                    continue
            break
    if store.connection.fails_over:
        _confirm(store, mark)


def _confirm(store: RedisStore, mark: str) -> None:
    try:
        if not store.connection.get_confirmed(mark, store.keys.scratch):
            raise Unreachable(f"Redis at {store.where} has changed its primary.")
    except Unreachable as error:
        raise Unreachable(f"{error} The command may or may not stand; repeat it with --reset.") from None


def _successor(snapshot: Change, present: dict[bytes, bytes], now: float) -> Change:
    """Carry over what keeps older processes and messages stale."""
    assert snapshot.setup is not None and snapshot.negotiation is not None
    # Where the present number is lost, the clock gives one that no negotiation can have reached.
    last = _salvage(present, "negotiation", Negotiation, Negotiation(number=int(now * 1000)))
    number = max(last.number, snapshot.negotiation.number) + 1
    return replace(
        snapshot,
        anew=True,
        version=max(0, _salvage(present, "version", int, 0)) + 1,
        token=os.urandom(8).hex(),
        agents=_salvage(present, "agents", dict[str, int], {}),
        negotiation=replace(snapshot.negotiation, number=number, reopened=number),
        ring=(*snapshot.setup.shop.workstations, WATCHERS),
    )


def _salvage(present: dict[bytes, bytes], field: str, record: type[T], otherwise: T) -> T:
    with suppress(UnreadableLine):
        return decode(present.get(field.encode(), b""), record)
    return otherwise


def _receipt_keys(store: RedisStore) -> set[bytes]:
    with store.reaching():
        return set(store.client.scan_iter(store.keys.receipt("*"), count=1000))
