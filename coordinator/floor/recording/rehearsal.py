"""What an event would do to the line, found by recording it on a private copy with agents of its own."""

from collections.abc import Collection
from datetime import datetime

from msgspec.structs import replace

from blackboard.errors import BadInput, NoLine
from blackboard.stored.change import FACTS, Change
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.records import Receipt
from blackboard.stores import Store
from blackboard.stores.memory import MemoryStore
from coordinator.floor.event import Scene
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.order_book import order_book
from coordinator.floor.outcome import Forecast, effect_of
from coordinator.floor.recording.desk import Desk
from workstation_agent.embedded import EmbeddedLine


def forecast_of(scene: Scene, event: Inject) -> Forecast | None:
    """None if the batch would be refused, or is on the line already. `scene` is only read."""
    desk = private_desk(scene)
    try:
        outcome = desk.record(event)
    except BadInput:
        return None
    if not outcome.changed:
        return None
    plan, line = desk.plan(settled=True), desk.board.line
    own = {part.order_name for part in line.parts.values() if part.batch_number == line.floor.batches}
    effect = effect_of(outcome, line)
    return Forecast(
        orders=[order for order in order_book(plan).orders if order.order in own],
        broken=[late for late in effect.late if late.order not in own and late.late_cycles > late.late_before],
        finish_before=effect.finish_before,
        finish_after=effect.finish_after,
        effect=effect,
    )


class PrivateDesk(Desk):
    """Whatever is recorded here changes only a copy. Its agents run whenever the desk waits for them."""


def dry_run_desk(desk: Desk) -> Desk:
    """To try any event at, even the `init` that sets a line up."""
    try:
        return private_desk(desk.scene())
    except NoLine:
        empty = EmbeddedLine()
        return PrivateDesk(empty.board, empty.settle)


def private_desk(scene: Scene) -> Desk:
    """A settled copy of the line, on which time stands still."""
    line, store = scene.line, scene.store
    private = EmbeddedLine(store=_StoreWithHistory(store, scene.now, line.floor.entries))
    parts = {part.part_id: part for part in store.output()} | line.parts
    facts = Change(**{fact: getattr(line, fact) for fact in ("tools", *FACTS)})
    private.board.create(
        replace(facts, parts=tuple(parts.values()), batches=tuple(store.batches()), past_dues={**store.past_dues()})
    )
    # An agent that is silent on the floor would come back to life in the copy.
    silent = set(line.floor.silent)
    away = silent if line.setup.shop.workstations.keys() - silent else set()
    desk = PrivateDesk(private.board, lambda: private.settle(without=away))
    desk.settle()
    return desk


class _StoreWithHistory(MemoryStore):
    """The journal is long, and few events read it. So it is not copied, but read from the real line when needed."""

    def __init__(self, real: Store, now: datetime, latest_entry: int) -> None:
        super().__init__(now.timestamp)
        self._real, self._latest_entry = real, latest_entry

    def entries(self, numbers: Collection[int]) -> dict[int, Entry]:
        return self._real.entries(self._older(numbers)) | super().entries(numbers)

    def trails(self, numbers: Collection[int]) -> dict[int, Trail]:
        return self._real.trails(self._older(numbers)) | super().trails(numbers)

    def receipt(self, command: str) -> Receipt | None:
        return super().receipt(command) or self._real.receipt(command)

    def _older(self, numbers: Collection[int]) -> list[int]:
        return [number for number in numbers if number <= self._latest_entry]
