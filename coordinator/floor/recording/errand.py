"""One command on its way to the blackboard: its key, the steps that it has taken, and the next one.

Each step is a single write with a receipt under the key. So a command that is sent again, by its caller or by the
desk after a lost reply, goes on where it was, and is carried out once.
"""

import hashlib
import os
from datetime import datetime
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change, has_left
from blackboard.stored.records import Receipt
from blackboard.stores import Store
from coordinator.floor.event import Event, Ruling, Scene, check_text
from coordinator.floor.loading import Opening, opening_of
from coordinator.floor.outcome import Baseline, Decider, LeftOut, Outcome
from coordinator.floor.recording import by_hand, consequences
from coordinator.floor.recording.journal import journalled
from coordinator.floor.telling import left_out_warnings
from coordinator.floor.timekeeping import with_its_time

LONGEST_KEY = 300


class ErrandStep(NamedTuple):
    ruling: Ruling
    change: Change | None  # None where there is neither a change nor a key to keep
    unplanned: tuple[LeftOut, ...] = ()

    @property
    def receipt(self) -> Receipt | None:
        return self.change.receipt if self.change else None


class Errand:
    def __init__(self, event: Event, key: str | None) -> None:
        check_text("a command's key", key or "", LONGEST_KEY)
        check_text("an operator's name", event.by)
        self.event, self.key = event, key or os.urandom(12).hex()
        self.has_begun = False  # a store that has never answered is not waited for
        self.receipt: Receipt | None = None  # the latest that is known to be stored
        self.steps: list[ErrandStep] = []  # those that it has stored itself
        self.in_doubt: list[ErrandStep] = []  # sent, with no reply
        self.untold: list[ErrandStep] = []  # gate openings, stored but not yet confirmed
        self._openings: list[Opening] = []
        self._digest = _digest(event) if key else ""
        self._before: Baseline | None = None
        self._now: datetime | None = None
        self._decided_by: Decider | None = None

    @property
    def done(self) -> int:
        return self.receipt.done if self.receipt else 0

    @property
    def entry(self) -> int | None:
        return self.receipt.entry if self.receipt else None

    @property
    def finished(self) -> bool:
        return self.done >= self.event.steps

    def recognise(self, stored: Receipt | None, line: Line) -> ErrandStep | None:
        """Take in the receipt under its key. Gives the step in doubt, if that turns out to be stored."""
        landed = next((step for step in self.in_doubt if step.receipt == stored), None)
        if stored and not landed and stored != self.receipt:
            if stored.era != line.floor.era:
                stored = None
            elif stored.event and self._digest and stored.event != self._digest:
                raise BadInput(f"the key {self.key!r} was already used for another event; give each a new one")
        for steps in (self.steps, self.untold):  # a failover may have lost the last of them
            while steps and not (stored and steps[-1].receipt and steps[-1].receipt.version <= stored.version):
                steps.pop()
        self.receipt = stored
        return landed

    def next_step(self, scene: Scene) -> ErrandStep:
        line, ruling = scene.line, with_its_time(scene, self.event.rule(scene))
        if ruling.change is None:
            # Its key is spent all the same, or a late retry could take effect.
            return ErrandStep(ruling, self._signed(line, ruling, Change()) if self._digest else None)
        if ruling.plan != "is untouched" and not (self.steps and self._before):
            self._before = consequences.baseline_before(scene, ruling)
        self._now = scene.now
        if self.steps and line.negotiation.settled:
            self._decided_by = line.negotiation.decided_by or self._decided_by
        has_caught_up = self.steps and self.steps[-1].ruling.change is None
        if ruling.loading and not has_caught_up and (caught_up := consequences.before_opening(scene, ruling)):
            return self._catch_up(scene, caught_up)
        return self._step(scene, ruling, consequences.completed(scene, ruling))

    def _catch_up(self, scene: Scene, change: Change) -> ErrandStep:
        """It needs an entry in the journal only if it takes back what a list has shown."""
        step = self._step(scene, Ruling("The plan has caught up with the clock.", Change(), done=scene.done), change)
        pause = Ruling("", warnings=step.ruling.warnings, done=scene.done)
        return ErrandStep(pause, step.change if pause.warnings else self._signed(scene.line, pause, change))

    def _step(self, scene: Scene, ruling: Ruling, change: Change) -> ErrandStep:
        line = scene.line
        altered, unplanned = consequences.altered(line, ruling, change), consequences.left_out(line, ruling)
        change = by_hand.with_strays(line, ruling, change, altered)
        ruling = replace(ruling, warnings=ruling.warnings + by_hand.warnings(scene, ruling, change, altered))
        told = replace(ruling, warnings=ruling.warnings + left_out_warnings(unplanned))
        change = journalled(scene, self.event, told, change, altered, self.entry)
        return ErrandStep(ruling, self._signed(line, ruling, change), unplanned)

    def took(self, step: ErrandStep) -> None:
        self.steps.append(step)
        self.receipt, self.in_doubt = step.receipt, []
        if step.ruling.loading:
            self.untold.append(step)

    def tell(self, line: Line, store: Store) -> Opening:
        """The first of the gate openings that nobody has been told of."""
        ruling = self.untold[0].ruling
        assert ruling.loading is not None
        self._openings.append(opening_of(line, store, ruling.loading, is_past=ruling.to_come > 0))
        del self.untold[0]
        return self._openings[-1]

    def outcome(self, line: Line, store: Store) -> Outcome:
        entry = self.entry
        if not self.steps:
            trails = store.trails([entry] if entry else []).values()
            openings = tuple(opening_of(line, store, loading) for trail in trails for loading in trail.loadings)
            text = "This command was already carried out; nothing changed."
            return Outcome(text=text, changed=False, openings=openings, entry=entry)
        return Outcome(
            text=self.steps[-1].ruling.text,
            changed=entry is not None,
            warnings=tuple(warning for step in self.steps for warning in step.ruling.warnings),
            openings=tuple(self._openings),
            entry=entry,
            unplanned=self.steps[-1].unplanned,
            before=self._before,
            now=self._now,
            departed=tuple(part for step in self.steps if step.change for part in step.change.parts if has_left(part)),
            decided_by=self._decided_by,
        )

    def _signed(self, line: Line, ruling: Ruling, change: Change) -> Change:
        floor = change.floor or line.floor
        receipt = Receipt(
            command=self.key,
            version=line.version + 1,
            done=self.event.steps if ruling.done is None else ruling.done,
            event=self._digest,
            era=floor.era,
            entry=floor.entries if change.entries else self.entry,
        )
        return replace(change, receipt=receipt)


def _digest(event: Event) -> str:
    try:
        return hashlib.sha256(msgspec.json.encode((event.words, event.essence()))).hexdigest()[:16]
    except UnicodeEncodeError:
        raise BadInput("the command holds bytes that are not text") from None
