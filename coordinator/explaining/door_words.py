"""A door's way through its coats: where and when each is painted, and what it waits for in between."""

from collections.abc import Iterator
from datetime import datetime

from blackboard.coats import Coat, all_coats, has_work_left, open_coats
from blackboard.line import Line
from blackboard.stored.records import Part
from coordinator.floor.moments import painted_text
from coordinator.plans.claims import drying_text, full_text
from coordinator.plans.plan import Plan
from coordinator.plans.reasons import why_unplanned
from coordinator.plans.time_words import TimeWords, words_of
from coordinator.plans.wording import counted, duration_text, listed, time_text, when_text
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import dry_at


def has_a_story(line: Line, door: Part) -> bool:
    """Whether there is more to say than of the paper's parts, which take one cycle and wait for nothing else."""
    shop = line.setup.shop
    are_long = any(booth.area_per_cycle or booth.cycles for booth in shop.workstations.values())
    return bool(shop.finishes or shop.drying or shop.rack or are_long or door.hold or door.coats > 1)


def punctuality(words: TimeWords, cycles_over: int, ready: datetime | None, due: datetime | None) -> str:
    """To follow "this door is"."""
    if ready and due and ready > due:
        return f"{duration_text((ready - due).total_seconds())} late"
    if cycles_over <= 0:
        return "on time"
    return "only just late" if ready and due else f"{words.working_time(cycles_over)} late"


class DoorStory:
    def __init__(self, line: Line, plan: Plan, clock: Clock, door: Part) -> None:
        self._line, self._plan, self._clock, self._door = line, plan, clock, door
        self._words = words_of(clock)

    def sentences(self) -> Iterator[str]:
        door, to_come = self._door, {coat.number for coat in open_coats(self._door)}
        if (hold := door.hold) and hold.until and hold.until > self._line.floor.cycle:
            back = self._words.start(hold.until + 1)
            yield f"It is on hold{hold.reason and f' ({hold.reason})'}, and is expected for {back}."
        for coat in all_coats(door):
            if coat.holder and coat.cycle:
                yield self._place(coat, is_open=coat.number in to_come)
                if coat.number in to_come:
                    yield from (f"  {sentence}" for sentence in self._waits(coat))
        if door.part_status == "cancelled":
            yield "It was cancelled, and gets no further coat."
        elif any(coat.cycle is None for coat in open_coats(door)):
            yield f"It is unplanned: {why_unplanned(self._line, door)}."
        else:
            yield from self._end(all_coats(door)[-1])
        if to_come and not self._line.negotiation.settled:
            yield "The agents are still negotiating, so this may change."

    def _place(self, coat: Coat, *, is_open: bool) -> str:
        is_loaded = coat.number == self._door.coat and self._door.part_status == "loaded"
        verb = "is planned" if is_open else "is loaded" if is_loaded else "was painted"
        subject = f"Coat {coat.number}, {coat.operation}," if self._door.coats > 1 else "It"
        when = self._words.period(coat.cycles[0], coat.cycles[-1])
        if self._words.has_calendar and not (is_open or is_loaded):
            record = self._door if coat.number == self._door.coat else self._door.earlier[coat.number - 1]
            when = painted_text(self._clock, coat.cycle, record.ended_at)
        return f"{subject} {verb} on {coat.holder} {when}{f', with {listed(coat.tools)}' if coat.tools else ''}."

    def _waits(self, coat: Coat) -> Iterator[str]:
        """Facts about the time before it. They do not prove that it could not be sooner."""
        line, first = self._line, coat.cycles[0]
        ready = min(first, line.ready_from(coat))
        from_then = self._words.start(ready)
        if coat.number > 1 and ready > line.floor.gate_due + 1:
            before = all_coats(self._door)[coat.number - 2].operation
            yield f"It cannot begin before {from_then}, because {drying_text(self._plan, [before])}."
        elif ready > 1:
            yield f"The first opening that can load it is the one before {from_then}."
        if first == ready:
            return
        if coat.begins_door and (full := full_text(self._plan, first)):
            yield f"The rack is full {full}."
        busy = listed(doings) if (doings := [*self._meanwhile(coat.holder or "", ready, first)]) else "is idle"
        begins, could = self._clock.start_of(first), self._clock.start_of(ready)
        wait = self._words.working_time(first - ready)
        if begins and could:
            wait = duration_text((begins - could).total_seconds())
        yield f"It {'then ' * (ready > 1)}waits {wait}, while {coat.holder} {busy}."

    def _meanwhile(self, name: str, ready: int, first: int) -> Iterator[str]:
        plan = self._plan
        queue = (row for row in plan.assignments if row.workstation == name and row.state != "unloaded")
        if coats := sum(ready <= row.cycle < first for row in queue):
            yield f"paints {counted(coats, 'other coat')}"
        changes = (step.cycles for step in plan.changes if step.workstation == name)
        if changing := sum(ready <= cycle < first for cycles in changes for cycle in cycles):
            yield f"changes over for {self._words.length(changing)}"
        for stop in plan.stops:
            if stop.workstation == name and stop.first < first and (stop.last or first) >= ready:
                yield f"is stopped {self._words.stop(stop)}"

    def _end(self, last: Coat) -> Iterator[str]:
        """When it is dry, and what that means for its order."""
        line, door, clock = self._line, self._door, self._clock
        minutes, is_painted = line.setup.shop.drying_minutes(last.operation), not has_work_left(door)
        if is_painted:
            wet, seconds = line.drying.door_wet_until(door), dry_at(line.setup.shop, door)
        else:
            wet, seconds = line.drying.wet_until(last.operation, last.cycles[-1]), clock.ends(last.cycles[-1])
            seconds += 60 * minutes
        dry = clock.local(seconds) if seconds and clock.has_calendar else None
        when = f"by {time_text(dry)}" if dry else f"once cycle {wet} has ended"
        if minutes and wet > line.floor.cycle:
            yield f"It is dry {when}, as {last.operation} must dry for {duration_text(60 * minutes)}."
        elif is_painted:
            yield "It leaves at a gate opening." if door.part_status == "painted" else "It is finished, and outside."
        order = next((order for order in self._plan.orders if order.order == door.order_name), None)
        if order and order.due_cycle is not None and not is_painted:
            how = punctuality(self._words, wet - order.due_cycle, dry, order.due)
            yield f"{order.order} is due by {when_text(order.due, order.due_cycle)}, so this door is {how}."
