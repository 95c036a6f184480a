"""What a review will need of an event, noted in its journal entry. The line itself keeps only the present."""

from collections.abc import Iterable, Mapping

from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.journal import CHANGING, IDLE, PAINTING, STOPPED, Readiness, Repaint, Tally
from blackboard.stored.records import Due, Part
from coordinator.floor.event import Scene
from coordinator.plans.orders import orders_of
from coordinator.plans.plan import Order


def tally_of(scene: Scene, change: Change, altered: list[tuple[Part, Part]]) -> Tally:
    line = scene.line
    if change.anew:
        return Tally()
    ended = range(line.floor.cycle + 1, (change.floor or line.floor).cycle + 1)
    return Tally(
        first_cycle=ended.start if ended else 0,
        doings={name: _doings(line, name, ended) for name in line.setup.shop.workstations} if ended else {},
        repaints=tuple(
            Repaint(new.part_id, new.order_name, failed.workstation, failed.operation or new.opn_type, failed.reason)
            for old, new in altered
            for failed in new.passes[len(old.passes) :][:1]  # any coats on top of it only go with it
        ),
        forecasts=_first_forecasts(scene),
        archived=_archived(scene, change),
    )


def added_up(first: Tally, then: Tally) -> Tally:
    """Of two steps of one command, between which nothing else happened."""
    return Tally(
        first_cycle=first.first_cycle or then.first_cycle,
        doings={name: first.doings.get(name, "") + then.doings.get(name, "") for name in first.doings | then.doings},
        forecasts=first.forecasts + then.forecasts,
    )


def batches_forecast(line: Line) -> int:
    """After an event. An arrival has no plan yet, so its forecast is noted by the next event that finds one."""
    return line.floor.batches if line.negotiation.settled else line.floor.batches_forecast


def readiness_of(order: Order) -> Readiness:
    return Readiness(
        order=order.order,
        doors=order.parts,
        dry_cycle=order.dry_cycle,
        dry_at=int(order.dry_at.timestamp()) if order.dry_at else None,
        due_cycle=order.due_cycle,
        due_at=int(order.due.timestamp()) if order.due else None,
        late=order.verdict == "late",
    )


def _doings(line: Line, name: str, cycles: range) -> str:
    painting = {cycle for last, door in line.inside[name].items() for cycle in range(last + 1 - door.length, last + 1)}
    changing = {cycle for changeover in line.floor.listed(name) for cycle in changeover.cycles}
    stops = line.floor.stops.get(name, ())

    def doing(cycle: int) -> str:
        if cycle in painting:
            return PAINTING
        if any(stop.covers(cycle) for stop in stops):
            return STOPPED
        return CHANGING if cycle in changing else IDLE

    return "".join(map(doing, cycles))


def _first_forecasts(scene: Scene) -> tuple[Readiness, ...]:
    line, noted = scene.line, scene.line.floor.batches_forecast
    if batches_forecast(line) <= noted:
        return ()
    arrived = {door.order_name for door in line.parts.values() if door.batch_number > noted}
    return _readiness(scene, (door for door in line.parts.values() if door.order_name in arrived), line.dues)


def _archived(scene: Scene, change: Change) -> tuple[Readiness, ...]:
    """The orders that leave the blackboard for good."""
    if not change.archived:
        return ()
    gone, doors = set(change.archived), [*scene.store.output(), *scene.line.parts.values()]
    staying = {door.order_name for door in doors if door.part_id not in gone}
    leaving = [door for door in doors if door.order_name not in staying]
    return _readiness(scene, leaving, scene.dues({door.order_name for door in leaving}))


def _readiness(scene: Scene, doors: Iterable[Part], dues: Mapping[str, Due]) -> tuple[Readiness, ...]:
    line = scene.line
    return tuple(map(readiness_of, orders_of(line.setup.shop, line.floor, scene.clock(), doors, dues)))
