"""When something happens on the floor, in words. A shop with a calendar gets times, and any other gets cycles."""

from blackboard.stored.records import ListedChange
from coordinator.floor.event import Scene
from coordinator.plans.wording import cycles_text, start_text, time_text
from coordinator.times.clock import Clock
from coordinator.times.present import timing_of


def painted_text(clock: Clock, cycle: int | None, ended_at: int | None) -> str:
    """To follow "was painted". Lines of earlier releases did not keep the time."""
    if not clock.has_calendar:
        return f"in cycle {cycle}"
    return "earlier" if ended_at is None else f"on {time_text(clock.local(ended_at))}"


def to_paint_text(clock: Clock, last_cycle: int) -> str:
    """For a coat that is still to end."""
    end = clock.end_of(last_cycle)
    return f"by {time_text(end)}" if end else f"in cycle {last_cycle}"


def coming_cycle_text(scene: Scene) -> str:
    line = scene.line
    return "the next cycle" if line.setup.shop.calendar else f"cycle {line.floor.cycle + 1}"


def ended_text(scene: Scene, ended: int, to_come: int = 0) -> str:
    """For the report that ends the cycles up to this one. `to_come` more end with the same command."""
    shop = scene.line.setup.shop
    if not shop.calendar:
        return f"Cycle {ended} has ended"
    timing = timing_of(shop, scene.line.floor, scene.now, to_come)
    end = time_text(scene.clock().local(timing.end_of(ended, ended)))
    if timing.now < timing.schedule.ends(ended) and not timing.is_punctual(ended):
        return f"Work is reported sooner than planned, at {end}"
    return f"Work is reported up to {end}"


def listed_change_text(clock: Clock, change: ListedChange) -> str:
    if change.cycles:
        end = clock.end_of(change.cycles[-1])
        return f"(due to end {time_text(end)})" if end else cycles_text(change.cycles[0], change.cycles[-1])
    start = clock.start_of(change.ready)
    return f"(due {start_text(start, change.ready)})" if start else f"before cycle {change.ready}"
