"""What each token's holder may do. The planner may do everything; the other roles only what is listed here."""

from fnmatch import fnmatchcase
from typing import Literal

from blackboard.errors import BadInput
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.events.undo import Undo

Role = Literal["planner", "floor", "view"]
VARIABLES: dict[Role, str] = {
    "planner": "PAINTLINE_TOKEN",
    "floor": "PAINTLINE_FLOOR_TOKEN",
    "view": "PAINTLINE_VIEW_TOKEN",
}

# What every role may GET. A * stands for any text.
READING = (
    *("/", "/static/*", "/openapi.json", "/metrics", "/api/role"),
    *("/api/line", "/api/plan", "/api/orders", "/api/batches", "/api/log", "/api/rack"),
    *("/api/shop", "/api/shop/form", "/api/review"),
    *("/api/gate", "/api/gate/early", "/api/explain", "/api/explain/order", "/api/search"),
    *("/api/report", "/api/labels", "/api/archive"),
    *("/api/events", "/api/negotiations", "/api/negotiations/*"),
)

# What each of the other roles may POST. An action is named by its event's words: "part done" is /api/part/done.
ACTIONS: dict[Role, tuple[str, ...]] = {
    "floor": (
        *("gate", "advance", "station down", "station up", "tool set"),
        *("part done", "part load", "part unload", "part reject", "part repaint", "part hold", "part resume"),
        "undo",  # of these alone: see FloorUndo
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


class FloorUndo(Undo, frozen=True):
    """An undo by the floor. The check is part of the rule, since "the latest entry" may change until it is written."""

    def rule(self, scene: Scene) -> Ruling:
        _check_undoable(scene, self.entry)  # first, so that nobody is told to clear the way for an undo in vain
        ruling = super().rule(scene)
        _check_undoable(scene, ruling.undoes)
        return ruling


def _check_undoable(scene: Scene, number: int | None) -> None:
    for entry in scene.store.entries([number] if number else []).values():
        if entry.event not in ACTIONS["floor"]:
            raise Forbidden(f"the floor token cannot undo entry {number} ({entry.event}); ask the planner")
