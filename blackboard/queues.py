"""From what a workstation holds to the order in which it paints.

Only parts that compete for a tool need a stored cycle. The others fill their holder's free slots by the rule
here, so a rush part costs one write and not a rewrite of the queue behind it.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from itertools import count

from blackboard.line import Line
from blackboard.records import Part

Places = dict[str, tuple[str, int]]  # part id -> workstation and cycle


class Slots:
    """The cycles that one workstation has free for its unbooked parts of one priority."""

    def __init__(self, line: Line, workstation: str, priority: int) -> None:
        self._before = line.first_free(workstation) - 1
        self._booked = sorted(line.booked[workstation])
        self._ahead = sum(pile.size for other, pile in line.piles(workstation).items() if other < priority)

    def up_to(self, cycle: int) -> int:
        return max(0, cycle - self._before - bisect_right(self._booked, cycle) - self._ahead)

    def nth(self, n: int) -> int:
        """The cycle of the nth free slot, counting from 1; 0 for no slot at all."""
        if n == 0:
            return 0
        earliest = self._before + self._ahead + n
        return earliest + bisect_left(range(earliest, earliest + len(self._booked)), n, key=self.up_to)


def planned_queue(line: Line, workstation: str) -> dict[int, Part]:
    """A workstation's planned parts by cycle: by priority, and within it each operation in one run.

    A part that needs a scarce tool is left out until its holder has booked a cycle for it.
    """
    queue = dict(line.booked[workstation])
    loaded = line.loaded[workstation]
    operation = loaded[max(loaded)].opn_type if loaded else None
    cycles = count(line.first_free(workstation))
    for _, pile in sorted(line.piles(workstation).items()):
        runs: defaultdict[str, deque[Part]] = defaultdict(deque)
        free = (part for kind, parts in pile.kinds.items() if not kind.options[workstation] for part in parts.values())
        for part in sorted(free, key=lambda part: (part.opn_type, part.batch_number, part.position)):
            runs[part.opn_type].append(part)
        while runs:
            cycle = next(cycles)
            if cycle in queue:
                operation = queue[cycle].opn_type
                continue
            if operation is None or operation not in runs:
                operation = next(iter(runs))
            queue[cycle] = runs[operation].popleft()
            if not runs[operation]:
                del runs[operation]
    return queue


def planned_places(line: Line) -> Places:
    return {part.part_id: (name, cycle) for name in line.working for cycle, part in planned_queue(line, name).items()}


def score(line: Line, places: Places) -> tuple[int, int]:
    """The urgent wait and the last cycle. Plans are compared by these two, in this order."""
    wait = sum(cycle for part_id, (_, cycle) in places.items() if line.parts[part_id].urgent)
    return wait, max((cycle for _, cycle in places.values()), default=0)
