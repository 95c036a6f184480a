"""Places the urgent parts: the least wait that it can find, and among equals what delays the other work least."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import groupby
from typing import NamedTuple

from blackboard.kinds import Kind, Lot
from blackboard.line import Line
from blackboard.negotiation import Deadlines
from blackboard.records import NEVER, Part, Queues
from blackboard.scheduling.aims import for_batch, for_lateness, soonest_finish
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.hall import Hall
from blackboard.scheduling.programs import Row, at_most
from blackboard.scheduling.rules_of_thumb import EarliestSlots
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.waiting import RushProgram, least_wait
from blackboard.scheduling.work import Work

MOST_LIMITS = 6


class Limit(NamedTuple):
    """Every urgent part beyond `most` that takes one of these, from cycle `first` on, delays other work."""

    resources: frozenset[Hashable]
    first: int
    most: int = 0

    def counts(self, work: Work, kind: Kind, name: str, cycle: int) -> bool:
        return cycle >= self.first and not self.resources.isdisjoint(work.resources(name, kind.options[name]))


def rush_plan(work: Work, as_a_batch: Callable[[Work], Queues]) -> Queues:
    """Each method is tried only while counting leaves room for a shorter wait. `as_a_batch` aims at an early finish."""
    urgent = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.urgent})
    if not urgent.lots:
        return {}
    rush, least = _Rush(work), least_wait(work)
    best = rush.greedy()
    if _wait(best) > (-len(rush.parts), least):
        best = min(best, rush.reseated(best), key=_wait)
    if _wait(best) > (-len(rush.parts), least):
        best = min(best, rush.solved(best, []) or Timetable(work.line).follow(as_a_batch(urgent)).queues, key=_wait)
    limits: list[Limit] = []
    unhindered = _first_aims(work)
    while len(limits) < MOST_LIMITS and (limit := _next_limit(work.line, best, unhindered)):
        limits.append(limit)
        if _wait(other := rush.solved(best, limits)) > _wait(best):
            break
        best = other
    return _by_colour(work.line, best)


class _Rush:
    def __init__(self, work: Work) -> None:
        self.work, line = work, work.line
        former = line.former[0] if line.former else {}
        self._former = {it: (cycle, name) for name, queue in former.items() for it, cycle in queue.items()}
        self._colours = {(name, line.parts[it].opn_type) for name in former for it in former[name] if it in line.parts}
        self._busy = _busy(work)
        urgent = ((lot, part) for lot, parts in line.negotiable() if lot.urgent for part in parts.values())
        self.parts = sorted(urgent, key=lambda it: self._turn(*it))

    def greedy(self) -> Queues:
        slots = EarliestSlots(Timetable(self.work.line))
        for lot, part in self.parts:
            slots.place(part, lot, sorted(lot.options, key=lambda name: self._price(part, name)))
        return slots.queues()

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
        """By an integer program. Empty where that is too large, or finds nothing."""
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
        values = program.solve(extra, [*rows, *self._changeovers(program)]).values
        queues: Queues = {name: {} for name in self.work.availability}
        for (group, name, cycle), value in sorted(zip(program.slots, values, strict=False), key=lambda it: it[0][2]):
            if round(value):
                alike[group].remove(part := min(alike[group], key=lambda part: self._price(part, name)))
                queues[name][part.part_id] = cycle
        return {} if any(alike.values()) else Timetable(self.work.line).follow(queues).queues

    def _changeovers(self, program: RushProgram) -> Iterator[Row]:
        """A part rules out, in each of the next few cycles, the operations that it leaves no time for."""
        columns: defaultdict[tuple[str, int], defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for at, ((_, operation), name, cycle) in enumerate(program.slots):
            columns[name, cycle][operation].append(at)
        changeover = self.work.line.changeover
        for (name, cycle), operations in columns.items():
            for before, ours in operations.items():
                later, gap = self.work.availability[name].after(cycle), 0
                while clashing := [
                    its for it, its in columns.get((name, later), {}).items() if changeover(before, it) > gap
                ]:
                    yield at_most(1, sum(clashing, ours))
                    later, gap = self.work.availability[name].after(later), gap + 1

    def _turn(self, lot: Lot, part: Part) -> tuple[object, ...]:
        """The former plan first, so that it stands unless something beats it."""
        cycle = self._former.get(part.part_id, (NEVER,))[0]
        colour = lot.operation if self.work.line.setup.shop.changeovers_take_time else ""
        return cycle, not lot.kind.needs_tools, colour, len(lot.options), part.file_order

    def _price(self, part: Part, name: str) -> float:
        """It only breaks ties: a part stays where it was, or goes where there is time to spare, or its colour."""
        moves = name != self._former.get(part.part_id, (0, part.start))[1]
        return 2 * moves + self._busy[name] + 0.2 * ((name, part.opn_type) not in self._colours)


def _busy(work: Work) -> dict[str, float]:
    """From 0 to 1, how much each workstation is wanted, when every lot leans towards those that are less so."""
    wanted = dict.fromkeys(work.availability, 1.0)
    kinds: Counter[Kind] = Counter()
    for lot, parts in work.lots.items():
        kinds[lot.kind] += parts
    lean = wanted.copy()
    for _ in range(8):
        wanted = dict.fromkeys(wanted, 1e-3)
        for kind, parts in kinds.items():
            share = parts / sum(map(lean.__getitem__, kind.options))
            for name in kind.options:
                wanted[name] += share * lean[name]
        lean = {name: lean[name] / wanted[name] for name in lean}
    return {name: parts / max(wanted.values()) for name, parts in wanted.items()}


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


def _next_limit(line: Line, rush: Queues, unhindered: Deadlines) -> Limit | None:
    """What would have to hold for the first aim that suffers from this placing to do one cycle better."""
    rest = Work(line, rush)
    reached = _first_aims(rest)
    if reached.lateness > max(unhindered.lateness, rest.floors.lateness):
        wish = Deadlines(lateness=reached.lateness - 1)
    else:
        worse = (
            it for it, end in reached.batches.items() if end > max(unhindered.batches[it], soonest_finish(rest, it))
        )
        if (batch := next(worse, None)) is None:
            return None
        earlier = {it: end for it, end in reached.batches.items() if it < batch}
        wish = Deadlines(lateness=reached.lateness, batches=earlier | {batch: reached.batches[batch] - 1})
    if (crowd := Hall.of(rest).too_many(wish)) is None:
        return None
    needs = {it for _, resources in crowd.needs for it in resources}
    # Until some workstation is free for other work, urgent parts can have a tool at no cost.
    limit = (
        Limit(frozenset((it,) for it in needs), 0) if crowd.cause == "slots" else Limit(frozenset(needs), rest.first)
    )
    places = [
        (line.kinds.of(line.parts[it]), name, cycle) for name, queue in rush.items() for it, cycle in queue.items()
    ]
    most = sum(limit.counts(rest, *place) for place in places) - crowd.excess(wish)
    anyway = sum(all(limit.counts(rest, kind, name, 0) for name in kind.options) for kind, _, _ in places)
    return limit._replace(most=most) if most >= anyway else None


def _first_aims(work: Work) -> Deadlines:
    """The worst lateness and each batch's finish, as far as counting decides them."""
    hall = Hall.of(work)
    deadlines = Deadlines(lateness=hall.least(for_lateness(Deadlines()), work.floors.lateness))
    for batch in sorted({lot.batch for lot in work.lots}):
        aim = for_batch(deadlines, batch)
        deadlines = aim(hall.least(aim, soonest_finish(work, batch)))
    return deadlines
