"""What happened on the floor. Each event's route follows from its record, which is also its body."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, TypeVar

import anyio
import msgspec
from fastapi import APIRouter, Header, Request, Response
from msgspec import Struct

from blackboard.errors import BadInput, TimedOut, Unreachable
from coordinator.floor.event import Event
from coordinator.floor.events.catalogue import EVENTS
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import Opening
from coordinator.floor.outcome import Effect, LeftOut, Outcome, effect_of
from coordinator.floor.recording.desk import Desk
from coordinator.floor.telling import effect_text, warnings_of
from coordinator.shops.edits import ColourAdd
from coordinator.web.replies import answers, content, reply
from coordinator.web.roles import FloorUndo
from coordinator.web.routes import history
from coordinator.web.site import Site

T = TypeVar("T")
log = logging.getLogger("paintline.web")
MOST_AT_ONCE = 8

Key = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=200,
        description="A request that is sent again with the same key, within a day, is carried out once.",
    ),
]


class Report(Struct, frozen=True, kw_only=True):
    """What an action changed. `effect` is null if the plan did not, or if the agents have not settled it."""

    text: str
    changed: bool
    warnings: tuple[str, ...]
    openings: tuple[Opening, ...]
    effect: Effect | None
    effect_text: str | None
    entry: int | None
    unplanned: tuple[LeftOut, ...]


class Clerks:
    """Actions may wait for the agents, so they get threads of their own and never take a viewer's."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._threads = anyio.CapacityLimiter(MOST_AT_ONCE)

    async def at_desk(self, work: Callable[[Desk], T]) -> T:
        def with_desk() -> T:
            with self.site.desk() as desk:
                return work(desk)

        return await anyio.to_thread.run_sync(with_desk, limiter=self._threads)

    def report(self, desk: Desk, outcome: Outcome) -> Report:
        """The event is on record by now, so agents that are slow or absent do not make the request fail."""
        log.info("%s", outcome.text)
        effect = None
        with suppress(TimedOut, Unreachable):
            if outcome.changed and outcome.before and self.site.lookout.live_agents(desk.board.line, desk.board.store):
                desk.settle()
                effect = effect_of(outcome, desk.board.line)
        return Report(
            text=outcome.text,
            changed=outcome.changed,
            warnings=warnings_of(outcome),
            openings=outcome.openings,
            effect=effect,
            effect_text=effect_text(effect) if effect else None,
            entry=outcome.entry,
            unplanned=outcome.unplanned,
        )


class DemoSwitch(Struct, forbid_unknown_fields=True):
    """Pause or resume the example shift."""

    running: bool


def routes(clerks: Clerks) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["floor"])

    def add(record: type[Event]) -> None:
        async def endpoint(request: Request, key: Key = None) -> Response:
            event = await _read(request, FloorUndo if record is Undo and request.state.role == "floor" else record)
            return reply(await clerks.at_desk(lambda desk: clerks.report(desk, desk.record(event, key))))

        router.add_api_route(
            "/" + record.words.replace(" ", "/"),
            endpoint,
            methods=["POST"],
            name=record.__name__,
            summary=record.__doc__,
            responses=answers(Report),
            openapi_extra={"requestBody": content(record)},
        )

    for record in EVENTS:
        add(record)
    add(ColourAdd)
    router.include_router(history.routes(clerks.site))

    if demo := clerks.site.demo:

        @router.post("/demo", responses=answers(DemoSwitch), openapi_extra={"requestBody": content(DemoSwitch)})
        async def switch_demo(request: Request) -> Response:
            switch = await _read(request, DemoSwitch)
            demo.running = switch.running
            return reply(switch)

    return router


async def _read(request: Request, record: type[T]) -> T:
    try:
        return msgspec.json.decode(await request.body() or b"{}", type=record)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise BadInput(f"the body is not the JSON that this route takes: {error}") from None
