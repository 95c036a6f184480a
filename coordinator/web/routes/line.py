"""Questions about the line."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Response
from msgspec import Struct

from blackboard.errors import NoLine, PaintlineError
from coordinator.floor.recording.journal import Logged
from coordinator.plans.plan import Plan
from coordinator.web.lookout import Explanation
from coordinator.web.overview import Overview
from coordinator.web.progress import Batches, batches_of
from coordinator.web.replies import JSON, answers, reply
from coordinator.web.search import Found, search
from coordinator.web.site import Site
from coordinator.web.timeline import Timeline, timeline_of


class DemoState(Struct):
    running: bool
    news: str
    own_shop: bool  # a visitor has put in a shop that the example shift cannot run in


class Status(Struct, kw_only=True):
    name: str
    version: str | None = None  # changes whenever the plan may have
    line: Overview | None = None
    latest: Logged | None = None  # of the journal
    live_agents: list[str] = []
    line_trouble: str | None = None  # why `line` is null
    set_up: bool = True  # False when Redis answers, but holds no such line
    broker_trouble: str | None  # why no traffic is heard
    demo: DemoState | None


def routes(site: Site) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["line"])

    @router.get("/plan", responses=answers(Plan))
    def plan(if_none_match: Annotated[str | None, Header()] = None) -> Response:
        """The plan as it stands, as `paintline show --json` prints it."""
        sight = site.lookout.look()
        headers = {"ETag": f'"{sight.version}"'}
        if if_none_match == headers["ETag"]:
            return Response(None, 304, headers)
        return Response(sight.plan_json, 200, headers, JSON)

    @router.get("/timeline", responses=answers(Timeline))
    def timeline() -> Response:
        """Where the plan's cycles lie on the clock, between nights and breaks, and which doors are wet."""
        plan = site.lookout.look().plan
        return reply(site.lookout.consult(lambda desk: timeline_of(desk.board.line, plan, desk.now())))

    @router.get("/line", responses=answers(Status))
    def line() -> Response:
        """The line at a glance. It answers even when Redis or RabbitMQ does not, and says so."""
        demo = DemoState(site.demo.running, site.demo.news, site.demo.own_shop) if site.demo else None
        status = Status(name=site.name, broker_trouble=site.broker_trouble, demo=demo)
        try:
            sight = site.lookout.look()
            status.version, status.line, status.live_agents = sight.version, sight.overview, sight.live
            status.latest = sight.latest
        except PaintlineError as error:
            status.line_trouble, status.set_up = str(error), not isinstance(error, NoLine)
        return reply(status)

    @router.get("/explain", responses=answers(Explanation))
    def explain(part: Annotated[str, Query(max_length=1000)]) -> Response:
        """Why a part is where it is, or why it waits."""
        return reply(site.lookout.explain(part))

    @router.get("/search", responses=answers(Found))
    def find(text: Annotated[str, Query(max_length=1000)]) -> Response:
        """Parts by any piece of their id, label, order, barcode, operation or size, or by their label's code."""
        plan = site.lookout.look().plan
        found = search(plan, text)
        return reply(found if found.total else search(plan, site.lookout.as_meant(text)))

    @router.get("/batches", responses=answers(Batches))
    def batches() -> Response:
        """The batches that are not archived."""
        return reply(site.lookout.consult(lambda desk: batches_of(desk.board)))

    return router
