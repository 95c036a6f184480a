"""What each token's holder may do. The planner may do everything; the other roles only what is listed here."""

from fnmatch import fnmatchcase
from typing import Literal

from blackboard.errors import BadInput

Role = Literal["planner", "floor", "view"]
VARIABLES: dict[Role, str] = {
    "planner": "PAINTLINE_TOKEN",
    "floor": "PAINTLINE_FLOOR_TOKEN",
    "view": "PAINTLINE_VIEW_TOKEN",
}

# What every role may GET. A * stands for any text.
READING = (
    *("/", "/static/*", "/openapi.json", "/metrics", "/api/role"),
    *("/api/line", "/api/plan", "/api/timeline", "/api/orders", "/api/batches", "/api/log", "/api/rack", "/api/door"),
    *("/api/shop", "/api/shop/form", "/api/quote", "/api/quote/sizes", "/api/review"),
    *("/api/gate", "/api/gate/early", "/api/explain", "/api/explain/order", "/api/search"),
    *("/api/report", "/api/labels", "/api/archive"),
    *("/api/events", "/api/negotiations", "/api/negotiations/*"),
)

# What each of the other roles may POST. An action is named by its event's words: "part done" is /api/part/done.
ACTIONS: dict[Role, tuple[str, ...]] = {
    "floor": (
        *("gate", "advance", "station down", "station up", "tool set"),
        *("part done", "part load", "part unload", "part reject", "part repaint", "part hold", "part resume"),
        "undo",  # of these alone: see floor_undo.py
    ),
    "view": (),
}


class Forbidden(BadInput):
    """The token is valid, but does not allow this."""


def route_of(action: str) -> str:
    return "/api/" + action.replace(" ", "/")


def check_allowed(role: Role, method: str, path: str) -> None:
    reads = method in ("GET", "HEAD") and any(fnmatchcase(path, pattern) for pattern in READING)
    if not (role == "planner" or reads or (method == "POST" and path in map(route_of, ACTIONS[role]))):
        raise Forbidden(f"the {role} token does not allow this; ask the planner")
