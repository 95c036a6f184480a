"""Who the caller is, and the code with which the planner signs a booth's tablet in."""

from typing import Annotated
from urllib.parse import urlencode, urlsplit

import segno
from fastapi import APIRouter, Query, Request, Response
from msgspec import Struct

from blackboard.errors import BadInput
from coordinator.floor.events.equipment import known_workstation
from coordinator.web.access import Access
from coordinator.web.replies import answers, reply
from coordinator.web.roles import ACTIONS, Role
from coordinator.web.site import Site

Text = Annotated[str, Query(max_length=300)]


class Caller(Struct):
    role: Role
    actions: tuple[str, ...] | None  # such as "part done"; null allows every one


class SignIn(Struct):
    link: str  # it holds the floor token
    modules: list[str]  # the link as a QR code, row by row; 1 is dark
    warning: str | None  # why a tablet could not open the link


def routes(site: Site, access: Access) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["access"])

    @router.get("/role", responses=answers(Caller))
    async def role(request: Request) -> Response:
        """The role of the caller's token, and the actions that it allows."""
        return reply(Caller(request.state.role, ACTIONS.get(request.state.role)))

    @router.get("/sign-in", responses=answers(SignIn))
    def sign_in(booth: Text, address: Text = "", *, request: Request) -> Response:
        """For the planner alone: a link that opens a booth's page with the floor token. `address` is the page's."""
        if not access.floor_token:
            raise BadInput("this server has no floor token; set PAINTLINE_FLOOR_TOKEN and start it again")
        site.lookout.consult(lambda desk: known_workstation(desk.board.line, booth))
        address = address or str(request.base_url)
        host = _host_of(address)
        link = f"{address.rstrip('/')}/?{urlencode({'token': access.floor_token, 'booth': booth})}"
        try:
            modules = ["".join(map(str, row)) for row in segno.make_qr(link, error="M").matrix]
        except segno.DataOverflowError:
            raise BadInput("the address and the floor token are too long for a QR code") from None
        return reply(SignIn(link, modules, access.why_out_of_reach(host)), headers={"Cache-Control": "no-store"})

    return router


def _host_of(address: str) -> str:
    try:
        parts = urlsplit(address)
        if parts.scheme in ("http", "https") and parts.hostname and not set("?#") & set(address):
            return parts.netloc
    except ValueError:
        pass
    raise BadInput("write the address like http://paint.example.com:8000/")
