"""A coat has failed its inspection. The door goes back as far as the fault needs, and the coat stays on record."""

from msgspec.structs import replace

from blackboard.coats import all_coats, expose, has_work_left
from blackboard.errors import BadInput
from blackboard.stored.change import Change, has_left
from blackboard.stored.records import EarlierPass, OtherCoat, Part
from coordinator.floor.doors import ambiguous, answering, coats_painted
from coordinator.floor.dryness import is_dry
from coordinator.floor.event import LONGEST_REASON, Event, Ruling, Scene, check_text
from coordinator.floor.events.equipment import check_operations
from coordinator.plans.wording import counted


class PartRepaint(Event, frozen=True):
    """A door has failed its inspection, and goes round again. It may still be inside."""

    words = "part repaint"

    part: str
    reason: str = ""
    urgent: bool = False
    from_coat: int | None = None  # by default the last that was painted

    def rule(self, scene: Scene) -> Ruling:
        check_text("a reason", self.reason, LONGEST_REASON)
        found = answering(scene.line, scene.store, self.part)
        painted = [door for door in found if door.part_status != "cancelled" and self._can_fail(door)]
        if not painted:
            return self._nothing_to_fail(found[0])
        # Whoever inspects like doors does so outside, unless none has come out yet.
        alike = [door for door in painted if door.part_status not in ("loaded", "painted")] or painted
        if len({(door.order_name, door.part_dim, door.finish or door.opn_type) for door in alike}) > 1:
            raise ambiguous(self.part, alike)
        door = max(alike, key=lambda door: (coats_painted(door)[-1].cycle, door.file_order))
        first = self.from_coat or len(coats_painted(door))
        again = _back_to(door, first, self.reason)
        again = replace(again, urgent=door.urgent or self.urgent, rack_coat=_rack_coat(scene, door, first))
        if not scene.line.drying.dries(coats_painted(door)[-1].operation):
            # A quick booth has finished the coat, though its cycle is not yet over.
            again = replace(again, wet_until=min(door.wet_until, scene.line.floor.cycle))
        check_operations(scene.line.setup.shop, [again])
        reason = f" ({self.reason})" if self.reason else ""
        coat = f" from coat {first} of {door.coats}, {again.opn_type}" if door.coats > 1 else ""
        return Ruling(
            f"{door.part_id} failed its inspection{reason}, and goes round again{coat}.",
            Change(parts=(again,)),
            (f"{counted(len(alike), 'like door')} carry that code; this is the one painted last",) if alike[1:] else (),
            recalled=(door,) if has_left(door) else (),
        )

    def _can_fail(self, door: Part) -> bool:
        """Without a coat's number, a repeated report must not take the door back one coat further."""
        if self.from_coat is None:
            return bool(coats_painted(door)) and not _is_going_round(door)
        return 1 <= self.from_coat <= len(coats_painted(door))

    def _nothing_to_fail(self, door: Part) -> Ruling:
        if door.part_status == "cancelled":
            raise BadInput(f"{door.part_id} was cancelled, so it cannot be repainted")
        if _is_going_round(door) and self.from_coat in (None, door.coat):
            return Ruling(f"{door.part_id} is already going round again; nothing changed.")
        if painted := len(coats_painted(door)):
            had = f"{door.part_id} has had {counted(painted, 'coat')}"
            raise BadInput(f"{had}, so it cannot be repainted from coat {self.from_coat}")
        advice = "; report it done first" if door.part_status == "loaded" else ""
        raise BadInput(f"{door.part_id} has not been painted yet, so it cannot be repainted{advice}")


def _is_going_round(door: Part) -> bool:
    """Whether the latest coat that it has had is a failed one."""
    latest = max((coat.cycle or 0 for coat in coats_painted(door)), default=0)
    return door.part_status in ("waiting", "planned", "loaded") and any(failed.cycle > latest for failed in door.passes)


def _rack_coat(scene: Scene, door: Part, first: int) -> int:
    """A door keeps its place while it is wet or between its coats. Any other waits for one, as a new door does."""
    is_wet = door.part_status != "unloaded" and not is_dry(scene.line, door, scene.line.floor.cycle, scene.now)
    if is_wet:
        return door.rack_coat if first > door.rack_coat else 0
    return door.rack_coat if has_work_left(door) and first > max(1, door.rack_coat) else first


def _back_to(door: Part, first: int, reason: str) -> Part:
    """The door outside the gate, with this coat as its next. It stays as wet as it is."""
    failed = (
        EarlierPass(coat.workstation or "", coat.cycle or 0, reason, number, coat.operation, coat.length, coat.ended_at)
        for number, coat in enumerate(coats_painted(door), 1)
        if number >= first
    )
    operation, *later = (coat.operation for coat in all_coats(door)[first - 1 :])
    return replace(
        expose(door),
        opn_type=operation,
        earlier=door.earlier[: first - 1],
        later=tuple(map(OtherCoat, later)),
        passes=(*door.passes, *failed),
        pin=door.pin if first == door.coat else None,
        out_at=None,
    )
