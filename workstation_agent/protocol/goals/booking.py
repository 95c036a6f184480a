"""Goals about time: a workstation fixes its own order of painting, and with it books its tools."""

from collections.abc import Sequence
from operator import itemgetter

from blackboard.coats import expose
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.records import Part
from workstation_agent.protocol.goals.goal import Goal, Offer


class Unbook(Goal):
    """Give back the tools that we have booked against the advice, so that others can follow it too."""

    def concerns(self, me: str) -> bool:
        return bool(self.take(me, (), None))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        if (wished := self.line.advice.get(me)) is None:
            return []
        booked = self.line.booked[me].items()
        return [self.hold(me, part) for cycle, part in booked if part.tools and wished.get(part.part_id) != cycle]


class Book(Goal):
    """The advised cycle for each part that we hold, if it is valid, and otherwise the earliest that is."""

    def concerns(self, me: str) -> bool:
        return me in self.line.advice

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        line, wished = self.line, self.wished(me)
        table = Timetable(line, around=me)
        held = {part_id: part for parts in line.held(me).values() for part_id, part in parts.items()}
        for part_id, cycle in sorted(wished.items(), key=itemgetter(1)):
            if part_id in held:
                table.append(me, part_id, cycle)
        rest = [part for part in (*held.values(), *self.claims(me)) if part.part_id not in table.placed]
        for part in sorted(rest, key=lambda part: (not part.urgent, part.opn_type, part.file_order)):
            table.append(me, part.part_id)
        booked = ((line.parts[part_id], cycle) for part_id, cycle in table.queues[me].items())
        written = [self.book(me, part, cycle) for part, cycle in booked if part.cycle != cycle]
        # A workstation that stops for good may have no cycle left for a part.
        return written + [expose(part) for part in rest if part.curr_assignment and part.part_id not in table.placed]

    def wished(self, me: str) -> dict[str, int]:
        return self.line.advice.get(me, {})

    def claims(self, me: str) -> list[Part]:
        return []


class Sweep(Book):
    """Find a cycle for whatever the advice has left without one. After sound advice there is nothing to do."""

    def concerns(self, me: str) -> bool:
        unbooked = sum(map(len, self.line.held(me).values())) > len(self.line.booked[me])
        return (unbooked or bool(self.claims(me))) and bool(self.take(me, (), None))

    def wished(self, me: str) -> dict[str, int]:
        return {part.part_id: cycle for cycle, part in self.line.booked[me].items()}

    def claims(self, me: str) -> list[Part]:
        return [part for lot, parts in self.line.exposed.items() if me in lot.options for part in parts.values()]
