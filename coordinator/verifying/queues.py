"""Each workstation's queue as a plan has it: is there time for every changeover, and room for one more part?"""

from collections import defaultdict
from collections.abc import Iterator

from blackboard.stored.records import Hoses, Part
from coordinator.plans.wording import change_text, counted
from coordinator.verifying.downtime import Changeovers, last_cycle_of, running_between, stop_at
from coordinator.verifying.fitting import tools_needed
from coordinator.verifying.places import Place
from coordinator.verifying.situation import Situation


class StatedQueues:
    """Of the cycles that have not ended. A coat that is reported early still holds its slot and its tools."""

    def __init__(self, situation: Situation, places: list[Place]) -> None:
        self._situation, self._changeovers = situation, Changeovers(situation.shop)
        shop, floor = situation.shop, situation.floor
        self._queues: defaultdict[str, list[Place]] = defaultdict(list)
        self.users: defaultdict[tuple[int, str], list[Place]] = defaultdict(list)  # by cycle and tool
        for place in sorted(places, key=lambda place: place.last):
            part, name = place.coat.part, place.entry.workstation
            if name in shop.workstations and place.last > floor.cycle:
                self._queues[name].append(place)
                for tool in part.tools if place.coat.is_painted else tools_needed(shop, name, part):
                    for cycle in range(max(place.first, floor.cycle + 1), place.last + 1):
                        self.users[cycle, tool].append(place)
        # A queue is filled from the back, through the gate. A changeover that a list has shown is part of it.
        self.closed_up_to = defaultdict[str, int](lambda: max(floor.cycle, floor.gate_due))
        for part in situation.parts.values():
            if part.part_status in ("loaded", "painted") and (holder := part.curr_assignment):
                self.closed_up_to[holder] = max(self.closed_up_to[holder], part.cycle or 0)
        for name in shop.workstations:
            self.closed_up_to[name] = max([self.closed_up_to[name], *(step.ready - 1 for step in floor.listed(name))])

    def short_changeovers(self) -> Iterator[tuple[list[str], str]]:
        """The doors on either side of each, and what is wrong. Cycles that have ended count only as the floor says."""
        floor = self._situation.floor
        for name, queue in self._queues.items():
            since, set_up, before = floor.cycle, floor.set_ups.get(name), list[Place]()
            for place in queue:
                operation = place.coat.part.opn_type
                for change in floor.listed(name):  # it is carried out even if its doors have gone
                    is_own = place.coat.is_fixed and change.after == operation  # then it is checked like any other
                    if since < change.ready <= place.first and not is_own:
                        since, set_up, before = max(since, change.ready - 1), Hoses(change.after), []
                    elif since == floor.cycle < change.ready <= place.first and not (set_up and set_up.done):
                        since = min([since, *(cycle - 1 for cycle in change.cycles)])  # it may be under way
                if not place.coat.is_fixed:  # any other is done only once the next list has shown it
                    since = max(since, floor.gate_due)
                needed = self._changeovers.still_needed(set_up, operation)
                had = running_between(floor, name, since, place.first) if needed else 0
                is_under_way = place.coat.is_fixed and place.first <= floor.cycle
                if set_up and had < needed and not place.coat.is_painted and not is_under_way:
                    is_resumed = set_up.towards == operation
                    old = set_up.operation if is_resumed or set_up.towards is None else set_up.towards
                    needs = f"{name} needs {counted(needed, 'more cycle' if is_resumed else 'cycle')}"
                    after = "".join(f"{ahead.coat.name} in " for ahead in before if ahead.last == since)
                    yield (
                        [neighbour.entry.part for neighbour in (*before, place)],
                        f"{place.coat.name} is {place.where}, but {needs} to change over "
                        f"{change_text(old, operation)}, and is running for {had} after {after}cycle {since}",
                    )
                since, set_up, before = place.last, Hoses(operation), [place]

    def has_room(self, name: str, part: Part) -> bool:
        """Whether a coat of one cycle could follow all the others there, before the workstation stops for good."""
        situation, floor = self._situation, self._situation.floor
        if (last := last_cycle_of(floor, name)) is None:
            return True
        since, set_up = floor.cycle, floor.set_ups.get(name)
        if queue := self._queues[name]:
            since, set_up = queue[-1].last, Hoses(queue[-1].coat.part.opn_type)
        needed, tools = self._changeovers.still_needed(set_up, part.opn_type), tools_needed(situation.shop, name, part)
        while last > max(since, self.closed_up_to[name]) and running_between(floor, name, since, last) >= needed:
            stop = stop_at(floor, name, last)
            if not stop and all(len(self.users.get((last, tool), ())) < situation.tools[tool] for tool in tools):
                return True
            last = (stop.first if stop else last) - 1
        return False


def changeover_count(places: list[Place]) -> int:
    """Neighbours on a workstation whose operations differ, history included."""
    last: dict[str, str] = {}
    count = 0
    for place in sorted(places, key=lambda place: place.last):
        name, operation = place.entry.workstation, place.coat.part.opn_type
        count += last.get(name, operation) != operation
        last[name] = operation
    return count
