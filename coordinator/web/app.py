"""Puts the routes, the page and the guard together."""

import mimetypes
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from python_multipart.exceptions import FormParserError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp

from blackboard.errors import PaintlineError
from coordinator.reading.understood import UnknownOperations
from coordinator.web.access import Access
from coordinator.web.guard import Guard
from coordinator.web.replies import Refusal, refusal, reply, schemas, status_of
from coordinator.web.routes import actions, advice, batches, downloads, line, metrics, review, shop, signing_in, traffic
from coordinator.web.site import Site

STATIC = Path(__file__).with_name("static")
mimetypes.add_type("text/javascript", ".js")  # some systems say text/plain, which browsers refuse to run


def create_app(site: Site, access: Access) -> ASGIApp:
    # FastAPI's own documentation pages would load scripts from a CDN.
    app = FastAPI(title="Paintline", version=version("paintline"), docs_url=None, redoc_url=None)
    clerks = actions.Clerks(site)
    for router in (
        line.routes(site),
        advice.routes(site),
        downloads.routes(site),
        batches.routes(clerks),
        actions.routes(clerks),
        shop.routes(clerks),
        review.routes(site),
        traffic.routes(site),
        metrics.routes(site),
        signing_in.routes(site, access),
    ):
        app.include_router(router)

    @app.get("/healthz", openapi_extra={"security": []})
    async def health() -> Response:
        """Whether this server is alive, whatever the state of Redis and RabbitMQ."""
        return reply({"status": "ok"})

    @app.get("/", include_in_schema=False)
    async def page() -> Response:
        return FileResponse(STATIC / "index.html")

    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (PaintlineError, HTTPException, RequestValidationError, FormParserError, ClientDisconnect):
        app.add_exception_handler(kind, _refuse)
    _complete_description(app, access)
    return Guard(app, access)


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, UnknownOperations):
        return reply(Refusal(str(error), error.unknown), 400)
    if isinstance(error, PaintlineError):
        return refusal(status_of(error), str(error))
    if isinstance(error, HTTPException):
        return refusal(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        return refusal(400, "; ".join(f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors()))
    if isinstance(error, FormParserError):  # only older releases of Starlette let it through
        return refusal(400, f"the body is not a valid multipart form: {error}")
    return refusal(400, "the request was cut short")


def _complete_description(app: FastAPI, access: Access) -> None:
    description = app.openapi()
    components = description.setdefault("components", {})
    components["schemas"] = components.get("schemas", {}) | schemas
    if access.token:
        components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        description["security"] = [{"token": []}]
