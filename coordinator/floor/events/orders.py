"""Whole orders and batches: a promise changes, or the customer takes it all back."""

from datetime import datetime

from msgspec.structs import replace

from blackboard.coats import has_work_left
from blackboard.stored.change import Change
from blackboard.stored.records import Due, Part
from coordinator.floor import dues
from coordinator.floor.doors import parts_of_batch, parts_of_order
from coordinator.floor.event import Event, Ruling, Scene, When
from coordinator.floor.events.decisions import cancelled
from coordinator.floor.order_names import order_named
from coordinator.plans.wording import counted, time_text
from coordinator.times.in_cycles import due_now


class OrderDue(Event, frozen=True):
    """Change the time for which an order is promised."""

    words = "order due"

    name: str
    when: When

    def rule(self, scene: Scene) -> Ruling:
        if (name := order_named(scene, self.name)) != self.name:
            return replace(self, name=name).rule(scene)
        parts = parts_of_order(scene, self.name)
        when, old = scene.read_when(self.when), scene.dues([self.name]).get(self.name)
        if isinstance(when, datetime):
            clock = scene.clock()
            due, told = due_now(clock, Due(0, int(when.timestamp()))), f"by {time_text(clock.local(when))}"
        else:
            due, told = Due(when), f"by the end of cycle {when}"
        if old and old.is_same_promise(due):
            return Ruling(f"{self.name} is already due {told}; nothing changed.")
        return Ruling(
            f"{self.name} is now due {told}.",
            Change(),
            tuple(dues.overdue(scene.line, {self.name: due})),
            promised={self.name: due},
            concerns=tuple({part.batch for part in parts}),
        )


class OrderCancel(Event, frozen=True):
    """Take all of an order's unpainted parts off the line."""

    words = "order cancel"

    name: str

    def rule(self, scene: Scene) -> Ruling:
        name = order_named(scene, self.name)
        return _cancel(f"Order {name}", parts_of_order(scene, name))


class BatchCancel(Event, frozen=True):
    """Take all of a batch's unpainted parts off the line."""

    words = "batch cancel"

    name: str

    def rule(self, scene: Scene) -> Ruling:
        return _cancel(f"Part list {self.name}", parts_of_batch(scene, self.name))


def _cancel(title: str, parts: list[Part]) -> Ruling:
    unpainted = [part for part in parts if has_work_left(part)]
    if not unpainted:
        return Ruling(f"{title} has no unpainted door; nothing changed.")
    text = f"{title} is cancelled: {counted(len(unpainted), 'unpainted door')}."
    return Ruling(text, Change(parts=tuple(map(cancelled, unpainted))))
