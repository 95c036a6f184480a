"""The trace: what agents say and write, as lines for people and pages. docs/formats.md lists the types."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from blackboard.coats import door_and_number, open_coats
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Pass
from blackboard.stored.records import NEVER
from workstation_agent.protocol.messages import Message

Entry = dict[str, Any]
Tracer = Callable[[Entry], None]


def of_message(message: Message) -> Entry:
    entry = {"type": message.type, "from": message.sender, "to": message.receiver, **_doors(message.parts)}
    return entry | ({"amount": message.amount} if message.type == "request" else {}) | _stamp(message.stamp)


def of_change(line: Line, me: str, change: Change) -> Iterator[Entry]:
    """Describe a change that is about to be applied to `line`."""
    before, after = line.negotiation, change.negotiation or line.negotiation
    source = {"from": me, **_stamp(after.stamp)}
    if change.floor:
        for name in sorted({*change.floor.silent} ^ {*line.floor.silent}):
            yield {"type": "silent" if name in change.floor.silent else "back", "workstation": name, **source}
    elif after.number != before.number:
        yield {"type": "retry", **source}
    elif after.settled and not before.settled:
        yield {"type": "settled", "from": me, **_stamp(before.stamp)}
    elif after.current and after.stamp != before.stamp:
        opened = after.current
        yield {"type": "reset", "task": opened.task, "roots": list(opened.roots), **_aim(opened), **source}
    elif change.advice is not None:
        booked = line.queues()
        differing = [name for name, queue in change.advice.items() if queue != booked.get(name, {})]
        yield {"type": "advice", "workstations": differing, **source}
    else:
        coats = [(coat, line.coats.get(coat.id)) for part in change.parts for coat in open_coats(part)]
        mine = [(coat, was) for coat, was in coats if was and coat.holder == me]
        if claimed := [coat.id for coat, was in mine if was.holder is None]:
            yield {"type": "claim", **_doors(claimed), **source}
        if booked_now := [coat.id for coat, was in mine if coat.cycle and (was.holder, was.cycle) != (me, coat.cycle)]:
            yield {"type": "book", **_doors(booked_now), **source}


def _aim(opened: Pass) -> Entry:
    """What a pass is for: a coat to place, a cycle to fill, or a finish to reach."""
    if opened.coat:
        return _doors([opened.coat])
    if opened.cycle:
        return {"cycle": opened.cycle}
    return {"levels": [opened.deadlines.finish]} if opened.deadlines and opened.deadlines.finish < NEVER else {}


def _doors(coat_ids: Sequence[str]) -> Entry:
    """People know doors by their ids. The coats' numbers are added only where one is not a first."""
    doors = [door_and_number(coat) for coat in coat_ids]
    numbers = [number for _, number in doors]
    return {"parts": [door for door, _ in doors]} | ({"coats": numbers} if any(n > 1 for n in numbers) else {})


def _stamp(stamp: tuple[int, int]) -> Entry:
    return {"negotiation": stamp[0], "pass": stamp[1]}
