"""Says which door gets which coat of a schedule, as the search has only counted them.

Any door of a task that is there in time will do, so the choice is free for what people care about: a door stays on the
workstation that the standing plan gives it, and an order's doors come one after another. Say a run of white has a tall
door each of kitchens A and B, and then a drawer front of each. It becomes A's door, A's front, B's door, B's front,
unless that makes a coat come too early or too late.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush

from workstation_agent.foresight.search.annealing import Candidate
from workstation_agent.foresight.search.problem import Problem, Task
from workstation_agent.foresight.search.schedule import Schedule

MOST_OVERTAKEN = 80  # coats that one may pass, to join its order


@dataclass(frozen=True, slots=True)
class Door:
    order: int
    task: Task  # its first
    arrival: int
    homes: dict[str, int | None]  # by the id of each coat, in order: its workstation in the standing plan


@dataclass(slots=True, eq=False)
class Booking:
    coat: str
    door: Door
    task: Task
    workstation: int
    start: int
    end: int
    before: "Booking | None"  # of the same door
    after: "Booking | None" = None


def give_out(schedule: Schedule, doors: list[Door]) -> list[Booking]:
    """In the order in which they start. A door that does not get all its coats gets none."""
    doors = sorted(doors, key=lambda door: door.order)
    coats_left = [list(reversed(door.homes)) for door in doors]
    latest: list[Booking | None] = [None] * len(doors)
    # By task, heaps of doors by their number: those on their way, and those that are there, by their home.
    coming: defaultdict[Task, list[tuple[int, int]]] = defaultdict(list)
    there: defaultdict[Task, dict[int | None, list[int]]] = defaultdict(dict)
    for number, door in enumerate(doors):
        heappush(coming[door.task], (door.arrival, number))
    slots, bookings = schedule.slots(), []
    wanted = Counter[tuple[Task, int | None]]((slot.task, slot.workstation) for slot in slots)
    for start, end, task, workstation in slots:
        homes = there[task]
        while coming[task] and coming[task][0][0] <= start:
            _, number = heappop(coming[task])
            heappush(homes.setdefault(doors[number].homes[coats_left[number][-1]], []), number)
        assert homes, "the schedule has counted a door for every coat"
        home = (
            workstation if workstation in homes else max(homes, key=lambda home: len(homes[home]) - wanted[task, home])
        )
        number = heappop(homes[home])
        if not homes[home]:
            del homes[home]
        wanted[task, workstation] -= 1
        bookings.append(Booking(coats_left[number].pop(), doors[number], task, workstation, start, end, latest[number]))
        if before := latest[number]:
            before.after = bookings[-1]
        latest[number] = bookings[-1]
        if task.then:
            heappush(coming[task.then], (task.back[end], number))
    unfinished = {coat for door, left in zip(doors, coats_left, strict=True) if left for coat in door.homes}
    return [booking for booking in bookings if booking.coat not in unfinished]


def keep_orders_together(best: Candidate, bookings: list[Booking]) -> list[list[Booking]]:
    """The queues. Each coat in turn moves up behind the last of its order in its run, if no aim is the worse for it."""
    problem = best.schedule.problem
    dry = Counter[int | None]()
    for booking in bookings:
        dry[booking.task.order] = max(dry[booking.task.order], booking.task.dry[booking.end])

    def may_end(booking: Booking, end: int) -> bool:
        task = booking.task
        if booking.after:
            return task.back[end] <= booking.after.start
        keeps_promise = task.order is None or task.dry[end] <= dry[task.order]
        return keeps_promise and end <= best.aims.finishes[task.batch] and not task.urgent

    queues: list[list[Booking]] = [[] for _ in problem.workstations]
    for booking in bookings:
        queue, length = queues[booking.workstation], booking.end - booking.start
        arrival = booking.before.task.back[booking.before.end] if booking.before else booking.door.arrival
        place, start = len(queue), booking.start
        for ahead in reversed(queue[-MOST_OVERTAKEN:]):
            if ahead.end != start or ahead.task.operation != booking.task.operation:
                break  # only coats that follow each other without a pause are sure of their tools, and clear of stops
            if ahead.door.order == booking.door.order:
                for overtaken in queue[place:]:
                    overtaken.start, overtaken.end = overtaken.start + length, overtaken.end + length
                booking.start, booking.end = start, start + length
                break
            if (
                ahead.start < arrival
                or not may_end(ahead, ahead.end + length)
                or not _spares_rack(problem, booking, ahead)
            ):
                break
            place, start = place - 1, ahead.start
        queue.insert(place if booking.start == start else len(queue), booking)
    return queues


def _spares_rack(problem: Problem, one: Booking, ahead: Booking) -> bool:
    """Whether as many doors are on the rack at all times, or fewer, if a coat passes the one ahead of it."""
    comes_sooner, leaves_later = one.task.takes_place, ahead.after is None
    if not problem.has_rack or not (comes_sooner or leaves_later):
        return True
    is_as_long = one.end - one.start == ahead.end - ahead.start
    return is_as_long and comes_sooner == ahead.task.takes_place and leaves_later == (one.after is None)
