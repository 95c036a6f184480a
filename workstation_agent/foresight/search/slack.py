"""How much later each coat of a schedule could end, and the order of work with one coat somewhere else.

Going backwards from the end, a coat must leave time for its door's next coat, and for the next in its queue. Say a plan
finishes at 20 with a coat of 3 cycles. The coat ahead of it on that workstation may end by 17, or by 15 if a changeover
of 2 lies between. One that already ends as late as it may is *tight*, and only moving a tight coat can gain time.

This is a guide for choosing moves, and leaves out stops, tools and the rack. `Schedule` has the last word.
"""

from heapq import heappop, heappush

from workstation_agent.foresight.search.aims import Aims
from workstation_agent.foresight.search.problem import Problem
from workstation_agent.foresight.search.schedule import Schedule, Stint

NONE = -1  # in place of a coat's number


class Slack:
    """Coats are numbered in the order in which they start."""

    def __init__(self, schedule: Schedule, aims: Aims) -> None:
        self.slots = schedule.slots()
        self.stints = [Stint(slot.task, slot.workstation) for slot in self.slots]
        self.queues: list[list[int]] = [[] for _ in schedule.free]
        count = len(self.slots)
        self.next_in_queue, self.next_of_door, self.before_of_door = [NONE] * count, [NONE] * count, [NONE] * count
        self.arrival = [0] * count  # when its door is there
        self.door_limit = [0] * count  # the latest end that its door allows
        self.limit = [0] * count  # and that its queue allows too
        self._link(schedule.problem)
        self._find_limits(schedule.problem, aims)
        self.tight = [coat for coat, slot in enumerate(self.slots) if self.limit[coat] <= slot.end]

    def moved(self, coat: int, workstation: int, ahead: int, behind: int) -> list[Stint] | None:
        """The order of work with a coat between two others of a queue. None if it would have to wait for itself."""
        earlier, later = {ahead, self.before_of_door[coat]} - {NONE}, {behind, self.next_of_door[coat]} - {NONE}
        place = min(max(coat, max(earlier, default=NONE) + 1), min(later, default=len(self.stints)))
        # It may have to follow a coat that starts after that place. Whatever need not wait for it then goes first.
        end, first, then = max(place, max(earlier, default=NONE) + 1), [], []
        for other in range(place, end):
            if other not in later:
                first.append(other)
            elif other in earlier:
                return None
            else:
                then.append(other)
                later |= {self.next_in_queue[other], self.next_of_door[other]}
        stints, before, after = self.stints, [*range(place), *first], [*then, *range(end, len(self.stints))]
        (before if coat in before else after).remove(coat)
        return [
            *map(stints.__getitem__, before),
            Stint(stints[coat].task, workstation),
            *map(stints.__getitem__, after),
        ]

    def _link(self, problem: Problem) -> None:
        """Each coat is taken to be for the door that has waited longest."""
        waiting = [[(arrival, NONE) for arrival in task.arrivals] for task in problem.tasks]
        for coat, (_, end, task, workstation) in enumerate(self.slots):
            self.arrival[coat], before = heappop(waiting[task.number])
            if before != NONE:
                self.next_of_door[before], self.before_of_door[coat] = coat, before
            if task.then:
                heappush(waiting[task.then.number], (task.back[end], coat))
            if queue := self.queues[workstation]:
                self.next_in_queue[queue[-1]] = coat
            queue.append(coat)

    def _find_limits(self, problem: Problem, aims: Aims) -> None:
        slots, latest_start = self.slots, [0] * len(self.slots)
        for coat in reversed(range(len(slots))):
            start, end, task, _ = slots[coat]
            if (following := self.next_of_door[coat]) != NONE:
                missed_gate = (latest_start[following] - self.arrival[following]) % problem.gate_every
                limit = latest_start[following] - missed_gate - (task.dry[end] - end)
            elif task.urgent:
                limit = end
            else:
                limit = aims.finishes[task.batch]
                if task.order is not None:
                    limit = min(limit, end + max(0, problem.orders[task.order].due - problem.margin - task.dry[end]))
            self.door_limit[coat] = limit
            if (following := self.next_in_queue[coat]) != NONE:
                changeover = problem.changeovers[task.operation][slots[following].task.operation]
                limit = min(limit, latest_start[following] - changeover)
            self.limit[coat], latest_start[coat] = limit, limit - (end - start)
