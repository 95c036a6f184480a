"""Workstations stop and come back, now or at a time that is announced ahead."""

from datetime import datetime

from msgspec import field
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.change import Change
from blackboard.stored.records import Floor, Stop
from coordinator.floor.event import MOST_CYCLES, Event, Ruling, Scene, When
from coordinator.floor.events.equipment import known_workstation
from coordinator.plans.wording import start_text, time_text
from coordinator.times.in_cycles import in_order, stops_now

MOST_STOPS = 100  # of one workstation


class StationDown(Event, frozen=True):
    """Stop a workstation, until further notice or for some cycles. It gives a new end to a stop that begins with it."""

    words = "station down"

    name: str
    cycles: int | None = None
    begins: When | None = field(default=None, name="from")
    until: When | None = None

    def rule(self, scene: Scene) -> Ruling:
        floor, name, clock = scene.line.floor, self.name, scene.clock()
        known_workstation(scene.line, name)
        now, asked = floor.cycle + 1, self._asked(scene)
        stop, stops = replace(asked, first=max(asked.first, now)), floor.stops.get(name, ())
        if asked.begins_at is not None and asked.ends_at is not None and asked.ends_at <= asked.begins_at:
            raise BadInput("that stop would end before it begins")
        if stop.last is not None and stop.last < stop.first:
            why = "is already over" if asked.first <= stop.last or stop.is_timed else "would end before it begins"
            raise BadInput(f"that stop {why}" + ("" if stop.is_timed else f": cycle {now} is in progress"))
        if stop.first > floor.cycle + MOST_CYCLES or len(stops) >= MOST_STOPS:
            raise BadInput(f"a booth has at most {MOST_STOPS} stops, at most {MOST_CYCLES:,} cycles ahead")
        replaced = [other for other in _stops_of(scene, name) if max(other.first, now) == stop.first]
        begins, ends = clock.span_of(stop)
        when = "" if stop.first == now else f" from {start_text(begins, stop.first)}"
        if [(other.last, other.ends_at) for other in replaced] == [(stop.last, stop.ends_at)]:
            return Ruling(f"{name} is already down{when}; nothing changed.")
        until = f" until {time_text(ends)}" if ends else f" until the end of cycle {stop.last}" if stop.last else ""
        kept = (other for other in _stops_of(scene, name) if other not in replaced)
        change = Change(floor=_with_stops(floor, name, [stop, *kept]))
        past = "that time has passed" if asked.begins_at else f"cycle {asked.first} has ended"
        since = start_text(clock.start_of(now), now)
        warnings = (f"{past}, so the stop counts from {since}",) if asked.first < now else ()
        return Ruling(f"{name} {'will be' if when else 'is'} down{when}{until}.", change, warnings)

    def _asked(self, scene: Scene) -> Stop:
        """A stop that is given by the clock keeps its times, so that it stays put when the line drifts."""
        if self.cycles is not None and self.until is not None:
            raise BadInput("give the length of a stop or its end, not both")
        if self.cycles is not None and not 1 <= self.cycles <= MOST_CYCLES:
            raise BadInput(f"a booth is down for at least one cycle, and at most {MOST_CYCLES:,}")
        clock, stop = scene.clock(), _beginning(scene, self.begins)
        until = None if self.until is None else scene.read_when(self.until)
        if self.cycles is not None:
            last = stop.first + self.cycles - 1
            until = (stop.is_timed and clock.end_of(last)) or last
        if isinstance(until, datetime):
            stop = replace(stop, last=clock.last_cycle_begun_before(until), ends_at=int(until.timestamp()))
        else:
            stop = replace(stop, last=until)
        if stop.last is not None and stop.last >= stop.first + MOST_CYCLES:
            raise BadInput(f"a booth is down for at most {MOST_CYCLES:,} cycles")
        return stop


class StationUp(Event, frozen=True):
    """Bring a workstation back, or withdraw the stop that covers a later time."""

    words = "station up"

    name: str
    begins: When | None = field(default=None, name="from")

    def rule(self, scene: Scene) -> Ruling:
        floor, name = scene.line.floor, self.name
        known_workstation(scene.line, name)
        cycle, stops, clock = _beginning(scene, self.begins).first, _stops_of(scene, name), scene.clock()
        if not (ended := [stop for stop in stops if stop.covers(cycle)]):
            then = f"{'at' if clock.start_of(cycle) else 'in'} {start_text(clock.start_of(cycle), cycle)}"
            return Ruling(
                f"{name} {'is already up' if self.begins is None else f'has no stop {then}'}; nothing changed."
            )
        after = _with_stops(floor, name, [stop for stop in stops if stop not in ended])
        is_back = any(stop.covers(floor.cycle + 1) for stop in ended) and not after.stop_of(name)
        begins = start_text(clock.span_of(ended[0])[0], ended[0].first)
        text = f"{name} is up." if is_back else f"The stop of {name} from {begins} is withdrawn."
        return Ruling(text, Change(floor=after))


def _beginning(scene: Scene, when: When | None) -> Stop:
    """A stop from then on."""
    if when is None:
        return Stop(scene.line.floor.cycle + 1)
    moment = scene.read_when(when, day_begins=True)
    if isinstance(moment, datetime):
        return Stop(scene.clock().cycle_at(moment), begins_at=int(moment.timestamp()))
    return Stop(moment)


def _stops_of(scene: Scene, name: str) -> tuple[Stop, ...]:
    """In the cycles that they have now. One that the clock has ended stays as stored, until an event drops it."""
    stored = scene.line.floor.stops.get(name, ())
    return stops_now(scene.clock(), {name: stored}).get(name, stored)


def _with_stops(floor: Floor, name: str, stops: list[Stop]) -> Floor:
    table = floor.stops | {name: in_order(stops)}
    return replace(floor, stops={name: own for name, own in table.items() if own})
