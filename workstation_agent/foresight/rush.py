"""Places the urgent parts: the least wait that it can find, and among equals what delays the other work least."""

from collections import Counter
from functools import cache
from itertools import count
from random import Random

from blackboard.kinds import Lot
from blackboard.negotiation import Deadlines
from blackboard.records import NEVER, Part, Queues
from blackboard.scheduling.aims import for_batch, for_lateness, soonest_finish
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.hall import Hall, on_workstations
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.waiting import least_wait
from blackboard.scheduling.work import Work
from workstation_agent.foresight.exchanges import Draft, Limit, Option

MOST_EXCHANGES = 20_000
MOST_LIMITS = 12
HORIZON = 20_000  # cycles for which stops are looked at; a draft that goes beyond is merely made valid


def rush_plan(work: Work) -> Queues:
    if not any(lot.urgent for lot in work.lots):
        return {}
    rush, random = _Rush(work), Random(work.line.setup.seed)
    draft, exchanges = rush.draft, min(MOST_EXCHANGES, 30 * len(rush.parts) ** 2)
    least = least_wait(work) - rush.origin * len(rush.parts)
    rush.reseat_those_without_tools(least)
    draft.shorten(random, exchanges, least)
    rush.reseat_those_without_tools(least)
    relaxed = _first_aims(work)
    for _ in range(MOST_LIMITS):
        before = dict(draft.places)
        if not (limit := rush.next_limit(relaxed)):
            break
        draft.limits.append(limit)
        if not draft.keep_within_limits(random, max(exchanges // 4, 200)):
            draft.restore(before)
            break
    return rush.queues()


class _Rush:
    def __init__(self, work: Work) -> None:
        self.work, line = work, work.line
        self.names, self.tools = list(work.availability), sorted(line.tools)
        self.origin = work.first
        former = line.former[0] if line.former else {}
        self._former = {it: (cycle, name) for name, queue in former.items() for it, cycle in queue.items()}
        urgent = [(lot, part) for lot, parts in line.negotiable() if lot.urgent for part in parts.values()]
        self.parts = sorted(urgent, key=self._turn)
        self._demand: Counter[str] = Counter()
        for lot, parts in work.lots.items():
            self._demand.update(dict.fromkeys(lot.options, parts * (1000 if lot.urgent else 1) // len(lot.options)))
        self._colours = {
            name: {line.parts[it].opn_type for it in former.get(name, ()) if it in line.parts} for name in self.names
        }
        self._barred = cache(self._barred_cycles)
        self.options = [self._options(*it) for it in self.parts]
        shadow = cache(self._shadow) if line.setup.shop.changeovers_take_time else None
        self.draft = Draft(self.options, cache(self._copies), shadow)
        for at in range(len(self.parts)):
            self.draft.place_earliest(at)

    def queues(self) -> Queues:
        """Like parts go in file order, and a workstation paints those that need no tool colour by colour."""
        places = self.draft.places
        queues: Queues = {name: {} for name in self.names}
        for at, (option, cycle) in places.items():
            queues[self.names[option.uses[0]]][self.parts[at][1].part_id] = self.origin + cycle
        line = self.work.line
        for name, queue in queues.items() if not line.setup.shop.changeovers_take_time else ():
            free = [line.parts[it] for it in queue if not line.kinds.of(line.parts[it]).options[name]]
            first = line.availability(name).operation
            free.sort(key=lambda part: (part.opn_type != first, part.opn_type, part.file_order))
            queue.update(zip((it.part_id for it in free), sorted(queue[it.part_id] for it in free), strict=True))
        return Timetable(line).follow(queues).queues

    def reseat_those_without_tools(self, least: int) -> None:
        """Filling each cycle by augmenting gives them the least wait around the others, if changes take no time."""
        draft = self.draft
        if draft.wait <= least or self.work.line.setup.shop.changeovers_take_time:
            return
        alike: dict[Lot, list[int]] = {}
        for at, (lot, _) in enumerate(self.parts):
            if not lot.kind.needs_tools:
                alike.setdefault(lot, []).append(at)
        groups, moving = list(alike.values()), {at for group in alike.values() for at in group}
        taken = {(option.uses[0], cycle) for at, (option, cycle) in draft.places.items() if at not in moving}
        flow = Flow(list(map(len, groups)), [{option.uses[0]: 0 for option in self.options[it[0]]} for it in groups])
        slots: list[list[int]] = [[] for _ in self.names]
        for cycle in range(max(cycle for _, cycle in draft.places.values()) + 1):
            for at, name in enumerate(self.names):
                if (at, cycle) not in taken and self.work.availability[name].allows("", self.origin + cycle):
                    slots[at].append(cycle)
                flow.seat(at, [len(slots[at])], flow.held[at] if at < len(flow.held) else {})
            if not flow.fill():
                break
        places = {}
        for station, held in enumerate(flow.held):
            parts = [groups[group].pop() for group, amount in held.items() for _ in range(amount)]
            for at, cycle in zip(parts, slots[station], strict=False):
                places[at] = next(option for option in self.options[at] if option.uses[0] == station), cycle
        if not flow.left and sum(cycle - draft.places[at][1] for at, (_, cycle) in places.items()) < 0:
            draft.restore(places)

    def next_limit(self, relaxed: Deadlines) -> Limit | None:
        """What would have to hold for the first aim that suffers from this placing to do one cycle better."""
        rest = Work(self.work.line, self.queues())
        reached = _first_aims(rest)
        if reached.lateness > max(relaxed.lateness, rest.floors.lateness):
            wish = Deadlines(lateness=reached.lateness - 1)
        else:
            worse = (
                it for it, end in reached.batches.items() if end > max(relaxed.batches[it], soonest_finish(rest, it))
            )
            if (batch := next(worse, None)) is None:
                return None
            earlier = {it: end for it, end in reached.batches.items() if it < batch}
            wish = Deadlines(lateness=reached.lateness, batches=earlier | {batch: reached.batches[batch] - 1})
        if (crowd := Hall([on_workstations(rest, rest.lots)]).too_many(wish)) is None:
            return None
        stations = frozenset(self.names.index(name) for lot, _ in crowd.needs for name in lot.options)
        return Limit(stations, self.draft.parts_on(stations) - crowd.excess(wish))

    def _turn(self, entry: tuple[Lot, Part]) -> tuple[object, ...]:
        """The former plan first, so that it stands unless something beats it."""
        lot, part = entry
        cycle = self._former.get(part.part_id, (NEVER,))[0]
        return cycle, not lot.kind.needs_tools, lot.operation, len(lot.options), part.file_order

    def _options(self, lot: Lot, part: Part) -> list[Option]:
        home = self._former.get(part.part_id, (0, part.start))[1]
        options = []
        for name in sorted(lot.options, key=self._demand.__getitem__):
            uses = (self.names.index(name), *(len(self.names) + self.tools.index(it) for it in lot.options[name]))
            price = 2 * (name != home) + (lot.operation not in self._colours[name])
            price += self.work.availability[name].operation != lot.operation
            options.append(Option(uses, lot.operation, self._barred(name, lot.operation, lot.options[name]), price))
        return sorted(options, key=lambda option: option.price)

    def _barred_cycles(self, name: str, operation: str, tools: tuple[str, ...]) -> int:
        free, origin, line = self.work.availability[name], self.origin, self.work.line
        barred = (1 << min(free.earliest(operation) - origin, HORIZON)) - 1
        for stop in line.floor.stops.get(name, ()):
            first, end = (min(max(0, it - origin), HORIZON) for it in (stop.first, (stop.last or NEVER) + 1))
            barred |= (1 << end) - (1 << first)
        for (tool, cycle), copies in self.work.reserved.items():
            if tool in tools and cycle >= origin and copies >= line.tools[tool]:
                barred |= 1 << cycle - origin
        return barred

    def _copies(self, resource: int, cycle: int) -> int:
        if resource < len(self.names):
            return 1
        tool = self.tools[resource - len(self.names)]
        return self.work.line.tools[tool] - self.work.reserved[tool, self.origin + cycle]

    def _shadow(self, station: int, operation: str, cycle: int, other: str) -> int:
        free, changeover, at = (
            self.work.availability[self.names[station]],
            self.work.line.changeover,
            self.origin + cycle,
        )
        end = min(free.after(at, changeover(operation, other) + 1) - self.origin, max(HORIZON, cycle + 1))
        needed = changeover(other, operation) + 1
        first = next(it for it in count(cycle, -1) if not it or free.after(self.origin + it - 1, needed) <= at)
        return (1 << end) - (1 << first)


def _first_aims(work: Work) -> Deadlines:
    """The worst lateness and each batch's finish, as far as the workstations' time alone decides them."""
    hall = Hall([on_workstations(work, work.lots)])
    deadlines = Deadlines(lateness=hall.least(for_lateness(Deadlines()), work.floors.lateness))
    for batch in sorted({lot.batch for lot in work.lots}):
        aim = for_batch(deadlines, batch)
        deadlines = aim(hall.least(aim, soonest_finish(work, batch)))
    return deadlines
