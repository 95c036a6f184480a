"""Questions whose answer takes planning on a private copy of the line."""

from collections.abc import Callable
from typing import Annotated, TypeVar

import anyio
from fastapi import APIRouter, Query, Response
from msgspec import Struct

from blackboard.board import Blackboard
from coordinator.explaining.answers import OrderExplanation, about_order
from coordinator.explaining.early_gate import EarlyGate, early_gate
from coordinator.explaining.quote import USUAL_SIZES, Quote, quote
from coordinator.floor.event import Scene
from coordinator.floor.recording.desk import Desk
from coordinator.web.lookout import version_of
from coordinator.web.replies import answers, reply
from coordinator.web.site import Site

T = TypeVar("T")


class GateAdvice(Struct, frozen=True):
    early_gate: EarlyGate | None  # None unless opening the gate now would help


class UsualSizes(Struct, frozen=True):
    sizes: dict[str, tuple[int, int]]  # width and height, in millimetres


def routes(site: Site) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["line"])
    # An answer may take seconds, so these have a desk of their own and take turns at it, holding up no viewer.
    desk, turns = Desk(Blackboard(site.lookout.store), lambda: None), anyio.CapacityLimiter(1)
    known: dict[str, GateAdvice] = {}  # for the latest version, as every open page asks the same

    async def ponder(question: Callable[[Scene], T]) -> T:
        return await anyio.to_thread.run_sync(lambda: question(desk.scene()), limiter=turns)

    def advise(scene: Scene) -> GateAdvice:
        if (version := version_of(scene.line, scene.now)) not in known:
            known.clear()
            known[version] = GateAdvice(early_gate(scene))
        return known[version]

    @router.get("/gate/early", responses=answers(GateAdvice))
    async def early() -> Response:
        """What opening the gate now would gain."""
        return reply(await ponder(advise))

    @router.get("/explain/order", responses=answers(OrderExplanation))
    async def order(name: Annotated[str, Query(max_length=1000)]) -> Response:
        """When an order will be ready, and why it is late."""
        return reply(await ponder(lambda scene: about_order(scene, name)))

    @router.get("/quote", responses=answers(Quote))
    async def give_quote(
        finish: Annotated[str, Query(max_length=1000)],
        doors: Annotated[list[str], Query(max_length=100, description="COUNT:SIZE, such as 12:door or 2:600x2100")],
        due: Annotated[str | None, Query(max_length=100, description="A date that the customer wishes for.")] = None,
    ) -> Response:
        """The earliest date found for a new kitchen that breaks no promise, and what a wished-for date would cost."""
        return reply(await ponder(lambda scene: quote(scene, finish, doors, due or None)))

    @router.get("/quote/sizes", responses=answers(UsualSizes))
    def usual_sizes() -> Response:
        """The sizes that a quote knows by name."""
        return reply(UsualSizes(USUAL_SIZES))

    return router
