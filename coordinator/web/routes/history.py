"""What the floor reads back: the gate's lists, the rack, a door, the orders, the journal, and an archive's copy."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from msgspec import Struct

from blackboard.errors import BadInput
from coordinator.floor.door_card import DoorCards, door_cards
from coordinator.floor.events.archive import NOTHING_FINISHED, copy_of
from coordinator.floor.loading import GateLists, gate_lists
from coordinator.floor.order_book import OrderBook, order_book
from coordinator.floor.rack import Rack, rack_of
from coordinator.floor.recording.journal import Logged, read_log
from coordinator.reports.files import FORMS
from coordinator.web.replies import answers, reply
from coordinator.web.site import Site

Count = Annotated[int, Query(ge=0)]


class Journal(Struct):
    entries: list[Logged]


def routes(site: Site) -> APIRouter:
    router, consult = APIRouter(), site.lookout.consult

    @router.get("/gate", responses=answers(GateLists))
    def lists() -> Response:
        """What to unload and load at the coming gate opening, and what went through the latest."""
        return reply(consult(lambda desk: gate_lists(desk.board.line, desk.board.store)))

    @router.get("/rack", responses=answers(Rack))
    def rack() -> Response:
        """The doors that have had a coat and are not done, when each is dry, and how full the rack is and will be."""
        return reply(consult(lambda desk: rack_of(desk.board.line, desk.now())))

    @router.get("/door", responses=answers(DoorCards))
    def door(code: Annotated[str, Query(max_length=500)]) -> Response:
        """The coats that a door has had, and whether it is dry. `code` is its id, its barcode or its label's code."""
        return reply(consult(lambda desk: door_cards(desk.scene(), code)))

    @router.get("/orders", responses=answers(OrderBook))
    def orders() -> Response:
        """Each order's progress, due time and expected finish, with the late ones first."""
        return reply(order_book(site.lookout.look().plan))

    @router.get("/log", responses=answers(Journal))
    def log(after: Count = 0, limit: Annotated[int | None, Query(ge=0)] = None) -> Response:
        """The journal, oldest first: the newest `limit` of the entries after number `after`."""
        return reply(Journal(consult(lambda desk: read_log(desk.board, after, limit))))

    @router.get("/archive", response_class=Response)
    def copy(
        batch: Annotated[list[str] | None, Query()] = None,
        form: Annotated[Literal["json", "csv", "xlsx", "html"], Query(alias="format")] = "json",
    ) -> Response:
        """Download finished batches. To drop them, send the header `Paintline-Copy` to POST /api/archive."""
        made = consult(lambda desk: copy_of(desk.scene(), batch or ()))
        if made is None:
            raise BadInput(NOTHING_FINISHED)
        name = f"archive-after-cycle-{made.plan.cycle}.{form}"
        headers = {"Content-Disposition": f'attachment; filename="{name}"', "Paintline-Copy": made.token}
        return Response(FORMS[f".{form}"](made.plan), 200, headers, "application/octet-stream")

    return router
