"""The trace: what agents say and write, as lines for people and pages. docs/formats.md lists the types."""

from collections.abc import Callable, Iterator
from typing import Any

from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import NEVER
from workstation_agent.protocol.messages import Message

Entry = dict[str, Any]
Tracer = Callable[[Entry], None]


def of_message(message: Message) -> Entry:
    entry = {"type": message.type, "from": message.sender, "to": message.receiver, "parts": list(message.parts)}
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
        finish = opened.deadlines.finish if opened.deadlines and opened.task != "think" else NEVER
        aim = {"cycle": opened.cycle, "levels": [finish] if finish < NEVER else []}
        aim = {name: value for name, value in aim.items() if value}
        yield {"type": "reset", "task": opened.task, "roots": list(opened.roots), **aim, **source}
    elif change.advice:
        yield {"type": "advice", "workstations": list(change.advice), **source}
    else:
        holders = [(part, line.parts[part.part_id].curr_assignment) for part in change.parts]
        if claimed := [part.part_id for part, holder in holders if holder is None]:
            yield {"type": "claim", "parts": claimed, **source}
        if booked := [part.part_id for part, holder in holders if holder == me and part.cycle]:
            yield {"type": "book", "parts": booked, **source}


def _stamp(stamp: tuple[int, int]) -> Entry:
    return {"negotiation": stamp[0], "pass": stamp[1]}
