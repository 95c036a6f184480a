"""The agents' traffic: live, and one negotiation at a time."""

import time
from collections.abc import AsyncIterator
from typing import Annotated

import anyio
import msgspec
from fastapi import APIRouter, Depends, Header, HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from coordinator.traffic.filters import Filter
from coordinator.traffic.paper import figures_2_and_3
from coordinator.traffic.recent import GAP, Heard
from coordinator.traffic.replay import Replay, replay_of
from coordinator.web.replies import answers, reply
from coordinator.web.site import Site

LOOK_SECONDS = 0.1
KEEPALIVE_SECONDS = 10.0
ENTRIES_AT_ONCE = 200

Names = Annotated[list[str] | None, Query()]


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


async def _filter(
    workstation: Names = None, part: Names = None, types: Annotated[list[str] | None, Query(alias="type")] = None
) -> Filter:
    return Filter(workstation or (), part or (), types or ())


Chosen = Annotated[Filter, Depends(_filter)]


def routes(site: Site) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["traffic"])

    @router.get("/events", response_class=EventStream, status_code=200)
    async def events(chosen: Chosen, last_event_id: Annotated[int | None, Header()] = None) -> Response:
        """The trace as server-sent events: from now, or after `Last-Event-ID`. An id of 0 gives all that is kept.

        An entry of type `gap` says that entries before it are no longer kept, or were never heard.
        """
        start = site.traffic.last_id if last_event_id is None else last_event_id or site.traffic.after(0, 0)[0]
        return EventStream(_stream(site, start, chosen), headers={"X-Accel-Buffering": "no"})

    @router.get("/negotiations", responses=answers(list[Heard]))
    async def negotiations() -> Response:
        """Recent negotiations in which something was said, claimed or booked, the latest first."""
        return reply(site.traffic.negotiations())

    @router.get("/negotiations/paper", responses=answers(Replay))
    def example(chosen: Chosen) -> Response:
        """Figures 2 and 3 of the paper, as the agents play them."""
        return reply(replay_of(figures_2_and_3(), chosen))

    @router.get("/negotiations/{negotiation}", responses=answers(Replay))
    def negotiation(negotiation: int, chosen: Chosen) -> Response:
        """One negotiation step by step, with its augmenting paths and what came of it."""
        if not (entries := site.traffic.entries_of(negotiation)):
            raise HTTPException(404, "that negotiation is no longer kept")
        return reply(replay_of(entries, chosen))

    return router


async def _stream(site: Site, last_id: int, chosen: Filter) -> AsyncIterator[bytes]:
    """Each `yield` waits for the viewer to take the bytes, so one that lags finds a gap and builds up no queue."""
    # The id lets a viewer resume even if the connection drops before its first event.
    yield b"retry: 1000\nid: %d\n\n" % last_id
    spoke = time.monotonic()
    while not site.closing.is_set():
        resumed, batch = site.traffic.after(last_id, ENTRIES_AT_ONCE)
        chunks = [_event(resumed, GAP)] if resumed != last_id else []
        chunks += [_event(kept.id, kept.json) for kept in batch if _is_wanted(kept.json, chosen)]
        last_id = batch[-1].id if batch else resumed
        if chunks or time.monotonic() - spoke > KEEPALIVE_SECONDS:
            spoke = time.monotonic()
            for chunk in chunks or [b": still here\n\n"]:
                yield chunk
        await anyio.sleep(0 if batch else LOOK_SECONDS)


def _is_wanted(json: bytes, chosen: Filter) -> bool:
    """A gap passes every filter, since what is missing might have."""
    return chosen == Filter() or json == GAP or chosen.passes(msgspec.json.decode(json))


def _event(number: int, json: bytes) -> bytes:
    return b"id: %d\ndata: %s\n\n" % (number, json)
