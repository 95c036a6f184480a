"""What a batch would do to the line, found by injecting it into a private copy with agents of its own."""

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.change import FACTS, Change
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
    desk.settle()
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
        broken=[it for it in effect.late if it.order not in own and it.late_cycles > it.late_before],
        finish_before=effect.finish_before,
        finish_after=effect.finish_after,
    )


def private_desk(scene: Scene) -> Desk:
    """A copy of the line on which time stands still, and whose agents run whenever the desk waits for them."""
    line, store = scene.line, scene.store
    private = EmbeddedLine(store=MemoryStore(scene.now.timestamp))
    parts = {part.part_id: part for part in store.output()} | line.parts
    facts = Change(**{fact: getattr(line, fact) for fact in ("tools", *FACTS)})
    private.board.create(
        replace(facts, parts=tuple(parts.values()), batches=tuple(store.batches()), past_dues={**store.past_dues()})
    )
    # An agent that is silent on the floor would come back to life in the copy.
    silent = set(line.floor.silent)
    away = silent if line.setup.shop.workstations.keys() - silent else set()
    return Desk(private.board, lambda: private.settle(without=away))
