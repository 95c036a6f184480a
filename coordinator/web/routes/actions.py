"""What happened on the floor. Each event's route follows from its record, which is also its body."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, TypeVar

import anyio
import msgspec
from fastapi import APIRouter, Header, Query, Request, Response
from msgspec import Struct

from blackboard.errors import BadInput, TimedOut, Unreachable
from coordinator.floor.event import Event
from coordinator.floor.events.catalogue import EVENTS
from coordinator.floor.events.undo import Undo
from coordinator.floor.outcome import Outcome, effect_of
from coordinator.floor.recording.desk import Desk
from coordinator.floor.recording.rehearsal import dry_run_desk
from coordinator.floor.report import Report, report_of
from coordinator.shops.edits import ColourAdd
from coordinator.web.floor_undo import FloorUndo
from coordinator.web.replies import answers, content, reply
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


DryRun = Annotated[bool, Query(description="Only say what it would do. The body may carry this too.")]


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
        return report_of(outcome, effect)

    def carry_out(self, desk: Desk, event: Event, key: str | None, *, dry_run: bool) -> Report:
        if not dry_run:
            return self.report(desk, desk.record(event, key))
        private = dry_run_desk(desk)
        outcome = private.record(event, key)
        private.settle()
        effect = effect_of(outcome, private.board.line) if outcome.changed and outcome.before else None
        return report_of(outcome, effect, dry_run=True)


class _Manner(Struct):
    """What any event's body may carry beside the event."""

    dry_run: bool = False


class DemoSwitch(Struct, forbid_unknown_fields=True):
    """Pause or resume the example shift."""

    running: bool


def routes(clerks: Clerks) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["floor"])

    def add(record: type[Event]) -> None:
        async def endpoint(request: Request, key: Key = None, dry_run: DryRun = False) -> Response:
            fields = await read_body(request, dict[str, Any])
            dry_run |= _convert(fields, _Manner).dry_run
            fields.pop("dry_run", None)
            event = _convert(fields, FloorUndo if record is Undo and request.state.role == "floor" else record)
            return reply(await clerks.at_desk(lambda desk: clerks.carry_out(desk, event, key, dry_run=dry_run)))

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
            switch = await read_body(request, DemoSwitch)
            demo.running = switch.running
            return reply(switch)

    return router


async def read_body(request: Request, record: type[T]) -> T:
    try:
        return msgspec.json.decode(await request.body() or b"{}", type=record)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise _unfit(error) from None


def _convert(fields: dict[str, Any], record: type[T]) -> T:
    try:
        return msgspec.convert(fields, record)
    except msgspec.ValidationError as error:
        raise _unfit(error) from None


def _unfit(error: Exception) -> BadInput:
    return BadInput(f"the body is not the JSON that this route takes: {error}")
