"""Places the urgent parts: the least wait that it can find, and among equals what delays the other work least."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, groupby
from random import Random

from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.programs import at_most
from blackboard.scheduling.rules_of_thumb import EarliestSlots
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.waiting import RushProgram, least_wait
from blackboard.scheduling.work import Work
from blackboard.stored.records import NEVER, Part, Queues
from workstation_agent.foresight.hindrance import Limit, busy, first_aims, next_limit

MOST_LIMITS = 6
MOST_PLACINGS = 6_000


def rush_plan(work: Work, as_a_batch: Callable[[Work], Queues]) -> Queues:
    """Each method is tried only while counting leaves room for a shorter wait. `as_a_batch` aims at an early finish."""
    urgent = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.urgent})
    if not urgent.lots:
        return {}
    rush, least = _Rush(work), least_wait(work)
    best = rush.greedy(rush.parts)

    def batched() -> Queues:
        return Timetable(work.line).follow(as_a_batch(urgent)).queues

    methods: list[Callable[[], Queues]] = [lambda: rush.reseated(best), lambda: rush.solved(best, []) or batched()]
    if work.line.setup.shop.changeovers_take_time:
        methods = [lambda: rush.reordered(least), batched]
    for method in methods:
        if _wait(best) > (-len(rush.parts), least):
            best = min(best, method(), key=_wait)
    limits: list[Limit] = []
    unhindered = first_aims(work)
    while len(limits) < MOST_LIMITS and (limit := next_limit(work.line, best, unhindered)):
        limits.append(limit)
        if _wait(other := rush.solved(best, limits)) > _wait(best):
            break
        best = other
    return _by_colour(work.line, best)


class _Rush:
    def __init__(self, work: Work) -> None:
        self.work, line = work, work.line
        former = line.former_plan
        self._former = {it: (cycle, name) for name, queue in former.items() for it, cycle in queue.items()}
        self._colours = {(name, line.parts[it].opn_type) for name in former for it in former[name] if it in line.parts}
        self._busy = busy(work)
        urgent = ((lot, coat.part) for lot, coats in line.negotiable() if lot.urgent for coat in coats.values())
        self.parts = sorted(urgent, key=lambda it: self._turn(*it))
        self._choices = {it.part_id: sorted(lot.options, key=partial(self._price, it)) for lot, it in self.parts}

    def greedy(self, turns: list[tuple[Lot, Part]]) -> Queues:
        slots = EarliestSlots(Timetable(self.work.line))
        for lot, part in turns:
            slots.place(part, lot, self._choices[part.part_id])
        return slots.queues()

    def reordered(self, least: int) -> Queues:
        """Where changes take time, the colours take turns, so that each gets workstations of its own. Then by trial."""
        random, seen = Random(self.work.line.setup.seed), defaultdict[str, Iterator[int]](count)
        sizes = Counter(lot.operation for lot, _ in self.parts)
        turns = sorted(self.parts, key=lambda it: (next(seen[it[0].operation]) + 1) / sizes[it[0].operation])
        best = self.greedy(turns)
        for _ in range(min(4 * len(turns) ** 2, MOST_PLACINGS // len(turns))):
            if _wait(best)[1] <= least:
                break
            other = turns.copy()
            other.insert(random.randrange(len(turns)), other.pop(random.randrange(len(turns))))
            if _wait(plan := self.greedy(other)) <= _wait(best):
                best, turns = plan, other
        return best

    def reseated(self, plan: Queues) -> Queues:
        """Filling each cycle by augmenting gives those without tools the least wait, if changes take no time."""
        table, free = Timetable(self.work.line), self.work.availability
        places = {it: (name, cycle) for name, queue in plan.items() for it, cycle in queue.items()}
        alike: defaultdict[Lot, list[str]] = defaultdict(list)
        kept: Queues = {name: {} for name in free}
        for lot, part in reversed(self.parts):
            if not lot.kind.needs_tools:
                alike[lot].append(part.part_id)
            elif place := places.get(part.part_id):
                kept[place[0]][part.part_id] = place[1]
        left = [free[name].without(queue.values()) for name, queue in kept.items()]
        doors = [{at: 0 for at, name in enumerate(free) if name in lot.options} for lot in alike]
        flow, groups = Flow(list(map(len, alike.values())), doors), list(alike.values())
        for cycle in sorted({its.nth(n + 1) for its in left for n in range(max(map(len, plan.values())))}):
            for at, its in enumerate(left):
                flow.seat(at, [its.up_to(cycle)], flow.held[at] if at < len(flow.held) else {})
            if not flow.fill():
                break
        for queue, its, held in zip(kept.values(), left, flow.held, strict=False):
            ids = (groups[group].pop() for group, parts in held.items() for _ in range(parts))
            queue.update((part_id, its.nth(n)) for n, part_id in enumerate(ids, 1))
        return table.follow(kept).queues

    def solved(self, known: Queues, limits: list[Limit]) -> Queues:
        """By an integer program, which is blind to changeovers between urgent parts. It may find nothing."""
        last = max((cycle for queue in known.values() for cycle in queue.values()), default=0)
        program = RushProgram(self.work, last + 1)
        if not program.slots:
            return {}
        alike: defaultdict[object, list[Part]] = defaultdict(list)
        for lot, part in self.parts:
            alike[program.group_of(lot)].append(part)
        ways = {(group, name) for group, name, _ in program.slots}
        prices = {(group, name): min(self._price(part, name) for part in alike[group]) for group, name in ways}
        rows = [
            at_most(
                limit.most, (at for at, it in enumerate(program.slots) if limit.counts(self.work, it[0][0], *it[1:]))
            )
            for limit in limits
        ]
        # All prices together stay below one cycle of wait.
        extra = [prices[group, name] / (8 * len(self.parts)) for group, name, _ in program.slots]
        values = program.solve(extra, rows).values
        queues: Queues = {name: {} for name in self.work.availability}
        for (group, name, cycle), value in sorted(zip(program.slots, values, strict=False), key=lambda it: it[0][2]):
            if round(value):
                alike[group].remove(part := min(alike[group], key=lambda part: self._price(part, name)))
                queues[name][part.part_id] = cycle
        return {} if any(alike.values()) else Timetable(self.work.line).follow(queues).queues

    def _turn(self, lot: Lot, part: Part) -> tuple[object, ...]:
        """The former plan first, so that it stands unless something beats it."""
        cycle = self._former.get(part.part_id, (NEVER,))[0]
        colour = lot.operation if self.work.line.setup.shop.changeovers_take_time else ""
        return cycle, not lot.kind.needs_tools, colour, len(lot.options), part.file_order

    def _price(self, part: Part, name: str) -> float:
        """It only breaks ties: a part stays where it was, or goes where there is time to spare, or its colour."""
        moves = name != self._former.get(part.part_id, (0, part.start))[1]
        return 2 * moves + self._busy[name] + 0.2 * ((name, part.opn_type) not in self._colours)


def _wait(queues: Queues) -> tuple[int, int]:
    return -sum(map(len, queues.values())), sum(sum(queue.values()) for queue in queues.values())


def _by_colour(line: Line, queues: Queues) -> Queues:
    """Where changes take no time, neighbours that need no tool can be painted in any order."""
    for name, queue in queues.items() if not line.setup.shop.changeovers_take_time else ():
        before = line.availability(name).operation
        needs = {it: line.kinds.of(line.parts[it]).options[name] for it in queue}
        for tools, ids in groupby(needs, needs.__getitem__):
            run = [line.parts[it] for it in ids]
            if not tools:
                cycles = [queue[part.part_id] for part in run]
                run.sort(key=lambda part: (part.opn_type != before, part.opn_type, part.order_name, part.file_order))
                queue.update(zip((part.part_id for part in run), cycles, strict=True))
            before = run[-1].opn_type
    return Timetable(line).follow(queues).queues
