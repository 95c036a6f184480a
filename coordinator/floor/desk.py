"""The one place where people report to a line, for the command line, the web page and simulations alike.

Every event is a single write. Each carries a receipt under its `command` id, so a command that is sent again,
by its caller or by us after a lost reply, is carried out once.
"""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.change import Change
from blackboard.errors import BadInput, NoLine, TimedOut, Unreachable, UnreadableLine
from blackboard.line import Line
from blackboard.records import Part, Policy, Receipt, Setup, Start
from blackboard.reopening import hold
from blackboard.shop import Shop
from coordinator.analysis.wording import counted
from coordinator.floor import arrivals, decisions, equipment, gate
from coordinator.floor.event import MOST_CYCLES, Event
from coordinator.floor.outcome import Opening, Outcome, unpainted_places
from coordinator.plans import Plan, assignments_of, plan_of

T = TypeVar("T")
PAUSES_SECONDS = (0.1, 0.5, 1.0, 2.0)  # between tries, once a command may have left its mark
LONGEST_COMMAND = 300
RACES_BEFORE_HOLD = 3


class Desk:
    """Not for several threads at once.

    `settle` returns when the agents have settled the plan. `overwrite` replaces a line that is too damaged to read.
    """

    def __init__(
        self, board: Blackboard, settle: Callable[[], None], overwrite: Callable[[Change], None] | None = None
    ) -> None:
        self.board = board
        self.settle = settle
        self._overwrite = overwrite
        self._races_lost = 0

    def plan(self, *, settled: bool = False) -> Plan:
        """The plan as it stands, or with `settled` as the agents next leave it."""
        if settled:
            self.settle()
        else:
            self.board.read()
        # The output area is read second, so a part that leaves in between is seen twice rather than never.
        return plan_of(self.board.line, self.board.store.output())

    def init(
        self,
        shop: Shop,
        policy: Policy | None = None,
        start: Start | None = None,
        *,
        seed: int = 0,
        reset: bool = False,
    ) -> Outcome:
        """A policy or start of None keeps what the line has."""
        fresh = Setup(shop=shop, policy=policy or "lookahead", start=start or "claims", seed=seed)
        set_up = Outcome(text=f"Line set up, with {counted(len(shop.workstations), 'workstation')}.", changed=True)
        try:
            self.board.read()
        except NoLine:
            if _insist(lambda: self.board.create(equipment.empty_line(fresh))):
                return set_up
        except UnreadableLine:
            if not (reset and self._overwrite):
                raise
            self._overwrite(equipment.empty_line(fresh))
            return set_up

        def decide(line: Line) -> Event:
            setup = replace(fresh, policy=policy or line.setup.policy, start=start or line.setup.start)
            return equipment.reset(line, setup) if reset else equipment.refit(line, setup)

        return self.record(decide)

    def inject(
        self, parts: Sequence[Part], batch: str | None = None, *, urgent: bool = False, command: str | None = None
    ) -> Outcome:
        return self.record(lambda line: arrivals.inject(line, self.board.store, parts, batch, urgent=urgent), command)

    def station_down(self, name: str, cycles: int | None = None, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: equipment.station_down(line, name, cycles), command)

    def station_up(self, name: str, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: equipment.station_up(line, name), command)

    def set_tool(self, tool: str, copies: int, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: equipment.set_tool(line, tool, copies), command)

    def reject(self, part: str, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: decisions.reject(line, self._part(part)), command)

    def move(self, part: str, workstation: str, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: decisions.move(line, self._part(part), workstation), command)

    def cancel(self, part: str, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: decisions.cancel(line, self._part(part)), command)

    def make_urgent(self, part: str, *, command: str | None = None) -> Outcome:
        return self.record(lambda line: decisions.make_urgent(line, self._part(part)), command)

    def gate(self, *, command: str | None = None) -> Outcome:
        command, before = _named(command), unpainted_places(self.board.read())
        if self._done(command):
            return _ALREADY_DONE
        openings: list[Opening] = []
        while not self._done(command):
            line = self.board.line
            if gate.is_due(line):
                openings += self._load(command, done=1)
            elif line.negotiation.settled:
                self._write(gate.open_early(line))
            else:
                self.settle()  # first, since a gate that is due holds up every cycle until the agents answer
        text = f"The gate opened before cycle {self.board.line.floor.cycle + 1}."
        return Outcome(text=text, changed=True, openings=tuple(openings), before=before)

    def advance(
        self, cycles: int = 1, *, command: str | None = None, opened: Callable[[Opening], None] | None = None
    ) -> Outcome:
        """`opened` hears of each gate opening as it happens, so that none is lost if a later wait times out."""
        if not 1 <= cycles <= MOST_CYCLES:
            raise BadInput(f"advance by 1 to {MOST_CYCLES:,} cycles")
        command, before = _named(command), unpainted_places(self.board.read())
        if self._done(command) >= cycles:
            return _ALREADY_DONE
        openings: list[Opening] = []
        while (done := self._done(command)) < cycles:
            try:
                loaded = self._move_on(command, done, cycles - done)
            except (TimedOut, Unreachable) as error:
                # Whoever runs it again must know how far it got, or would end some cycles twice.
                so_far = f" ({done} of the {cycles} cycles had ended by then)" if done else ""
                raise type(error)(f"{error}{so_far}") from None
            for opening in loaded:
                openings.append(opening)
                if opened:
                    opened(opening)
        text = f"Cycle {self.board.line.floor.cycle} has ended."
        return Outcome(text=text, changed=True, openings=tuple(openings), before=before)

    def record(self, decide: Callable[[Line], Event], command: str | None = None) -> Outcome:
        """Carry out any floor event."""
        command, outcome = _named(command), _ALREADY_DONE
        before = unpainted_places(self.board.read())
        while not self._done(command):
            event = _insist(lambda: decide(self.board.line))
            outcome = Outcome(text=event.text, changed=bool(event.change), warnings=event.warnings, before=before)
            if event.change is None or self._write(self._signed(event.change, command)):
                break
        return outcome

    def _move_on(self, command: str, done: int, most: int) -> list[Opening]:
        """One step of `advance`: load if the gate is due, and otherwise end cycles."""
        line = self.board.line
        if gate.is_due(line):
            return self._load(command, done)
        change = gate.end_cycles(line, most)
        assert change.floor is not None
        self._write(self._signed(change, command, done + change.floor.cycle - line.floor.cycle))
        return []

    def _load(self, command: str, done: int) -> list[Opening]:
        """One try at loading; empty if the line must be looked at again first."""
        line = self.board.line
        if not line.negotiation.settled:
            try:
                self.settle()
            except TimedOut as error:
                raise TimedOut(f"{error}; the gate is due, and no cycle can end before it has loaded") from None
            return []
        change, cycle = gate.load(line), line.floor.cycle
        rows = assignments_of(line, change.parts, {})
        if not self._write(self._signed(change, command, done)):
            return []
        return [Opening(cycle, *([row for row in rows if row.state == state] for state in ("unloaded", "loaded")))]

    def _write(self, change: Change) -> bool:
        seen = self.board.line.token
        try:
            written = self.board.write(change)
        except Unreachable:
            return _insist(lambda: self._write_again(change, seen))
        self._races_lost = 0 if written else self._races_lost + 1
        if self._races_lost >= RACES_BEFORE_HOLD:
            # An event takes longer to decide than an agent's step, and could lose until the plan has settled.
            with suppress(Unreachable):
                self.board.update(hold)
        return written

    def _write_again(self, change: Change, seen: str) -> bool:
        """Perhaps only the reply was lost. The change may go again only onto the line that it was decided on."""
        if self.board.read().token == seen and self.board.write(change):
            return True
        return change.receipt is not None and self.board.store.receipt(change.receipt.command) == change.receipt

    def _signed(self, change: Change, command: str, done: int = 1) -> Change:
        return replace(change, receipt=Receipt(command=command, version=self.board.line.version + 1, done=done))

    def _done(self, command: str) -> int:
        """Read after the line: if the receipt is newer than our copy, the write that we decide on will fail."""
        receipt = _insist(lambda: self.board.store.receipt(command))
        return receipt.done if receipt else 0

    def _part(self, part_id: str) -> Part:
        return decisions.find_part(self.board.line, self.board.store, part_id)


_ALREADY_DONE = Outcome(text="This command was already carried out; nothing changed.", changed=False)


def _named(command: str | None) -> str:
    if command and not (len(command) <= LONGEST_COMMAND and command.isprintable()):
        raise BadInput(f"a command's key must be at most {LONGEST_COMMAND} printable characters")
    return command or os.urandom(12).hex()


def _insist(action: Callable[[], T]) -> T:
    for pause in PAUSES_SECONDS:
        try:
            return action()
        except Unreachable:
            time.sleep(pause)
    try:
        return action()
    except Unreachable as error:
        raise Unreachable(f"{error} The command may or may not have been recorded; see `paintline show`.") from None
