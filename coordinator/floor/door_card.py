"""What a scan tells of a door, anywhere in the shop: the coats that it has had, and whether it is dry."""

from datetime import datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from blackboard.coats import Coat, all_coats
from blackboard.kinds import suitable
from blackboard.stored.records import Part, Status
from coordinator.floor.doors import answering, coats_painted, whereabouts
from coordinator.floor.dryness import dry_text, drying_of, is_dry, seconds_left
from coordinator.floor.event import Scene
from coordinator.floor.order_book import table_text
from coordinator.plans.wording import duration_text, time_text
from coordinator.times.in_cycles import as_of, latest_coat


class CoatRow(Struct, frozen=True):
    coat: int
    operation: str
    state: Literal["painted", "loaded", "planned", "waiting"]
    workstation: str | None
    cycle: int | None
    ends_at: datetime | None = None  # when it really ended, or is expected to; only with a calendar


class FailedCoat(Struct, frozen=True):
    coat: int
    operation: str
    workstation: str
    cycle: int
    reason: str
    ends_at: datetime | None = None


class DoorCard(Struct, frozen=True, kw_only=True):
    part: str
    order: str
    label: str
    finish: str
    state: Status
    text: str
    dry: bool
    dry_cycle: int | None  # the last in which its latest coat is wet; None before its first
    dry_at: datetime | None
    held: bool
    hold_reason: str
    coats: list[CoatRow]
    failed: list[FailedCoat]
    suitable: list[str]  # the workstations to which its next unpainted coat could be moved


class DoorCards(Struct, frozen=True):
    doors: list[DoorCard]  # several, where like doors share a barcode


def door_cards(scene: Scene, code: str) -> DoorCards:
    scene = replace(scene, line=as_of(scene.line, scene.now))
    return DoorCards([_card(scene, door) for door in answering(scene.line, scene.store, code)])


def card_text(card: DoorCard) -> str:
    coats: list[FailedCoat | CoatRow] = [*card.failed, *card.coats]
    is_timed = any(coat.ends_at for coat in coats)

    def cells(coat: FailedCoat | CoatRow) -> tuple[str, ...]:
        when = time_text(coat.ends_at) if coat.ends_at else "-" if is_timed else str(coat.cycle or "-")
        remark = f"failed {coat.reason}" if isinstance(coat, FailedCoat) else coat.state
        return str(coat.coat), coat.operation or "-", coat.workstation or "-", when, remark

    heading = (
        "coat",
        "paint",
        "booth",
        "cycle" if not is_timed and any(coat.cycle for coat in coats) else "ends",
        "",
    )
    return f"{card.text}\n{table_text([heading, *map(cells, coats)])}"


def _card(scene: Scene, door: Part) -> DoorCard:
    line, clock, done = scene.line, scene.clock(), coats_painted(door)
    painted = len(done)
    coming = all_coats(door)[painted:]
    dry, drying = is_dry(line, door, line.floor.cycle, scene.now), drying_of(line, door)
    dry_at, has_paint = drying.local(clock), latest_coat(door) is not None

    def ended(seconds: int | None) -> datetime | None:
        return clock.local(seconds) if clock.has_calendar and seconds is not None else None

    def row(coat: Coat) -> CoatRow:
        place = coat.holder, coat.cycle
        if coat.number <= painted:
            return CoatRow(coat.number, coat.operation, "painted", *place, ended(done[coat.number - 1].ended_at))
        ends_at = clock.end_of(coat.cycle or 0)
        if coat.number == door.coat and door.part_status == "loaded":
            return CoatRow(coat.number, coat.operation, "loaded", *place, ends_at)
        return CoatRow(coat.number, coat.operation, "planned" if coat.cycle else "waiting", *place, ends_at)

    text = f"{door.part_id} has had {painted} of {door.coats} {'coat' if door.coats == 1 else 'coats'}"
    if not dry:
        text += f", and is wet until {dry_text(dry_at, drying.cycle)}"
    elif left := seconds_left(line, door, scene.now):
        text += f", and is dry only by the count of cycles; by the clock, it needs {duration_text(left)} more"
    elif has_paint:
        text += ", and is dry"
    return DoorCard(
        part=door.part_id,
        order=door.order_name,
        label=door.label,
        finish=door.finish or door.opn_type,
        state=door.part_status,
        text=f"{text}. It {whereabouts(scene, door)}.",
        dry=dry,
        dry_cycle=drying.cycle if has_paint else None,
        dry_at=dry_at,
        held=door.hold is not None,
        hold_reason=door.hold.reason if door.hold else "",
        coats=[row(coat) for coat in all_coats(door)],
        failed=[
            FailedCoat(
                failed.coat,
                failed.operation or door.opn_type,
                failed.workstation,
                failed.cycle,
                failed.reason,
                ended(failed.ended_at),
            )
            for failed in door.passes
        ],
        suitable=list(suitable(line.setup.shop, replace(door, pin=None), coming[0])) if coming else [],
    )
