"""Workstations stop and come back, now or at a time that is announced ahead."""

from datetime import datetime

from msgspec import field
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.change import Change
from blackboard.stored.records import NEVER, Floor, Stop
from coordinator.floor.event import MOST_CYCLES, Event, Ruling, Scene, When
from coordinator.floor.events.equipment import known_workstation

MOST_STOPS = 100  # of one workstation


class StationDown(Event, frozen=True):
    """Stop a workstation, until further notice or for some cycles. It gives a new end to a stop that begins with it."""

    words = "station down"

    name: str
    cycles: int | None = None
    begins: When | None = field(default=None, name="from")
    until: When | None = None

    def rule(self, scene: Scene) -> Ruling:
        floor, name = scene.line.floor, self.name
        known_workstation(scene.line, name)
        now, asked = floor.cycle + 1, _cycle_of(scene, self.begins)
        stop, stops = Stop(max(asked, now), self._last(scene, asked)), floor.stops.get(name, ())
        if stop.last is not None and stop.last < stop.first:
            why = "is already over" if asked <= stop.last else "would end before it begins"
            raise BadInput(f"that stop {why}: cycle {now} is in progress")
        if stop.first > floor.cycle + MOST_CYCLES or len(stops) >= MOST_STOPS:
            raise BadInput(f"a workstation has at most {MOST_STOPS} stops, at most {MOST_CYCLES:,} cycles ahead")
        replaced = [it for it in stops if max(it.first, now) == stop.first]
        when = "" if stop.first == now else f" from cycle {stop.first}"
        if [it.last for it in replaced] == [stop.last]:
            return Ruling(f"{name} is already down{when}; nothing changed.")
        until = "" if stop.last is None else f" until the end of cycle {stop.last}"
        change = Change(floor=_with_stops(floor, name, [stop, *(it for it in stops if it not in replaced)]))
        warnings = (f"cycle {asked} has ended, so the stop counts from cycle {now}",) if asked < now else ()
        return Ruling(f"{name} {'will be' if when else 'is'} down{when}{until}.", change, warnings)

    def _last(self, scene: Scene, first: int) -> int | None:
        if self.cycles is not None and self.until is not None:
            raise BadInput("give the length of a stop or its end, not both")
        if self.cycles is not None and not 1 <= self.cycles <= MOST_CYCLES:
            raise BadInput(f"a workstation is down for at least one cycle, and at most {MOST_CYCLES:,}")
        if self.until is None:
            return None if self.cycles is None else first + self.cycles - 1
        until = scene.read_when(self.until)
        last = scene.clock().last_cycle_begun_before(until) if isinstance(until, datetime) else until
        if last >= first + MOST_CYCLES:
            raise BadInput(f"a workstation is down for at most {MOST_CYCLES:,} cycles")
        return last


class StationUp(Event, frozen=True):
    """Bring a workstation back, or withdraw the stop that covers a later time."""

    words = "station up"

    name: str
    begins: When | None = field(default=None, name="from")

    def rule(self, scene: Scene) -> Ruling:
        floor, name = scene.line.floor, self.name
        known_workstation(scene.line, name)
        cycle, stops = _cycle_of(scene, self.begins), floor.stops.get(name, ())
        if not (ended := [it for it in stops if it.covers(cycle)]):
            state = "is already up" if self.begins is None else f"has no stop in cycle {cycle}"
            return Ruling(f"{name} {state}; nothing changed.")
        after = _with_stops(floor, name, [it for it in stops if it not in ended])
        is_back = floor.stop_of(name) and not after.stop_of(name)
        text = f"{name} is up." if is_back else f"The stop of {name} from cycle {ended[0].first} is withdrawn."
        return Ruling(text, Change(floor=after))


def _cycle_of(scene: Scene, when: When | None) -> int:
    if when is None:
        return scene.line.floor.cycle + 1
    moment = scene.read_when(when, day_begins=True)
    return scene.clock().cycle_at(moment) if isinstance(moment, datetime) else moment


def _with_stops(floor: Floor, name: str, stops: list[Stop]) -> Floor:
    table = floor.stops | {name: tuple(sorted(stops, key=lambda stop: (stop.first, stop.last or NEVER)))}
    return replace(floor, stops={name: its for name, its in table.items() if its})
