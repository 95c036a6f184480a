"""The one place where people report to a line, for the command line, the web page and simulations alike."""

import shlex
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime

from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import NoLine, PaintlineError, TimedOut, Unreachable, UnreadableLine
from blackboard.line import Line
from blackboard.scheduling.reopening import hold
from blackboard.stored.change import Change
from blackboard.stored.records import Part, Policy, Setup, Start
from blackboard.stored.shop import Shop
from coordinator.floor.event import Event, Scene, Unsettled
from coordinator.floor.events.archive import Archive, Archived, copy_of
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.equipment import Init, ToolSet, empty_line
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.stops import StationDown
from coordinator.floor.loading import Opening
from coordinator.floor.outcome import Outcome
from coordinator.floor.recording.errand import Errand, ErrandStep
from coordinator.plans.forecast import plan_of
from coordinator.plans.plan import Plan
from workstation_agent.protocol.membership import retry

PAUSES_SECONDS = (0.1, 0.5, 1.0, 2.0)  # between tries, while the store does not answer
FAILOVER_SECONDS = 20.0  # long enough for a replica to be promoted; by the clock, as a try may itself take seconds
FAILOVER_PAUSE_SECONDS = 0.25
RACES_BEFORE_HOLD = 3

Opened = Callable[[Opening], None]


