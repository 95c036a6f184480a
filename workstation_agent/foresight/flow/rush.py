"""Places the urgent parts: the least wait that it can find, and among equals what delays the other work least.

It gives each part in turn the earliest slot. Mostly that meets the bound on the wait, and nothing more is needed.
Otherwise it tries dearer methods, one after another, until one does.

Say that a fits W1 and W2, and b fits only W1. If a comes first and takes W1, they wait 1 + 2 cycles, but the bound
is 2. A flow moves a to W2. Where tools or changeovers stand in the way, an integer program or another order may help.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import groupby
from random import Random
from typing import NamedTuple

from blackboard.kinds import Kind, Lot
from blackboard.line import Line
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.operators_rule import EarliestSlots
from blackboard.scheduling.programs import at_most
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.waiting import Group, RushProgram, least_wait
from blackboard.scheduling.work import Work
from blackboard.stored.records import NEVER, Part, Queues
from workstation_agent.foresight.flow.hindrance import Limit, first_aims, next_limit

MOST_LIMITS = 6
MOST_PLACINGS = 6_000


class _Urgent(NamedTuple):
    lot: Lot
    part: Part


class _Place(NamedTuple):
    workstation: str | None
    cycle: int


class _Wait(NamedTuple):
    """Less is better."""

    unplaced: int
    cycles: int


def rush_plan(work: Work, as_a_batch: Callable[[Work], Queues]) -> Queues:
    """`as_a_batch` plans some work for an early finish, which is the last resort."""
    urgent = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.urgent})
    if not urgent.lots:
        return {}
    line, rush, least = work.line, _Rush(work), _Wait(0, least_wait(work))
    best = rush.in_turn(rush.parts)

    def batched() -> Queues:
        return Timetable(line).follow(as_a_batch(urgent)).queues

    methods: list[Callable[[], Queues]] = [lambda: rush.by_flow(best), lambda: rush.by_program(best, []) or batched()]
    if line.setup.shop.changeovers_take_time:
        methods = [lambda: rush.reordered(least), batched]
    for method in methods:
        if rush.wait(best) > least:
            best = min(best, method(), key=rush.wait)
    limits: list[Limit] = []
    unhindered = first_aims(work)
    while len(limits) < MOST_LIMITS and (limit := next_limit(line, best, unhindered)):
        limits.append(limit)
        if rush.wait(other := rush.by_program(best, limits)) > rush.wait(best):
            break
        best = other
    return best if line.setup.shop.changeovers_take_time else _by_colour(line, best)


class _Rush:
    def __init__(self, work: Work) -> None:
        self._work, self._line, line = work, work.line, work.line
        self._former = _places(line.former_plan)
        self._colours = {
            (place.workstation, line.parts[part_id].opn_type)
            for part_id, place in self._former.items()
            if part_id in line.parts
        }
        self._demand = _demand(work)
        urgent = (_Urgent(lot, coat.part) for lot, coats in line.negotiable() if lot.urgent for coat in coats.values())
        self.parts = sorted(urgent, key=self._turn)
        self._choices = {part.part_id: sorted(lot.options, key=partial(self._price, part)) for lot, part in self.parts}

    def wait(self, plan: Queues) -> _Wait:
        cycles = [cycle for queue in plan.values() for cycle in queue.values()]
        assert len(cycles) <= len(self.parts), "a rush plan holds urgent parts alone"
        return _Wait(len(self.parts) - len(cycles), sum(cycles))

    def in_turn(self, turns: list[_Urgent]) -> Queues:
        slots = EarliestSlots(Timetable(self._line))
        for lot, part in turns:
            slots.place(part, lot, self._choices[part.part_id])
        return slots.queues()

    def reordered(self, least: _Wait) -> Queues:
        """Where changes take time, the colours take turns, so that each gets workstations of its own. Then by trial."""
        sizes, seen = Counter(lot.operation for lot, _ in self.parts), Counter[str]()

        def progress(urgent: _Urgent) -> float:
            seen[urgent.lot.operation] += 1
            return seen[urgent.lot.operation] / sizes[urgent.lot.operation]

        random, turns = Random(self._line.setup.seed), sorted(self.parts, key=progress)
        best = self.in_turn(turns)
        for _ in range(min(4 * len(turns) ** 2, MOST_PLACINGS // len(turns))):
            if self.wait(best) <= least:
                break
            other = turns.copy()
            other.insert(random.randrange(len(turns)), other.pop(random.randrange(len(turns))))
            if self.wait(plan := self.in_turn(other)) <= self.wait(best):
                best, turns = plan, other
        return best

    def by_flow(self, plan: Queues) -> Queues:
        """Parts with tools keep their slots. Filling cycle after cycle by a flow gives the others their least wait."""
        assert not self._line.setup.shop.changeovers_take_time
        with_tools = {part.part_id for lot, part in self.parts if lot.kind.needs_tools}
        queues = {
            name: {part_id: cycle for part_id, cycle in plan[name].items() if part_id in with_tools} for name in plan
        }
        others: defaultdict[Lot, list[str]] = defaultdict(list)
        for lot, part in reversed(self.parts):
            if not lot.kind.needs_tools:
                others[lot].append(part.part_id)
        left = [self._work.availability[name].without(queue.values()) for name, queue in queues.items()]
        entries = [{station: 0 for station, name in enumerate(queues) if name in lot.options} for lot in others]
        ids = list(others.values())
        flow = Flow(list(map(len, ids)), entries, len(queues))
        for cycle in sorted({free.nth(n + 1) for free in left for n in range(max(map(len, plan.values())))}):
            for station, free in enumerate(left):
                flow.seat(station, [free.up_to(cycle)])
            if not flow.fill():
                break
        for queue, free, held in zip(queues.values(), left, flow.held, strict=True):
            taken = (ids[lot].pop() for lot, parts in held.items() for _ in range(parts))
            queue.update((part_id, free.nth(n)) for n, part_id in enumerate(taken, 1))
        return Timetable(self._line).follow(queues).queues

    def by_program(self, known: Queues, limits: list[Limit]) -> Queues:
        """By an integer program, which is blind to changeovers between urgent parts. It may find nothing."""
        work, last = self._work, max((cycle for queue in known.values() for cycle in queue.values()), default=0)
        program = RushProgram(work, last + 1)
        if not (slots := program.slots):
            return {}
        members: defaultdict[Group, list[Part]] = defaultdict(list)
        for lot, part in self.parts:
            members[program.group_of(lot)].append(part)
        rows = []
        for limit in limits:
            counted = (limit.counts(work, slot.group.kind, slot.workstation, slot.cycle) for slot in slots)
            rows.append(at_most(limit.most, (column for column, counts in enumerate(counted) if counts)))
        ways = {(slot.group, slot.workstation) for slot in slots}
        prices = {(group, name): min(self._price(part, name) for part in members[group]) for group, name in ways}
        # All prices together stay below one cycle of wait.
        values = program.solve([prices[group, name] / (8 * len(self.parts)) for group, name, _ in slots], rows).values
        taken = [slot for slot, value in zip(slots, values, strict=False) if round(value)]
        queues: Queues = {name: {} for name in work.availability}
        for group, name, cycle in sorted(taken, key=lambda slot: slot.cycle):
            members[group].remove(part := min(members[group], key=partial(self._price, name=name)))
            queues[name][part.part_id] = cycle
        return {} if any(members.values()) else Timetable(self._line).follow(queues).queues

    def _turn(self, urgent: _Urgent) -> tuple[object, ...]:
        """The former plan first, so that it stands unless something beats it."""
        lot, part = urgent
        colour = lot.operation if self._line.setup.shop.changeovers_take_time else ""
        return self._place_of(part).cycle, not lot.kind.needs_tools, colour, len(lot.options), lot.due, part.file_order

    def _price(self, part: Part, name: str) -> float:
        """It only breaks ties: a part stays where it was, or goes where there is time to spare, or its colour."""
        moves = name != self._place_of(part).workstation
        return 2 * moves + self._demand[name] + 0.2 * ((name, part.opn_type) not in self._colours)

    def _place_of(self, part: Part) -> _Place:
        return self._former.get(part.part_id) or _Place(part.start, NEVER)


def _places(plan: Queues) -> dict[str, _Place]:
    return {part_id: _Place(name, cycle) for name, queue in plan.items() for part_id, cycle in queue.items()}


def _demand(work: Work) -> dict[str, float]:
    """From 0 to 1, how much each workstation is wanted, when every lot leans towards those that are less so."""
    kinds: Counter[Kind] = Counter()
    for lot, parts in work.lots.items():
        kinds[lot.kind] += parts
    lean = wanted = dict.fromkeys(work.availability, 1.0)
    for _ in range(8):
        wanted = dict.fromkeys(wanted, 1e-3)
        for kind, parts in kinds.items():
            share = parts / sum(map(lean.__getitem__, kind.options))
            for name in kind.options:
                wanted[name] += share * lean[name]
        lean = {name: lean[name] / wanted[name] for name in lean}
    return {name: parts / max(wanted.values()) for name, parts in wanted.items()}


def _by_colour(line: Line, queues: Queues) -> Queues:
    """Where changes take no time, neighbours that need no tool and are not due can be painted in any order."""

    def keeps_its_cycle(name: str, part: Part) -> bool:
        lot = line.kinds.lot_of(part)
        return bool(lot.options[name] or lot.order)

    for name, queue in queues.items():
        before = line.availability(name).operation
        for stay, neighbours in groupby([line.parts[part_id] for part_id in queue], partial(keeps_its_cycle, name)):
            run = list(neighbours)
            if not stay:
                cycles = [queue[part.part_id] for part in run]
                run.sort(key=lambda part: (part.opn_type != before, part.opn_type, part.order_name, part.file_order))
                queue.update(zip((part.part_id for part in run), cycles, strict=True))
            before = run[-1].opn_type
    return Timetable(line).follow(queues).queues
