"""An endless shift. The script only reports floor events, as a person would; the real agents make every plan."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from itertools import count
from random import Random
from typing import Any, cast

from blackboard.board import Blackboard
from blackboard.stored.records import Part
from blackboard.stores import Store
from blackboard.stores.memory import MemoryStore
from coordinator.floor.doors import coats_painted
from coordinator.floor.event import Event
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.equipment import Init
from coordinator.floor.events.gate import Gate
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.opening import is_due
from coordinator.floor.outcome import effect_of
from coordinator.floor.recording.desk import Desk
from coordinator.floor.telling import effect_text
from coordinator.plans.wording import duration_text
from coordinator.reading.shop_file import parse_shop_file
from coordinator.traffic.recent import RecentTraffic
from coordinator.web.demo.demo_time import DemoTime, PunctualDesk
from coordinator.web.demo.orders import kitchen, rush_door
from coordinator.web.lookout import Lookout
from coordinator.web.site import Site
from workstation_agent.embedded import EmbeddedLine

STEP_SECONDS = 2.5
LEAST_COATS = 48  # more kitchens arrive when fewer coats are left to plan
KITCHENS_AT_ONCE = 2
STOP_CYCLES = 3
FAULTS = ("a run", "dust", "orange peel")
TRUCK_CYCLES = 10  # a truck leaves every so many
LEAD_CYCLES = 42  # from the end of the work in hand to the earliest truck that is promised
ROUND_CYCLES = 16  # the script repeats after this many


class Shift:
    def __init__(self) -> None:
        self.running = True
        self.news = ""
        self._example = parse_shop_file((files(__package__) / "shop.toml").read_bytes(), "the demo's shop")
        traffic, self._time = RecentTraffic(), DemoTime(self._example.shop)
        embedded = EmbeddedLine(traffic.add, MemoryStore(self._time))
        self._desk = PunctualDesk(embedded.board, embedded.settle, self._time)
        self._desk.record(Init(self._example.shop, text=self._example.text))
        self._time.follow(lambda: embedded.board.line)
        self._desk.board.store = store = cast(Store, _SharedStore(self._desk.board.store))
        self._desk_lock = threading.Lock()
        self._random = Random(1)
        self._orders, self._rushes = count(1), count(1)
        self._steps = self._script()
        lookout = Lookout(Desk(Blackboard(store), lambda: None), lambda line, _: list(line.setup.shop.workstations))
        self.site = Site(name="demo", lookout=lookout, traffic=traffic, desk=self._take_over, demo=self)
        self.step()

    def run(self, stopping: threading.Event) -> None:
        while not stopping.wait(STEP_SECONDS):
            self.step()

    def step(self) -> None:
        with self._desk_lock:
            if self.running and self.own_shop:
                self._desk.record(Init(self._example.shop, text=self._example.text, reset=True))
                self._steps = self._script()
            if self.running:
                self.news = next(self._steps) or self.news
                self._desk.settle()

    @property
    def own_shop(self) -> bool:
        """Whether the line's shop lacks something that the script needs. Running it then brings the example back."""
        shop, example = self._desk.board.line.setup.shop, self._example.shop
        has_all = shop.operations.keys() >= example.operations.keys() and shop.tools.keys() >= example.tools.keys()
        return not (has_all and shop.calendar and shop.workstations.keys() >= example.workstations.keys())

    @contextmanager
    def _take_over(self) -> Iterator[Desk]:
        """Whoever acts wants to see the result, so the shift pauses."""
        self.running = False
        with self._desk_lock:
            yield self._desk

    def _script(self) -> Iterator[str | None]:
        """Yields after each event, with the news if there is any."""
        desk = self._desk
        for beat in count():
            if beat % 4 == 0 and len(desk.board.read().coats) < LEAST_COATS:
                yield self._report(Inject(self._kitchens()))
            if beat == 0:
                yield self._report(Gate())
            match beat % ROUND_CYCLES:
                case 1 | 7 | 13:
                    door = rush_door(self._random, next(self._rushes))
                    yield self._report(Inject([door], urgent=True), f"{door.part_id} comes back for refinishing.")
                case 2 | 10:
                    name = self._random.choice(desk.board.line.working or ("W1",))
                    length = duration_text(STOP_CYCLES * (desk.board.line.setup.shop.cycle_seconds or 0))
                    yield self._report(StationDown(name, STOP_CYCLES), f"{name} stops for {length} for a new filter.")
                case 5 | 9 | 14 if doors := self._on_the_rack():
                    yield self._report(PartRepaint(self._random.choice(doors), self._random.choice(FAULTS)))
                case 15:  # so that a demo left running does not grow
                    desk.archive((), lambda plan: None)
            desk.advance()
            if is_due(desk.board.line):
                desk.gate()
            yield None

    def _kitchens(self) -> list[Part]:
        """The first is promised for one truck, and the others for the next."""
        plan = self._desk.plan()
        truck = (max(plan.makespan, plan.cycle) + LEAD_CYCLES) // TRUCK_CYCLES
        dues = (self._time.clock.end_of((truck + bool(at)) * TRUCK_CYCLES) for at in range(KITCHENS_AT_ONCE))
        return [part for due in dues if due for part in kitchen(self._random, next(self._orders), due)]

    def _on_the_rack(self) -> list[str]:
        """The doors that an inspector can look at: they have come out with a coat, and have not failed before."""
        outside = (door for door in self._desk.board.line.parts.values() if door.part_status in ("planned", "drying"))
        return sorted(door.part_id for door in outside if coats_painted(door) and not door.passes)

    def _report(self, event: Event, text: str | None = None) -> str:
        outcome = self._desk.record(event)
        self._desk.settle()
        return f"{text or outcome.text} {effect_text(effect_of(outcome, self._desk.board.line))}"


class _SharedStore:
    """A store in memory for several threads, so that viewers can read while the agents negotiate."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def locked(*args: Any, **keywords: Any) -> Any:
            with self._lock:
                return getattr(self._store, name)(*args, **keywords)

        return locked