class Desk:
    """Not for several threads at once.

    `settle` returns when the agents have settled the plan. `overwrite` replaces a line that is too damaged to read.
    """

    def __init__(
        self,
        board: Blackboard,
        settle: Callable[[], None],
        overwrite: Callable[[Change], None] | None = None,
        *,
        fails_over: bool = False,
    ) -> None:
        self.board = board
        self.settle = settle
        self._overwrite = overwrite
        self._fails_over = fails_over
        self._races_lost = 0
        self._hold: Change | None = None

    def now(self) -> datetime:
        """By the store's clock, so that all desks of a line agree."""
        return datetime.fromtimestamp(self.board.store.now(), UTC)

    def scene(self) -> Scene:
        return Scene(self.board.read(), self.board.store, self.now())

    def plan(self, *, settled: bool = False) -> Plan:
        """The plan as it stands, or with `settled` as the agents next leave it."""
        if settled:
            self.settle()
        else:
            self.board.read()
        # The output area is read second, so a part that leaves in between is seen twice rather than never.
        store = self.board.store
        return plan_of(self.board.line, store.output(), past_dues=store.past_dues(), now=self.now())

    def record(self, event: Event, command: str | None = None, opened: Opened | None = None) -> Outcome:
        """Carry out any floor event, once for each key `command`.

        `opened` hears of each gate opening as it happens, so that none is lost if a later wait times out.
        """
        errand = Errand(event, command)
        try:
            while True:
                try:
                    return self._insist(errand, opened)
                except Unsettled as waiting:
                    what_waits = str(waiting)
                finally:
                    self._end_hold()
                self._await_plan(what_waits)
        except (TimedOut, Unreachable) as error:
            if not 0 < errand.done < event.steps:
                raise
            # Whoever runs it again must know how far it got, or would end some cycles twice.
            raise type(error)(f"{error} ({errand.done} of the {event.steps} cycles had ended by then)") from None

    def archive(
        self, names: Sequence[str], deliver: Callable[[Archived], None], *, command: str | None = None, by: str = ""
    ) -> Outcome:
        """Drop the named batches, or all finished ones, once `deliver` has kept their record."""
        scene, errand = self.scene(), Errand(Archive("", by=by), command)
        errand.recognise(self.board.store.receipt(errand.key), scene.line)
        if copy := None if errand.finished else copy_of(scene, names):
            deliver(copy.plan)
        return self.record(Archive(copy.token if copy else "", by=by), command)

    # Shorthands for the events that the demo and the simulations script. An event needs none of its own.

    def init(
        self,
        shop: Shop,
        policy: Policy | None = None,
        start: Start | None = None,
        *,
        seed: int = 0,
        reset: bool = False,
    ) -> Outcome:
        return self.record(Init(shop, policy, start, seed, reset))

    def inject(
        self, parts: Sequence[Part], batch: str | None = None, *, urgent: bool = False, command: str | None = None
    ) -> Outcome:
        return self.record(Inject(parts, batch, urgent), command)

    def gate(self, *, command: str | None = None) -> Outcome:
        return self.record(Gate(), command)

    def advance(self, cycles: int = 1, *, command: str | None = None, opened: Opened | None = None) -> Outcome:
        return self.record(Advance(cycles), command, opened)

    def station_down(self, name: str, cycles: int | None = None, *, command: str | None = None) -> Outcome:
        return self.record(StationDown(name, cycles), command)

    def set_tool(self, tool: str, copies: int, *, command: str | None = None) -> Outcome:
        return self.record(ToolSet(tool, copies), command)

    def _await_plan(self, what_waits: str) -> None:
        try:
            self.settle()
        except TimedOut as error:
            raise TimedOut("; ".join(filter(None, (str(error), what_waits)))) from None

    def _insist(self, errand: Errand, opened: Opened | None) -> Outcome:
        """After a lost reply it starts from the line again, so a change goes only onto what it was decided on."""
        pauses = self._pauses()
        while True:
            try:
                if outcome := self._go_on(errand, opened):
                    return outcome
                pauses = pauses if errand.finished else self._pauses()
            except Unreachable as error:
                at_stake = errand.receipt or errand.in_doubt
                if (pause := next(pauses, None)) is None or not (errand.has_begun or self._fails_over):
                    advice = f" The command may or may not stand; repeat it with --once {shlex.quote(errand.key)}"
                    raise Unreachable(f"{error}{advice}, which is safe." if at_stake else str(error)) from None
                time.sleep(pause)

    def _pauses(self) -> Iterator[float]:
        """Counted from the first that is taken."""
        if not self._fails_over:
            yield from PAUSES_SECONDS
            return
        deadline = time.monotonic() + FAILOVER_SECONDS
        while time.monotonic() < deadline:
            yield FAILOVER_PAUSE_SECONDS

    def _go_on(self, errand: Errand, opened: Opened | None) -> Outcome | None:
        """Take a step if one is left. Nothing is told of until no failover can take it back."""
        store = self.board.store
        line, write = self._look(errand.event)
        errand.has_begun = True
        # Read after the line: if the receipt is newer than our copy, the write that we decide on will fail.
        step = errand.recognise(store.receipt(errand.key) if line.version else None, line)
        if step is None and not errand.finished:
            scene = Scene(line, store, self.now(), errand.done)
            step = errand.next_step(scene)
            if step.change and not self._send(errand, step, write):
                return None
        if step:
            errand.took(step)
        under_way = errand.receipt and not errand.finished
        if (under_way and not errand.untold) or store.confirm(errand.key) != errand.receipt:
            return None
        while errand.untold:
            opening = errand.tell(self.board.line, store)
            if opened:
                opened(opening)
        return None if under_way else errand.outcome(self.board.line, store)

    def _look(self, event: Event) -> tuple[Line, Callable[[Change], bool | None]]:
        """The line, and how to write to it. Where there is none to read, `init` starts from an empty one."""
        try:
            return self.board.read(), self._write
        except (NoLine, UnreadableLine) as error:
            if isinstance(event, Init):
                write = self.board.create if isinstance(error, NoLine) else event.reset and self._overwrite
                if write:
                    return Line(empty_line(Setup(shop=event.shop))), write
            raise

    def _send(self, errand: Errand, step: ErrandStep, write: Callable[[Change], bool | None]) -> bool:
        assert step.change is not None
        errand.in_doubt.append(step)
        if write(step.change) is False:
            errand.in_doubt.pop()
            return False
        return True

    def _write(self, change: Change) -> bool:
        written = self.board.write(change)
        self._races_lost = 0 if written else self._races_lost + 1
        if self._races_lost >= RACES_BEFORE_HOLD:
            # An event takes longer to decide than an agent's step, and could lose until the plan has settled.
            with suppress(Unreachable):
                self._hold = self.board.update(hold) or self._hold
        return written

    def _end_hold(self) -> None:
        """A new negotiation ends it too, but an event may be refused, or turn out to have nothing to change."""
        held, self._hold, self._races_lost = self._hold, None, 0

        def let_go(line: Line) -> Change | None:
            change = retry(line, timed_out=False) if held and line.negotiation == held.negotiation else None
            return change and replace(change, ring=tuple(line.setup.shop.workstations))

        if held:
            with suppress(PaintlineError):  # the agents' time-out ends it then
                self.board.update(let_go)
