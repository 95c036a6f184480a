"""What happened on the floor. Each route mirrors a command, and each body is a record that carries itself out."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, TypeVar

import anyio
import msgspec
from fastapi import APIRouter, Header, Request, Response
from msgspec import Struct

from blackboard.errors import BadInput, TimedOut, Unreachable
from coordinator.floor.desk import Desk
from coordinator.floor.event import MOST_CYCLES
from coordinator.floor.outcome import Effect, Opening, Outcome, effect_of
from coordinator.reports.summary import effect_text
from coordinator.web.replies import answers, content, reply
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
    """What an action changed. `effect` is null if nothing did, or if the agents have not settled the plan."""

    text: str
    changed: bool
    warnings: tuple[str, ...]
    openings: tuple[Opening, ...]
    effect: Effect | None
    effect_text: str | None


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
            if outcome.changed and self.site.lookout.live_agents(desk.board.line, desk.board.store):
                desk.settle()
                effect = effect_of(outcome, desk.board.line)
        return Report(
            text=outcome.text,
            changed=outcome.changed,
            warnings=outcome.warnings,
            openings=outcome.openings,
            effect=effect,
            effect_text=effect_text(effect) if effect else None,
        )


class Body(Struct, forbid_unknown_fields=True):
    """A misspelt field is refused, so that it cannot silently become a default."""


class Gate(Body):
    """Open the gate: unload what is painted, and fill the queues."""


class Advance(Body):
    """End machine cycles, opening the gate whenever it is due."""

    cycles: int = 1


class StationDown(Body):
    """Stop a workstation, until further notice or for some cycles."""

    name: str
    cycles: Annotated[int, msgspec.Meta(le=MOST_CYCLES)] | None = None


class StationUp(Body):
    """Bring a workstation back."""

    name: str


class ToolSet(Body):
    """Say how many working copies of a tool the magazine has."""

    name: str
    copies: int


class PartReject(Body):
    """The part's workstation cannot paint it, and never gets it again."""

    part: str


class PartMove(Body):
    """Pin a part to a workstation."""

    part: str
    workstation: str


class PartCancel(Body):
    """Take an unpainted part off the line."""

    part: str


class PartUrgent(Body):
    """Make a part urgent."""

    part: str


class DemoSwitch(Body):
    """Pause or resume the example shift."""

    running: bool


def routes(clerks: Clerks) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["floor"])

    def add(path: str, record: type[T], act: Callable[[Desk, T, str | None], Outcome]) -> None:
        async def endpoint(request: Request, key: Key = None) -> Response:
            body = await _read(request, record)
            return reply(await clerks.at_desk(lambda desk: clerks.report(desk, act(desk, body, key))))

        router.add_api_route(
            path,
            endpoint,
            methods=["POST"],
            name=record.__name__,
            summary=record.__doc__,
            responses=answers(Report),
            openapi_extra={"requestBody": content(record)},
        )

    add("/gate", Gate, lambda desk, it, key: desk.gate(command=key))
    add("/advance", Advance, lambda desk, it, key: desk.advance(it.cycles, command=key))
    add("/station/down", StationDown, lambda desk, it, key: desk.station_down(it.name, it.cycles, command=key))
    add("/station/up", StationUp, lambda desk, it, key: desk.station_up(it.name, command=key))
    add("/tool/set", ToolSet, lambda desk, it, key: desk.set_tool(it.name, it.copies, command=key))
    add("/part/reject", PartReject, lambda desk, it, key: desk.reject(it.part, command=key))
    add("/part/move", PartMove, lambda desk, it, key: desk.move(it.part, it.workstation, command=key))
    add("/part/cancel", PartCancel, lambda desk, it, key: desk.cancel(it.part, command=key))
    add("/part/urgent", PartUrgent, lambda desk, it, key: desk.make_urgent(it.part, command=key))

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
