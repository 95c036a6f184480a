"""JSON answers, and their descriptions for OpenAPI, both made from the same records."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import msgspec
from starlette.responses import Response

from blackboard.errors import BadInput, NoLine, PaintlineError, TimedOut, UnreadableLine
from coordinator.reading.understood import UnknownOperation
from coordinator.shops.edits import Outdated
from coordinator.web.roles import Forbidden

JSON = "application/json"
schemas: dict[str, Any] = {}  # of every record that `content` has described


class Refusal(msgspec.Struct, omit_defaults=True):
    error: str
    unknown: tuple[UnknownOperation, ...] = ()  # the colours of a part list that the shop does not have


def reply(value: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(msgspec.json.encode(value), status, headers, JSON)


def refusal(status: int, cause: str, headers: Mapping[str, str] | None = None) -> Response:
    return reply(Refusal(cause), status, headers)


def status_of(error: PaintlineError) -> int:
    if isinstance(error, NoLine | UnreadableLine | Outdated):
        return 409
    if isinstance(error, Forbidden):
        return 403
    if isinstance(error, BadInput):
        return 400
    return 504 if isinstance(error, TimedOut) else 503


def content(*records: Any) -> dict[str, Any]:
    each, components = _described(records)
    schemas.update(components)
    return {"content": {JSON: {"schema": {"oneOf": list(each)} if each[1:] else each[0]}}}


@cache
def _described(records: tuple[Any, ...]) -> tuple[tuple[dict[str, Any], ...], dict[str, Any]]:
    """Slow, and thirty routes answer with the same record."""
    return msgspec.json.schema_components(records, ref_template="#/components/schemas/{name}")


def answers(*records: Any) -> dict[int | str, dict[str, Any]]:
    return {200: content(*records), "default": {"description": "Why it was refused or failed", **content(Refusal)}}
