"""The line's shop: as a file, as the forms of the page, and one colour at a time."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from msgspec import Struct
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from blackboard.errors import NoLine
from blackboard.stored.shop import Look
from coordinator.floor.event import Event
from coordinator.floor.report import Report
from coordinator.plans.looks import looks_of
from coordinator.reading.shop_file import parse_shop_file
from coordinator.shops.edits import NO_SHOP, ShopEdit, edition_of, file_on
from coordinator.shops.form import Fault, Table, faults_of, form_of, shop_of
from coordinator.shops.starter import bare_shop, starter_shop
from coordinator.web.replies import answers, content, reply
from coordinator.web.routes.actions import Clerks, Key, read_body
from coordinator.web.uploads import FILE_BODY, uploaded

TOML = "application/toml"


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid")  # a misspelt dry_run must not change the shop

    by: str = Field("", description="Who reports it, for the journal.")
    dry_run: bool = Field(False, description="Only say what it would do to the plan.")
    reset: bool = Field(False, description="Discard every door and the line's history.")
    edition: str | None = Field(None, description="The ETag of the shop that was edited. Any other is not replaced.")


class Form(Struct, frozen=True, kw_only=True):
    edition: str
    shop: Table | None  # null where the line is not set up
    bare: Table  # these two are to start from
    example: Table


class Checked(Struct, frozen=True):
    faults: list[Fault]
    looks: dict[str, Look]  # how each operation would be shown; empty while there are faults


def routes(clerks: Clerks) -> APIRouter:
    router, consult = APIRouter(prefix="/api", tags=["shop"]), clerks.site.lookout.consult

    async def carry_out(event: Event, key: str | None, *, dry_run: bool) -> Response:
        return reply(await clerks.at_desk(lambda desk: clerks.carry_out(desk, event, key, dry_run=dry_run)))

    @router.get("/shop", response_class=Response, responses={200: {"content": {TOML: {}}}})
    def shop_file() -> Response:
        """The shop as a file, as `paintline shop` prints it. Its ETag is its edition."""
        text, edition = consult(lambda desk: (file_on(desk.board.line), edition_of(desk.board.line)))
        headers = {"Content-Disposition": 'attachment; filename="shop.toml"', "ETag": f'"{edition}"'}
        return Response(text, 200, headers, f"{TOML}; charset=utf-8")

    @router.post("/shop", responses=answers(Report), openapi_extra={"requestBody": FILE_BODY})
    async def put_file(
        request: Request,
        query: Annotated[Settings, Query()],
        if_match: Annotated[str | None, Header(description="The same as `edition`.")] = None,
        key: Key = None,
    ) -> Response:
        """Give the line a shop file, as `paintline init` does. In a form, the settings may also be fields."""
        data, name, settings = await uploaded(request, query, "the shop file")
        file = await run_in_threadpool(parse_shop_file, data, name)
        edition = settings.edition or if_match
        edition = None if edition in (None, "*") else str(edition).removeprefix("W/").strip('"')
        event = ShopEdit(file.shop, text=file.text, reset=settings.reset, edition=edition, by=settings.by)
        return await carry_out(event, key, dry_run=settings.dry_run)

    @router.get("/shop/form", responses=answers(Form))
    def form() -> Response:
        """The shop as the page edits it. Programs are better served by the file."""
        try:
            edition, shop = consult(lambda desk: (edition_of(desk.board.line), form_of(desk.board.line.setup.shop)))
        except NoLine:
            edition, shop = NO_SHOP, None
        return reply(Form(edition=edition, shop=shop, bare=form_of(bare_shop()), example=form_of(starter_shop("UTC"))))

    @router.post("/shop/check", responses=answers(Checked), openapi_extra={"requestBody": content(Table)})
    async def check(request: Request) -> Response:
        """What is wrong with the page's forms, each fault with its key. Nothing changes."""
        return reply(await run_in_threadpool(_checked, await read_body(request, Table)))

    @router.post("/shop/form", responses=answers(Report), openapi_extra={"requestBody": content(Table)})
    async def put_form(request: Request, query: Annotated[Settings, Query()], key: Key = None) -> Response:
        """Give the line the shop of the page's forms. The comments of its file are kept."""
        shop = await run_in_threadpool(shop_of, await read_body(request, Table))
        event = ShopEdit(shop, reset=query.reset, edition=query.edition, by=query.by)
        return await carry_out(event, key, dry_run=query.dry_run)

    return router


def _checked(form: Table) -> Checked:
    faults = faults_of(form)
    return Checked(faults, {} if faults else looks_of(shop_of(form)))
