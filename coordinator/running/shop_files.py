"""Who owns the shop: the file that a line is started with, or whoever changed the shop since.

A start brings its file every time, so the file counts only when it is news. The line remembers two digests: of the
file of its last start, and of the last file that anybody gave it. A start with either of them keeps the line's shop.
A change on the page touches neither.
"""

from hashlib import sha256

import msgspec
from msgspec.structs import asdict, fields, replace

from blackboard.errors import NoLine, UnreadableLine
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import ShopFiles
from blackboard.stored.shop import Shop
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.events.equipment import Init
from coordinator.floor.outcome import Outcome
from coordinator.floor.recording.desk import Desk

KEPT = (
    "the line keeps its own shop, which was changed after this file was applied; "
    "`paintline shop` prints it, and `paintline init SHOP` puts the file back"
)
REPLACED = (
    "the file has replaced a shop that may have been changed on the page; "
    "`paintline undo --entry {entry}` brings that one back"
)


class _Restart(Init, frozen=True):
    """Set only the policy and the start. The shop and its comments stay as the line has them."""

    def rule(self, scene: Scene) -> Ruling:
        return Init(scene.line.setup.shop, self.policy, self.start, self.seed).rule(scene)


def apply_file(desk: Desk, init: Init, command: str | None = None) -> Outcome:
    """Somebody asks for this shop, so the line gets it."""
    line = _line_of(desk)
    known = line.floor.shop_files if line else ShopFiles()
    outcome = desk.record(init, command)
    _remember(desk, replace(known, latest=_digest(init.shop)))
    return outcome


def start_with_file(desk: Desk, init: Init, command: str | None = None) -> Outcome:
    """The line gets this shop unless it has had it before and moved on. A policy or start applies either way."""
    line, digest = _line_of(desk), _digest(init.shop)
    if line is None or init.reset:
        known, present = ShopFiles(), digest
    else:
        known, present = line.floor.shop_files, _digest(line.setup.shop)
    if digest in (known.started_with, known.latest):
        outcome = desk.record(_Restart(**asdict(init)), command)
        _remember(desk, replace(known, started_with=digest))
        if present == digest:
            return outcome
        text = outcome.text if outcome.changed else "The shop file is not new to the line; nothing changed."
        return replace(outcome, text=text, warnings=(*outcome.warnings, KEPT))
    outcome = desk.record(init, command)
    _remember(desk, ShopFiles(started_with=digest, latest=digest))
    if present in (digest, known.latest, known.started_with):
        return outcome
    return replace(outcome, warnings=(*outcome.warnings, REPLACED.format(entry=outcome.entry)))


def _line_of(desk: Desk) -> Line | None:
    try:
        return desk.board.read()
    except (NoLine, UnreadableLine):  # `init` knows what to do, or to say, in both cases
        return None


def _remember(desk: Desk, files: ShopFiles) -> None:
    """A write of its own, as it is no floor event. If it is lost, the next start applies the same file again."""

    def note(line: Line) -> Change | None:
        return None if line.floor.shop_files == files else Change(floor=replace(line.floor, shop_files=files))

    desk.board.update(note)


def _digest(shop: Shop) -> str:
    return sha256(msgspec.json.encode(_without_defaults(shop))).hexdigest()[:16]


def _without_defaults(value: object) -> object:
    """A later release adds settings with defaults, and must not take the same file for a new one."""
    if isinstance(value, msgspec.Struct):
        return {
            field.name: _without_defaults(own)
            for field in sorted(fields(value), key=lambda field: field.name)
            if (own := getattr(value, field.name))
            != (field.default_factory() if callable(field.default_factory) else field.default)
        }
    if isinstance(value, dict):
        return [(name, _without_defaults(own)) for name, own in value.items()]
    if isinstance(value, tuple):
        return [_without_defaults(own) for own in value]
    return float(value) if isinstance(value, int) else value  # a stored size of 600 comes back as 600.0
