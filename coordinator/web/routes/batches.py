"""Part lists arrive, as the body of a request or as the file of a form."""

from typing import Annotated

import anyio
from fastapi import APIRouter, Query, Request, Response
from msgspec import Struct
from msgspec.structs import replace
from pydantic import BaseModel, ConfigDict, Field

from blackboard.errors import BadInput
from blackboard.kinds import suitable
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.outcome import Forecast
from coordinator.floor.recording.desk import Desk
from coordinator.floor.recording.rehearsal import forecast_of
from coordinator.floor.report import Report
from coordinator.reading.options import DateOrder, DecimalMark, ReadOptions, SizeOrder, Unit
from coordinator.reading.orders import with_order
from coordinator.reading.part_list import parse_part_list
from coordinator.reading.understood import PartList, Understood, UnknownOperation
from coordinator.times.clock import read_when
from coordinator.traffic.sentences import some
from coordinator.web.replies import answers, reply
from coordinator.web.routes.actions import MOST_AT_ONCE, Clerks, Key
from coordinator.web.uploads import FILE_BODY, uploaded

PARTS_SHOWN = 5

_BODY = FILE_BODY | {"description": "A part list as CSV, TSV, XLSX or JSON. The format is told from the bytes."}


class Settings(BaseModel):
    """The flags of `paintline inject`."""

    model_config = ConfigDict(extra="forbid")  # a misspelt dry_run must not put parts on the line

    batch: str | None = Field(None, description="Names the batch, which makes it safe to send again.")
    urgent: bool = Field(False, description="These are all rush doors.")
    order: str | None = Field(None, description="Of the doors that name none.")
    due: str | None = Field(None, description="For orders that the file gives none: a cycle, or a date and time.")
    by: str = Field("", description="Who reports it, for the journal.")
    dry_run: bool = Field(False, description="Only say how the part list was understood.")
    column: list[str] = Field([], description="FIELD=COLUMN")
    unit: Unit | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    sizes: SizeOrder | None = None
    forecast: bool = Field(False, description="With dry_run: also say when the orders would be ready.")
    encoding: str | None = None
    sheet: str | None = None
    where: list[str] = Field([], description="COLUMN=VALUE")
    operation: str | None = Field(None, description="Of the doors that name none.")

    def reading(self) -> ReadOptions:
        return ReadOptions(
            columns=dict(_pair("column", text) for text in self.column),
            where=tuple(_pair("where", text) for text in self.where),
            **self.model_dump(include={"unit", "decimal", "dates", "sizes", "encoding", "sheet", "operation"}),
        )


class Sample(Struct, frozen=True):
    part: str
    label: str
    width: float
    height: float
    operation: str
    urgent: bool


class Preview(Struct, frozen=True, kw_only=True):
    """The answer to a dry run."""

    understood: Understood
    warnings: list[str]
    urgent: int
    first_parts: list[Sample]
    unknown: tuple[UnknownOperation, ...]  # colours that the plan would not tell apart, as the shop does not have them
    forecast: Forecast | None  # if it was asked for, and the batch would be accepted


def routes(clerks: Clerks) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["floor"])
    in_memory = anyio.Semaphore(MOST_AT_ONCE)

    @router.post("/batches", responses=answers(Report, Preview), openapi_extra={"requestBody": _BODY})
    async def add_batch(request: Request, query: Annotated[Settings, Query()], key: Key = None) -> Response:
        """Add a part list to the line. In a form, the settings may also be fields."""

        def inject(desk: Desk) -> Preview | Report:
            shop = desk.board.read().setup.shop
            part_list = parse_part_list(data, name, shop, settings.reading())
            due = read_when(settings.due, shop, settings.dates) if settings.due else None
            parts = with_order(part_list.parts, settings.order, due, part_list.from_form)
            event = Inject(parts, settings.batch, settings.urgent, by=settings.by)
            if settings.dry_run:
                return _preview(desk, part_list, event, forecast=settings.forecast)
            outcome = desk.record(event, key)
            return clerks.report(desk, replace(outcome, warnings=(*part_list.warnings, *outcome.warnings)))

        async with in_memory:
            data, name, settings = await uploaded(request, query, "the part list")
            return reply(await clerks.at_desk(inject))

    return router


def _pair(name: str, text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not equals or not left.strip():
        raise BadInput(f"{name}: write {Settings.model_fields[name].description}, not {text!r}")
    return left.strip(), right.strip()


def _preview(desk: Desk, part_list: PartList, event: Inject, *, forecast: bool) -> Preview:
    scene = desk.scene()
    shop, all_urgent = scene.line.setup.shop, event.urgent
    misfits = [part.part_id for part in part_list.parts if not any(suitable(shop, part))]
    unplanned = [f"no booth can paint {some(misfits)}, which would stay unplanned"] if misfits else []
    return Preview(
        understood=part_list.understood,
        warnings=[*part_list.warnings, *unplanned, *event.doubts(scene)],
        urgent=sum(all_urgent or part.urgent for part in part_list.parts),
        first_parts=[
            Sample(part.part_id, part.label, *part.part_dim, part.opn_type, all_urgent or part.urgent)
            for part in part_list.parts[:PARTS_SHOWN]
        ],
        unknown=part_list.unknown,
        forecast=forecast_of(scene, event) if forecast else None,
    )
