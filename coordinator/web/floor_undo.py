"""The floor may take back only the kinds of event that it may report."""

from coordinator.floor.event import Ruling, Scene
from coordinator.floor.events.undo import Undo
from coordinator.web.roles import ACTIONS, Forbidden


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
