"""A file arrives as the body of a request, or as the file of a form whose other fields are its settings."""

from typing import TypeVar, get_origin

import anyio
from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from blackboard.errors import BadInput

Settings = TypeVar("Settings", bound=BaseModel)
UPLOAD_SECONDS = 300

_FILE = {"type": "string", "format": "binary"}
FILE_BODY = {
    "required": True,
    "content": {
        "application/octet-stream": {"schema": _FILE},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}},
    },
}


async def uploaded(request: Request, query: Settings, unnamed: str) -> tuple[bytes, str, Settings]:
    """The file, its name for messages, and the query's settings overlaid with the form's."""
    try:
        with anyio.fail_after(UPLOAD_SECONDS):
            if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
                return await _from_form(request, query, unnamed)
            return await request.body(), unnamed, query
    except TimeoutError:
        raise HTTPException(408, f"the upload took more than {UPLOAD_SECONDS} s") from None


async def _from_form(request: Request, query: Settings, unnamed: str) -> tuple[bytes, str, Settings]:
    repeatable = [name for name, field in type(query).model_fields.items() if get_origin(field.annotation) is list]
    async with request.form(max_files=1, max_fields=100) as form:
        file = next((value for _, value in form.multi_items() if isinstance(value, UploadFile)), None)
        if file is None:
            raise BadInput("the form holds no file")
        fields = {
            name: form.getlist(name) if name in repeatable else value
            for name, value in form.items()
            if isinstance(value, str)
        }
        try:
            settings = query.model_validate(query.model_dump() | fields)
        except ValidationError as error:
            raise RequestValidationError(error.errors()) from None
        return await file.read(), (file.filename or unnamed)[:200], settings
