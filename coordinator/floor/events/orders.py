"""Whole orders and batches: a promise changes, or the customer takes it all back."""

from collections.abc import Callable
from datetime import datetime

from msgspec.structs import replace

from blackboard.errors import BadInput, unknown
from blackboard.stored.change import Change
from blackboard.stored.records import Due, Part
from coordinator.floor import dues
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
        parts = _parts_of(scene, "order", self.name, lambda part: part.order_name)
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
        return _cancel(f"Order {name}", _parts_of(scene, "order", name, lambda part: part.order_name))


class BatchCancel(Event, frozen=True):
    """Take all of a batch's unpainted parts off the line."""

    words = "batch cancel"

    name: str

    def rule(self, scene: Scene) -> Ruling:
        return _cancel(f"Batch {self.name}", _parts_of(scene, "batch", self.name, lambda part: part.batch))


def _parts_of(scene: Scene, what: str, name: str, name_of: Callable[[Part], str]) -> list[Part]:
    """Those on the line, or if there are none, those in the output area."""
    if parts := [part for part in scene.line.parts.values() if name_of(part) == name]:
        return parts
    output = scene.store.output()
    if parts := [part for part in output if name_of(part) == name]:
        return parts
    raise BadInput(unknown(what, name, sorted({name_of(part) for part in (*scene.line.parts.values(), *output)})))


def _cancel(title: str, parts: list[Part]) -> Ruling:
    unpainted = [part for part in parts if part.part_status in ("waiting", "planned", "loaded")]
    if not unpainted:
        return Ruling(f"{title} has no unpainted part; nothing changed.")
    text = f"{title} is cancelled: {counted(len(unpainted), 'unpainted part')}."
    return Ruling(text, Change(parts=tuple(map(cancelled, unpainted))))
