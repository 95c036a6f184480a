"""Goals about time: a workstation books cycles, and with them tools, for the parts that it holds."""

from collections.abc import Sequence
from itertools import count

from msgspec.structs import replace

from blackboard.queues import Slots
from blackboard.records import Part
from workstation_agent.foresight.trials import trial_run
from workstation_agent.protocol.goals.goal import Goal, Offer


class Book(Goal):
    """The cycle from our own trial run if its tools are still free, and otherwise the earliest where they are."""

    def concerns(self, me: str) -> bool:
        return any(kind.options[me] for kind in self.line.held(me, self.priority).kinds)

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        line = self.line
        trial = trial_run(line, self.current.trial, self.priority)
        first, earliest = line.first_free(me), Slots(line, me, self.priority).nth(1)
        booked: dict[int, Part] = {}

        def is_free(part: Part, cycle: int) -> bool:
            taken = cycle < first or cycle in booked or cycle in line.booked[me]
            return not taken and line.has_tools(line.kinds.of(part).options[me], cycle)

        disappointed = []
        for part in line.held(me, self.priority):
            if line.kinds.of(part).options[me]:
                name, cycle = trial.get(part.part_id, (None, 0))
                if name == me and is_free(part, cycle):
                    booked[cycle] = part
                else:
                    disappointed.append(part)
        for part in disappointed:
            booked[next(cycle for cycle in count(earliest) if is_free(part, cycle))] = part
        return [self.book(me, part, cycle) for cycle, part in booked.items()]


class Unbook(Goal):
    """Give the cycles back and keep the parts."""

    def concerns(self, me: str) -> bool:
        return bool(self.line.booked[me])

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        return [replace(part, cycle=None, tools=()) for part in self.line.booked[me].values()]
