"""Programs send the token with each request. A browser gives it once, and gets a cookie."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from urllib.parse import parse_qs, quote

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from coordinator.web.access import Access
from coordinator.web.replies import refusal
from coordinator.web.roles import Role

COOKIE_SECONDS = 365 * 24 * 3600  # nobody should have to type a token on a booth's tablet twice
_CHALLENGE = {"WWW-Authenticate": "Bearer"}

# The form carries its own style, because the assets need the token too.
_FORM = (files("coordinator.web") / "login.html").read_text("utf-8")
_STYLE_HASH = b64encode(sha256(_FORM.partition("<style>")[2].partition("</style>")[0].encode()).digest()).decode()
_POLICY = (
    f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; img-src data:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


async def identify(request: Request, access: Access) -> Role | Response:
    """The caller's role, or else the answer that asks for a token or takes one."""
    if not access.token:
        return "planner"
    at_page = request.scope["path"] == "/"
    if at_page and request.method == "POST":
        form = parse_qs((await request.body()).decode(errors="replace"))
        return _log_in(request, access, form.get("token", [""])[0].strip())
    if at_page and "token" in request.query_params:
        return _log_in(request, access, request.query_params["token"])
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer" and (role := access.role_of(token.strip().encode("latin-1"))):
        return role
    if role := access.role_of_cookie(request.cookies.get(_cookie_name(request), "").encode()):
        return role
    if at_page:
        return _form("")
    return refusal(401, "the token is missing or wrong; send it as `Authorization: Bearer TOKEN`", _CHALLENGE)


def _log_in(request: Request, access: Access, token: str) -> Response:
    if not (role := access.role_of(token.encode())):
        return _form("That is not one of this line’s tokens." if token else "")
    booth = quote(request.query_params.get("booth", ""), safe="")
    response = RedirectResponse(f"./?booth={booth}#/booths/{booth}" if booth else "./", 303)
    secure = request.headers.get("x-forwarded-proto") == "https"
    response.set_cookie(_cookie_name(request), access.cookie(role), COOKIE_SECONDS, httponly=True, secure=secure)
    return response


def _cookie_name(request: Request) -> str:
    """Cookies ignore ports, and one machine may serve several lines."""
    return f"paintline-{sha256(request.headers['host'].encode()).hexdigest()[:8]}"


def _form(complaint: str) -> Response:
    page = _FORM.replace("<!-- complaint -->", complaint)
    return HTMLResponse(page, 401, _CHALLENGE | {"Content-Security-Policy": _POLICY})
