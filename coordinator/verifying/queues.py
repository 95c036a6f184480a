"""Each workstation's queue as a plan has it: is there time for every changeover, and room for one more part?"""

from collections import defaultdict
from collections.abc import Iterator

from blackboard.stored.records import Hoses, Part
from coordinator.plans.wording import change_text, counted
from coordinator.verifying.downtime import Changeovers, last_cycle_of, running_between, stop_at
from coordinator.verifying.fitting import tools_needed
from coordinator.verifying.proposal import Entry
from coordinator.verifying.situation import PAINTED, Situation


class StatedQueues:
    """Of the cycles that have not ended. A part that is reported early still holds its slot and its tools."""

    def __init__(self, situation: Situation, entries: list[Entry]) -> None:
        self._situation, self._changeovers = situation, Changeovers(situation.shop)
        self._queues: defaultdict[str, list[tuple[int, Part]]] = defaultdict(list)
        self.users: defaultdict[tuple[int, str], list[Part]] = defaultdict(list)  # by cycle and tool
        for entry in sorted(entries, key=lambda it: it.cycle):
            part, name = situation.parts.get(entry.part), entry.workstation
            if part and name in situation.shop.workstations and entry.cycle > situation.floor.cycle:
                self._queues[name].append((entry.cycle, part))
                for tool in part.tools if part.part_status in PAINTED else tools_needed(situation.shop, name, part):
                    self.users[entry.cycle, tool].append(part)
        # A queue is filled from the back, through the gate.
        self.closed_up_to = defaultdict[str, int](lambda: max(situation.floor.cycle, situation.floor.gate_due))
        for part in situation.parts.values():
            if part.part_status in ("loaded", "painted") and (holder := part.curr_assignment):
                self.closed_up_to[holder] = max(self.closed_up_to[holder], part.cycle or 0)

    def short_changeovers(self) -> Iterator[tuple[list[str], str]]:
        """The parts on either side of each, and what is wrong. Cycles that have ended count only as the floor says."""
        floor = self._situation.floor
        for name, queue in self._queues.items():
            since, set_up, before = floor.cycle, floor.set_ups.get(name), list[str]()
            for cycle, part in queue:
                needed = self._changeovers.still_needed(set_up, part.opn_type)
                had = running_between(floor, name, since, cycle) if needed else 0
                if set_up and had < needed and part.part_status not in PAINTED:
                    is_resumed = set_up.towards == part.opn_type
                    old = set_up.operation if is_resumed or set_up.towards is None else set_up.towards
                    needs = f"{name} needs {counted(needed, 'more cycle' if is_resumed else 'cycle')}"
                    after = f"{before[0]} in cycle {since}" if before else f"cycle {since}"
                    yield (
                        [*before, part.part_id],
                        f"{part.part_id} is on {name} in cycle {cycle}, but {needs} to change over "
                        f"{change_text(old, part.opn_type)}, and is running for {had} after {after}",
                    )
                since, set_up, before = cycle, Hoses(part.opn_type), [part.part_id]

    def has_room(self, name: str, part: Part) -> bool:
        """Whether the part could follow all the others there, before the workstation stops with no known end."""
        situation, floor = self._situation, self._situation.floor
        if (last := last_cycle_of(floor, name)) is None:
            return True
        since, set_up = floor.cycle, floor.set_ups.get(name)
        if queue := self._queues[name]:
            since, set_up = queue[-1][0], Hoses(queue[-1][1].opn_type)
        needed, tools = self._changeovers.still_needed(set_up, part.opn_type), tools_needed(situation.shop, name, part)
        while last > max(since, self.closed_up_to[name]) and running_between(floor, name, since, last) >= needed:
            stop = stop_at(floor, name, last)
            if not stop and all(len(self.users.get((last, tool), ())) < situation.tools[tool] for tool in tools):
                return True
            last = (stop.first if stop else last) - 1
        return False


def changeover_count(situation: Situation, entries: list[Entry]) -> int:
    """Neighbours on a workstation whose operations differ, history included."""
    last: dict[str, str] = {}
    count = 0
    for entry in sorted((it for it in entries if it.part in situation.parts), key=lambda it: it.cycle):
        operation = situation.parts[entry.part].opn_type
        count += last.get(entry.workstation, operation) != operation
        last[entry.workstation] = operation
    return count
