"""Which level each search aims at, so that a few passes balance any number of parts.

A group of workstations aims at its mean load. When a search at that level gains nothing, the workstations
that it reached can take no part from the others, so the group splits there and both halves go on alone.
Once no group has a free slot before another member's last part, the loads are an optimal semi-matching.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.negotiation import Group, Pass
from blackboard.queues import Slots
from workstation_agent.protocol.agenda import with_roots

Members = tuple[str, ...]


def next_pass(line: Line, draft: Pass, last: Pass | None) -> Pass | None:
    loads = _Loads(line, draft.priority)
    groups = loads.uneven(_after(last, loads) if last else [line.working])
    while groups:
        draft = replace(draft, groups=groups)
        # Claims come first: the paper's search starts from a matching that no lone workstation can extend.
        for task in ("claim", "search"):
            if following := with_roots(line, replace(draft, task=task)):
                return following
        groups = loads.uneven(half for group in groups for half in loads.split(group, ()))
    return None


def _after(last: Pass, loads: "_Loads") -> Iterator[Members]:
    for group in last.groups:
        if last.task == "search" and not last.interrupted and set(group.workstations).isdisjoint(last.gained):
            yield from loads.split(group, last.reached)
        else:
            yield group.workstations


class _Loads:
    def __init__(self, line: Line, priority: int) -> None:
        self._slots = {name: Slots(line, name, priority) for name in line.working}
        self._held = {name: line.held(name, priority).size for name in line.working}
        self._exposed = line.exposed(priority)

    def uneven(self, groups: Iterable[Members]) -> tuple[Group, ...]:
        return tuple(Group(members, level) for members in groups if (level := self._level(members)) is not None)

    def split(self, group: Group, reached: Members) -> tuple[Members, ...]:
        low = {*reached, *(name for name in group.workstations if self._next_free(name) <= group.level)}
        halves = tuple(tuple(name for name in group.workstations if (name in low) == side) for side in (True, False))
        # Only a peer that breaks the protocol leaves a half empty; giving up on the group keeps the loop finite.
        return halves if all(halves) else ()

    def _level(self, members: Members) -> int | None:
        if not members:
            return None
        exposed = sum(len(parts) for kind, parts in self._exposed.kinds.items() if kind.options.keys() & members)
        parts = exposed + sum(self._held[name] for name in members)
        low = min(map(self._next_free, members))
        if exposed:
            high = self._slots[members[0]].nth(parts + 1)
        else:
            high = max(self._slots[name].nth(self._held[name]) for name in members)
            if high <= low:
                return None
        # The highest level that the parts would fill completely, but one at which somebody has room.
        full = bisect_right(
            range(low, high), parts, key=lambda level: sum(self._slots[n].up_to(level) for n in members)
        )
        return low + max(0, full - 1)

    def _next_free(self, name: str) -> int:
        return self._slots[name].nth(self._held[name] + 1)
