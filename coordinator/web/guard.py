"""What every request passes first: its Host, its origin, its token's role and its size."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from coordinator.reading.limits import MAX_BYTES, MAX_SHOP_BYTES
from coordinator.web import login
from coordinator.web.access import Access
from coordinator.web.replies import refusal
from coordinator.web.roles import Forbidden, check_allowed

SMALL_BODY_BYTES = 64_000
UPLOAD_BYTES = MAX_BYTES + SMALL_BODY_BYTES  # a form wraps the file in a few headers
LARGER_BODIES = {"/api/batches": UPLOAD_BYTES} | dict.fromkeys(
    ("/api/shop", "/api/shop/form", "/api/shop/check"), MAX_SHOP_BYTES + SMALL_BODY_BYTES
)
SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in SAFETY_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        limit = LARGER_BODIES.get(scope["path"], SMALL_BODY_BYTES)
        receive = _limited(receive, limit)
        try:
            answer = None if scope["path"] == "/healthz" else await self._check(Request(scope, receive), limit)
        except HTTPException as error:
            answer = refusal(error.status_code, error.detail)
        except Forbidden as error:
            answer = refusal(403, str(error))
        await (answer or self._app)(scope, receive, send_safely)

    async def _check(self, request: Request, limit: int) -> Response | None:
        host = request.headers.get("host", "")
        if not self._access.knows(host):
            return refusal(400, f"unknown host {host!r}; if it is this server's name, add it with --allow-host")
        if request.method not in ("GET", "HEAD") and _is_foreign(request.headers):
            return refusal(403, "a page from another origin may not change the line")
        role = await login.identify(request, self._access)
        if isinstance(role, Response):
            return role
        check_allowed(role, request.method, request.scope["path"])
        request.state.role = role
        if int(request.headers.get("content-length", 0)) > limit:
            raise _too_large(limit)
        return None


def _is_foreign(headers: Headers) -> bool:
    """Browsers say where a request comes from; other programs send neither header."""
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    if (origin := headers.get("origin")) is None:
        return False
    try:
        return urlsplit(origin).netloc.lower() != headers["host"].lower()
    except ValueError:
        return True


def _limited(receive: Receive, limit: int) -> Receive:
    """Count what arrives, as a chunked body announces no length."""
    size = 0

    async def receive_some() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > limit:
            raise _too_large(limit)
        return message

    return receive_some


def _too_large(limit: int) -> HTTPException:
    most = f"{limit // 1_000_000} MB" if limit > 1_000_000 else f"{limit // 1000} kB"
    return HTTPException(413, f"the request is larger than the limit of {most}")
