"""From a line to a numbered problem, and from its schedule back to queues. No other file here knows the line."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from random import Random
from typing import NamedTuple, TypeVar

from blackboard.availability import Availability
from blackboard.coats import Coat, has_begun, open_coats
from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.timetable import in_order_of_beginning, loaded_tools
from blackboard.stored.records import NEVER, Queues
from workstation_agent.foresight.search.doors import Door, give_out, keep_orders_together
from workstation_agent.foresight.search.problem import Order, Problem, Table, Task, Workstation
from workstation_agent.foresight.search.schedule import Stint
from workstation_agent.foresight.search.stages import search

T = TypeVar("T")


def draft(line: Line, rival: Queues) -> Queues:
    """A valid plan that is no worse than `rival`, a valid plan that may lack coats or be empty."""
    if not line.coats:
        return {}
    translation = Translation(line, rival)
    planned = {coat for queue in (line.former_plan or rival).values() for coat in queue}
    new = len(line.coats.keys() - planned) / len(line.coats)
    best = search(translation.problem, translation.rival, new, Random(line.setup.seed))
    bookings = give_out(best.schedule, translation.doors)
    return {
        name: {booking.coat: booking.end for booking in queue}
        for name, queue in zip(line.working, keep_orders_together(best, bookings), strict=True)
    }


class _Route(NamedTuple):
    """What makes doors alike: all their coats from here on, and whether they still need a place on the rack."""

    lots: tuple[Lot, ...]
    takes_place: bool = False


class Translation:
    def __init__(self, line: Line, rival: Queues) -> None:
        self._line, drying, shop = line, line.drying, line.setup.shop
        doors, loaded = line.doors(), Ends(line, {})
        lots = {coat.id: line.lots[coat.id] for coats in doors for coat in coats}
        hoses = [line.availability(name).operation for name in line.working]
        self._names = _numbered(line.working)
        self._operations = _numbered(
            paint for paint in (*(lot.operation for lot in lots.values()), *hoses) if paint is not None
        )
        self._tools = _numbered(sorted(line.tools))
        self._orders = _numbered([*(lot.order for lot in lots.values() if lot.order), *sorted(loaded.orders)])
        self._batches = _numbered(sorted({lot.batch for lot in lots.values()} | loaded.batches.keys()))
        self._paints = paints = list(self._operations)
        self._dry = {paint: Table(partial(drying.wet_until, paint)) for paint in paints}
        self._back = {paint: Table(partial(self._back_at, paint)) for paint in paints}

        routes = {coat: route for coats in doors for coat, route in self._routes(coats, lots)}
        arrivals = [drying.door_ready_from(coats[0].part) - 1 for coats in doors]
        tasks = self._tasks(Counter(routes.values()), [routes[coats[0].id] for coats in doors], arrivals)
        self.rival = [
            Stint(tasks[routes[coat]], self._names[name]) for _, name, coat in in_order_of_beginning(line, rival)
        ]
        homes = {coat: self._names[name] for name, queue in rival.items() if name in self._names for coat in queue}
        orders = _numbered(coats[0].part.order_name for coats in doors)
        self.doors = [
            Door(
                orders[coats[0].part.order_name],
                tasks[routes[coats[0].id]],
                arrival,
                {coat.id: homes.get(coat.id) for coat in coats},
            )
            for coats, arrival in zip(doors, arrivals, strict=True)
        ]
        on_rack = [part for part in line.parts.values() if has_begun(part)] if shop.rack else []
        empty = min(len(doors), (shop.rack or 0) - len(on_rack))
        leaving = sorted(drying.door_wet_until(part) for part in on_rack if not open_coats(part))
        self.problem = Problem(
            tasks=sorted(tasks.values(), key=lambda task: task.number),
            workstations=[self._workstation(line.availability(name)) for name in line.working],
            changeovers=Table(lambda before: Table(lambda after: line.changeover(paints[before], paints[after]))),
            tools=self._copies_free(),
            places=[0] * empty + leaving,
            overfull=max(0, -empty),
            orders=[Order(line.dues[order].cycle, loaded.orders.get(order, 0)) for order in self._orders],
            finishes=[loaded.batches.get(batch, 0) for batch in self._batches],
            margin=shop.margin,
            gate_every=shop.gate_every,
            opening=Table(drying.opening_from),
            homes=Counter((stint.task.number, stint.workstation) for stint in self.rival),
        )

    def _routes(self, coats: list[Coat], lots: dict[str, Lot]) -> Iterator[tuple[str, _Route]]:
        route = tuple(lots[coat.id] for coat in coats)
        for done, coat in enumerate(coats):
            yield (
                coat.id,
                _Route(route[done:], not done and coat.begins_door and self._line.setup.shop.rack is not None),
            )

    def _tasks(self, doors: Counter[_Route], first_routes: list[_Route], arrivals: list[int]) -> dict[_Route, Task]:
        waiting: dict[_Route, list[int]] = {route: [] for route in doors}
        for route, arrival in zip(first_routes, arrivals, strict=True):
            waiting[route].append(arrival)
        # Where nothing else decides, the lower number goes first. So one colour is primed after another.
        routes = sorted(doors, key=lambda route: (-len(route.lots), self._operations[route.lots[-1].operation]))
        tasks: dict[_Route, Task] = {}
        for number, route in reversed(list(enumerate(routes))):
            lot = route.lots[0]
            tasks[route] = Task(
                number=number,
                operation=self._operations[lot.operation],
                lengths={self._names[name]: length for name, length in lot.lengths.items()},
                tools={
                    self._names[name]: tuple(map(self._tools.__getitem__, tools))
                    for name, tools in lot.options.items()
                    if tools
                },
                then=tasks.get(_Route(route.lots[1:])),
                doors=doors[route],
                arrivals=tuple(sorted(waiting[route])),
                takes_place=route.takes_place,
                dry=self._dry[lot.operation],
                back=self._back[lot.operation],
                order=self._orders.get(lot.order),
                batch=self._batches[lot.batch],
                urgent=lot.urgent,
            )
        return tasks

    def _back_at(self, operation: str, end: int) -> int:
        return self._line.drying.next_coat_from(operation, end) - 1

    def _workstation(self, free: Availability) -> Workstation:
        assert free.since == free.first - 1, "it can begin to change over just when it can begin to paint"
        return Workstation(
            free=free.since,
            operation=None if free.operation is None else self._operations[free.operation],
            changeovers=Table(lambda operation: free.changeover_to(self._paints[operation])),
            stops=free if free.open_until(NEVER) - free.open_until(free.since) < NEVER - free.since else None,
        )

    def _copies_free(self) -> list[list[int]]:
        """Loaded coats all begin before any that is to be planned, so a copy is free once they have done with it."""
        line = self._line
        free = {tool: [0] * min(line.tools[tool], len(line.working)) for tool in self._tools}
        for (tool, cycle), in_use in sorted(loaded_tools(line).items()):
            copies = free.get(tool, [])
            copies[:in_use] = [cycle] * len(copies[:in_use])
        return list(free.values())


def _numbered(things: Iterable[T]) -> dict[T, int]:
    """In the order in which each first comes."""
    return {thing: number for number, thing in enumerate(dict.fromkeys(things))}
