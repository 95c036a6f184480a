"""Reads the line for all viewers at once. It never waits for the agents, so no action can hold it up."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TypeVar

import msgspec

from blackboard.coats import all_coats
from blackboard.errors import PaintlineError
from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.stores import Store
from coordinator.explaining.part_words import explain_part
from coordinator.floor.door_card import DoorCard, door_cards
from coordinator.floor.doors import find_part
from coordinator.floor.recording.desk import Desk
from coordinator.floor.recording.journal import Logged, read_log
from coordinator.plans.codes import scanned
from coordinator.plans.forecast import rows_of
from coordinator.plans.plan import Assignment, Plan
from coordinator.web.lately import lately
from coordinator.web.overview import Overview, overview_of

T = TypeVar("T")


@dataclass(frozen=True)
class Sight:
    version: str  # differs whenever anything on the blackboard does, and with a calendar each minute
    plan: Plan
    plan_json: bytes
    overview: Overview
    latest: Logged | None  # of the journal
    live: list[str]  # the workstations whose agents answer


class Explanation(msgspec.Struct, frozen=True, kw_only=True):
    part: str
    order: str
    label: str
    barcode: str
    width: float
    height: float
    operation: str
    urgent: bool
    state: str
    workstation: str | None
    suitable: list[str]  # the workstations to which it could be moved
    text: str
    door: DoorCard  # its coats, and whether it is dry
    places: list[Assignment]  # of the coats that have one


class Lookout:
    def __init__(self, desk: Desk, live_agents: Callable[[Line, Store], list[str]]) -> None:
        self.live_agents = live_agents
        self.store = desk.board.store
        self._desk = desk
        self._lock = threading.Lock()
        self._last: Sight | PaintlineError | None = None
        self._begun = 0.0

    def look(self) -> Sight:
        """Never older than the call. Those who ask during one reading share the next."""
        asked = time.monotonic()
        with self._lock:
            if self._last is None or self._begun <= asked:
                self._begun = time.monotonic()
                try:
                    self._last = self._read()
                except PaintlineError as error:
                    self._last = error
            if isinstance(self._last, PaintlineError):
                raise self._last
            return self._last

    def consult(self, question: Callable[[Desk], T]) -> T:
        """Lend the viewers' desk, brought up to date, to a question that neither writes nor waits."""
        with self._lock:
            self._desk.board.read()
            return question(self._desk)

    def as_meant(self, code: str) -> str:
        """The id or shared barcode that a scan stands for, where the scanner has another keyboard layout."""
        doors = self.consult(lambda desk: scanned(code, (*desk.board.line.parts.values(), *self.store.output())))
        return doors[0].barcode if doors[1:] else doors[0].part_id if doors else ""

    def explain(self, part_id: str) -> Explanation:
        with self._lock:
            scene = self._desk.scene()
            line, part = scene.line, find_part(scene.line, scene.store, part_id)
            return Explanation(
                part=part.part_id,
                order=part.order_name,
                label=part.label,
                barcode=part.barcode,
                width=part.part_dim[0],
                height=part.part_dim[1],
                operation=part.opn_type,
                urgent=part.urgent,
                state=part.part_status,
                workstation=part.curr_assignment,
                suitable=list(suitable(line.setup.shop, msgspec.structs.replace(part, pin=None))),
                text=explain_part(line, part, scene.now),
                door=door_cards(scene, part.part_id).doors[0],
                places=rows_of(line, all_coats(part), scene.clock()),
            )

    def _read(self) -> Sight:
        board = self._desk.board
        live = self.live_agents(board.read(), board.store)
        now = self._desk.now()
        if isinstance(self._last, Sight) and self._last.version == version_of(board.line, now):
            return replace(self._last, live=live)
        plan = self._desk.plan()
        latest = next(iter(read_log(board, limit=1)), None)
        overview = overview_of(board.line, plan, lately(board), now)
        return Sight(version_of(board.line, now), plan, msgspec.json.encode(plan), overview, latest, live)


def version_of(line: Line, now: datetime) -> str:
    """Clock times slip while the line stands still."""
    return f"{line.token}-{now:%Y%m%d%H%M}" if line.setup.shop.calendar else line.token
